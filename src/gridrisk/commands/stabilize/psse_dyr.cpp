#include "gridrisk/commands/stabilize/psse_dyr.hpp"

#include "gridrisk/core/number.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/commands/stabilize/psse_dyr_models.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

namespace gridrisk {
namespace {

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
