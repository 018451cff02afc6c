// What a security-constrained OPF says of its contingencies.

#include "gridrisk/commands/flow/state_columns.hpp"
#include "gridrisk/commands/opf/opf_results.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

using use::drawn;
using use::file_only;
using use::swept;

/// The worst first.
std::vector<int> insecure_contingencies(const ScopfSearch& search) {
    const std::vector<ContingencyVerdict>& verdicts = search.verdicts();
    std::vector<int> places;
    for (int place = 0; place < std::ssize(verdicts); ++place) {
        if (verdicts[place].status != ContingencyStatus::secure &&
            verdicts[place].status != ContingencyStatus::binding) {
            places.push_back(place);
        }
    }
    std::ranges::stable_sort(places, std::greater(),
                             [&](int place) { return verdicts[place].checked.worst.excess_pu; });
    return places;
}

std::string headline(const ScopfSearch& search) {
    const SecurityRules& rules = search.problem().rules;
    const std::string title = rules.mode == SecurityMode::preventive
                                  ? "Preventive security"
                                  : fmt::format("Corrective security within {:g} minutes", rules.minutes);
    if (!search.master().base.converged()) {
        return fmt::format("\n{}: the master problem failed in round {}, with {} in it.\n", title,
                           search.rounds().size(), counted_contingencies(search.members().size()));
    }
    std::string text = fmt::format(
        "\n{}: {} of {} hold, after {}.\n", title,
        search.count(ContingencyStatus::secure) + search.count(ContingencyStatus::binding),
        counted_contingencies(search.verdicts().size()), counted(search.rounds().size(), "round"));
    text += fmt::format("Without them the objective would be {} {}.\n",
                        with_commas(search.rounds().front().objective, 2),
                        objective_units(search.problem().setup));
    const auto cutting = std::ranges::count_if(search.verdicts(), [](const ContingencyVerdict& verdict) {
        return verdict.checked.dark_load_mw > 0;
    });
    return cutting == 0 ? text
                        : text + fmt::format("{} off load, which no dispatch can help.\n",
                                             counted(cutting, "contingency cuts", "contingencies cut"));
}

std::string binding_section(const AcContingencies& list, const ScopfSearch& search) {
    TextTable table({{"Contingency"}, {"Name"}, {"Limits that bind", TextTable::right}});
    std::size_t count = 0;
    for (std::size_t member = 0; member < search.members().size(); ++member) {
        const int place = search.members()[member];
        if (search.verdicts()[place].status == ContingencyStatus::binding && count++ < opf_rows_shown) {
            table.add_row({list.names[place], list.labels[place],
                           std::to_string(search.master().members[member].limits.size())});
        }
    }
    return table.section("Contingencies that bind", count);
}

std::string insecure_section(const AcContingencies& list, const ScopfSearch& search) {
    const std::vector<int> places = insecure_contingencies(search);
    TextTable table({{"Contingency"}, {"Name"}, {"Status"}, {"Worst violation"}});
    for (const int place : std::span(places).first(std::min(places.size(), opf_rows_shown))) {
        const ContingencyVerdict& verdict = search.verdicts()[place];
        table.add_row({list.names[place], list.labels[place], std::string(status_name(verdict.status)),
                       violation_text(search.problem().network, verdict.checked.worst)});
    }
    return table.section("NOT SECURE after " + counted_contingencies(places.size()), places.size());
}

std::string failure_of(const ScopfSearch& search) {
    if (!search.master().base.converged() || search.converged()) {
        return "";
    }
    const int violated = search.count(ContingencyStatus::violated);
    return violated > 0 ? counted(violated, "contingency is", "contingencies are") +
                              " still not secure after security.max_rounds"
                        : "the solves could not decide on " +
                              counted_contingencies(search.count(ContingencyStatus::unsolved));
}

Column<ScopfSearch> count_of(ContingencyStatus standing, const std::string& meaning) {
    return {fmt::format("{}_contingencies", status_name(standing)), "1", meaning,
            [standing](const ScopfSearch& search) { return search.count(standing); }, swept};
}

