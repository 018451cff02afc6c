#pragma once

#include "gridrisk/result/sheet.hpp"

#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace gridrisk {

/// One number that a run gives to a sweep.
struct Outcome {
    std::string name;
    std::string units;
    double value = 0;

    static auto members(auto& self) { return std::tie(self.name, self.units, self.value); }
};

/// A number for each of some named things, such as contingencies or assets.
struct OutcomeList {
    std::string name;
    std::string units;
    std::vector<std::string> items;
    std::vector<double> values;

    static auto members(auto& self) { return std::tie(self.name, self.units, self.items, self.values); }
};

struct Outcomes {
    std::vector<Outcome> numbers = {};
    std::vector<OutcomeList> lists = {};
    std::string failure = {};

    static auto members(auto& self) { return std::tie(self.numbers, self.lists, self.failure); }
};

/// What a job gives: its tables, and its summary for the terminal.
struct Output {
    std::vector<Sheet> sheets = {};
    std::string text = {};
    std::string failure = {}; ///< What did not converge or verify, which makes the exit status 1; else empty.
    /// A last key of the JSON, and its value as text, for a list that would take too much memory as a tree.
    std::pair<std::string, std::string> long_list = {};

    static auto members(auto& self) { return std::tie(self.sheets, self.text, self.failure); }

    /// What `--json` prints. In plain ASCII, no name from the input can steer a terminal.
    std::string json() const;
    /// The columns that are marked `use::swept`.
    Outcomes outcomes() const;
};

} // namespace gridrisk
