#include "gridrisk/commands/loading/loading_study.hpp"

#include "gridrisk/commands/loading/wear_tables.hpp"
#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/files/sha256.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/result/result_reader.hpp"
#include "gridrisk/study/load/load_study.hpp"
#include "gridrisk/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

namespace gridrisk {
namespace {

void count_ages(LoadedFleet& fleet, const TransformerTable& table, InputLog& log) {
    constexpr double seconds_per_year = 365.2425 * seconds_per_day;
    const std::vector<TimeStamp> times = fleet.flows.dated_times();
    const int this_year = std::stoi(date_text(std::time(nullptr)));
    const double now = times.empty() ? this_year + 0.5
                                     : 1970 + static_cast<double>(times.front().seconds) / seconds_per_year;
    bool is_counted = false;
    for (std::size_t at = 0; OilTransformer & unit : fleet.transformers) {
        if (const std::optional<double> year = table.in_service_year[at++]; year && !unit.age_years) {
            unit.age_years = std::max(now - *year, 0.0);
            is_counted = true;
        }
    }
    if (is_counted && times.empty()) {
        log.assumptions.push_back(
            fmt::format("The flows have no dates, so ages are those of {} (column age_years).", this_year));
    }
}

std::string dp_alert(const std::string& transformer, double dp, const PaperInsulation& paper) {
    return fmt::format("the paper of {} has a DP of {:.0f}, and its life {} at {:.0f}", transformer, dp,
                       dp > paper.end_dp ? "ends" : "ended", paper.end_dp);
}

/// Gives each transformer its age at the start of the flows, warns of worn paper, and says what stands in for
/// a DP or an age that is not known.
void settle_paper_history(LoadedFleet& fleet, const TransformerTable& table, InputLog& log) {
    count_ages(fleet, table, log);
    for (std::size_t at = 0; const OilTransformer& unit : fleet.transformers) {
        if (unit.known_dp && *unit.known_dp <= std::max(unit.alert_dp, unit.paper.end_dp)) {
            log.warn(table.where[at], dp_alert(in_quotes(unit.id), *unit.known_dp, unit.paper));
        }
        ++at;
    }
    const auto note = [&](const auto& applies, const std::string& sentence) {
        if (const std::size_t count = std::ranges::count_if(fleet.transformers, applies); count > 0) {
            log.assumptions.push_back(fmt::format("For {}, {}.", counted(count, "transformer"), sentence));
        }
    };
    const OilTransformer& any = fleet.transformers.front();
    note([](const OilTransformer& unit) { return !unit.known_dp && !unit.age_years; },
         fmt::format("the paper starts at a DP of {} (column initial_dp)", any.paper.new_dp));
    note([](const OilTransformer& unit) { return !unit.known_dp && unit.age_years; },
         "the paper's DP is a guess from its age (column initial_dp)");
    note([](const OilTransformer& unit) { return !unit.has_history(); },
         fmt::format("ageing is not calibrated, so paper that runs cool lasts {} years from new (columns "
                     "initial_dp and "
                     "age_years; loading.longest_life_years)",
                     any.longest_life_years));
}

/// Its keys are named without their section.
class LoadingReader {
public:
    explicit LoadingReader(Study& study) : study_(study), settings_(*study.settings) {}

    LoadingStudy read(const Request& request) {
        require_with("benefit_per_degree", {"stresses", "actions", "measurements", "fixed_hot_spot_c"});
        require_with("transformers", {"flows", "ambient_series"});
        if (!has("benefit_per_degree") && !has("flows") && request.fed_by.empty()) {
            throw InputError({printable(request.input.string())},
                             "there is nothing to compute; expected loading.benefit_per_degree, or "
                             "loading.transformers with loading.flows");
        }
        const PaperInsulation paper = read_paper();
        LoadingStudy loading;
        if (has("benefit_per_degree")) {
            loading.planned = read_planned(paper);
        }
        if (has("transformers")) {
            read_fleet(paper, request, loading);
        }
        add_notices(study_, log_);
        return loading;
    }

    LoadedFleet join(WaitingFleet waiting, const ResultReader& result) {
        LoadedFleet fleet = with_flows(waiting, read_flows_of_risk(waiting.table, result));
        add_notices(study_, log_);
        return fleet;
    }

private:
    static std::string key(const std::string& name) { return "loading." + name; }
    bool has(const std::string& name) const { return settings_.has_value(key(name)); }
    bool is_default(const std::string& name) const { return settings_.is_default(key(name)); }
    double number(const std::string& name) const { return settings_.number(key(name)); }
    std::optional<double> number_if_given(const std::string& name) const {
        return is_default(name) || !has(name) ? std::nullopt : std::optional(number(name));
    }
    int whole_number(const std::string& name) const { return settings_.whole_number(key(name)); }
    TextFile file(const std::string& name) { return read_study_file(study_, key(name), log_); }

