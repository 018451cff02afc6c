#include "gridrisk/io/matpower_fields.hpp"

#include "gridrisk/core/text.hpp"

#include <algorithm>
#include <array>
#include <fmt/core.h>
#include <utility>

namespace gridrisk {
namespace {

using Fields = std::vector<MatlabField>;

MatlabField* find(Fields& fields, std::string_view name) {
    const auto field = std::ranges::find(fields, name, &MatlabField::name);
    return field == fields.end() ? nullptr : &*field;
}

/// A function of version 1 returns its tables in a fixed order, under any names.
Fields returned_tables(MatlabData& data) {
    constexpr std::array<std::string_view, 6> names{"baseMVA", "bus", "gen", "branch", "areas", "gencost"};
    if (data.outputs.size() != 4 && data.outputs.size() != names.size()) {
        throw InputError({data.file},
                         fmt::format("the function returns {} values; expected one struct, or "
                                     "baseMVA, bus, gen and branch with or without areas and gencost",
                                     data.outputs.size()));
    }
    Fields fields;
    for (std::size_t at = 0; at < data.outputs.size(); ++at) {
        if (MatlabField* table = find(data.variables, data.outputs[at])) {
            fields.emplace_back(std::exchange(*table, {})).name = names[at];
        }
    }
    return fields;
}

/// With its dot; empty if the tables are variables of their own.
std::string struct_of_case(MatlabData& data) {
    if (data.outputs.size() == 1 || find(data.variables, "mpc.bus") != nullptr) {
        return (data.outputs.empty() ? "mpc" : data.outputs.front()) + '.';
    }
    std::vector<std::string> holders;
    for (const MatlabField& variable : data.variables) {
        if (const std::size_t dot = variable.name.find('.');
            dot != std::string::npos && variable.name.substr(dot) == ".bus") {
            holders.push_back(variable.name.substr(0, dot));
        }
    }
    if (find(data.variables, "bus") != nullptr) {
        return "";
    }
    if (holders.size() > 1) {
        throw InputError(
            {data.file},
            fmt::format("the file holds the cases {}; expected one, or one named mpc", listed(holders)));
    }
    return holders.empty() ? "mpc." : holders.front() + '.';
}

/// A solved case of version 1 has its results where version 2 has limits, so the version matters. Where none
/// is given, only version 1 has fewer than 21 columns of gen beside the 15 or 17 of a solved branch.
bool is_version_1(Fields& fields, const std::string& file) {
    const MatlabField* version = find(fields, "version");
    if (version == nullptr) {
        const auto columns = [&](std::string_view name) {
            const MatlabField* table = find(fields, name);
            return table == nullptr || table->rows.empty() ? 0 : table->rows.front().size;
        };
        return columns("gen") < 21 && (columns("branch") == 15 || columns("branch") == 17);
    }
    const auto is = [&](int number) {
        return version->strings == std::vector{std::to_string(number)} ||
               version->numbers == std::vector{static_cast<double>(number)};
    };
    if (!is(1) && !is(2)) {
        throw InputError({file, version->line}, "mpc.version is not '1' or '2'; expected one of these");
    }
    return is(1);
}

/// Only if all rows agree, so that a slip in one is still found.
void drop_results(MatlabField* table, int columns) {
    if (table != nullptr && std::ranges::all_of(table->rows, [&](const MatlabField::Row& row) {
            return row.size == table->rows.front().size;
        })) {
        for (MatlabField::Row& row : table->rows) {
            row.size = std::min(row.size, columns);
        }
    }
}

} // namespace

Fields matpower_fields(MatlabData data) {
    Fields fields;
    if (data.outputs.size() > 1) {
        fields = returned_tables(data);
    } else {
        const std::string prefix = struct_of_case(data);
        for (MatlabField& variable : data.variables) {
            if (variable.name.starts_with(prefix)) {
                fields.emplace_back(std::move(variable)).name.erase(0, prefix.size());
            }
        }
    }
    if (data.outputs.size() > 1 || is_version_1(fields, data.file)) {
        drop_results(find(fields, "gen"), 10);
        drop_results(find(fields, "branch"), 11);
    }
    return fields;
}

} // namespace gridrisk
