#include "gridrisk/commands/commit/commitment_setup.hpp"
#include "gridrisk/commands/commit/commitment_stage.hpp"
#include "gridrisk/commands/commit/engine_pool.hpp"
#include "gridrisk/commands/risk/ac_risk.hpp"
#include "gridrisk/commands/risk/risk_explanation.hpp"
#include "gridrisk/commands/risk/risk_summary.hpp"
#include "gridrisk/commands/risk/risk_verification.hpp"
#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/grid/lasting_contingencies.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/load/load_study.hpp"
#include "gridrisk/study/load/study_years.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace gridrisk {
namespace {

/// These weigh the cells, and change none.
const std::vector<std::string> rate_keys{"reliability.", "health."};
const std::vector<std::string> later_stage_keys{"loading.", "maintenance.", "outages."};

/// Names all that an engine and its cells depend on, but for the repair times.
std::string cells_key(const Study& study, HourRange hours) {
    std::vector<std::string> ignored = rate_keys;
    ignored.insert(ignored.end(), later_stage_keys.begin(), later_stage_keys.end());
    std::string key = fmt::format("{} {}\n{}", hours.first, hours.count, study.settings->listing(ignored));
    // A calendar can name the register's assets.
    key += study.settings->has_value("health.assets") ? study.settings->text("health.assets") + '\n' : "";
    for (const Contingency& contingency : study.contingencies) {
        key += contingency.name + '\n';
    }
    return key;
}

/// The engine of all open jobs with one key. It has the lasting part of each contingency whose repair
/// outlasts the emergency hours in any of them, so a job that needs another replaces it for all.
struct SharedEngine {
    std::shared_ptr<const ModelledStudy> model;
};

std::shared_ptr<const SharedEngine> share_engine(Run& run, Study study, const std::string& key) {
    auto& engines = run.common<std::map<std::string, std::weak_ptr<SharedEngine>>>();
    std::erase_if(engines, [](const auto& entry) { return entry.second.expired(); });
    const auto shared = engines.contains(key) ? engines[key].lock() : std::make_shared<SharedEngine>();
    engines[key] = shared;

    bool is_enough = shared->model != nullptr;
    for (std::size_t at = 0; shared->model && at < study.contingencies.size(); ++at) {
        const auto lasts = [&](double hours) { return emergency_share(study.system.rules, hours) < 1; };
        const double modelled = shared->model->study.contingencies[at].repair_hours;
        double& own = study.contingencies[at].repair_hours;
        is_enough = is_enough && (lasts(modelled) || !lasts(own));
        own = std::max(own, modelled);
    }
    if (is_enough) {
        constexpr std::size_t bytes_per_contingency = 400;
        run.holds(bytes_per_contingency * study.contingencies.size());
    } else {
        shared->model = model_study(run, std::move(study));
    }
    return shared;
}

class RiskJob : public Job {
public:
    explicit RiskJob(const Request& request)
        : Job(load_study(request)), setup_(read_commitment_setup(study)), verify_(request.count("--verify")) {
        require_costs_of_severity(study);
        if (const auto hours = request.text("--hours")) {
            hours_ = parse_hours(hours, study);
        }
        for (const StudyYear& year : study.years) {
            require_scheduled(study, setup_, hours_to_check(request, setup_, hours_of(year)));
            check_ac_risk(study, hours_of(year));
        }
        if (study.years.size() > 1) {
            request_ = request;
        }
    }

    void compute(Run& run) override {
        if (verify_ > 0 || asks_for_ac_risk(*study.settings)) {
            run.need_file();
        }
        std::vector<YearRisk> years(study.years.size());
        if (years.size() == 1) {
            years.front() = assess_year(run, 0);
        } else {
            run.side_by_side(std::ssize(years), "years", [&](Run& own, std::int64_t index) {
                own.write_into(year_group(study.years[index].number));
                years[index] = assess_year(own, index);
            });
        }
        if (!run.has_file()) {
            run.add_on_first_rank([&] { return swept_output(years); });
        } else if (years.size() > 1) {
            run.add_on_first_rank([&] { return years_output(study.name, years); });
        }
    }

private:
    HourRange hours_of(const StudyYear& year) const { return hours_.value_or(HourRange{0, year.hours}); }

    /// The first year takes the job's own system, which may be too large to copy.
    Study study_of_year(Run& run, std::size_t index) {
        Study year;
        if (index == 0) {
            PowerSystem system = std::exchange(study.system, {});
            std::vector<Contingency> contingencies = std::exchange(study.contingencies, {});
            study.failures = std::vector<FailureProcess>();
            year = study;
            year.contingencies = std::move(contingencies);
            year.system = std::move(system);
        } else {
            succeed_or_fail_together([&] { year = load_year(*request_, study.years[index].number); });
            run.end_phase("read");
        }
        year.files.reset();
        run.holds(study_bytes(year, true));
        return year;
    }

