#include "gridrisk/risk/intervals.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

template <class Value>
void sort_distinct(std::vector<Value>& values) {
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
}

template <class Index>
void merge_into(std::vector<Index>& all, const std::vector<Index>& some) {
    all.insert(all.end(), some.begin(), some.end());
    sort_distinct(all);
}

} // namespace

std::vector<PlannedOutage> cut_into_intervals(HourRange hours, std::span<const PlannedOutage> calendar,
                                              std::span<const PlannedOutage> more) {
    std::vector<const PlannedOutage*> overlapping;
    std::vector<int> cuts{hours.first, hours.end()};
    for (const auto list : {calendar, more}) {
        for (const PlannedOutage& planned : list) {
            if (planned.hours.first < hours.end() && planned.hours.end() > hours.first) {
                overlapping.push_back(&planned);
                cuts.push_back(std::max(planned.hours.first, hours.first));
                cuts.push_back(std::min(planned.hours.end(), hours.end()));
            }
        }
    }
    sort_distinct(cuts);
    std::vector<PlannedOutage> intervals;
    for (std::size_t cut = 0; cut + 1 < cuts.size(); ++cut) {
        intervals.push_back({{cuts[cut], cuts[cut + 1] - cuts[cut]}, {}});
    }
    for (const PlannedOutage* planned : overlapping) {
        auto interval =
            intervals.begin() + (std::ranges::lower_bound(cuts, planned->hours.first) - cuts.begin());
        for (; interval != intervals.end() && interval->hours.first < planned->hours.end(); ++interval) {
            merge_into(interval->outage.branches, planned->outage.branches);
            merge_into(interval->outage.generators, planned->outage.generators);
            merge_into(interval->outage.links, planned->outage.links);
        }
    }
    return intervals;
}

} // namespace gridrisk
