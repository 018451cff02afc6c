#include "gridrisk/commands/stabilize/machine_files.hpp"

#include "gridrisk/io/grid_tables/element_cell.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <array>

namespace gridrisk {
namespace {

namespace range = machine_range;

/// When a blank cell leaves a typical value in use.
enum class Need { always, field, exciter, never };

struct MachineColumn {
    const char* name;
    double MachineData::*value;
    range::Range range;
    Need need;
};

constexpr std::array<MachineColumn, 11> optional_numbers{{
    {"damping_pu", &MachineData::damping_pu, range::damping_pu, Need::always},
    {"damper_pu", &MachineData::damper_pu, range::damping_pu, Need::never},
    {"xd_pu", &MachineData::xd_pu, range::reactance_pu, Need::field},
    {"xq_pu", &MachineData::xq_pu, range::reactance_pu, Need::field},
    {"field_time_s", &MachineData::field_time_s, range::time_s, Need::field},
    {"exciter_gain", &MachineData::exciter_gain, range::gain, Need::field},
    {"exciter_time_s", &MachineData::exciter_time_s, range::time_s, Need::exciter},
    {"min_field_pu", &MachineData::min_field_pu, range::level_pu, Need::exciter},
    {"max_field_pu", &MachineData::max_field_pu, range::level_pu, Need::exciter},
    {"turbine_time_s", &MachineData::turbine_time_s, range::time_s, Need::always},
    {"droop_pu", &MachineData::droop_pu, range::droop_pu, Need::always},
}};

bool is_needed(Need need, const MachineData& machine) {
    const bool has_field = machine.model == MachineModel::flux_decay;
    return need == Need::always || (need == Need::field && has_field) ||
           (need == Need::exciter && has_field && machine.exciter_gain > 0);
}

void check_order(const NamedRow& row, const MachineData& machine) {
    if (is_needed(Need::field, machine) && machine.xd_pu < machine.xd_transient_pu) {
        throw row.bad_cell("xd_pu",
                           fmt::format("at least xd_transient_pu, which is {}", machine.xd_transient_pu));
    }
    if (is_needed(Need::exciter, machine) && machine.max_field_pu <= machine.min_field_pu) {
        throw row.bad_cell("max_field_pu",
                           fmt::format("more than min_field_pu, which is {}", machine.min_field_pu));
    }
}

MachineSource read_machine(const NamedRow& row, const Generator& unit, MachineData& machine) {
    const auto number = [&](const char* name, range::Range within) {
        return row.number(name, within.least, within.most);
    };
    if (!row.is_blank("model")) {
        const std::array<std::string, 2> models{"flux_decay", "classical"};
        machine.model = static_cast<MachineModel>(row.choice("model", models));
    }
    machine.base_mva =
        row.is_blank("base_mva") && unit.base_mva > 0 ? unit.base_mva : number("base_mva", range::base_mva);
    machine.inertia_s = number("inertia_s", range::inertia_s);
    machine.xd_transient_pu = number("xd_transient_pu", range::reactance_pu);
    if (!row.is_blank("damping_pu")) {
        machine.damper_pu = 0;
    }
    MachineSource source = MachineSource::given;
    for (const MachineColumn& column : optional_numbers) {
        if (!row.is_blank(column.name)) {
            machine.*column.value = number(column.name, column.range);
        } else if (is_needed(column.need, machine)) {
            source = MachineSource::partly_typical;
        }
    }
    check_order(row, machine);
    return source;
}

} // namespace

void read_machine_table(TextFile file, const Network& network, MachineFleet& fleet, InputLog& log) {
    std::vector<std::string> optional{"model", "base_mva"};
    for (const MachineColumn& column : optional_numbers) {
        optional.emplace_back(column.name);
    }
    const Table table(std::move(file), {"element", "inertia_s", "xd_transient_pu"}, log, optional);
    table.require_rows("machine");
    PerGenerator<int> lines(network.generators.size());
    table.for_each_row([&](int row) {
        const GeneratorIndex generator = read_generator_cell(table, row, network);
        claim_once(table, row, lines[generator]);
        fleet.sources[generator] =
            read_machine({table, row}, network.generators[generator], fleet.machines[generator]);
    });
}

} // namespace gridrisk
