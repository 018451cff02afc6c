#include "gridrisk/commands/opf/opf_input.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace gridrisk {
namespace {

void drop_notes_about(std::vector<std::string>& notes, std::initializer_list<std::string_view> topics) {
    for (const std::string_view topic : topics) {
        std::erase_if(notes, [&](const std::string& note) { return note.find(topic) != std::string::npos; });
    }
}

/// The OPF solves the case's own hour with each unit in service, and takes the cost curves as they are.
void revise_notes(Study& study, const OpfSetup& setup) {
    drop_notes_about(study.assumptions, {"(dispatch.", "(rules.emergency_hours", "reliability.", "forecast.",
                                         "profile", "outage data", "commitment", "fast-start", " cost"});
    if (setup.rules.model == NetworkModel::ac) {
        drop_notes_about(study.warnings, {"losses, which are left out"});
    }
    if (setup.objective != OpfObjective::cost) {
        drop_notes_about(study.warnings, {"no generator costs", "a non-convex cost"});
    }
    if (study.settings->has_value("profiles.file") || !study.settings->is_default("commitment.method")) {
        study.assumptions.emplace_back("The OPF solves the case's own loads and limits, with every unit that "
                                       "is in service running. Profiles and the commitment do not apply.");
    }
}

StateRules read_rules(const Settings& settings) {
    StateRules rules;
    rules.model = settings.text("opf.model") == "dc" ? NetworkModel::dc : NetworkModel::ac;
    rules.flow_limit = settings.text("opf.flow_limit") == "current" ? FlowLimit::current : FlowLimit::mva;
    rules.angle_limits = settings.boolean("opf.angle_limits");
    rules.start = settings.text("opf.start") == "stored" ? StartPoint::stored : StartPoint::flat;
    rules.free = {settings.boolean("opf.control_taps"), settings.boolean("opf.control_shifts"),
                  settings.boolean("opf.control_shunts"), settings.boolean("opf.control_links")};
    return rules;
}

void read_objective(const Study& study, OpfSetup& setup) {
    const Settings& settings = *study.settings;
    const std::string& word = settings.text("opf.objective");
    if (word == "cost") {
        require_costs(study);
        return;
    }
    if (setup.rules.model == NetworkModel::dc) {
        throw InputError(settings.where("opf.objective"),
                         "the DC model has no losses to minimise; expected opf.objective = \"cost\"");
    }
    setup.objective = word == "losses" ? OpfObjective::losses : OpfObjective::area_losses;
    if (setup.objective == OpfObjective::losses) {
        return;
    }
    if (!settings.has_value("opf.loss_area")) {
        throw InputError(settings.where("opf.objective"),
                         "area_losses needs an area; expected opf.loss_area too");
    }
    setup.loss_area = settings.whole_number("opf.loss_area");
    const Network& network = study.system.network;
    if (std::ranges::none_of(network.branches, [&](const Branch& branch) {
            return branch.in_service && network.buses[branch.from].area == setup.loss_area &&
                   network.buses[branch.to].area == setup.loss_area;
        })) {
        throw InputError(
            settings.where("opf.loss_area"),
            fmt::format("opf.loss_area is {}; expected an area with a branch in service within it",
                        setup.loss_area));
    }
}

double number_or(const Settings& settings, std::string_view key, double otherwise) {
    return settings.has_value(key) ? settings.number(key) : otherwise;
}

MoveLimits read_moves(Study& study) {
    const auto limit = [&](std::string_view key) { return number_or(*study.settings, key, no_limit); };
    const MoveLimits moves{limit("opf.move_minutes"),
                           limit("opf.max_output_move_mw"),
                           limit("opf.max_voltage_move_pu"),
                           limit("opf.max_tap_move"),
                           limit("opf.max_shift_move_degrees") * std::numbers::pi / 180,
                           limit("opf.max_shunt_move_mvar"),
                           limit("opf.max_link_move_mw")};
    const auto unlimited = std::ranges::count_if(study.system.network.generators, [](const Generator& unit) {
        return unit.in_service && std::isinf(ramp_rates(unit).up_mw_per_minute);
    });
    if (std::isfinite(moves.minutes) && unlimited > 0) {
        study.assumptions.push_back("opf.move_minutes does not hold back the " + counted(unlimited, "unit") +
                                    " without a ramp rate.");
    }
    return moves;
}

/// `opf.reserve_mw`, or else what the `reserve` keys ask for at the case's load.
std::vector<SpinningReserve> read_reserve(Study& study) {
    const Settings& settings = *study.settings;
    const Network& network = study.system.network;
    double load_mw = 0;
    for (const Bus& bus : network.buses) {
        load_mw += bus.in_service() ? bus.load_mw : 0;
    }
    const double for_commitment =
        number_or(settings, "reserve.spinning_mw", 0) +
        number_or(settings, "reserve.spinning_share_of_load", 0) * std::max(load_mw, 0.0);
    SpinningReserve reserve{"spinning",
                            {},
                            settings.number("reserve.minutes"),
                            number_or(settings, "opf.reserve_mw", for_commitment)};
    if (reserve.mw == 0) {
        if (!study.system.reserves.empty() && !settings.has_value("opf.reserve_mw")) {
            study.assumptions.emplace_back("The OPF holds no spinning reserve (opf.reserve_mw).");
        }
        return {};
    }
    const bool has_unit_data =
        std::ranges::any_of(network.generators, [](const Generator& unit) { return unit.unit.has_value(); });
    for (const GeneratorIndex index : network.generators.indices()) {
        if (network.generators[index].unit || !has_unit_data) {
            reserve.providers.push_back(index);
        }
    }
    return {reserve};
}

bool has_convex_polynomial(const Generator& unit) {
    const std::vector<double>& terms = unit.cost.polynomial;
    const auto bends_up = [&](std::size_t power) {
        return terms[power] == 0 || (terms[power] > 0 && (power % 2 == 0 || unit.min_mw >= 0));
    };
    bool convex = true;
    for (std::size_t power = 2; power < terms.size(); ++power) {
        convex = convex && bends_up(power);
    }
    return convex || !unit.in_service || !unit.cost.points.empty();
}

InteriorOptions read_options(const Study& study, const OpfSetup& setup) {
    const Settings& settings = *study.settings;
    InteriorOptions options;
    const std::string& method = settings.text("opf.method");
    if (method != "primal_dual") {
        if (setup.rules.model == NetworkModel::ac ||
            !std::ranges::all_of(study.system.network.generators, has_convex_polynomial)) {
            throw InputError(settings.where("opf.method"),
                             "opf.method = \"" + method +
                                 R"(" is for convex problems; expected opf.model = "dc" and convex costs)");
        }
        options.method = method == "barrier" ? InteriorMethod::logarithmic_barrier : InteriorMethod::centres;
    }
    options.factoriser =
        settings.text("opf.factorisation") == "mumps" ? Factoriser::mumps : Factoriser::built_in_then_mumps;
    options.max_iterations = settings.whole_number("opf.max_iterations");
    options.feasibility_tolerance = settings.number("opf.tolerance_pu");
    options.optimality_tolerance = settings.number("opf.optimality_tolerance");
    return options;
}

SecurityRules read_security(const Study& study) {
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

void note_security(const SecurityRules& rules, Study& study) {
    if (rules.mode == SecurityMode::preventive) {
        study.assumptions.emplace_back(
            "After a contingency the units hold their voltages, and cover a lost unit and "
            "the change in losses in proportion to their maximum outputs.");
        return;
    }
    if (study.settings->is_default("security.minutes")) {
        study.assumptions.push_back(fmt::format(
            "Units have {:g} minutes to correct a contingency (security.minutes).", rules.minutes));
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

} // namespace

std::vector<StudyKey> opf_keys() {
    using enum KeyType;
    return {
        {"opf.model",
         word,
         "ac",
         "",
         "The model of the network: AC, or lossless DC. The option `--dc` sets it.",
         {},
         "ac|dc"},
        {"opf.objective",
         word,
         "cost",
         "",
         "What is minimised: the operating cost or, on the AC model, the losses of the whole network or of "
         "one area.",
         {},
         "cost|losses|area_losses"},
        {"opf.loss_area",
         whole_number,
         {},
         "",
         "The area whose losses are minimised. The objective `area_losses` needs it.",
         {-2e9, 2e9}},
        {"opf.flow_limit",
         word,
         "mva",
         "",
         "Whether a branch's rating limits its apparent power or its current, for which it is in MVA at 1 "
         "p.u. Ratings that a RAW case gives as currents are currents either way.",
         {},
         "mva|current"},
        {"opf.angle_limits", boolean, "true", "", "Whether the case's limits on angle differences hold."},
        {"opf.reserve_mw",
         number,
         {},
         "MW",
         "The spinning reserve to hold. Without it, that is what the `reserve` keys ask for at the case's "
         "load.",
         {0, 1e9}},
        {"opf.control_taps", boolean, "true", "", "Whether the taps that have a range may move."},
        {"opf.control_shifts", boolean, "true", "", "Whether the phase shifts that have a range may move."},
        {"opf.control_shunts", boolean, "true", "", "Whether the shunts that have a range may move."},
        {"opf.control_links", boolean, "true", "",
         "Whether the flows of the HVDC links that have a range may move."},
        {"tap_changers.file",
         file,
         {},
         "",
         "A table of the ranges of taps, with the columns `element`, `min_tap` and `max_tap`. A branch with "
         "no row keeps what the case gives it."},
        {"switched_shunts.file",
         file,
         {},
         "",
         "A table of the ranges of shunts, with the columns `bus`, `min_mvar` and `max_mvar`. A bus with no "
         "row keeps what the case gives it."},
        {"interchanges.file",
         file,
         {},
         "",
         "A table of the trade with neighbouring systems, with the columns `name` and `bus`, and any of "
         "`max_import_mw`, `import_price`, `max_export_mw` and `export_price`. Without it there is none."},
        {"opf.move_minutes",
         number,
         {},
         "min",
         "Each unit that has a ramp rate stays within what it can ramp from its stored output in this time. "
         "Without it there is no such limit.",
         {0, 1e6}},
        {"opf.max_output_move_mw",
         number,
         {},
         "MW",
         "How far each unit may move from its stored output. Without it there is no limit.",
         {0, 1e9}},
        {"opf.max_voltage_move_pu",
         number,
         {},
         "p.u.",
         "How far each regulated voltage may move. Without it there is no limit.",
         {0, 1}},
        {"opf.max_tap_move",
         number,
         {},
         "p.u.",
         "How far each tap may move. Without it there is no limit.",
         {0, 10}},
        {"opf.max_shift_move_degrees",
         number,
         {},
         "degrees",
         "How far each phase shift may move. Without it there is no limit.",
         {0, 360}},
        {"opf.max_shunt_move_mvar",
         number,
         {},
         "Mvar",
         "How far each shunt may move. Without it there is no limit.",
         {0, 1e9}},
        {"opf.max_link_move_mw",
         number,
         {},
         "MW",
         "How far the flow of each HVDC link may move. Without it there is no limit.",
         {0, 1e9}},
        {"opf.method",
         word,
         "primal_dual",
         "",
         "The interior-point method. The logarithmic barrier and the method of centres are for the DC model "
         "with convex costs.",
         {},
         "primal_dual|barrier|centres"},
        {"opf.start",
         word,
         "flat",
         "",
         "Whether the search begins at a flat start, or at the values stored in the case.",
         {},
         "flat|stored"},
        {"opf.factorisation",
         word,
         "built_in",
         "",
         "What factorises each step's matrix. The built-in one hands a matrix to MUMPS if it cannot solve it "
         "accurately. An SCOPF uses only the built-in one.",
         {},
         "built_in|mumps"},
        {"opf.max_iterations",
         whole_number,
         "500",
         "",
         "The most interior-point iterations of one solve.",
         {1, 100000}},
        {"opf.tolerance_pu",
         number,
         "1e-8",
         "p.u.",
         "How far a solution may miss each balance and limit.",
         {1e-12, 1e-3}},
        {"opf.optimality_tolerance",
         number,
         "1e-7",
         "",
         "The tolerance on the scaled gradient and on the relative duality gap.",
         {1e-10, 1e-2}},
        {"security.mode",
         word,
         "none",
         "",
         "Makes the OPF security-constrained (SCOPF). After a contingency, `preventive` moves no control, "
         "and `corrective` lets each unit ramp and the other controls move.",
         {},
         "none|preventive|corrective"},
        {"security.minutes",
         number,
         "10",
         "min",
         "The time in which to correct a contingency.",
         {.least = 0, .most = 1e6, .excludes_least = true}},
        {"security.ramp_share_per_minute",
         number,
         "0.01",
         "1/min",
         "The share of its size that a unit ramps in a minute, if neither `units.file` nor the case gives it "
         "a rate.",
         {0, 1}},
        {"security.tolerance_pu",
         number,
         "1e-6",
         "p.u.",
         "How far a limit may be broken after a contingency.",
         {1e-6, 0.1}},
        {"security.joining_per_round",
         whole_number,
         "8",
         "",
         "The most contingencies that join the master problem at once.",
         {1, 1e4}},
        {"security.max_rounds",
         whole_number,
         "50",
         "",
         "The most master problems that are solved.",
         {1, 1e4}},
        {"security.write_states", boolean, "false", "",
         "Whether the result has the state after every contingency."},
    };
}

OpfInput read_opf_input(Study& study) {
    OpfInput input;
    OpfSetup& setup = input.setup;
    setup.rules = read_rules(*study.settings);
    read_objective(study, setup);
    revise_notes(study, setup);
    setup.rules.interchanges = read_control_tables(study);
    setup.moves = read_moves(study);
    setup.reserves = read_reserve(study);
    input.options = read_options(study, setup);
    if (study.settings->text("security.mode") != "none") {
        input.security = read_security(study);
        note_security(*input.security, study);
    }
    return input;
}

} // namespace gridrisk
