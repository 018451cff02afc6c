// The method that `gridrisk risk` is measured against: a vectorised screen with outage factors, then a
// shift-factor Clp model per outage, warm across hours, with rows added when violated.

#include "baseline/run.hpp"
#include "gridrisk/commands/commands.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"
#include "gridrisk/parallel/thread_team.hpp"

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include <iostream>
#include <limits>

namespace {

using namespace gridrisk;

struct Options {
    std::string input;
    std::vector<int> hours;
    int sample = std::numeric_limits<int>::max();
    std::uint64_t seed = 1;
};

HourRange chosen_hours(const Options& options, int available) {
    if (options.hours.empty()) {
        return {0, available};
    }
    const int first = options.hours.front();
    const int last = options.hours.back();
    if (first < 1 || last < first || last > available) {
        throw InputError("--hours must be FIRST:LAST, from 1 to " + std::to_string(available));
    }
    return {first - 1, last - first + 1};
}

nlohmann::ordered_json measure(const Options& options) {
    const Study study = load_study(options.input);
    if (has_lasting_part(study.system.rules)) {
        throw InputError(
            "the baseline prices only the first hours; expected rules.rating_after_outage = \"c\" alone");
    }
    const HourRange hours = chosen_hours(options, study.system.profiles.hours);
    const baseline::Run run = baseline::run_baseline(study, hours, options.sample, options.seed);
    auto outages = nlohmann::ordered_json::array();
    for (const baseline::OutageRun& outage : run.outages) {
        outages.push_back({{"name", study.contingencies[outage.draw.contingency].name},
                           {"stratum", outage.draw.stratum},
                           {"stratum_size", outage.draw.stratum_size},
                           {"seconds", outage.seconds},
                           {"consequence", outage.consequence},
                           {"failed", outage.failed},
                           {"lp_cells", outage.lp_cells}});
    }
    return {{"hours", hours.count},
            {"contingencies", study.contingencies.size()},
            {"factor_seconds", run.factor_seconds},
            {"sampling_seconds", run.sampling_seconds},
            {"intact_seconds", run.intact_seconds},
            {"outages", outages}};
}

} // namespace

int main(int argc, char** argv) try {
    Options options;
    CLI::App app("Times the baseline of hourly risk, and prints JSON.");
    app.add_option("input", options.input, "A study or a network file")->required();
    app.add_option("--hours", options.hours, "FIRST:LAST, from 1; all by default")
        ->delimiter(':')
        ->expected(2);
    app.add_option("--sample", options.sample, "The number of outages to time; all by default")
        ->check(CLI::PositiveNumber);
    app.add_option("--seed", options.seed, "The seed of the sample");
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : 2;
    }
    gridrisk::prepare_heap_for_tasks();
    std::cout << measure(options).dump(1) << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << "risk_baseline: " << error.what() << '\n';
    return 2;
}
