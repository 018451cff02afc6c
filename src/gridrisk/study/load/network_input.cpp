#include "gridrisk/study/load/network_input.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/branch_normal_form.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/grid/topology.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/files/sha256.hpp"
#include "gridrisk/io/files/workbook.hpp"
#include "gridrisk/io/matpower/matpower.hpp"
#include "gridrisk/io/psse/raw.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

template <class Elements, class Condition>
std::vector<std::string> names_where(const Elements& elements, Condition condition) {
    std::vector<std::string> names;
    for (const auto index : elements.indices()) {
        if (elements[index].in_service && condition(elements[index])) {
            names.push_back(element_name(index));
        }
    }
    return names;
}

void review_branches(const Network& network, InputLog& log) {
    const auto warn_where = [&](bool (*condition)(const Branch&), std::string_view text) {
        if (const std::vector<std::string> names = names_where(network.branches, condition); !names.empty()) {
            log.warnings.push_back(fmt::format(
                "{} {}: {}", counted(names.size(), "branch has", "branches have"), text, listed(names)));
        }
    };
    warn_where([](const Branch& branch) { return branch.reactance_pu == 0; },
               "zero reactance, which holds both ends at one angle");
    warn_where([](const Branch& branch) { return branch.reactance_pu < 0; },
               "a negative reactance, used as given");
}

void review_islands(const Network& network, InputLog& log) {
    const Islands islands = find_islands(network);
    if (islands.count() > 1) {
        std::vector<std::string> parts(islands.count());
        for (int island = 0; island < islands.count(); ++island) {
            parts[island] = fmt::format("{} with bus {}", counted(islands.bus_count[island], "bus", "buses"),
                                        network.buses[islands.first_bus[island]].number);
        }
        log.warnings.push_back(
            fmt::format("the intact network is {} islands, each of which balances on its own: {}",
                        islands.count(), listed(parts)));
    }
}

void review_isolated_load(const Network& network, InputLog& log) {
    std::vector<std::string> buses;
    double load_mw = 0;
    for (const Bus& bus : network.buses) {
        if (!bus.in_service() && bus.load_mw != 0) {
            buses.push_back(fmt::format("bus {}", bus.number));
            load_mw += bus.load_mw;
        }
    }
    if (!buses.empty()) {
        log.warnings.push_back(fmt::format(
            "{:.1f} MW of load is on isolated (type 4) buses, and is left out: {}", load_mw, listed(buses)));
    }
}

template <class Elements>
void add_stranded(const Elements& elements, std::vector<std::string>& names) {
    for (const auto index : elements.indices()) {
        if (elements[index].stranded) {
            names.push_back(element_name(index));
        }
    }
}

void review_stranded(const Network& network, InputLog& log) {
    std::vector<std::string> names;
    add_stranded(network.branches, names);
    add_stranded(network.generators, names);
    if (!names.empty()) {
        log.warnings.push_back(
            "switched on, but on an isolated (type 4) bus, or from a bus to itself, and so out of service: " +
            listed(names));
    }
}

constexpr std::string_view file_key = "network.file";

MatlabData read_binary_case(const Settings& settings, std::vector<InputChecksum>& inputs) {
    const std::filesystem::path path = settings.path(file_key);
    require_file(settings, file_key, settings.text(file_key), path);
    std::error_code no_size;
    if (const std::uintmax_t size = std::filesystem::file_size(path, no_size);
        no_size || size > limits::file_bytes) {
        throw InputError({printable(path.string())}, no_size ? "expected a MAT-file on a disk"
                                                             : "the file is larger than the limit of 1 GiB");
    }
    inputs.push_back({settings.text(file_key), sha256_of_file(path)});
    return read_mat_file(path);
}

NetworkCase normalised(NetworkCase read) {
    normalise_branches(read.network);
    index_names(read.network);
    return read;
}

} // namespace

void review_network(const Network& network, InputLog& log) {
    review_islands(network, log);
    review_isolated_load(network, log);
    review_stranded(network, log);
    review_branches(network, log);
}

NetworkCase read_case_file(const StudySource& source, CaseFormat format, LinkMode links,
                           std::vector<InputChecksum>& inputs) {
    if (format == CaseFormat::psse_raw) {
        return normalised({read_psse_raw(source.read(file_key), source.log, links).network, false});
    }
    MatlabData data = format == CaseFormat::matpower_binary ? read_binary_case(source.settings, inputs)
                                                            : read_matlab_source(source.read(file_key));
    return normalised(read_matpower(std::move(data), source.log, links));
}

} // namespace gridrisk
