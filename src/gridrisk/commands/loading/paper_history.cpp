#include "gridrisk/commands/loading/paper_history.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/io/time_stamp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

namespace gridrisk {
namespace {

void count_ages(LoadedFleet& fleet, const TransformerTable& table, InputLog& log) {
    constexpr double seconds_per_year = 365.2425 * seconds_per_day;
    const std::vector<TimeStamp> times = fleet.flows.dated_times();
    const int this_year = std::stoi(date_text(std::time(nullptr)));
    const double now = times.empty() ? this_year + 0.5
                                     : 1970 + static_cast<double>(times.front().seconds) / seconds_per_year;
    bool is_counted = false;
    for (std::size_t at = 0; OilTransformer & unit : fleet.transformers) {
        if (const std::optional<double> year = table.in_service_year[at++]; year && !unit.age_years) {
            unit.age_years = std::max(now - *year, 0.0);
            is_counted = true;
        }
    }
    if (is_counted && times.empty()) {
        log.assumptions.push_back(
            fmt::format("The flows have no dates, so ages are those of {} (column age_years).", this_year));
    }
}

} // namespace

std::string dp_alert(const std::string& transformer, double dp, const PaperInsulation& paper) {
    return fmt::format("the paper of {} has a DP of {:.0f}, and its life {} at {:.0f}", transformer, dp,
                       dp > paper.end_dp ? "ends" : "ended", paper.end_dp);
}

void settle_paper_history(LoadedFleet& fleet, const TransformerTable& table, InputLog& log) {
    count_ages(fleet, table, log);
    for (std::size_t at = 0; const OilTransformer& unit : fleet.transformers) {
        if (unit.known_dp && *unit.known_dp <= std::max(unit.alert_dp, unit.paper.end_dp)) {
            log.warn(table.where[at], dp_alert(in_quotes(unit.id), *unit.known_dp, unit.paper));
        }
        ++at;
    }
    const auto note = [&](const auto& applies, const std::string& sentence) {
        if (const std::size_t count = std::ranges::count_if(fleet.transformers, applies); count > 0) {
            log.assumptions.push_back(fmt::format("For {}, {}.", counted(count, "transformer"), sentence));
        }
    };
    const OilTransformer& any = fleet.transformers.front();
    note([](const OilTransformer& unit) { return !unit.known_dp && !unit.age_years; },
         fmt::format("the paper starts at a DP of {} (column initial_dp)", any.paper.new_dp));
    note([](const OilTransformer& unit) { return !unit.known_dp && unit.age_years; },
         "the paper's DP is a guess from its age (column initial_dp)");
    note([](const OilTransformer& unit) { return !unit.has_history(); },
         fmt::format("ageing is not calibrated, so paper that runs cool lasts {} years from new (columns "
                     "initial_dp and "
                     "age_years; loading.longest_life_years)",
                     any.longest_life_years));
}

} // namespace gridrisk
