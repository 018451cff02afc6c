#include "gridrisk/commands/loading/transformer_table.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace gridrisk {
namespace {

struct NumberColumn {
    std::string name;
    double* value;
    double least;
    double most;
};

std::vector<NumberColumn> optional_numbers(OilTransformer& unit) {
    ThermalDesign& design = unit.design;
    return {
        {"top_oil_rise_k", &design.steady.top_oil_rise_k, 1, 100},
        {"hot_spot_rise_k", &design.steady.hot_spot_rise_k, 1, 100},
        {"loss_ratio", &design.steady.loss_ratio, 0.1, 1000},
        {"oil_exponent", &design.steady.oil_exponent, 0.1, 1.5},
        {"winding_exponent", &design.steady.winding_exponent, 0.1, 2.5},
        {"k11", &design.k11, 0.1, 10},
        {"k21", &design.k21, 1, 5},
        {"k22", &design.k22, 0.1, 10},
        {"oil_time_constant_min", &design.oil_time_constant_min, 10, 3000},
        {"winding_time_constant_min", &design.winding_time_constant_min, 1, 120},
        {"scission_factor_per_hour", &unit.paper.scission_per_hour.factor, 1, 1e20},
        {"hot_spot_limit_c", &unit.hot_spot_limit_c, 40, 200},
        {"top_oil_limit_c", &unit.top_oil_limit_c, 40, 200},
    };
}

ColumnSpecs optional_columns() {
    ColumnSpecs specs{
        "label",
        {"paper", {"paper type", "insulation paper"}},
        {"initial_dp",
         {"dp", "degree of polymerisation", "degree of polymerization", "paper dp", "dp value"}},
        {"furan_ppm", {"furan", "2-fal", "2fal", "furfural", "2-furaldehyde"}},
        {"age_years", {"age"}},
        {"in_service",
         {"in service date", "commissioned", "commissioning date", "installed", "install date",
          "install year", "year installed", "in service year", "year built", "built", "year of manufacture"}},
        "current_limit_pu",
        {"rated_current_a", {"rated current"}},
        {"rated_kv", {"rated voltage", "voltage", "kv"}, "kV"}};
    OilTransformer any;
    for (const NumberColumn& column : optional_numbers(any)) {
        specs.emplace_back(column.name);
    }
    return specs;
}

/// A nameplate has a value for each stage of cooling: `ONAN/ONAF`, `60/80`.
std::vector<std::string> stages_of(std::string_view text, std::string_view separators) {
    std::vector<std::string> stages;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find_first_of(separators), text.size());
        if (const std::string_view stage = trimmed(text.substr(0, end)); !stage.empty()) {
            stages.emplace_back(stage);
        }
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return stages;
}

/// The strongest stage, which the rating is for.
Cooling read_cooling(const NamedRow& row) {
    using enum Cooling;
    // The last four are the older American names.
    static const std::map<std::string, Cooling> kinds{
        {"onan", onan}, {"onaf", onaf}, {"of", of},   {"ofaf", of}, {"ofwf", of}, {"od", od},
        {"odaf", od},   {"odwf", od},   {"oa", onan}, {"fa", onaf}, {"foa", of},  {"fow", of}};
    std::optional<Cooling> strongest;
    for (const std::string& stage : stages_of(row.text("cooling"), "/,;+- ")) {
        std::string word = folded(stage);
        word.erase(word.find_last_not_of("123") + 1); // As in ONAF1/ONAF2.
        if (const auto kind = kinds.find(word); kind != kinds.end()) {
            strongest = std::max(strongest.value_or(onan), kind->second);
        } else if (!word.empty()) {
            strongest.reset();
            break;
        }
    }
    if (!strongest) {
        throw row.bad_cell(
            "cooling",
            R"(one of "ONAN", "ONAF", "OFAF", "OFWF", "ODAF" and "ODWF", or stages such as "ONAN/ONAF")");
    }
    return *strongest;
}

/// The greatest stage. A unit after the last is that of all.
double read_rating(const Table& table, int row) {
    constexpr double least_mva = 0.001;
    constexpr double most_mva = 5000;
    const int at = table.column("rating_mva");
    std::vector<std::string> stages = stages_of(table.text(row, at), "/");
    if (stages.size() < 2 || table.is_missing(row, at)) {
        return table.number_within(row, "rating_mva", least_mva, most_mva);
    }
    const std::string unit = stages.back().substr(stages.back().find_last_of("0123456789") + 1);
    double rating = 0;
    for (const std::string& stage : stages) {
        rating = std::max(rating, table.number_in(row, at, stage.ends_with(unit) ? stage : stage + unit));
    }
    if (rating < least_mva || rating > most_mva) {
        throw table.bad_cell(row, at, fmt::format("ratings from {} to {} MVA", least_mva, most_mva));
    }
    return rating;
}

std::optional<double> number_if_given(const NamedRow& row, std::string_view column, double least,
                                      double most) {
    return row.is_blank(column) ? std::nullopt : std::optional(row.number(column, least, most));
}

