#include "gridrisk/commands/flow/flow_results.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run.hpp"
#include "gridrisk/flow/ac_layout.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/parallel/bytes.hpp"
#include "gridrisk/study/load/load_study.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

constexpr std::int64_t contingencies_per_task = 128;

std::vector<StudyKey> flow_keys() {
    using enum KeyType;
    return {
        {"flow.model",
         word,
         "ac",
         "",
         "The model of the network: AC, or lossless DC. The option `--dc` sets it.",
         {},
         "ac|dc"},
        {"flow.reactive_limits", boolean, "false", "",
         "Whether a unit gives up its voltage when it reaches a Mvar limit. The option `--reactive-limits` "
         "sets it."},
        {"flow.slack",
         word,
         "reference",
         "",
         "Who covers the imbalance: the first unit at the reference bus or, with `capacity`, each unit that "
         "can vary, in proportion to its Pmax. Neither stops at a unit's limits.",
         {},
         "reference|capacity"},
        {"flow.outages", boolean, "false", "",
         "Whether to solve a power flow after each contingency too. The option `--outages` sets it."},
        {"flow.tolerance_pu",
         number,
         "1e-8",
         "p.u.",
         "The largest mismatch that a solution may have at a bus.",
         {1e-14, 1e-3}},
        {"flow.max_iterations",
         whole_number,
         "30",
         "",
         "The most iterations of one Newton solve.",
         {1, 1000}},
    };
}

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

void note_references(Study& study) {
    const Network& network = study.system.network;
    const FlowLayout layout = lay_out(network, {}, {});
    std::vector<std::string> chosen;
    std::vector<std::string> passed_over;
    std::vector<std::string> de_energised;
    for (const BusIndex index : network.buses.indices()) {
        const Bus& bus = network.buses[index];
        const bool is_live = layout.buses[index].is_live();
        const bool is_chosen = is_live && layout.references[layout.buses[index].island] == index;
        if (!is_live && bus.in_service()) {
            de_energised.push_back(std::to_string(bus.number));
        } else if (is_chosen != (bus.type == BusType::reference)) {
            (is_chosen ? chosen : passed_over).push_back(std::to_string(bus.number));
        }
    }
    if (!chosen.empty()) {
        study.assumptions.push_back(
            fmt::format("Where an island has no reference bus with a unit, the bus with the "
                        "most capacity is its reference: bus {}.",
                        listed(chosen)));
    }
    if (!passed_over.empty()) {
        study.warnings.push_back("a reference bus without a unit, or an island's second one, is an ordinary "
                                 "bus here: bus " +
                                 listed(passed_over));
    }
    if (!de_energised.empty()) {
        study.warnings.push_back(
            "an island without a unit is de-energised, and its load is not served: bus " +
            listed(de_energised));
    }
}

/// PSS/E solves with reactive limits, so without them its stored solution is not found again.
void note_units_at_limits(Study& study) {
    constexpr double rounding_mvar = 0.01;
    const Settings& settings = *study.settings;
    if (case_format(settings.text("network.file")) != CaseFormat::psse_raw ||
        settings.boolean("flow.reactive_limits") || settings.text("flow.model") == "dc") {
        return;
    }
    const Network& network = study.system.network;
    std::vector<std::string> names;
    for (const GeneratorIndex index : network.generators.indices()) {
        if (const Generator& unit = network.generators[index];
            unit.in_service && network.buses[unit.bus].type == BusType::generator &&
            std::min(unit.max_mvar - unit.output_mvar, unit.output_mvar - unit.min_mvar) < rounding_mvar) {
            names.push_back(element_name(index));
        }
    }
    if (!names.empty()) {
        study.warnings.push_back(
            "without --reactive-limits the result may differ from the stored solution, which "
            "has these units at a reactive limit: " +
            listed(names, 10));
    }
}

