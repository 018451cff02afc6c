#include "gridrisk/io/grid_tables/asset_columns.hpp"

#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/tables/cell_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gridrisk {
namespace {

std::optional<bool> is_in_service(std::string_view status) {
    constexpr std::array working{"inservice", "active",    "operating",    "operational", "inoperation",
                                 "energized", "energised", "inuse",        "installed",   "online",
                                 "live",      "existing",  "commissioned", "in",          "1"};
    constexpr std::array idle{"retired",
                              "decommissioned",
                              "scrapped",
                              "removed",
                              "disposed",
                              "replaced",
                              "sold",
                              "abandoned",
                              "inactive",
                              "outofservice",
                              "notinservice",
                              "oos",
                              "spare",
                              "instock",
                              "instorage",
                              "stored",
                              "planned",
                              "proposed",
                              "deenergized",
                              "deenergised",
                              "offline",
                              "out",
                              "0"};
    const std::string word = folded(status);
    if (std::ranges::count(working, word) > 0) {
        return true;
    }
    return std::ranges::count(idle, word) > 0 ? false : parse_yes_no(status);
}

} // namespace

ColumnSpec asset_column() {
    ColumnSpec spec("asset");
    for (const std::string thing :
         {"asset", "equipment", "equip", "transformer", "xfmr", "apparatus", "device"}) {
        for (const char* ending : {"", " id", " no", " number", " num", " #", " name", " tag"}) {
            spec.other_names.push_back(thing + ending);
        }
    }
    return spec;
}

ColumnSpec in_service_column() {
    ColumnSpec spec("in_service");
    for (const std::string word : {"in service", "commissioned", "commissioning", "commission", "energized",
                                   "energised", "energization", "energisation", "installed", "install",
                                   "installation", "built", "manufactured", "manufacture", "mfg", "mfr"}) {
        spec.other_names.insert(spec.other_names.end(), {word + " date", "date " + word, "date of " + word,
                                                         word + " year", "year " + word, "year of " + word});
        // Alone, the last three are the maker.
        if (word != "manufacture" && !word.starts_with("mf")) {
            spec.other_names.push_back(word);
        }
    }
    return spec;
}

ColumnSpec kind_column() {
    return {"kind",
            {"asset class", "asset type", "asset kind", "equipment type", "equipment class", "apparatus type",
             "appr type", "class", "type"}};
}

ColumnSpecs register_columns() {
    return {kind_column(),
            "element",
            {"from_bus", {"from", "fbus", "bus from"}},
            {"to_bus", {"to", "tbus", "bus to"}},
            {"circuit", {"ckt"}},
            {"status", {"service status", "asset status", "operating status", "lifecycle status", "active"}},
            {"retired",
             {"retired date", "date retired", "retirement date", "retirement year", "year retired",
              "decommissioned", "decommissioning date", "date decommissioned", "out of service date"}}};
}

bool mentions(std::string_view text, std::initializer_list<std::string_view> parts) {
    const std::string whole = folded(text);
    return std::ranges::any_of(parts, [&](std::string_view part) {
        return whole.find(part) != std::string::npos &&
               (part.size() > 3 || std::ranges::count(header_words(text), part) > 0);
    });
}

std::vector<int> lookalikes(const Table& table, const ColumnSpecs& read,
                            std::initializer_list<std::string_view> parts) {
    std::vector<int> found;
    for (int at = 0; at < table.column_count(); ++at) {
        const auto is_read = [&](const ColumnSpec& spec) { return table.column(spec.name) == at; };
        if (mentions(table.names()[at], parts) && std::ranges::none_of(read, is_read)) {
            found.push_back(at);
        }
    }
    return found;
}

void refuse_lookalike(const Table& table, const ColumnSpecs& read, std::string_view name,
                      std::initializer_list<std::string_view> parts) {
    if (table.has_column(name)) {
        return;
    }
    for (const int at : lookalikes(table, read, parts)) {
        for (int row = 0; row < table.row_count(); ++row) {
            const std::string_view text = table.text(row, at);
            if (any_amount(text) || is_date(text)) {
                throw InputError(
                    table.where(-1),
                    fmt::format("column {} seems to tell of {}, which the table lacks; expected a "
                                "column of that name, or another header on this one",
                                in_quotes(table.names()[at]), name));
            }
        }
    }
}

ServiceStatus::ServiceStatus(const Table& table) : table_(table) {
    for (int row = 0; row < table.row_count() && !is_given_; ++row) {
        is_given_ = is_in_service(NamedRow(table, row).text("status")).has_value();
    }
}

bool ServiceStatus::is_out_of_service(int row) const {
    const NamedRow cells(table_, row);
    if (!is_given_ || cells.is_blank("status")) {
        return false;
    }
    const std::optional<bool> works = is_in_service(cells.text("status"));
    if (!works) {
        throw cells.bad_cell("status", R"("in service", "retired", "spare" or the like)");
    }
    return !*works;
}

std::optional<BranchEnds> read_branch_ends(const Table& table, int row) {
    if (!table.has(row, "from_bus") && !table.has(row, "to_bus")) {
        return std::nullopt;
    }
    // A spreadsheet may write circuit 1 as 1.0.
    std::string_view circuit = table.has(row, "circuit") ? table.text(row, "circuit") : "";
    circuit.remove_suffix(circuit.ends_with(".0") ? 2 : 0);
    return BranchEnds{std::string(table.text(row, table.required_column("from_bus"))),
                      std::string(table.text(row, table.required_column("to_bus"))), std::string(circuit)};
}

} // namespace gridrisk
