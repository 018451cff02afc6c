// A control of the form K (1 + s Ta) / ((1 + s Tb) (1 + s Tc)) becomes K / (1 + s T) with T = Tb + Tc - Ta.
// The two agree to first order in s, so the gain at rest and the mean delay are kept.

#include "gridrisk/commands/stabilize/machine_files.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/psse/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace gridrisk {
namespace {

enum class DyrRole { machine, exciter, governor, other };

struct DyrModel {
    std::string_view name;
    DyrRole role;
    int constants;
    /// Returns what was lost on the way, or nothing. Throws `InputError`.
    std::string_view (*reduce)(const PsseRecord& record, MachineData& machine);
};

/// The bus, the model and the id come before a record's constants.
constexpr int dyr_first_constant = 3;

namespace range = machine_range;

constexpr range::Range time_or_none_s{0, range::time_s.most};
constexpr double shortest_lag_s = 0.01;

/// `number` counts the record's constants from 1.
PsseColumn constant_column(int number, std::string_view name) {
    return {dyr_first_constant + number - 1, name};
}

double constant(const PsseRecord& record, int number, std::string_view name, range::Range within) {
    const PsseColumn column = constant_column(number, name);
    const double value = record.number(column);
    if (value < within.least || value > within.most) {
        throw record.bad_field(column, fmt::format("a number from {} to {}", within.least, within.most));
    }
    return value;
}

struct Lag {
    double time_s = 0;
    bool is_exact = false;
};

Lag one_lag(double lead_s, double first_lag_s, double second_lag_s) {
    const double time_s = std::max(first_lag_s + second_lag_s - lead_s, std::min(first_lag_s, second_lag_s));
    const bool cancels = lead_s == first_lag_s || lead_s == second_lag_s;
    return {std::max(time_s, shortest_lag_s), cancels && time_s >= shortest_lag_s};
}

std::string_view reduce_gencls(const PsseRecord& record, MachineData& machine) {
    machine.model = MachineModel::classical;
    machine.inertia_s = constant(record, 1, "H", range::inertia_s);
    machine.damping_pu = constant(record, 2, "D", range::damping_pu);
    machine.damper_pu = 0;
    return "";
}

/// GENROU and GENSAL both have H, D, Xd, Xq and X'd in a row.
std::string_view reduce_windings(const PsseRecord& record, int inertia_at, MachineData& machine) {
    machine.model = MachineModel::flux_decay;
    machine.field_time_s = constant(record, 1, "T'do", range::time_s);
    machine.inertia_s = constant(record, inertia_at, "H", range::inertia_s);
    machine.damping_pu = constant(record, inertia_at + 1, "D", range::damping_pu);
    machine.xd_pu = constant(record, inertia_at + 2, "Xd", range::reactance_pu);
    machine.xq_pu = constant(record, inertia_at + 3, "Xq", range::reactance_pu);
    machine.xd_transient_pu =
        constant(record, inertia_at + 4, "X'd", {range::reactance_pu.least, machine.xd_pu});
    return "a typical damping torque stands in for the damper windings, and saturation is left out";
}

std::string_view reduce_genrou(const PsseRecord& record, MachineData& machine) {
    return reduce_windings(record, 5, machine);
}

std::string_view reduce_gensal(const PsseRecord& record, MachineData& machine) {
    return reduce_windings(record, 4, machine);
}

std::string_view reduce_sexs(const PsseRecord& record, MachineData& machine) {
    const double lead_share = constant(record, 1, "TA/TB", range::gain);
    const double lag_s = constant(record, 2, "TB", time_or_none_s);
    machine.exciter_gain = constant(record, 3, "K", range::gain);
    const Lag lag = one_lag(lead_share * lag_s, lag_s, constant(record, 4, "TE", time_or_none_s));
    machine.exciter_time_s = lag.time_s;
    machine.min_field_pu = constant(record, 5, "EMIN", range::level_pu);
    machine.max_field_pu = constant(record, 6, "EMAX", {machine.min_field_pu, range::level_pu.most});
    return lag.is_exact ? ""
                        : "one lag with the same gain and mean delay stands in for the lead and the lags";
}

std::string_view reduce_tgov1(const PsseRecord& record, MachineData& machine) {
    machine.droop_pu = constant(record, 1, "R", range::droop_pu);
    const double valve_s = constant(record, 2, "T1", time_or_none_s);
    const double least_pu = constant(record, 4, "VMIN", range::level_pu);
    machine.min_turbine_mw = least_pu * machine.base_mva;
    machine.max_turbine_mw = constant(record, 3, "VMAX", {least_pu, range::level_pu.most}) * machine.base_mva;
    const double lead_s = constant(record, 5, "T2", time_or_none_s);
    const Lag lag = one_lag(lead_s, valve_s, constant(record, 6, "T3", time_or_none_s));
    machine.turbine_time_s = lag.time_s;
    machine.damping_pu += constant(record, 7, "Dt", range::damping_pu);
    return lag.is_exact
               ? ""
               : "one lag with the same droop and mean delay stands in for the valve and the reheater";
}

constexpr std::array<DyrModel, 5> models{{
    {"GENCLS", DyrRole::machine, 2, reduce_gencls},
    {"GENROU", DyrRole::machine, 14, reduce_genrou},
    {"GENSAL", DyrRole::machine, 12, reduce_gensal},
    {"SEXS", DyrRole::exciter, 6, reduce_sexs},
    {"TGOV1", DyrRole::governor, 7, reduce_tgov1},
}};

/// Null if the model, in capitals, is not one that is read.
const DyrModel* find_dyr_model(std::string_view name) {
    const auto* found = std::ranges::find(models, name, &DyrModel::name);
    return found == models.end() ? nullptr : found;
}

/// Tells the exciters and governors among the other models by their names.
DyrRole guess_dyr_role(std::string_view name) {
    const auto starts_with_any = [&](std::initializer_list<std::string_view> starts) {
        return std::ranges::any_of(starts, [&](std::string_view start) { return name.starts_with(start); });
    };
    if (starts_with_any(
            {"EX", "ES", "IEEET", "IEEEX", "IEET", "IEEX", "AC", "DC", "SCRX", "REX", "URST", "BBSEX"}) ||
        (name.starts_with("ST") && name.size() <= std::string_view("ST10C").size() &&
         !name.starts_with("STAB"))) {
        return DyrRole::exciter;
    }
    if (name.find("GOV") != std::string_view::npos ||
        starts_with_any(
            {"GAST", "IEEEG", "IEESGO", "WSIEG", "WSHY", "WPIDHY", "HYG", "CRCMGV", "URGS", "TURCZT"})) {
        return DyrRole::governor;
    }
    return DyrRole::other;
}

constexpr int model_field = 1;
constexpr int id_field = 2;

/// A record of one of the models that are read, and its place in the list of notes.
struct Claim {
    PsseRecord record;
    const DyrModel* model;
    std::size_t note;
};

/// By role.
struct UnitRecords {
    std::array<std::optional<Claim>, 3> read;
    std::array<bool, 4> unread{};
};

class DyrReader {
public:
    DyrReader(const Network& network, const PerGenerator<double>& source_reactance_pu, MachineFleet& fleet)
        : network_(network), source_reactance_pu_(source_reactance_pu), fleet_(fleet) {
        PerBus<int> units_at(network.buses.size());
        for (const GeneratorIndex index : network.generators.indices()) {
            const Generator& unit = network.generators[index];
            const std::string ordinal = std::to_string(++units_at[unit.bus]);
            by_id_.try_emplace(
                {network.buses[unit.bus].number, unit.machine.empty() ? ordinal : unit.machine}, index);
        }
    }

