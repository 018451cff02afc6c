#include "gridrisk/study/fleet/record_table.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/grid_tables/asset_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <ranges>
#include <set>

namespace gridrisk {
namespace {

/// In English, Spanish, French and German.
ColumnSpec measure_column(const std::string& measure) {
    static const std::map<std::string, std::vector<std::string>> gases{
        {"h2", {"H₂", "hydrogen", "hidrógeno", "hidrogeno", "hydrogène", "wasserstoff"}},
        {"ch4", {"CH₄", "methane", "metano", "méthane", "methan"}},
        {"c2h6", {"C₂H₆", "ethane", "etano", "éthane", "ethan"}},
        {"c2h4", {"C₂H₄", "ethylene", "ethene", "etileno", "éthylène", "ethylen", "ethen"}},
        {"c2h2", {"C₂H₂", "acetylene", "ethyne", "acetileno", "acétylène", "acetylen", "ethin"}},
        {"co",
         {"carbon monoxide", "monóxido de carbono", "monoxido de carbono", "monoxyde de carbone",
          "kohlenmonoxid"}},
        {"co2",
         {"CO₂", "carbon dioxide", "dióxido de carbono", "dioxido de carbono", "dioxyde de carbone",
          "kohlendioxid"}},
        {"o2", {"O₂", "oxygen", "oxígeno", "oxigeno", "oxygène", "sauerstoff"}},
        {"n2", {"N₂", "nitrogen", "nitrógeno", "nitrogeno", "azote", "stickstoff"}}};
    const auto gas = gases.find(folded(measure));
    if (gas == gases.end()) {
        return measure;
    }
    ColumnSpec spec(measure, gas->second, "ppm");
    spec.other_names.insert(spec.other_names.end(),
                            {measure + " " + gas->second[1], gas->second[1] + " " + measure});
    return spec;
}

/// The date and the measures, which are required, come first.
ColumnSpecs usual_columns(const ConditionRules& rules) {
    ColumnSpecs specs{{"date",
                       {"sample date", "date sampled", "sampling date", "date of sample", "sampled on",
                        "sampled", "collection date", "survey date", "inspection date", "timestamp",
                        "date time", "date/time", "test date", "analysis date", "fecha", "datum"}}};
    std::ranges::transform(rules.measures, std::back_inserter(specs), measure_column);
    ColumnSpecs others{asset_column()};
    others.front().other_names.insert(others.front().other_names.end(),
                                      {"unit id", "unit no", "unit number", "unit #", "unit name",
                                       "serial number", "serial no", "serial num", "serial", "s/n", "tag",
                                       "unit"});
    if (rules.has_gases()) {
        others.insert(others.end(), {kind_column(),
                                     {"tank",
                                      {"compartment", "oil compartment", "component", "sample point",
                                       "sampling point", "sample source", "sampled from", "sample location"}},
                                     {"site", {"substation", "station", "location"}}});
    }
    if (rules.scheme == Scheme::gases_of_2019) {
        others.insert(others.end(), {measure_column("o2"),
                                     measure_column("n2"),
                                     {"o2/n2", {"o2/n2 ratio", "O₂/N₂"}},
                                     {"age_years", {"age", "transformer age"}},
                                     in_service_column()});
    }
    std::ranges::copy_if(others, std::back_inserter(specs), [&](const ColumnSpec& spec) {
        return std::ranges::count(rules.measures, folded(spec.name), folded) == 0;
    });
    return specs;
}

Table open_table(TextFile file, const ConditionRules& rules, const RecordFormat& format, InputLog& log) {
    ColumnSpecs required;
    ColumnSpecs optional;
    for (std::size_t place = 0; ColumnSpec & spec : usual_columns(rules)) {
        const bool is_required = place++ <= rules.measures.size();
        const auto own = format.headers.find(folded(spec.name));
        if (own == format.headers.end()) {
            (is_required ? required : optional).push_back(std::move(spec));
        } else if (!own->second.empty()) {
            required.emplace_back(own->second, std::vector<std::string>{}, spec.unit);
        }
    }
    try {
        find_table_layout(file, required);
    } catch (const InputError& error) {
        if (trimmed(file.text).empty()) {
            throw;
        }
        throw InputError(
            error.where(),
            fmt::format("{}. Give other headers in {}, as \"date = Drawn on\", and a measure that "
                        "the file does not have as \"{} =\"",
                        error.cause(), format.headers_key, rules.measures.front()));
    }
    return {std::move(file), required, log, optional};
}

/// It has several values, and is not about the sample, the sampler or something measured.
bool tells_assets_apart(const Table& table, int column) {
    if (table.unit(column) ||
        mentions(table.names()[column], {"sample", "lab", "report", "test", "inspector", "technician", "temp",
                                         "load", "status", "online", "age"})) {
        return false;
    }
    return std::ranges::any_of(std::views::iota(1, table.row_count()),
                               [&](int row) { return table.text(row, column) != table.text(0, column); });
}

bool is_other_oil(std::string_view text) {
    return mentions(text, {"tap",
                           "tapchanger",
                           "ltc",
                           "oltc",
                           "diverter",
                           "selector",
                           "bushing",
                           "cable",
                           "breaker",
                           "ocb",
                           "switch",
                           "recloser",
                           "regulator",
                           "instrument",
                           "currenttransformer",
                           "voltagetransformer",
                           "buchholz",
                           "relay",
                           "headspace",
                           "gasspace"});
}

/// An `LTC transformer` and a `transformer with OLTC` are transformers.
bool is_other_apparatus(std::string_view kind) {
    return is_other_oil(kind) && !mentions(kind, {"with", "ltctransformer", "changertransformer"});
}

bool is_main_tank(std::string_view tank) {
    return !is_other_oil(tank) &&
           mentions(tank, {"main", "bottom", "top", "body", "transformer", "principal"});
}

} // namespace

std::vector<std::string> record_column_names(const ConditionRules& rules) {
    return column(usual_columns(rules), &ColumnSpec::name);
}

RecordTable::RecordTable(TextFile file, const ConditionRules& rules, const RecordFormat& format,
                         InputLog& log)
    : rules_(rules), format_(format), table_(open_table(std::move(file), rules, format, log)) {
    table_.require_rows("sample");
}

std::string RecordTable::key(const std::string& name) const {
    const auto own = format_.headers.find(folded(name));
    return own == format_.headers.end() ? name : own->second;
}

int RecordTable::column(const std::string& name) const {
    const std::string header = key(name);
    return header.empty() ? table_.column_count() : table_.column(header);
}

std::string_view RecordTable::text(int row, const std::string& name) const {
    const int at = column(name);
    return table_.is_missing(row, at) ? "" : table_.text(row, at);
}

std::vector<std::optional<Seconds>> RecordTable::dates(const std::string& name, InputLog& log) const {
    return key(name).empty() ? std::vector<std::optional<Seconds>>(table_.row_count())
                             : read_dates(table_, key(name), format_.dates, log);
}

bool RecordTable::names_assets() const {
    // A column `unit` may hold ppm.
    const std::optional<MeasureUnit> unit = parse_unit(text(0, "asset"));
    return column("asset") < table_.column_count() && !(unit && unit->quantity == "concentration");
}

void RecordTable::refuse_asset_column(int at) const {
    throw InputError(
        table_.where(-1),
        fmt::format("there is no column asset, but {0} seems to tell assets apart; expected {1} to "
                    "list \"asset = {2}\", or \"asset =\" if the file is of one asset",
                    in_quotes(table_.names()[at]), format_.headers_key, printable(table_.names()[at])));
}

std::vector<std::string> RecordTable::asset_names(InputLog& log) const {
    const bool is_settled = format_.headers.contains("asset");
    if (names_assets()) {
        std::vector<std::string> names(table_.row_count());
        for (int row = 0; row < table_.row_count(); ++row) {
            names[row] = table_.text(row, column("asset"));
        }
        if (!is_settled && rules_.has_gases()) {
            tell_namesakes_apart(names, log);
        }
        return names;
    }
    ColumnSpecs read;
    std::ranges::transform(record_column_names(rules_), std::back_inserter(read),
                           [&](const auto& name) { return key(name); });
    for (const int at : lookalikes(table_, read,
                                   {"asset", "equip", "transform", "trafo", "xfmr", "serial", "apparatus",
                                    "designation", "station", "location", "bank", "line", "span", "circuit",
                                    "feeder", "name", "tag", "id", "tx"})) {
        if (!is_settled && tells_assets_apart(table_, at)) {
            refuse_asset_column(at);
        }
    }
    if (const int site = column("site");
        !is_settled && site < table_.column_count() && tells_assets_apart(table_, site)) {
        refuse_asset_column(site);
    }
    return std::vector(table_.row_count(), std::filesystem::path(table_.file()).stem().string());
}

/// Many substations have a T1. One that was moved is at its sites one after the other; namesakes overlap.
void RecordTable::tell_namesakes_apart(std::vector<std::string>& names, InputLog& log) const {
    InputLog read_again;
    const std::vector<std::optional<Seconds>> times = dates("date", read_again);
    std::map<std::string, std::map<std::string, std::pair<Seconds, Seconds>>> stays;
    for (int row = 0; row < table_.row_count(); ++row) {
        if (times[row] && !text(row, "site").empty()) {
            auto& [first, last] = stays[folded(names[row])]
                                      .try_emplace(folded(text(row, "site")), *times[row], *times[row])
                                      .first->second;
            first = std::min(first, *times[row]);
            last = std::max(last, *times[row]);
        }
    }
    std::erase_if(stays, [](const auto& asset) {
        auto spans = gridrisk::column(asset.second, [](const auto& site) { return site.second; });
        std::ranges::sort(spans);
        return std::ranges::adjacent_find(spans, [](const auto& one, const auto& next) {
                   return next.first <= one.second;
               }) == spans.end();
    });
    std::set<std::string> shared;
    for (int row = 0; row < table_.row_count(); ++row) {
        if (!names[row].empty() && stays.contains(folded(names[row]))) {
            shared.insert(in_quotes(names[row]));
            names[row] = trimmed(fmt::format("{} {}", text(row, "site"), names[row]));
        }
    }
    if (!shared.empty()) {
        log.warn({table_.file()}, "names in use at several sites at once, which get their site in front: " +
                                      listed(std::vector(shared.begin(), shared.end())));
    }
}

std::vector<std::optional<std::string>> RecordTable::owners(InputLog& log) const {
    const std::vector<std::string> names = asset_names(log);
    std::vector<std::optional<std::string>> owners(names.begin(), names.end());
    if (!rules_.has_gases()) {
        return owners;
    }
    const auto is_other = [&](int row) {
        return is_other_oil(text(row, "tank")) || is_other_apparatus(text(row, "kind"));
    };
    // A tank of unknown name is the main one if its asset has no other that could be.
    std::set<std::string> have_main;
    std::map<std::string, std::set<std::string>> tanks;
    for (int row = 0; row < table_.row_count(); ++row) {
        if (const std::string_view tank = text(row, "tank"); !tank.empty() && !is_other(row)) {
            tanks[folded(names[row])].insert(folded(tank));
            if (is_main_tank(tank)) {
                have_main.insert(folded(names[row]));
            }
        }
    }
    std::map<std::string, std::size_t> aside;
    table_.for_each_row([&](int row) {
        const std::string_view tank = text(row, "tank");
        const bool is_unknown = !tank.empty() && !is_main_tank(tank);
        if (is_other(row) || (is_unknown && have_main.contains(folded(names[row])))) {
            ++aside[in_quotes(is_other_apparatus(text(row, "kind")) ? text(row, "kind") : tank)];
            owners[row].reset();
        } else if (is_unknown && tanks[folded(names[row])].size() > 1) {
            throw table_.bad_cell(
                row, column("tank"),
                fmt::format("\"main\" for the main one of this asset's tanks, or {} to list "
                            "\"tank =\" if they are one",
                            format_.headers_key));
        }
    });
    if (std::ranges::count(owners, std::optional<std::string>()) == std::ssize(owners)) {
        if (rules_.scheme == Scheme::table) { // The user's own rules may be for just such oil.
            return {names.begin(), names.end()};
        }
        throw InputError({table_.file()},
                         "no sample is from a transformer's main tank, which the limits of IEEE "
                         "C57.104 are for; expected a rules_file for other oil");
    }
    if (!aside.empty()) {
        log.warn({table_.file()}, "set aside, as they are not from a transformer's main tank: " +
                                      listed(gridrisk::column(aside, [](const auto& kind) {
                                          return counted(kind.second, "sample") + " of " + kind.first;
                                      })));
    }
    return owners;
}

} // namespace gridrisk
