#include "gridrisk/report/report_data.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/version.hpp"
#include "gridrisk/report/condition_trends.hpp"
#include "gridrisk/report/graph_layout.hpp"
#include "gridrisk/report/private_folders.hpp"
#include "gridrisk/report/report_contents.hpp"
#include "gridrisk/report/risk_digest.hpp"
#include "gridrisk/result/result_tables.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <unordered_map>

namespace gridrisk {
namespace {

using Json = nlohmann::json;

/// JSON has no infinity. NaN becomes null.
Json exact(double value) {
    return std::isinf(value) ? Json(value > 0 ? "inf" : "-inf") : Json(value);
}

/// For what is only drawn.
Json rounded(double value) {
    return std::isfinite(value) ? Json(std::strtod(fmt::format("{:.6g}", value).c_str(), nullptr))
                                : exact(value);
}

Json list_entry(const DatasetReader& list, std::size_t most_rows, const PrivateFolders& folders) {
    const std::size_t rows = std::min(list.rows(), most_rows);
    Json entry{{"units", list.attribute("units")}, {"length", list.rows()}};
    if (list.is_matrix()) {
        entry["width"] = list.columns();
    }
    if (list.type() == ValueType::text) {
        entry["texts"] =
            column(list.texts(0, rows), [&](const std::string& text) { return folders.removed_from(text); });
    } else if (list.type() == ValueType::int32 || list.type() == ValueType::int64) {
        entry["numbers"] = list.integers(0, rows);
    } else {
        entry["numbers"] = column(list.numbers(0, rows), list.is_matrix() ? rounded : exact);
    }
    return entry;
}

Json curves_entry(const DatasetReader& table, const CurveChoice& choice) {
    return column(choose_curves(table, choice), [](const Curve& curve) {
        return Json{{"item", curve.item}, {"steps", curve.steps}, {"values", column(curve.values, rounded)}};
    });
}

Json risk_entry(const RiskDigest& digest) {
    const auto of_outages = [&](auto member) { return column(digest.outages, member); };
    return {
        {"peak", of_outages(&OutageDigest::peak)},
        {"peakRow", of_outages(&OutageDigest::peak_row)},
        {"costlyHours", of_outages(&OutageDigest::costly_hours)},
        {"peakLoadLost", column(of_outages(&OutageDigest::peak_load_lost_mw), rounded)},
        {"shareWithLoadLost", column(of_outages(&OutageDigest::share_with_load_lost), rounded)},
        {"bindingBranch", of_outages(&OutageDigest::binding_branch)},
        {"bindingShare", column(of_outages(&OutageDigest::binding_share), rounded)},
        {"mapped", digest.mapped},
        {"hoursPerCell", digest.hours_per_cell},
        {"heat", column(digest.heat, [](const std::vector<double>& line) { return column(line, rounded); })}};
}

Json trend_entry(const ConditionTrend& trend) {
    const auto measure_entry = [](const MeasureTrend& each) {
        return Json{
            {"measure", each.measure}, {"dates", each.dates}, {"values", column(each.values, rounded)}};
    };
    return {
        {"asset", trend.asset}, {"mode", trend.mode}, {"measures", column(trend.measures, measure_entry)}};
}

bool has_all_coordinates(const ResultReader& result) {
    return result.has("/network/buses/latitude") &&
           std::ranges::none_of(result.dataset("/network/buses/latitude").numbers(),
                                [](double degrees) { return std::isnan(degrees); });
}

Json layout_entry(const ResultReader& result) {
    std::unordered_map<std::int64_t, int> node_of;
    int nodes = 0;
    for (const std::int64_t bus : result.dataset("/network/buses/bus").integers()) {
        node_of[bus] = nodes++;
    }
    const std::vector<std::int64_t> to = result.dataset("/network/branches/to_bus").integers();
    std::vector<Edge> edges;
    for (const std::int64_t from : result.dataset("/network/branches/from_bus").integers()) {
        edges.push_back({node_of.at(from), node_of.at(to.at(edges.size()))});
    }
    const std::vector<Place> places = lay_out(nodes, edges);
    return {{"x", column(column(places, &Place::x), rounded)},
            {"y", column(column(places, &Place::y), rounded)}};
}

/// Where the hourly tables of risk are.
std::string hourly_group(const ResultReader& result, int year) {
    if (!result.has("/risk/years")) {
        return "/risk";
    }
    const std::size_t riskiest = rank_by_risk(result.dataset("/risk/years/total_risk").numbers()).at(0);
    const auto riskiest_year = static_cast<int>(result.dataset("/risk/years/year").integers().at(riskiest));
    return year_group(year > 0 ? year : riskiest_year) + "/risk";
}

} // namespace

std::string report_data(const ResultReader& result, int year, const DrawnTest& is_drawn) {
    const std::string hourly = hourly_group(result, year);
    Json data{
        {"version", program_version()}, {"file", std::filesystem::path(result.name()).filename().string()},
        {"hourlyGroup", hourly},        {"lists", Json::object()},
        {"curves", Json::object()},     {"trends", column(condition_trends(result), trend_entry)}};
    const PrivateFolders folders(result);
    for (const std::string& path : result.dataset_paths()) {
        if (path.starts_with("/network/") && !is_network_shown(path, result)) {
            continue;
        }
        const DatasetReader dataset = result.dataset(path);
        if (const std::optional<CurveChoice> choice = curves_shown(path)) {
            data["curves"][path] = curves_entry(dataset, *choice);
        } else if (const std::size_t rows = rows_shown(path, dataset, hourly, is_drawn); rows > 0) {
            data["lists"][path] = list_entry(dataset, rows, folders);
        }
    }
    if (result.has(hourly + "/consequence")) {
        data["risk"] = risk_entry(digest_risk(result, hourly));
        if (!has_all_coordinates(result)) {
            data["layout"] = layout_entry(result);
        }
    }
    return data.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}

} // namespace gridrisk
