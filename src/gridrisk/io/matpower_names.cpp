#include "gridrisk/io/matpower_names.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

/// Takes a list with one row, or in a single row one cell, for each element.
template <class Element>
void read_strings(const std::string& file, const MatlabField& list, int column,
                  std::vector<Element>& elements, std::string Element::*member) {
    const bool by_row = list.rows.size() == elements.size();
    if (!by_row && (list.rows.size() != 1 || list.numbers.size() != elements.size())) {
        throw InputError({file, list.line},
                         fmt::format("mpc.{} has {}; expected {}, one for each row of its table", list.name,
                                     counted(list.rows.size(), "row"), elements.size()));
    }
    for (std::size_t index = 0; index < elements.size(); ++index) {
        const std::size_t cell = by_row ? list.rows[index].first + column : index;
        if (column < (by_row ? list.rows[index].size : 1) && cell < list.strings.size()) {
            elements[index].*member = trimmed(list.strings[cell]);
        }
    }
}

} // namespace

void read_matpower_names(const std::string& file, const MatlabField& list, Network& network) {
    if (list.name == "bus_name") {
        read_strings(file, list, 0, network.buses, &Bus::name);
    } else if (list.name == "branch_name") {
        read_strings(file, list, 0, network.branches, &Branch::name);
    } else if (list.name == "genfuel") {
        read_strings(file, list, 0, network.generators, &Generator::fuel);
    } else if (list.name == "gen_name") { // Name, type, fuel: as in RTS-GMLC.
        read_strings(file, list, 0, network.generators, &Generator::name);
        read_strings(file, list, 2, network.generators, &Generator::fuel);
    }
}

} // namespace gridrisk