    void take(const PsseRecord& record) {
        check_form(record);
        const std::string name = in_capitals(record.text(model_field));
        const DyrModel* model = find_dyr_model(name);
        const std::optional<GeneratorIndex> generator = find_generator(record, model != nullptr);
        DyrRecordNote& note = fleet_.records.emplace_back(
            DyrRecordNote{record.line(), name, generator ? element_name(*generator) : "", "ignored", ""});
        if (model == nullptr) {
            note.note = "the model is not supported";
            if (generator) {
                units_[*generator].unread.at(position(guess_dyr_role(name))) = true;
            }
        } else if (!generator) {
            note.note = "the case has no unit with that bus and id";
        } else {
            claim(*generator, {record, model, fleet_.records.size() - 1});
        }
    }

    void reduce_all() {
        for (const auto& [generator, records] : units_) {
            reduce(generator, records);
        }
    }

private:
    static void check_form(const PsseRecord& record) {
        if (!record.comment()) {
            throw record.error("the file ends inside this record; expected a / after its last value");
        }
        if (!record.has(model_field) || parse_number(record.text(model_field))) {
            throw record.bad_field({model_field, "the model"},
                                   "a name such as 'GENROU' after the bus number");
        }
        for (int at = dyr_first_constant; at < record.size(); ++at) {
            if (find_dyr_model(in_capitals(record.text(at))) != nullptr) {
                throw record.error(
                    fmt::format("this record runs on into one of {}; expected a / between them",
                                in_quotes(record.text(at))));
            }
        }
    }

    /// Other models may begin with something else than a bus.
    std::optional<GeneratorIndex> find_generator(const PsseRecord& record, bool needs_bus) const {
        const std::optional<double> given = parse_number(record.text(0));
        const std::optional<std::int64_t> bus = needs_bus ? record.whole({0, "the bus"})
                                                : given   ? as_whole_number(*given)
                                                          : std::nullopt;
        const auto found = bus ? by_id_.find({*bus, record.id(id_field)}) : by_id_.end();
        return found == by_id_.end() ? std::nullopt : std::optional(found->second);
    }