    /// The sums are rank 0's.
    YearRisk assess_year(Run& run, std::size_t index) {
        Study own = study_of_year(run, index);
        const HourRange hours = hours_of(study.years[index]);
        const std::shared_ptr<const CommittedHours> committed = commit_first(run, own, setup_, hours);
        const PairScreen screen = screen_pairs(run, own, hours);
        const std::vector<Contingency> contingencies = own.contingencies; // A shared engine has other rates.
        const std::string key = cells_key(own, hours);
        const std::shared_ptr<const SharedEngine> shared = share_engine(run, std::move(own), key);
        const std::shared_ptr<const ModelledStudy> model = shared->model;
        run.end_phase("factorise");

        const RiskEngine& engine = *model->engine;
        const RiskLayout layout{model->study.system, contingencies, hours, engine.block_hours(),
                                run.has_file()};
        const double switching_cost = committed ? committed->start_cost() + committed->shutdown_cost() : 0;
        const auto solve = [&](HourRange block) { return shared->model->engine->assess_parts(block); };
        const RiskTotals totals =
            assess_hours(run, layout, key, solve, study.has_costs ? switching_cost : std::nan(""));
        YearRisk year = sum_year(study.years[index], layout, totals);
        run.end_phase("assess");
        if (!run.has_file()) {
            return year;
        }

        const Output ac = assess_ac_cells(run, model->study, layout);
        const std::vector<CheckedCell> checked =
            verify_ > 0 ? verify_cells(run, layout, verify_) : std::vector<CheckedCell>();
        on_first_rank([&] {
            year.base_losses = find_base_losses(engine, layout.system, hours, totals.base_load_lost_mw);
            year.verified = std::ssize(checked);
            year.mismatches = year.verified - std::ranges::count_if(checked, &CheckedCell::agrees);
            Output commitment =
                committed ? commitment_brief(model->study, setup_, *committed) : Output{{no_commitment()}};
            const Output pairs = pair_screen_output(screen, year.severity);
            run.add(year_output(study.name, layout, totals, year, screen, commitment.text + pairs.text));
            run.add(Output{std::move(commitment.sheets)});
            run.add(Output{pairs.sheets});
            run.add(ac);
            if (verify_ > 0) {
                run.add(verification_output(layout, checked));
            }
            year.failure = run.output().failure;
        });
        return year;
    }

    CommitmentSetup setup_;
    std::int64_t verify_;
    std::optional<HourRange> hours_;      ///< Of every year, if not all of each.
    std::optional<StudyRequest> request_; ///< If there are later years to load.
};

/// `--explain`, which shows one cell of the first year.
class ExplainJob : public Job {
public:
    ExplainJob(const Request& request, const std::string& cell)
        : Job(load_study(request)), setup_(read_commitment_setup(study)) {
        has_result = false;
        require_costs_of_severity(study);
        const std::size_t comma = cell.find(',');
        if (comma == std::string::npos) {
            throw InputError(
                fmt::format("--explain is {}; expected HOUR,CONTINGENCY such as 1,branch:3, with "
                            "an hour from 1 to {} or its time",
                            in_quotes(cell), study.system.profiles.hours));
        }
        hour_ = parse_hour(cell.substr(0, comma), study);
        contingency_ = find_contingency(study, std::string(trimmed(cell.substr(comma + 1))));
        require_scheduled(study, setup_, {hour_, 1});
    }

    void compute(Run& run) override {
        commit_first(run, study, setup_, {hour_, 1});
        const RiskEngine engine(study.system, study.contingencies);
        run.add_on_first_rank([&] {
            return explanation({study.system, hour_, contingency_, engine.explain(hour_, contingency_.outage),
                                engine.explain_lasting(hour_, contingency_)});
        });
    }

private:
    CommitmentSetup setup_;
    int hour_ = 0;
    Contingency contingency_;
};

std::unique_ptr<Job> prepare(const Request& request) {
    if (const auto cell = request.text("--explain")) {
        return std::make_unique<ExplainJob>(request, *cell);
    }
    return make_job<RiskJob>(request);
}

std::vector<const TableSchema*> tables() {
    std::vector<const TableSchema*> all;
    for (const auto& some : {hourly_risk_tables(), risk_summary_tables(), base_loss_tables(),
                             pair_screen_tables(), ac_risk_tables(), std::vector{verification_table()},
                             commitment_brief_tables(), explanation_tables()}) {
        all.insert(all.end(), some.begin(), some.end());
    }
    return all;
}

std::vector<TableView> views(const ResultReader& result) {
    std::vector<TableView> found;
    if (result.has("/risk/cumulative")) {
        found.push_back({"/risk/ranking",
                         {"/risk/contingency", "/risk/label", "/risk/probability", "/risk/cumulative"},
                         "/risk/cumulative"});
    }
    if (result.has("/risk/hour")) {
        found.push_back({"/risk/hours",
                         {"/risk/hour", "/risk/time", "/risk/base_cost", "/risk/base_load_lost_mw",
                          "/risk/hourly_risk"}});
    }
    return found;
}

bool applies(const Study& study) {
    return !study.network_file.empty() && (study.has_costs || study.system.rules.severity != Severity::cost);
}

} // namespace

Command risk_command() {
    return {
        .name = "risk",
        .summary = "Cost every contingency in every hour, and rank the contingencies",
        .page = "hourly-risk.md",
        .options = {hours_option(),
                    {"--verify", OptionKind::count, "N", "Solve N cells again with a plain LP, and compare"},
                    {"--explain",
                     OptionKind::text,
                     "HOUR,CONTINGENCY",
                     "Show one cell in full, and write no file",
                     {"--output", "--hours", "--verify"}}},
        .examples = {"gridrisk risk configs/demo.toml",
                     "gridrisk risk case.m --hours 1:168 --verify 100 -o week.h5",
                     "gridrisk risk configs/demo.toml --explain 4500,branch:12",
                     "mpirun -n 8 gridrisk risk study.toml --set dispatch.lost_load_price=5000"},
        .keys = ac_risk_keys(),
        .tables = tables(),
        .main_tables = {"/risk/ranking"},
        .views = views,
        .prepare = prepare,
        .applies = applies,
        .stage = PlanStage{2, later_stage_keys},
        .cheap_keys = rate_keys,
    };
}

} // namespace gridrisk
