#pragma once

#include "gridrisk/commands/init/asset_list.hpp"
#include "gridrisk/study/study.hpp"

#include <array>

namespace gridrisk {

/// What a first study is made from.
struct Starter {
    const Study& bare_case;
    std::string network_path; ///< From the study's folder.
    std::vector<ListedAsset> assets;
    int year = 0; ///< To plan for.

    /// Without them nothing can be said of health, and so of maintenance.
    bool has_ages() const { return !assets.empty() && assets.front().in_service.has_value(); }
};

struct StarterFile {
    std::string name;
    std::string text;
};

/// The stand-in for maintenance of one kind of asset, until the user has figures of their own.
struct ExampleTask {
    const char* kind;
    const char* category;
    double labour_hours;
    double cost;
    double restoration_cost;
    double outage_hours;
    double wear_shape; ///< Of the Weibull hazard that it sets back.
    double wear_scale_years;
};

/// By `AssetKind`.
inline constexpr std::array example_tasks{
    ExampleTask{"line", "lines", 80, 5000, 100'000, 8, 3, 50},
    ExampleTask{"transformer", "transformers", 160, 20'000, 1'500'000, 48, 3.5, 55},
    ExampleTask{"breaker", "breakers", 40, 4000, 150'000, 8, 3.5, 60}};

inline const ExampleTask& example_task(const ListedAsset& asset) {
    return example_tasks[static_cast<std::size_t>(asset.kind)];
}

std::vector<StarterFile> starter_tables(const Starter& starter);
/// `tables` are those that it may name.
StarterFile starter_study(const Starter& starter, const std::vector<StarterFile>& tables);

} // namespace gridrisk
