#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/study/load/load_study.hpp"
#include "gridrisk/study/load/outage_probabilities.hpp"

#include <algorithm>

namespace gridrisk {

Contingency find_contingency(const Study& study, const std::string& name) {
    const std::vector<Contingency>& list = study.contingencies;
    const SourceLine where{"outage " + in_quotes(name)};
    const std::string plain = folded(name);
    if (!plain.starts_with("branch:") && !plain.starts_with("generator:") && !plain.starts_with("link:")) {
        std::vector<std::string> labels;
        std::vector<std::string> matches;
        for (const Contingency& contingency : list) {
            labels.push_back(contingency.label);
            if (contingency.label == trimmed(name)) {
                matches.push_back(contingency.name);
            }
        }
        if (matches.size() == 1) {
            return *std::ranges::find(list, matches.front(), &Contingency::name);
        }
        throw InputError(where, matches.empty()
                                    ? "expected branch:N, generator:N, several joined by +, or the label "
                                      "of one of the study's outages" +
                                          suggestion(name, labels)
                                    : "this is the label of " + listed(matches) + "; expected one of these");
    }
    const Network& network = study.system.network;
    Contingency wanted = parse_contingency(name, network, where);
    require_in_service(wanted.outage, network, where);
    const auto own = std::ranges::find(list, wanted.outage, &Contingency::outage);
    if (own != list.end()) {
        return *own;
    }
    wanted.label = ElementLabels(network).of(wanted.outage);
    wanted.repair_hours = repair_hours_of(wanted.outage, study);
    return wanted;
}

} // namespace gridrisk
