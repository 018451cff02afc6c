#include "gridrisk/commands/flow/flow_study.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

FlowSetup read_setup(const Study& study) {
    const Settings& settings = *study.settings;
    FlowSetup setup{settings.text("flow.model") == "dc", {}, study.system.rules.rating_after_outage};
    AcFlowOptions& options = setup.options;
    options.tolerance_pu = settings.number("flow.tolerance_pu");
    options.max_iterations = settings.whole_number("flow.max_iterations");
    options.reactive_limits = settings.boolean("flow.reactive_limits");
    options.islands_supply_themselves = study.system.rules.islands_supply_themselves;
    if (settings.text("flow.slack") == "capacity") {
        options.slack_weights = capacity_weights(study.system.network);
    }
    if (setup.is_dc && options.reactive_limits) {
        throw InputError(
            settings.where("flow.reactive_limits"),
            "reactive limits are asked for, but the DC model has no reactive power; expected one or "
            "the other");
    }
    return setup;
}

} // namespace

std::vector<StudyKey> flow_keys() {
    using enum KeyType;
    return {
        {"flow.model", word, "ac", {}, "ac|dc"},
        {"flow.reactive_limits", boolean, "false"},
        {"flow.slack", word, "reference", {}, "reference|capacity"},
        {"flow.outages", boolean, "false"},
        {"flow.tolerance_pu", number, "1e-8", {1e-14, 1e-3}},
        {"flow.max_iterations", whole_number, "30", {1, 1000}},
    };
}

FlowStudy::FlowStudy(const Study& study) : network_(study.system.network), setup_(read_setup(study)) {
    if (std::ranges::none_of(network_.generators, &Generator::in_service)) {
        throw InputError({study.network_file},
                         "no generator is in service; expected one, to hold the voltage");
    }
    if (study.settings->boolean("flow.outages")) {
        contingencies_ = list_ac_contingencies(study);
    }
}

void FlowStudy::solve() {
    intact_ = solve_intact(network_, setup_);
    summary_ = summarise(network_, intact_, Rating::a);
    if (intact_.converged) {
        violations_ = find_violations(network_, intact_, setup_.limits(Rating::a));
    }
}

std::span<const AcOutage> FlowStudy::outages_of(std::int64_t task) const {
    const auto rest = std::span(contingencies_.outages).subspan(task * outages_per_task);
    return rest.first(std::min<std::size_t>(rest.size(), outages_per_task));
}

std::optional<Stage> FlowStudy::outage_stage() {
    if (contingencies_.outages.empty() || !intact_.converged) {
        return std::nullopt;
    }
    const auto screen = [this](std::int64_t task) {
        ByteWriter out;
        for (const ScreenedOutage& each : screen_outages(network_, setup_, intact_, outages_of(task))) {
            out.put(each.summary);
            out.put_list(each.violations);
        }
        return std::move(out).finish();
    };
    return Stage{(std::ssize(contingencies_.outages) + outages_per_task - 1) / outages_per_task, screen,
                 [this](const TaskResult& result) { take(result); }};
}

/// A power flow without a solution returns; only a fault of the program throws.
void FlowStudy::take(const TaskResult& result) {
    if (result.failed()) {
        throw std::runtime_error("the power flows of some outages broke down: " + result.reason());
    }
    ByteReader in(result.bytes);
    for (std::size_t left = outages_of(result.report.task).size(); left > 0; --left) {
        screened_.push_back({in.get<FlowSummary>(), in.get_list<Violation>()});
    }
}

Outcomes FlowStudy::outcomes() const {
    const auto count = [&](auto condition) {
        return static_cast<double>(std::ranges::count_if(
            screened_, [&](const ScreenedOutage& each) { return condition(each.summary); }));
    };
    const double unsolved = count([](const FlowSummary& each) { return each.converged == 0; });
    Outcomes outcomes{{
        {"converged", "1", static_cast<double>(summary_.converged)},
        {"iterations", "1", static_cast<double>(summary_.iterations)},
        {"losses_mw", "MW", summary_.losses_mw},
        {"min_voltage_pu", "p.u.", summary_.min_voltage_pu},
        {"max_voltage_pu", "p.u.", summary_.max_voltage_pu},
        {"max_loading", "1", summary_.max_loading},
        {"dark_load_mw", "MW", summary_.dark_load_mw},
        {"violations", "1", static_cast<double>(violations_.size())},
        {"outages", "1", static_cast<double>(screened_.size())},
        {"outages_with_violations", "1", count([](const FlowSummary& each) { return each.violations > 0; })},
        {"outages_unsolved", "1", unsolved},
    }};
    if (!intact_.converged) {
        outcomes.failure = "the power flow did not converge";
    } else if (unsolved > 0) {
        outcomes.failure =
            "the power flow did not converge after " + counted(static_cast<std::size_t>(unsolved), "outage");
    }
    return outcomes;
}

} // namespace gridrisk