const ResultTable<ScopfSearch> totals{
    {"", Shape::single, "With `security.mode`, the search as a whole.", "/"},
    {{"contingencies", "1", "The contingencies of the study.",
      [](const ScopfSearch& search) { return search.verdicts().size(); }, swept},
     {"rounds", "1", "The master problems that were solved.",
      [](const ScopfSearch& search) { return search.rounds().size(); }, swept},
     count_of(ContingencyStatus::binding, "The contingencies that are secured at a cost to the objective."),
     count_of(ContingencyStatus::unsecurable, "Those that no dispatch secures, and that are left out."),
     count_of(ContingencyStatus::conflicting,
              "Those that cannot be secured together with the others, and that are left out."),
     count_of(ContingencyStatus::violated, "Those that were still not secure when the rounds ran out."),
     count_of(ContingencyStatus::unsolved, "Those on which the solves could not decide."),
     {"objective_without_contingencies", "$/h", "The objective of the plain OPF; in MW if it is losses.",
      [](const ScopfSearch& search) { return search.rounds().front().objective; }},
     {"secure", "1", "Whether the search converged, and secured every contingency.",
      [](const ScopfSearch& search) {
          return search.converged() && insecure_contingencies(search).empty();
      }}}};

struct VerdictRow : NamedViolation {
    const std::string& name;
    const std::string& label;
    const ContingencyVerdict& verdict;
};

const ResultTable<VerdictRow> verdicts{
    {"/opf/contingencies", Shape::rows,
     "With `security.mode`, each contingency and its worst violation. `--json` lists those that are not "
     "secure, the worst first.",
     "/insecure"},
    with_violation<VerdictRow>(
        {{"contingency", "text", "Its name, such as `branch:3`.",
          [](const VerdictRow& row) { return row.name; }, drawn},
         {"label", "text", "What people call it.", [](const VerdictRow& row) { return row.label; },
          drawn | file_only},
         {"standing", "text",
          "Its status: `secure`, `binding`, `unsecurable`, `conflicting`, `violated` or `unsolved`.",
          [](const VerdictRow& row) { return status_name(row.verdict.status); }, drawn},
         {"joined_in_round", "1", "The round in which it joined the master problem; 0 if it never did.",
          [](const VerdictRow& row) { return row.verdict.joined_in_round; }, file_only},
         {"dark_load_mw", "MW", "The load of the buses that it de-energises.",
          [](const VerdictRow& row) { return row.verdict.checked.dark_load_mw; }, drawn | file_only}},
        drawn)};

struct LimitRow : NamedLimit {
    std::string contingency;
};

const ResultTable<LimitRow> binding_limits{
    {"/opf/contingency_limits", Shape::rows,
     "With `security.mode`, the limits that bind after a contingency."},
    {{"contingency", "text", "The contingency's name.", &LimitRow::contingency},
     {"element", "text", limit_owner_meaning, &LimitRow::owner},
     {"kind", "text", limit_kind_meaning, &LimitRow::kind_name},
     {"side", "text", "`min` or `max`.", &LimitRow::side},
     {"unit", "text", "The unit of the limit.", &LimitRow::unit},
     {"limit", "the row's unit", "The limit.", &LimitRow::limit},
     {"multiplier", "$/h per the row's unit", "The objective's fall for each unit that the limit is eased.",
      &LimitRow::multiplier}}};

struct RoundRow : SearchRound {
    int round;
};

const ResultTable<RoundRow> rounds{
    {"/opf/rounds", Shape::rows, "With `security.mode`, each round of the search."},
    {{"round", "1", "Its number, from 1.", &RoundRow::round},
     {"members", "1", "The contingencies in its master problem.", &RoundRow::members},
     {"objective", "$/h", "The master problem's objective; in MW if it is losses.", &RoundRow::objective},
     {"iterations", "1", "The master problem's interior-point iterations.", &RoundRow::iterations},
     {"contingency_opfs", "1", "The contingencies whose check needed an OPF of their own.",
      &RoundRow::contingency_opfs},
     {"violated", "1", "The contingencies that were found not to be secure.", &RoundRow::violated}}};