/// Only flows in amperes need it, so a cell such as `230/115` is no fault until then.
std::optional<double> read_rated_current(const NamedRow& row, double rating_mva) {
    try {
        if (const std::optional<double> amperes = number_if_given(row, "rated_current_a", 0.01, 1e6)) {
            return amperes;
        }
        return 1000 * rating_mva / (std::numbers::sqrt3 * row.number("rated_kv", 0.1, 1500));
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// Of a year, a date or a spreadsheet's day number, only the year counts, from its middle. A column that says
/// whether the transformer is in service gives none.
std::optional<double> read_service_year(const NamedRow& row) {
    const std::string_view text = row.text("in_service");
    if (row.is_blank("in_service") || text.size() == 1 ||
        text.find_first_of("0123456789") == std::string_view::npos) {
        return std::nullopt;
    }
    if (const auto days = parse_number(text); days && *days > 3000 && *days < 80000) {
        return std::floor(1900 + (*days - 1.5) / 365.25) + 0.5;
    }
    for (const DateOrder order : {DateOrder::day_first, DateOrder::month_first}) {
        if (const std::optional<CalendarDate> date = parse_date(text, order)) {
            return std::stoi(date_text(date->seconds)) + 0.5;
        }
    }
    throw row.bad_cell("in_service", "a year or a date");
}

void read_paper(const NamedRow& row, OilTransformer& unit) {
    if (!row.is_blank("paper")) {
        const std::vector<std::string> words{"kraft", "upgraded", "thermally upgraded", "TUK", "TUP"};
        unit.paper_kind = row.choice("paper", words) == 0 ? PaperKind::kraft : PaperKind::upgraded;
    }
    if (!row.is_blank("initial_dp")) {
        unit.known_dp = row.number("initial_dp", 50, 3000);
    } else if (unit.paper_kind == PaperKind::kraft && !row.is_blank("furan_ppm")) {
        const double ppm =
            row.text("furan_ppm").starts_with('<') ? 0 : row.number("furan_ppm", 0, most_furan_ppm);
        unit.known_dp = std::min(dp_from_furan(ppm), unit.paper.new_dp);
    }
    unit.age_years = number_if_given(row, "age_years", 0, 150);
}

OilTransformer read_transformer(const Table& table, int index, OilTransformer unit) {
    const NamedRow row(table, index);
    unit.id = row.name("transformer");
    unit.label = row.text("label");
    unit.rating_mva = read_rating(table, index);
    unit.rated_current_a = read_rated_current(row, unit.rating_mva);
    unit.design = typical_design(read_cooling(row));
    read_paper(row, unit);
    if (!row.is_blank("current_limit_pu")) {
        unit.current_limit_pu = row.number("current_limit_pu", 0.1, 5);
    }
    for (const NumberColumn& column : optional_numbers(unit)) {
        row.read_if_given(column.name, *column.value, column.least, column.most);
    }
    return unit;
}

/// Says how many rows lean on each default that matters most.
void note_defaults(const Table& table, const TransformerTable& fleet, InputLog& log) {
    const auto note = [&](const auto& applies, const std::string& sentence) {
        std::size_t count = 0;
        for (int row = 0; row < table.row_count(); ++row) {
            count += applies(NamedRow(table, row), fleet.transformers[row]) ? 1 : 0;
        }
        if (count > 0) {
            log.assumptions.push_back(fmt::format("For {}, {}.", counted(count, "transformer"), sentence));
        }
    };
    note([](const NamedRow& row,
            const auto&) { return row.is_blank("top_oil_rise_k") || row.is_blank("hot_spot_rise_k"); },
         "the rises are typical ones, which give 98 C at rated load in air of 20 C (columns top_oil_rise_k "
         "and hot_spot_rise_k)");
    note(
        [](const NamedRow& row, const OilTransformer& unit) {
            return unit.paper_kind == PaperKind::upgraded && row.is_blank("scission_factor_per_hour");
        },
        "the DP of upgraded paper falls as fast as that of the study's paper (column "
        "scission_factor_per_hour)");
}

} // namespace

TransformerTable read_transformer_table(TextFile file, const OilTransformer& preset, InputLog& log) {
    const Table table(
        std::move(file),
        {{"transformer", {"asset", "equipment", "element", "unit", "name", "id"}},
         {"rating_mva",
          {"rating", "rated power", "rated", "nameplate rating", "nameplate", "capacity", "mva"}},
         {"cooling", {"cooling class", "cooling type", "cooling method", "cooling mode"}}},
        log, optional_columns());
    table.require_rows("transformer");
    TransformerTable fleet;
    std::map<std::string, int> line_of_id;
    table.for_each_row([&](int index) {
        const NamedRow row(table, index);
        if (const auto [first, is_new] =
                line_of_id.emplace(folded(row.name("transformer")), table.line(index));
            !is_new) {
            throw row.bad_cell("transformer", fmt::format("each once, and line {} has it", first->second));
        }
        fleet.transformers.push_back(read_transformer(table, index, preset));
        fleet.in_service_year.push_back(read_service_year(row));
        fleet.where.push_back(table.where(index));
    });
    note_defaults(table, fleet, log);
    return fleet;
}

} // namespace gridrisk
