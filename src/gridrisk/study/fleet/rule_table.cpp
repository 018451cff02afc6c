#include "gridrisk/study/fleet/rule_table.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/health/dissolved_gases.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace gridrisk {
namespace {

/// Adds the names that are new to `known`.
std::vector<int> read_measures(const NamedRow& row, std::vector<std::string>& known) {
    std::vector<int> measures;
    const std::string_view sum = row.text("measure");
    for (std::size_t start = 0; start <= sum.size();) {
        const std::size_t end = std::min(sum.find('+', start), sum.size());
        const std::string_view name = trimmed(sum.substr(start, end - start));
        const std::string plain = folded(name);
        const auto place = static_cast<int>(std::ranges::find(known, plain, folded) - known.begin());
        if (plain.empty() || plain == "asset" || plain == "date" || std::ranges::count(measures, place) > 0) {
            throw row.bad_cell("measure",
                               "the name of a measured column, or several different ones joined by +");
        }
        if (place == std::ssize(known)) {
            known.emplace_back(name);
        }
        measures.push_back(place);
        start = end + 1;
    }
    return measures;
}

std::optional<double> read_bound(const NamedRow& row, std::string_view column) {
    constexpr double largest = 1e15;
    return row.is_blank(column) ? std::nullopt : std::optional(row.number(column, -largest, largest));
}

void add_limit(const NamedRow& row, std::vector<std::string>& measures, ConditionRule& rule) {
    static const std::vector<std::string> quantities{"level", "change_per_day", "change_per_year"};
    constexpr std::array per_days{0.0, 1.0, days_per_year};
    const std::size_t quantity = row.is_blank("quantity") ? 0 : row.choice("quantity", quantities);
    const Limit limit{read_measures(row, measures), per_days[quantity], read_bound(row, "above"),
                      read_bound(row, "below")};
    if (!limit.above && !limit.below) {
        throw row.bad_cell("above", R"(a limit in column "above" or "below")");
    }
    if (limit.above && limit.below && *limit.below <= *limit.above) {
        throw row.bad_cell("below", "more than \"above\", as a value must lie between the two");
    }
    std::string sum;
    for (const int measure : limit.measures) {
        sum += (sum.empty() ? "" : "+") + measures[measure];
    }
    rule.text += fmt::format("{}{}{}{}{}", rule.limits.empty() ? "" : " and ", sum,
                             quantity == 0 ? "" : " " + quantities[quantity],
                             limit.above ? fmt::format(" > {}", *limit.above) : "",
                             limit.below ? fmt::format("{} < {}", limit.above ? "," : "", *limit.below) : "");
    rule.limits.push_back(limit);
}

} // namespace

ConditionRules read_rule_table(TextFile file, InputLog& log) {
    const Table table(std::move(file), {"state", "measure"}, log, {"above", "below", "quantity", "group"});
    table.require_rows("limit");
    ConditionRules rules;
    std::map<std::string, std::size_t> groups;
    table.for_each_row([&](int index) {
        const NamedRow row(table, index);
        const std::int64_t state = table.whole_number(index, table.column("state"));
        if (state < 2 || state > most_states) {
            throw row.bad_cell(
                "state", fmt::format("2 to {}; an asset that meets no rule is in state 1", most_states));
        }
        const std::size_t place =
            row.is_blank("group")
                ? rules.rules.size()
                : groups.emplace(folded(row.text("group")), rules.rules.size()).first->second;
        if (place == rules.rules.size()) {
            rules.rules.push_back({static_cast<int>(state) - 1, {}, {}});
        } else if (rules.rules[place].state != state - 1) {
            throw row.bad_cell("state",
                               fmt::format("{}, as in the rest of its group", rules.rules[place].state + 1));
        }
        add_limit(row, rules.measures, rules.rules[place]);
    });
    for (int state = 1; state < rules.states(); ++state) {
        if (std::ranges::count(rules.rules, state, &ConditionRule::state) == 0) {
            throw InputError(
                {table.file()},
                fmt::format("no rule leads to state {}; expected one for each state from 2 to {}", state + 1,
                            rules.states()));
        }
    }
    return rules;
}

ConditionRules built_in_rules(const std::string& name) {
    if (name == "c57.104-2019") {
        return rules_of_2019();
    }
    static const std::map<std::string, std::string> tables{
#include "rule_tables.inc"
    };
    InputLog log;
    ConditionRules rules = read_rule_table({name, tables.at(name), {}}, log);
    rules.scheme = rules.has_gases() ? Scheme::older_gases : Scheme::table;
    return rules;
}

} // namespace gridrisk
