#pragma once

#include "gridrisk/result/result_reader.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include <map>

namespace gridrisk::testing {

inline nlohmann::json json_of(const Finished& run, int expected_status = 0) {
    INFO(run.err);
    REQUIRE(run.status == expected_status);
    return nlohmann::json::parse(run.out);
}

/// The one error of a run that refused its input.
inline std::string refusal(const Finished& run) {
    INFO(run.err);
    REQUIRE(run.status == 2);
    REQUIRE(run.err_lines("error:").size() == 1);
    return run.err_lines("error:").front();
}

/// The exact contents of every dataset outside /run, or of those in `group`, by their paths within it.
inline std::map<std::string, std::string> repeatable_part(const ResultReader& result,
                                                          const std::string& group = "") {
    std::map<std::string, std::string> contents;
    for (const std::string& path : result.dataset_paths()) {
        if (path.starts_with("/run/") || !path.starts_with(group + "/")) {
            continue;
        }
        const DatasetReader dataset = result.dataset(path);
        std::string& bytes = contents[path.substr(group.size())];
        if (dataset.type() == ValueType::text) {
            bytes = nlohmann::json(dataset.texts()).dump();
        } else {
            const std::vector<double> numbers = dataset.numbers();
            bytes = {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)};
        }
    }
    return contents;
}

} // namespace gridrisk::testing
