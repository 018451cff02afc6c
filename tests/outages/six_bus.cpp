#include "outages/six_bus.hpp"

#include "gridrisk/core/ranges.hpp"

namespace gridrisk::testing {

std::string shipped(const std::string& name) {
    return (std::filesystem::path(GRIDRISK_SOURCE_DIR) / name).string();
}

void write_six_bus(const Sandbox& sandbox, const std::vector<double>& factors, const std::string& keys) {
    std::string profile = "load\n";
    for (const double factor : factors) {
        profile += std::to_string(factor) + "\n";
    }
    sandbox.write("load.csv", profile);
    sandbox.write("six.toml",
                  "[network]\nfile = '" + shipped("data/six_bus/network.m") + "'\n[units]\nfile = '" +
                      shipped("data/six_bus/units.csv") +
                      "'\n[profiles]\nfile = 'load.csv'\n[dispatch]\ncost_segments = 4\n[outages]\n" + keys);
}

std::vector<Outage> outages_of(const std::vector<Contingency>& contingencies) {
    return column(contingencies, &Contingency::outage);
}

} // namespace gridrisk::testing