class FlowJob : public Job {
public:
    explicit FlowJob(const Request& request) : Job(load_study(request)), setup_(read_setup(study)) {
        if (std::ranges::none_of(study.system.network.generators, &Generator::in_service)) {
            throw InputError({study.network_file},
                             "no generator is in service; expected one, to hold the voltage");
        }
        if (study.settings->boolean("flow.outages")) {
            contingencies_ = list_ac_contingencies(study);
        }
        drop_unused_notes(study);
        note_references(study);
        note_units_at_limits(study);
    }

    void compute(Run& run) override {
        run.holds(study_bytes(study, false));
        const bool screens = !contingencies_.outages.empty();
        if (!screens && !run.has_file()) {
            run.in_one_task("power flows", [&] { return flow_output(study.name, solve(), false); });
            return;
        }
        PowerFlows flows = solve(); // On every rank, as each contingency starts from it.
        run.end_phase("intact");
        if (screens && flows.intact.converged) {
            screen(run, flows);
            run.end_phase("outages");
        }
        run.add_on_first_rank([&] { return flow_output(study.name, flows, run.has_file()); });
    }

private:
    PowerFlows solve() const { return {study.system.network, setup_, contingencies_}; }

    void screen(Run& run, PowerFlows& flows) const {
        const std::int64_t count = std::ssize(contingencies_.outages);
        const auto contingencies_of = [&](std::int64_t task) {
            const std::int64_t first = task * contingencies_per_task;
            return std::span(contingencies_.outages)
                .subspan(first, std::min(count - first, contingencies_per_task));
        };
        run.fan_out(
            {(count + contingencies_per_task - 1) / contingencies_per_task, count, "contingencies",
             contingencies_per_task},
            [&](std::int64_t task) {
                ByteWriter out;
                for (const ScreenedContingency& each :
                     screen_contingencies(flows.network, setup_, flows.intact, contingencies_of(task))) {
                    out.put(each.summary);
                    out.put_list(each.violations);
                }
                return std::move(out).finish();
            },
            [&](const TaskResult& result) {
                if (result.failed()) { // One with no solution is a result like any other.
                    throw JobFailed("the power flows after some contingencies broke down: " +
                                    result.reason());
                }
                ByteReader in(result.bytes);
                for (std::size_t left = contingencies_of(result.report.task).size(); left > 0; --left) {
                    flows.screened.push_back({in.get<FlowSummary>(), in.get_list<Violation>()});
                }
            });
    }

    FlowSetup setup_;
    AcContingencies contingencies_;
};

} // namespace

PowerFlows::PowerFlows(const Network& solved, const FlowSetup& rules, const AcContingencies& list)
    : network(solved), setup(rules), contingencies(list), intact(solve_intact(network, setup)),
      summary(summarise(network, intact, Rating::a)) {
    if (intact.converged) {
        violations = find_violations(network, intact, setup.limits(Rating::a));
    }
}

Command flow_command() {
    return {
        .name = "flow",
        .summary = "Solve the power flow, intact or after each contingency",
        .page = "power-flow.md",
        .options = {{"--dc", OptionKind::flag, "", "The lossless DC model", {}, "flow.model=dc"},
                    {"--reactive-limits",
                     OptionKind::flag,
                     "",
                     "Hold units within their Mvar limits",
                     {},
                     "flow.reactive_limits=true"},
                    {"--outages",
                     OptionKind::flag,
                     "",
                     "A power flow after each contingency too",
                     {},
                     "flow.outages=true"}},
        .examples = {"gridrisk flow data/demo/network.m",
                     "gridrisk flow case.m --reactive-limits --outages --set flow.slack=capacity",
                     "gridrisk flow case.m --dc -o dc.h5"},
        .keys = flow_keys(),
        .tables = flow_tables(),
        .main_tables = {"/flow/outages", "/flow/buses"},
        .prepare = make_job<FlowJob>,
    };
}

} // namespace gridrisk