    void require_with(const std::string& needed, const std::vector<std::string>& names) const {
        for (const std::string& name : names) {
            if (has(name) && !has(needed)) {
                throw InputError(settings_.where(key(name)),
                                 fmt::format("{} is set; expected {} too", key(name), key(needed)));
            }
        }
    }

    InputError out_of_order(const std::string& lower, const std::string& relation,
                            const std::string& higher) const {
        return {settings_.where(key(is_default(lower) ? higher : lower)),
                fmt::format("{} is {}; expected it {} {}, which is {}", key(lower), number(lower), relation,
                            key(higher), number(higher))};
    }

    double initial_dp() const { return number(has("initial_dp") ? "initial_dp" : "new_dp"); }

    PaperInsulation read_paper() {
        if (number("end_dp") >= number("new_dp")) {
            throw out_of_order("end_dp", "below", "new_dp");
        }
        if (initial_dp() > number("new_dp")) {
            throw out_of_order("initial_dp", "to be at most", "new_dp");
        }
        if (is_default("scission_factor_per_hour") && is_default("activation_kj_per_mol")) {
            log_.assumptions.emplace_back(
                "Heat ages the paper as it does dry kraft paper; water and oxygen would age it "
                "faster (loading.scission_factor_per_hour).");
        }
        return {{number("scission_factor_per_hour"), number("activation_kj_per_mol")},
                number("new_dp"),
                number("end_dp")};
    }

    WearProblem read_problem(const PaperInsulation& paper) {
        StressTable known{{{"paper", paper.wear_per_year(), 1, number("paper_failures_per_year"),
                            number("paper_failure_exponent")}},
                          {{}}};
        if (has("stresses")) {
            read_stress_table(file("stresses"), known, log_);
        }
        WearProblem problem;
        problem.model = {known.stresses,
                         has("actions") ? read_action_table(file("actions"), known, log_)
                                        : std::vector<WearAction>(),
                         number("benefit_per_degree"),
                         number("reference_hot_spot_c"),
                         number("failure_cost"),
                         number("min_hot_spot_c"),
                         number("max_hot_spot_c")};
        problem.start.assign(known.stresses.size(), 0.0);
        problem.start.front() = paper.wear(initial_dp());
        problem.horizon_years = whole_number("horizon_years");
        problem.planning_years = whole_number("planning_years");
        problem.most_sequences = whole_number("max_sequences");
        if (has("measurements")) {
            problem.measurements =
                read_wear_measurements(file("measurements"), known, paper, problem.planning_years, log_);
        }
        note_new_parts(problem);
        const double dp = paper.dp(with_measurements(problem.start, problem.measurements, 0).front());
        if (dp <= number("alert_dp")) {
            log_.warn(settings_.where(key(has("measurements") ? "measurements" : "initial_dp")),
                      dp_alert("the plan's transformer", dp, paper));
        }
        return problem;
    }

    void note_new_parts(const WearProblem& problem) {
        constexpr double unknown = -1;
        Wear given(problem.start.size(), unknown);
        given.front() = has("initial_dp") ? 0 : unknown;
        given = with_measurements(given, problem.measurements, 0);
        std::vector<std::string> names;
        for (std::size_t stress = 0; stress < given.size(); ++stress) {
            if (given[stress] == unknown) {
                names.push_back(printable(problem.model.stresses[stress].name));
            }
        }
        if (!names.empty()) {
            log_.assumptions.push_back(fmt::format(
                "The plan starts with new {} (loading.initial_dp, loading.measurements).", listed(names)));
        }
    }

