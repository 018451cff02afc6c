#include "gridrisk/commands/opf/opf_study.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/commands/opf/opf_tables.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/study/input/study_files.hpp"
#include "gridrisk/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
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

void read_tables(Study& study, StateRules& rules) {
    const Settings& settings = *study.settings;
    Network& network = study.system.network;
    InputLog log;
    if (settings.has_value("tap_changers.file")) {
        read_tap_table(read_study_file(study, "tap_changers.file", log), network, log);
    }
    if (settings.has_value("switched_shunts.file")) {
        read_shunt_table(read_study_file(study, "switched_shunts.file", log), network, log);
    }
    if (settings.has_value("interchanges.file")) {
        rules.interchanges =
            read_interchange_table(read_study_file(study, "interchanges.file", log), network, log);
    }
    add_notices(study, log);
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

} // namespace

OpfRequest read_opf_request(Study& study) {
    OpfSetup setup;
    setup.rules = read_rules(*study.settings);
    read_objective(study, setup);
    revise_notes(study, setup);
    read_tables(study, setup.rules);
    setup.moves = read_moves(study);
    setup.reserves = read_reserve(study);
    return {setup, read_options(study, setup)};
}

} // namespace gridrisk
