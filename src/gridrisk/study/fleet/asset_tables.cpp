#include "gridrisk/study/fleet/asset_tables.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/grid_tables/asset_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

/// The `mode` may be left out for an asset that has only one.
int read_failed_mode(const NamedRow& row, int asset, std::span<const FailureMode> modes) {
    std::vector<int> own;
    std::vector<std::string> names;
    for (int mode = 0; mode < std::ssize(modes); ++mode) {
        if (std::ranges::binary_search(modes[mode].assets, asset)) {
            own.push_back(mode);
            names.push_back(modes[mode].name);
        }
    }
    if (own.empty()) {
        throw row.bad_cell("asset", "an asset that has a failure mode (health.modes.NAME.kinds)");
    }
    return own.size() == 1 && row.is_blank("mode") ? own.front() : own[row.choice("mode", names)];
}

bool is_year(const NamedRow& row, std::string_view column) {
    const std::optional<double> number = parse_number(row.text(column));
    return number > 999 && number < 9999;
}

/// The last moment that a date may stand for.
Seconds latest_of(Seconds time, bool is_year) {
    return end_of_date(time) + (is_year ? rest_of_year : 0);
}

void check_in_life(const NamedRow& row, const std::optional<Seconds>& time, const Asset& asset) {
    if (!time) {
        throw row.bad_cell("date", "a date");
    }
    if (asset.in_service && latest_of(*time, is_year(row, "date")) < *asset.in_service) {
        throw row.bad_cell(
            "date", fmt::format("none before {}, when it entered service", date_text(*asset.in_service)));
    }
    if (asset.retired && *time > latest_of(*asset.retired, asset.retired_is_year)) {
        throw row.bad_cell("date",
                           fmt::format("none after {}, when it was retired", date_text(*asset.retired)));
    }
}

/// Of events at one time, a failure comes first, as the tasks are then its repair.
std::size_t sort_and_count_repeats(std::vector<Asset>& assets) {
    std::size_t repeats = 0;
    for (Asset& asset : assets) {
        std::ranges::sort(asset.events);
        const auto rest = std::ranges::unique(asset.events);
        repeats += rest.size();
        asset.events.erase(rest.begin(), rest.end());
    }
    return repeats;
}

} // namespace

AssetList::AssetList(TextFile file, const DateStyle& dates, InputLog& log) : register_file_(file.name) {
    ColumnSpecs columns = register_columns();
    columns.insert(columns.begin(), {asset_column(),
                                     in_service_column(),
                                     {"observed_from", {"observed since", "records from", "records start"}},
                                     "other_failures_per_year"});
    columns[0].other_names.insert(columns[0].other_names.end(), {"id", "name"});
    const Table table(std::move(file), {columns[0]}, log, columns);
    table.require_rows("asset");
    refuse_lookalike(table, columns, "in_service", {"install", "energi", "age"});
    refuse_lookalike(table, columns, "retired", {"retire", "decommission", "scrap"});
    refuse_lookalike(table, columns, "observed_from", {"observ"});
    refuse_lookalike(table, columns, "other_failures_per_year", {"otherfailure"});
    const auto in_service = read_dates(table, "in_service", dates, log);
    const auto observed_from = read_dates(table, "observed_from", dates, log);
    const auto retired = read_dates(table, "retired", dates, log);
    const ServiceStatus status(table);
    table.for_each_row([&](int index) {
        const NamedRow row(table, index);
        const bool is_off_network = folded(row.text("element")) == "none";
        Asset asset{.name = row.name("asset"),
                    .where = table.where(index),
                    .kind = std::string(row.text("kind")),
                    .element = is_off_network || row.is_blank("element") ? "" : row.name("element"),
                    .in_service = in_service[index],
                    .observed_from = observed_from[index],
                    .retired = retired[index],
                    .ends = row.is_blank("element") ? read_branch_ends(table, index) : std::nullopt,
                    .is_off_network = is_off_network,
                    .retired_is_year = is_year(row, "retired"),
                    .is_idle = status.is_out_of_service(index) && !retired[index]};
        row.read_if_given("other_failures_per_year", asset.other_failures_per_year, 0, 1e6);
        if (asset.retired && latest_of(*asset.retired, asset.retired_is_year) < asset.in_service) {
            throw row.bad_cell("retired", "a date no earlier than in_service");
        }
        if (const auto [earlier, is_new] = places_.emplace(folded(asset.name), assets_.size()); !is_new) {
            throw row.bad_cell("asset",
                               fmt::format("a name other than that on line {}, whatever its case and "
                                           "spacing",
                                           assets_[earlier->second].where.line));
        }
        assets_.push_back(std::move(asset));
    });
}

int AssetList::find(std::string_view name, const SourceLine& where) const {
    if (const auto found = places_.find(folded(name)); found != places_.end()) {
        return found->second;
    }
    throw InputError(where, fmt::format("asset {} is not in {}{}", in_quotes(name),
                                        register_file_.empty() ? "any records, and there is no health.assets"
                                                               : register_file_,
                                        suggestion(name, column(assets_, &Asset::name))));
}

int AssetList::find_or_add(std::string_view name, const SourceLine& where) {
    if (register_file_.empty() && places_.emplace(folded(name), assets_.size()).second) {
        assets_.push_back({std::string(name), where});
    }
    return find(name, where);
}

void read_events(TextFile file, std::span<const FailureMode> modes, std::span<const MaintenanceTask> tasks,
                 const DateStyle& dates, AssetList& list, InputLog& log) {
    const Table table(std::move(file),
                      {asset_column(),
                       {"date", {"event date", "failure date", "year"}},
                       {"event", {"event type", "action", "work", "type"}}},
                      log, {{"mode", {"failure mode"}}});
    const auto times = read_dates(table, "date", dates, log);
    std::vector<std::string> kinds = column(tasks, &MaintenanceTask::name);
    kinds.emplace_back(failure_event);
    table.for_each_row([&](int index) {
        const NamedRow row(table, index);
        const int asset = list.find(row.name("asset"), table.where(index));
        check_in_life(row, times[index], list.assets()[asset]);
        const auto kind = static_cast<int>(row.choice("event", kinds));
        const bool is_task = kind < std::ssize(tasks);
        list.assets()[asset].events.push_back({*times[index], is_task ? std::optional(kind) : std::nullopt,
                                               is_task ? -1 : read_failed_mode(row, asset, modes),
                                               is_year(row, "date")});
    });
    if (const std::size_t repeats = sort_and_count_repeats(list.assets()); repeats > 0) {
        log.warn({table.file()}, fmt::format("{} another's asset, date and event, and left out",
                                             counted(repeats, "row has", "rows have")));
    }
}

} // namespace gridrisk