    PlannedTransformer read_planned(const PaperInsulation& paper) {
        if (number("min_hot_spot_c") > number("max_hot_spot_c")) {
            throw out_of_order("min_hot_spot_c", "to be at most", "max_hot_spot_c");
        }
        const SteadyHeating heating{number("top_oil_rise_k"), number("hot_spot_rise_k"), number("loss_ratio"),
                                    number("oil_exponent"), number("winding_exponent")};
        const double idle_c = heating.hot_spot_c(0, number("ambient_c"));
        for (const std::string name : {"min_hot_spot_c", "fixed_hot_spot_c"}) {
            if (has(name) && number(name) < idle_c) {
                throw InputError(settings_.where(key(is_default(name) ? "benefit_per_degree" : name)),
                                 fmt::format("{} is {}; expected more than {:.1f}, the hot spot with no load",
                                             key(name), number(name), idle_c));
            }
        }
        if (is_default("top_oil_rise_k") && is_default("hot_spot_rise_k")) {
            log_.assumptions.emplace_back(
                "The plan's transformer heats as the 187 MVA unit of Bajracharya et al. "
                "(2009) does (loading.top_oil_rise_k, loading.hot_spot_rise_k).");
        }
        return {read_problem(paper), number_if_given("fixed_hot_spot_c"), paper, heating,
                number("ambient_c")};
    }

    TransformerFlows read_flows_of_risk(const TransformerTable& table, const ResultReader& result) {
        if (is_default("power_factor")) {
            log_.assumptions.emplace_back("Transformers carry no reactive power (loading.power_factor).");
        }
        return read_risk_flows(result, table, number("power_factor"));
    }

    TransformerFlows read_flows(const TransformerTable& table) {
        const std::filesystem::path path = settings_.path(key("flows"));
        if (!has_extension(path, "h5") && !has_extension(path, "hdf5")) {
            return read_measured_flows(file("flows"), table, number_if_given("power_factor"), log_);
        }
        const auto result = study_.files->parsed("flows " + path.string(), log_, study_.inputs, [&] {
            auto opened = std::make_shared<const ResultReader>(path);
            study_.inputs.push_back({settings_.text(key("flows")), sha256_of_file(path)});
            return opened;
        });
        return read_flows_of_risk(table, *result);
    }

    void read_fleet(const PaperInsulation& paper, const Request& request, LoadingStudy& loading) {
        OilTransformer preset;
        preset.paper = paper;
        preset.known_dp = number_if_given("initial_dp");
        preset.alert_dp = number("alert_dp");
        preset.longest_life_years = number("longest_life_years");
        preset.current_limit_pu = number_if_given("current_limit_pu");
        preset.hot_spot_limit_c = number("hot_spot_limit_c");
        preset.top_oil_limit_c = number("top_oil_limit_c");
        WaitingFleet waiting{read_transformer_table(file("transformers"), preset, log_), std::nullopt};
        if (!has("flows") && request.fed_by.empty()) {
            log_.assumptions.emplace_back(
                "With no flows, the transformers are not followed hour by hour (loading.flows).");
            return;
        }
        std::optional<TransformerFlows> flows =
            has("flows") ? std::optional(read_flows(waiting.table)) : std::nullopt;
        waiting.air = has("ambient_series") ? std::optional(file("ambient_series")) : std::nullopt;
        if (flows) {
            loading.fleet = with_flows(waiting, std::move(*flows));
        } else {
            const Study grid = load_study(request);
            std::vector<std::string> names;
            for (const BranchIndex branch : grid.system.network.branches.indices()) {
                names.push_back(element_name(branch));
            }
            find_branches(waiting.table, names, grid.network_file);
            loading.waiting = std::move(waiting);
        }
    }

    LoadedFleet with_flows(WaitingFleet& waiting, TransformerFlows flows) {
        LoadedFleet fleet{waiting.table.transformers, std::move(flows), {}};
        for (std::size_t at = 0; OilTransformer & unit : fleet.transformers) {
            unit.label = unit.label.empty() ? fleet.flows.labels[at] : unit.label;
            ++at;
        }
        settle_paper_history(fleet, waiting.table, log_);
        if (waiting.air) {
            fleet.ambient_c = read_ambient_series(std::move(*waiting.air), fleet.flows,
                                                  number_if_given("utc_offset_hours"), log_);
        } else {
            fleet.ambient_c.assign(fleet.flows.hours.size() * fleet.flows.steps_per_hour,
                                   number("ambient_c"));
            log_.assumptions.push_back(fmt::format(
                "The air is at {} C in every hour (loading.ambient_series).", number("ambient_c")));
        }
        return fleet;
    }

    Study& study_;
    const Settings& settings_;
    InputLog log_;
};

} // namespace

LoadingStudy read_loading_study(Study& study, const Request& request) {
    return LoadingReader(study).read(request);
}

LoadedFleet join_to_risk_flows(Study& study, WaitingFleet waiting, const ResultReader& result) {
    return LoadingReader(study).join(std::move(waiting), result);
}

} // namespace gridrisk
