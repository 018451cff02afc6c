#pragma once

#include "gridrisk/study/study.hpp"
#include "support/sandbox.hpp"

namespace gridrisk::testing {

/// The path of a file of the repository.
std::string shipped(const std::string& name);

/// Writes `six.toml`: the shipped six-bus system, with these load factors and these keys under `[outages]`.
void write_six_bus(const Sandbox& sandbox, const std::vector<double>& factors, const std::string& keys = "");

std::vector<Outage> outages_of(const std::vector<Contingency>& contingencies);

} // namespace gridrisk::testing