    void claim(GeneratorIndex generator, Claim claim) {
        const auto& [record, model, note] = claim;
        if (const int found = record.size() - dyr_first_constant; found != model->constants) {
            throw record.error(fmt::format("{} has {}; expected {} after the bus, the model and the id",
                                           model->name, counted(std::max(found, 0), "value"),
                                           model->constants));
        }
        for (int at = dyr_first_constant; at < record.size(); ++at) {
            record.number({at, "a value"});
        }
        std::optional<Claim>& place = units_[generator].read.at(position(model->role));
        if (place) {
            throw record.error(fmt::format("{} already has {} on line {}; expected one model of each kind",
                                           element_name(generator), place->model->name,
                                           place->record.line()));
        }
        place = std::move(claim);
    }

    void apply(const Claim& claim, MachineData& machine) {
        DyrRecordNote& note = fleet_.records[claim.note];
        note.note = claim.model->reduce(claim.record, machine);
        note.treatment = note.note.empty() ? "used" : "reduced";
    }

    /// Returns whether the reactance is known.
    bool take_source_reactance(GeneratorIndex generator, const Claim& claim, MachineData& machine) {
        if (source_reactance_pu_.empty() ||
            source_reactance_pu_[generator] < machine_range::reactance_pu.least) {
            fleet_.records[claim.note].treatment = "reduced";
            fleet_.records[claim.note].note =
                "the case gives no source reactance (ZX), so a typical one is used";
            return false;
        }
        machine.xd_transient_pu = source_reactance_pu_[generator];
        return true;
    }

    void reduce(GeneratorIndex generator, const UnitRecords& records) {
        const auto& [body, exciter, governor] = records.read;
        if (!body) {
            for (const auto& control : records.read) {
                if (control) {
                    fleet_.records[control->note].note = "its unit has no GENCLS, GENROU or GENSAL record";
                }
            }
            return;
        }
        MachineData& machine = fleet_.machines[generator];
        const double case_base_mva = network_.generators[generator].base_mva;
        machine.base_mva = case_base_mva > 0 ? case_base_mva : network_.base_mva;
        apply(*body, machine);
        const bool classical = machine.model == MachineModel::classical;
        bool complete = !classical || take_source_reactance(generator, *body, machine);

        // A control that the file lacks is absent. One of a model that is not read stays typical.
        const auto leave_typical_or_drop = [&](DyrRole role, double& gain) {
            const bool unread = records.unread.at(position(role));
            complete = complete && !unread;
            gain = unread ? gain : 0;
        };
        if (exciter && classical) {
            fleet_.records[exciter->note].note = "a classical machine has no field winding";
        } else if (exciter) {
            apply(*exciter, machine);
        } else if (!classical) {
            leave_typical_or_drop(DyrRole::exciter, machine.exciter_gain);
        }
        if (governor) {
            apply(*governor, machine);
        } else {
            leave_typical_or_drop(DyrRole::governor, machine.droop_pu);
        }
        fleet_.sources[generator] = complete ? MachineSource::given : MachineSource::partly_typical;
    }

    const Network& network_;
    const PerGenerator<double>& source_reactance_pu_;
    MachineFleet& fleet_;
    std::map<std::pair<std::int64_t, std::string>, GeneratorIndex> by_id_;
    std::map<GeneratorIndex, UnitRecords> units_;
};

void warn_by_kind(const std::string& file, const std::vector<DyrRecordNote>& records, InputLog& log) {
    std::map<std::array<std::string, 3>, std::vector<std::string>> lines;
    for (const DyrRecordNote& record : records) {
        if (!record.note.empty()) {
            lines[{record.model, record.treatment, record.note}].push_back(std::to_string(record.line));
        }
    }
    for (const auto& [kind, numbers] : lines) {
        const auto& [model, treatment, note] = kind;
        log.warn({file},
                 fmt::format("{} of {} {} ({} {}): {}", counted(numbers.size(), "record"), in_quotes(model),
                             treatment, numbers.size() == 1 ? "line" : "lines", listed(numbers), note));
    }
}

} // namespace

void read_psse_dyr(const TextFile& file, const Network& network,
                   const PerGenerator<double>& source_reactance_pu, MachineFleet& fleet, InputLog& log) {
    DyrReader reader(network, source_reactance_pu, fleet);
    PsseScanner scanner(file);
    while (const std::optional<PsseRecord> record = scanner.next_until_slash()) {
        if (record->size() > 0) {
            reader.take(*record);
        }
    }
    if (fleet.records.empty()) {
        throw InputError({file.name}, "there is no record; expected lines such as 101 'GENCLS' 1 4.0 2.0 /");
    }
    reader.reduce_all();
    warn_by_kind(file.name, fleet.records, log);
}

} // namespace gridrisk
