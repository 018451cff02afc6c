#include "gridrisk/commands/opf/secure_opf.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/input/input_cache.hpp"
#include "gridrisk/study/study_run.hpp"
#include "gridrisk/commands/commit/engine_pool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gridrisk {
namespace {

SecurityRules read_rules(const Study& study) {
    const Settings& settings = *study.settings;
    return {settings.text("security.mode") == "preventive" ? SecurityMode::preventive
                                                           : SecurityMode::corrective,
            settings.number("security.minutes"),
            settings.number("security.ramp_share_per_minute"),
            study.system.rules.rating_after_outage,
            study.system.rules.islands_supply_themselves,
            settings.number("security.tolerance_pu"),
            settings.whole_number("security.joining_per_round"),
            settings.whole_number("security.max_rounds")};
}

void note_rules(const SecurityRules& rules, Study& study) {
    if (rules.mode == SecurityMode::preventive) {
        study.assumptions.emplace_back(
            "After an outage the units hold their voltages, and cover a lost unit and "
            "the change in losses in proportion to their maximum outputs.");
        return;
    }
    if (study.settings->is_default("security.minutes")) {
        study.assumptions.push_back(
            fmt::format("Units have {:g} minutes to correct an outage (security.minutes).", rules.minutes));
    }
    const auto without = std::ranges::count_if(study.system.network.generators, [](const Generator& unit) {
        return unit.in_service && unit.min_mw < unit.max_mw && std::isinf(ramp_rates(unit).up_mw_per_minute);
    });
    if (without > 0) {
        study.assumptions.push_back(fmt::format(
            "{} no ramp rate; each moves {:g}% of its size a minute (security.ramp_share_per_minute).",
            counted(without, "unit has", "units have"), 100 * rules.ramp_share_per_minute));
    }
}

Workload workload_of(const SecureSearch& search) {
    if (search.step() == SecureSearch::Step::master) {
        return {1, 1, "master problems", 1};
    }
    return {search.tasks(), search.outages_in_step(),
            search.step() == SecureSearch::Step::check ? "outages checked" : "outages tried alone",
            search.outages_per_task()};
}

class SecureJob : public SweepJob {
public:
    explicit SecureJob(Study study) : study_(std::move(study)), secure_(study_, read_opf_request(study_)) {}

    std::optional<Stage> next_stage(const Bytes& handed) override { return secure_.next_stage(handed); }
    std::vector<Outcomes> outcomes() const override { return {secure_.outcomes()}; }
    std::size_t bytes() const override { return 2 * study_bytes(study_, false); }

private:
    Study study_;
    SecureOpf secure_;
};

} // namespace

bool asks_for_security(const Study& study) {
    return study.settings->text("security.mode") != "none";
}

SecureOpf::SecureOpf(Study& study, const OpfRequest& request)
    : list_(list_ac_contingencies(study)),
      search_({study.system.network, request.setup, request.options, read_rules(study), list_.outages}),
      writes_states_(study.settings->boolean("security.write_states")) {
    note_rules(search_.problem().rules, study);
}

// A solve that fails returns its status, so a task that throws is a fault of the program.
std::optional<Stage> SecureOpf::next_stage(const Bytes& handed) {
    if (std::exchange(is_in_stage_, true)) {
        search_.advance(handed);
    }
    if (search_.step() == SecureSearch::Step::done) {
        return std::nullopt;
    }
    const auto take = [this](const TaskResult& result) {
        if (result.failed()) {
            throw std::runtime_error("the contingency-constrained OPF broke down: " + result.reason());
        }
        results_.insert(results_.end(), result.bytes.begin(), result.bytes.end());
    };
    return Stage{search_.tasks(), [this](std::int64_t task) { return search_.run(task); }, take,
                 [this] { return std::exchange(results_, {}); }};
}

OpfSolution SecureOpf::solve(StudyRun& run) {
    Bytes handed;
    while (const std::optional<Stage> stage = next_stage(handed)) {
        run.fan_out(workload_of(search_), stage->task, stage->take);
        handed = broadcast(stage->hand_on());
    }
    on_first_rank([&] { write_tables(run.result()); });
    if (writes_states_ && search_.master().base.converged() && !list_.outages.empty()) {
        write_states(run);
    }
    return solution();
}

OpfSolution SecureOpf::solution() const {
    OpfSolution base = search_.master().base;
    if (base.converged() && !search_.converged()) {
        base.status =
            search_.count(Standing::violated) > 0 ? InteriorStatus::iteration_limit : InteriorStatus::stalled;
        base.limits.clear();
    }
    return base;
}

std::vector<Outcome> SecureOpf::counts() const {
    std::vector<Outcome> numbers{{"contingencies", "1", static_cast<double>(list_.outages.size())},
                                 {"rounds", "1", static_cast<double>(search_.rounds().size())}};
    for (const Standing standing : {Standing::binding, Standing::unsecurable, Standing::conflicting,
                                    Standing::violated, Standing::unsolved}) {
        numbers.push_back({fmt::format("{}_contingencies", standing_name(standing)), "1",
                           static_cast<double>(search_.count(standing))});
    }
    return numbers;
}

std::string SecureOpf::failure() const {
    if (!search_.master().base.converged() || search_.converged()) {
        return "";
    }
    return search_.count(Standing::violated) > 0
               ? counted(search_.count(Standing::violated), "outage is", "outages are") +
                     " still not secure after security.max_rounds"
               : "the solves could not decide on " + counted(search_.count(Standing::unsolved), "outage");
}

Outcomes SecureOpf::outcomes() const {
    Outcomes all = opf_outcomes(search_.problem().network, search_.problem().setup, solution());
    std::ranges::copy(counts(), std::back_inserter(all.numbers));
    all.failure = failure().empty() ? all.failure : failure();
    return all;
}

Sweepable with_security(Sweepable plain) {
    const auto secure_job = [](const PointInput& point) {
        Study study = load_cached_study(point.input, point.overrides, point.cache.get());
        return asks_for_security(study) ? std::make_unique<SecureJob>(std::move(study)) : nullptr;
    };
    plain.check = [secure_job, check = plain.check](const PointInput& point) {
        check(point);
        secure_job(point);
    };
    plain.start = [secure_job, start = plain.start](const std::vector<PointInput>& points) {
        std::unique_ptr<SweepJob> job = secure_job(points.front());
        return job ? std::move(job) : start(points);
    };
    return plain;
}

} // namespace gridrisk
