#include "gridrisk/commands/check/check_command.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/system_load.hpp"
#include "gridrisk/grid/topology.hpp"
#include "gridrisk/io/pending_file.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/health/health_command.hpp"
#include "gridrisk/study/fleet/health_study.hpp"
#include "gridrisk/study/input/study_files.hpp"
#include "gridrisk/commands/loading/loading_study.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/commands/schedule/schedule_study.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <iostream>
#include <nlohmann/json.hpp>

namespace gridrisk {
namespace {

bool has_loading(const Settings& settings) {
    return settings.has_value("loading.benefit_per_degree") || settings.has_value("loading.transformers");
}

/// As `load_study`, but a study for `health` or `loading` may lack a network.
Study load_any_study(const std::filesystem::path& input, const std::vector<std::string>& overrides) {
    if (folded(input.extension().string()) == "toml") {
        Study study = load_study_keys(input, overrides);
        if (!study.settings->has_value("network.file") && has_loading(*study.settings)) {
            if (has_health(*study.settings)) {
                study = load_health_study(input, overrides);
            }
            read_loading_study(study, input);
            study.has_costs = false;
            return study;
        }
    }
    return load_study_or_health(input, overrides);
}

/// Branches, generators and capacity count what is in service; `load_mw` is every bus's.
struct Totals {
    std::size_t buses_in_service = 0;
    std::size_t branches = 0;
    std::size_t transformers = 0;
    std::size_t generators = 0;
    int islands = 0;
    double load_mw = 0;
    double capacity_mw = 0;
    double peak_load_mw = 0;
    int peak_hour = 0;
};

void find_peak(const PowerSystem& system, Totals& totals) {
    const SystemLoad load = system_load(system.network, system.profiles);
    totals.peak_hour =
        static_cast<int>(std::ranges::max_element(load.following_mw) - load.following_mw.begin());
    totals.peak_load_mw = load.total_mw(totals.peak_hour);
}

Totals add_up(const PowerSystem& system) {
    const Network& network = system.network;
    Totals totals;
    for (const Bus& bus : network.buses) {
        totals.buses_in_service += bus.in_service() ? 1 : 0;
        totals.load_mw += bus.load_mw;
    }
    for (const Branch& branch : network.branches) {
        totals.branches += branch.in_service ? 1 : 0;
        totals.transformers += branch.in_service && is_transformer(network, branch) ? 1 : 0;
    }
    for (const Generator& generator : network.generators) {
        totals.generators += generator.in_service ? 1 : 0;
        totals.capacity_mw += generator.in_service ? std::max(generator.max_mw, 0.0) : 0;
    }
    totals.islands = find_islands(network).count();
    find_peak(system, totals);
    return totals;
}

/// Drops the noise that summing leaves in the last digits.
double to_nearest_watt(double power_mw) {
    return std::round(power_mw * 1e6) / 1e6;
}

/// Branches and generators are counted by their own status, as MATPOWER counts them.
void print_json(std::ostream& out, const Study& study, const Totals& totals) {
    const Network& network = study.system.network;
    const auto stranded_branches = std::ranges::count_if(network.branches, &Branch::stranded);
    const auto stranded_generators = std::ranges::count_if(network.generators, &Generator::stranded);
    const nlohmann::ordered_json summary{{"name", study.name},
                                         {"buses", network.buses.size()},
                                         {"branches", totals.branches + stranded_branches},
                                         {"generators", totals.generators + stranded_generators},
                                         {"branches_on_isolated_buses", stranded_branches},
                                         {"generators_on_isolated_buses", stranded_generators},
                                         {"islands", totals.islands},
                                         {"load_mw", to_nearest_watt(totals.load_mw)},
                                         {"peak_load_mw", to_nearest_watt(totals.peak_load_mw)},
                                         {"capacity_mw", to_nearest_watt(totals.capacity_mw)},
                                         {"has_costs", study.has_costs},
                                         {"hours", study.system.profiles.hours},
                                         {"contingencies", study.contingencies.size()},
                                         {"assumptions", study.assumptions},
                                         {"warnings", study.warnings},
                                         {"not_modelled", study.not_modelled}};
    out << summary.dump(2, ' ', true, nlohmann::ordered_json::error_handler_t::replace) << '\n';
}

std::string out_of_service(std::size_t all, std::size_t in_service) {
    return all == in_service ? "" : fmt::format("; {} more out of service", all - in_service);
}

std::string describe_outages(const std::vector<Contingency>& contingencies) {
    std::size_t branches = 0;
    std::size_t generators = 0;
    std::size_t links = 0;
    for (const Contingency& contingency : contingencies) {
        if (const Outage& outage = contingency.outage; outage.size() == 1) {
            branches += outage.branches.size();
            generators += outage.generators.size();
            links += outage.links.size();
        }
    }
    return fmt::format("{}: {} branch, {} generator, {}{} joint", contingencies.size(), branches, generators,
                       links > 0 ? fmt::format("{} link, ", links) : "",
                       contingencies.size() - branches - generators - links);
}

std::string describe_rules(const PowerSystem& system) {
    const Network& network = system.network;
    std::vector<std::string> parts;
    const auto add = [&](std::size_t count, std::string_view singular, std::string_view plural = {}) {
        if (count > 0) {
            parts.push_back(counted(count, singular, plural));
        }
    };
    add(std::ranges::count_if(network.generators,
                              [](const Generator& each) { return each.in_service && each.unit; }),
        "unit to commit", "units to commit");
    add(system.reserves.size(), "spinning reserve");
    add(std::ranges::count_if(network.links, &Link::in_service), "HVDC link");
    add(std::ranges::count_if(
            network.branches,
            [](const Branch& each) { return each.least_shift_rad != each.greatest_shift_rad; }),
        "phase shifter");
    add(network.interfaces.size(), "interface");
    add(std::ranges::count_if(network.branches,
                              [](const Branch& each) { return each.in_service && !each.monitored; }),
        "branch not monitored", "branches not monitored");
    add(system.calendar.size(), "planned outage");
    return listed(parts, parts.size());
}

void print_summary(std::ostream& out, const Study& study, const Totals& totals) {
    const Network& network = study.system.network;
    const Profiles& profiles = study.system.profiles;
    const auto print_row = [&](std::string_view title, const std::string& text) {
        out << fmt::format("  {:<12}{}\n", title, printable(text));
    };
    out << fmt::format("{} is valid\n\n", printable(study.name));
    print_row("Buses", fmt::format("{} in {}{}", totals.buses_in_service, counted(totals.islands, "island"),
                                   out_of_service(network.buses.size(), totals.buses_in_service)));
    print_row("Branches", fmt::format("{}: {}, {}{}", totals.branches,
                                      counted(totals.branches - totals.transformers, "line"),
                                      counted(totals.transformers, "transformer"),
                                      out_of_service(network.branches.size(), totals.branches)));
    print_row("Generators", fmt::format("{} with {:.1f} MW{}", totals.generators, totals.capacity_mw,
                                        out_of_service(network.generators.size(), totals.generators)));
    print_row("Load", fmt::format("{:.1f} MW in the case; a peak of {:.1f} MW in hour {}", totals.load_mw,
                                  totals.peak_load_mw, totals.peak_hour + 1));
    const std::string span = profiles.times.empty() ? ""
                                                    : fmt::format(", from {} to {}", profiles.times.front(),
                                                                  profiles.times.back());
    print_row("Hours",
              fmt::format("{}{}; {}", profiles.hours, span, counted(profiles.names.size(), "profile")));
    print_row("Outages", describe_outages(study.contingencies) +
                             (study.pair_candidates.empty() ? "" : "; pairs of branches to screen"));
    if (const std::string rules = describe_rules(study.system); !rules.empty()) {
        print_row("Operation", rules);
    }
}

void print_list(std::ostream& out, std::string_view title, const std::vector<std::string>& items) {
    if (!items.empty()) {
        out << '\n' << title << '\n';
    }
    for (const std::string& item : items) {
        out << "  - " << printable(item) << '\n';
    }
    out.flush();
}

void print_report(std::ostream& out, const Study& study, bool json, bool with_lists) {
    const bool has_network = !study.network_file.empty();
    const Totals totals = has_network ? add_up(study.system) : Totals{};
    if (json) {
        print_json(out, study, totals);
        return;
    }
    if (has_network) {
        print_summary(out, study, totals);
    } else {
        out << printable(study.name) << " is valid for gridrisk "
            << (has_loading(*study.settings) ? "loading" : "health") << ", and has no network\n";
    }
    if (with_lists) {
        print_list(out, "Assumptions", study.assumptions);
        print_list(out, "Not modelled", study.not_modelled);
    }
}

/// A file has it all, whatever `--quiet` keeps from the terminal.
void write_report(const Study& study, const CommonOptions& options) {
    refuse_to_replace_input(options.output, study, options.input);
    write_whole_file(options.output, options.force, [&](std::ostream& file) {
        print_report(file, study, options.json, true);
        if (!options.json) {
            print_list(file, "Warnings", study.warnings);
        }
    });
}

} // namespace

ExitStatus run_check(const CommonOptions& options) {
    Study study = load_with_tasks(options.input, options.overrides, load_any_study);
    read_commitment_setup(study);
    if (!options.output.empty()) {
        write_report(study, options);
    }
    if (options.output.empty() || options.json) {
        print_report(std::cout, study, options.json, !options.quiet);
    }
    if (!options.quiet) {
        print_list(std::cerr, "Warnings", study.warnings);
    }
    return ExitStatus::done;
}

} // namespace gridrisk