const ColumnOptions by_generator{.across = "/network/generators/element"};
const ColumnOptions by_bus{.across = "/network/buses/bus"};

const ResultTable<StateAfter> after{
    {"/opf",
     Shape::rows,
     "With `security.write_states`, the state after each contingency. It is NaN without a power flow, and 0 "
     "where de-energised.",
     {},
     0,
     "/opf/contingencies/contingency"},
    {{"after_output_mw", "MW", "Each generator's active output.", &StateAfter::output_mw, by_generator},
     {"after_output_mvar", "Mvar", "Each generator's reactive output.", &StateAfter::output_mvar,
      by_generator},
     {"after_voltage_pu", "p.u.", "Each bus's voltage.", &StateAfter::voltage_pu, by_bus},
     {"after_angle_degrees", "degrees", "Each bus's angle.", &StateAfter::angle_degrees, by_bus}}};

std::vector<LimitRow> limit_rows(const AcContingencies& list, const ScopfSearch& search) {
    std::vector<BindingLimit> binding;
    std::vector<std::string> names;
    for (std::size_t member = 0; search.master().base.converged() && member < search.members().size();
         ++member) {
        std::ranges::copy(search.master().members[member].limits, std::back_inserter(binding));
        names.resize(binding.size(), list.names[search.members()[member]]);
    }
    return column(name_limits(search.problem().network, search.problem().setup, binding),
                  [&, row = 0](const NamedLimit& limit) mutable {
                      return LimitRow{limit, names[row++]};
                  });
}

} // namespace

StateAfter StateAfter::of(const AcFlow& flow) {
    const double kept = flow.converged ? 1 : std::nan("");
    return {column(flow.generation_mva, [&](Complex output) { return kept * output.real(); }),
            column(flow.generation_mva, [&](Complex output) { return kept * output.imag(); }),
            column(flow.voltage_pu, [&](double voltage) { return kept * voltage; }),
            column(flow.angle_rad, [&](double angle) { return in_degrees(kept * angle); })};
}

std::vector<const TableSchema*> scopf_tables() {
    return {&totals, &verdicts, &binding_limits, &rounds, &after};
}

OpfSolution intact_solution(const ScopfSearch& search) {
    OpfSolution base = search.master().base;
    if (base.converged() && !search.converged()) {
        base.status = search.count(ContingencyStatus::violated) > 0 ? InteriorStatus::iteration_limit
                                                                    : InteriorStatus::stalled;
        base.limits.clear();
    }
    return base;
}

Output scopf_output(const AcContingencies& list, const ScopfSearch& search,
                    const std::vector<StateAfter>& states, bool is_whole) {
    Output output{{totals.of_one(search)}, {}, failure_of(search)};
    if (!is_whole) {
        return output;
    }
    const auto verdict_row = [&](int place) {
        const ContingencyVerdict& verdict = search.verdicts()[place];
        return VerdictRow{{search.problem().network, verdict.checked.worst},
                          list.names[place],
                          list.labels[place],
                          verdict};
    };
    const std::string units = objective_units(search.problem().setup);
    std::vector<Sheet>& sheets = output.sheets;
    sheets.push_back(
        verdicts.of(IndexRange<int>(static_cast<int>(list.names.size())), verdict_row).in_json(""));
    sheets.push_back(verdicts.of(insecure_contingencies(search), verdict_row).in_file(""));
    sheets.push_back(
        binding_limits.of(limit_rows(list, search)).in_units(units + " per the row's unit", {"multiplier"}));
    sheets.push_back(rounds
                         .of(search.rounds(),
                             [round = 0](const SearchRound& each) mutable {
                                 return RoundRow{each, ++round};
                             })
                         .in_units(units, {"objective"}));
    sheets.push_back(after.of(states));

    output.text = headline(search);
    if (search.master().base.converged()) {
        output.text += binding_section(list, search) + insecure_section(list, search);
    }
    if (!output.failure.empty()) {
        output.text += "\nFAILED: " + output.failure + ".\n";
    }
    return output;
}

} // namespace gridrisk
