#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/study/run/json_text.hpp"
#include "gridrisk/commands/opf/secure_opf.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t rows_shown = 12;

/// The worst first.
std::vector<int> insecure_outages(const SecureSearch& search) {
    const std::vector<OutageVerdict>& verdicts = search.verdicts();
    std::vector<int> outages;
    for (int outage = 0; outage < std::ssize(verdicts); ++outage) {
        if (verdicts[outage].standing != Standing::secure && verdicts[outage].standing != Standing::binding) {
            outages.push_back(outage);
        }
    }
    std::ranges::stable_sort(outages, std::greater(),
                             [&](int outage) { return verdicts[outage].checked.worst.excess_pu; });
    return outages;
}

std::string headline(const SecureSearch& search) {
    const SecurityRules& rules = search.problem().rules;
    const std::string title = rules.mode == SecurityMode::preventive
                                  ? "Preventive security"
                                  : fmt::format("Corrective security within {:g} minutes", rules.minutes);
    if (!search.master().base.converged()) {
        return fmt::format("\n{}: the master problem failed in round {}, with {} in it.\n", title,
                           search.rounds().size(), counted(search.members().size(), "outage"));
    }
    std::string text =
        fmt::format("\n{}: {} of {} hold, after {}.\n", title,
                    search.count(Standing::secure) + search.count(Standing::binding),
                    counted(search.verdicts().size(), "outage"), counted(search.rounds().size(), "round"));
    text += fmt::format("Without them the objective would be {} {}.\n",
                        with_commas(search.rounds().front().objective, 2),
                        objective_units(search.problem().setup.objective));
    const auto darkening = std::ranges::count_if(
        search.verdicts(), [](const OutageVerdict& verdict) { return verdict.checked.dark_load_mw > 0; });
    return darkening == 0 ? text
                          : text + fmt::format("{} off load, which no dispatch can help.\n",
                                               counted(darkening, "outage cuts", "outages cut"));
}

std::string binding_section(const AcContingencies& list, const SecureSearch& search) {
    TextTable table({{"Outage"}, {"Name"}, {"Limits that bind", TextTable::right}});
    std::size_t count = 0;
    for (std::size_t member = 0; member < search.members().size(); ++member) {
        const int outage = search.members()[member];
        if (search.verdicts()[outage].standing == Standing::binding && count++ < rows_shown) {
            table.add_row({list.names[outage], list.labels[outage],
                           std::to_string(search.master().members[member].limits.size())});
        }
    }
    return table.section("Outages that bind", count);
}

std::string insecure_section(const AcContingencies& list, const SecureSearch& search) {
    const std::vector<int> outages = insecure_outages(search);
    TextTable table({{"Outage"}, {"Name"}, {"Standing"}, {"Worst violation"}});
    for (const int outage : std::span(outages).first(std::min(outages.size(), rows_shown))) {
        const OutageVerdict& verdict = search.verdicts()[outage];
        table.add_row({list.names[outage], list.labels[outage], std::string(standing_name(verdict.standing)),
                       violation_text(search.problem().network, verdict.checked.worst)});
    }
    return table.section("NOT SECURE after " + counted(outages.size(), "outage"), outages.size());
}

Json insecure_entries(const AcContingencies& list, const SecureSearch& search) {
    Json entries = Json::array();
    for (const int outage : insecure_outages(search)) {
        const OutageVerdict& verdict = search.verdicts()[outage];
        const Violation& worst = verdict.checked.worst;
        entries.push_back({{"contingency", list.names[outage]},
                           {"standing", standing_name(verdict.standing)},
                           {"violation", violation_name(worst.kind)},
                           {"element", violated_element(search.problem().network, worst)},
                           {"value", worst.value},
                           {"limit", worst.limit},
                           {"excess_pu", worst.excess_pu}});
    }
    return entries;
}

} // namespace

Answer SecureOpf::amended(Answer answer) const {
    std::string text = headline(search_);
    if (search_.master().base.converged()) {
        text += binding_section(list_, search_) + insecure_section(list_, search_);
    }
    if (!failure().empty()) {
        text += "\nFAILED: " + failure() + ".\n";
    }
    const std::size_t last_paragraph = answer.text.rfind("\n\n");
    answer.text.insert(last_paragraph == std::string::npos ? answer.text.size() : last_paragraph + 1, text);

    Json json = Json::parse(answer.json);
    for (const Outcome& count : counts()) {
        json[count.name] = static_cast<std::int64_t>(count.value);
    }
    json["objective_without_contingencies"] = search_.rounds().front().objective;
    json["insecure"] = insecure_entries(list_, search_);
    json["secure"] = search_.converged() && json["insecure"].empty();
    answer.json = json_text(json);
    return answer;
}

} // namespace gridrisk
