#include "gridrisk/commands/risk/ac_risk.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/grid/lasting_outages.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/commands/risk/ac_cells.hpp"
#include "gridrisk/study/study_run.hpp"

#include <fmt/core.h>

namespace gridrisk {
namespace {

/// Each task solves its intact hour again, so that none needs another's result.
constexpr std::size_t most_cells_per_task = 32;

std::vector<std::span<const ChosenCell>> cut_into_tasks(std::span<const ChosenCell> cells) {
    std::vector<std::span<const ChosenCell>> tasks;
    while (!cells.empty()) {
        std::size_t count = 1;
        while (count < std::min(cells.size(), most_cells_per_task) &&
               cells[count].hour == cells.front().hour) {
            ++count;
        }
        tasks.push_back(cells.first(count));
        cells = cells.subspan(count);
    }
    return tasks;
}

AcRepair over_both_parts(double share, const AcCell& first, const AcCell& lasting) {
    const bool shows_lasting =
        std::isnan(lasting.consequence) || (1 - share) * lasting.consequence > share * first.consequence;
    AcRepair repair{shows_lasting ? lasting : first, first.consequence, lasting.consequence};
    repair.ac.consequence = over_repair(share, first.consequence, lasting.consequence);
    repair.ac.load_lost_mw = over_repair(share, first.load_lost_mw, lasting.load_lost_mw);
    return repair;
}

Bytes price_cells(const Study& study, std::span<const ChosenCell> cells) {
    const Settings& settings = *study.settings;
    const PowerSystem& system = study.system;
    const std::optional<double> violation_price = settings.has_value("ac.violation_price")
                                                      ? std::optional(settings.number("ac.violation_price"))
                                                      : std::nullopt;
    AcHour hour(system, cells.front().hour, violation_price);
    std::optional<AcHour> lasting_hour;
    const bool only_splits_differ = only_splits_last_differently(system);
    ByteWriter out;
    out.put(hour.intact());
    for (const ChosenCell& cell : cells) {
        const Contingency& contingency = study.contingencies[cell.contingency];
        const double share = emergency_share(system.rules, contingency.repair_hours);
        const AcCell first = hour.price(contingency.outage);
        if (share == 1 || std::isnan(first.consequence) ||
            (only_splits_differ && !hour.splits(contingency.outage))) {
            out.put(AcRepair{first, first.consequence, first.consequence});
            continue;
        }
        if (!lasting_hour) {
            lasting_hour.emplace(lasting_system(system), cell.hour, violation_price);
        }
        out.put(over_both_parts(share, first, lasting_hour->price(contingency.outage)));
    }
    return std::move(out).finish();
}

} // namespace

std::vector<StudyKey> ac_risk_keys() {
    using enum KeyType;
    return {
        {"ac.hours", rows, "none", {}, "all|none"},
        {"ac.riskiest_cells", whole_number, "0", {0, 1e8}},
        {"ac.violation_price", number, {}, {.least = 0, .most = 1e12, .excludes_least = true}},
    };
}

bool asks_for_ac_risk(const Study& study) {
    const Settings& settings = *study.settings;
    const std::vector<std::int64_t>* hours = settings.rows("ac.hours");
    return settings.whole_number("ac.riskiest_cells") > 0 ||
           (hours != nullptr ? !hours->empty() : settings.text("ac.hours") == "all");
}

void check_ac_risk(const Study& study, HourRange hours) {
    if (!asks_for_ac_risk(study)) {
        return;
    }
    const Settings& settings = *study.settings;
    if (study.system.rules.severity != Severity::cost) {
        throw InputError(
            settings.where("rules.severity"),
            "the AC mode (ac.hours, ac.riskiest_cells) prices cells; expected rules.severity = \"cost\"");
    }
    if (study.system.rules.preventive) {
        throw InputError(settings.where("rules.preventive"),
                         "the AC mode (ac.hours, ac.riskiest_cells) has no preventive dispatch; expected "
                         "rules.preventive = false");
    }
    if (const std::vector<std::int64_t>* listed = settings.rows("ac.hours")) {
        for (const std::int64_t hour : *listed) {
            if (hour <= hours.first || hour > hours.end()) {
                throw InputError(settings.where("ac.hours"),
                                 fmt::format("ac.hours lists {}; expected hours of this run, from {} to {}",
                                             hour, hours.first + 1, hours.end()));
            }
        }
    }
}

AcRiskBrief assess_ac_cells(StudyRun& run, HourRange hours) {
    const Study& study = run.study();
    if (!asks_for_ac_risk(study)) {
        return {};
    }
    check_ac_risk(study, hours);
    ByteWriter packed;
    on_first_rank([&] { packed.put_list(choose_ac_cells(run.result().reader(), study, hours)); });
    const Bytes shared = broadcast(std::move(packed).finish());
    const std::vector<ChosenCell> cells = ByteReader(shared).get_list<ChosenCell>();
    const std::vector<std::span<const ChosenCell>> tasks = cut_into_tasks(cells);

    std::vector<PricedCell> priced;
    std::vector<PricedHour> intact;
    const auto take = [&](const TaskResult& result) {
        const std::span<const ChosenCell> own = tasks[result.report.task];
        ByteReader in(result.bytes);
        const PricedHour hour{own.front().hour, result.failed() ? AcIntactHour() : in.get<AcIntactHour>()};
        if (intact.empty() || intact.back().hour != hour.hour) {
            intact.push_back(hour);
        }
        for (const ChosenCell& cell : own) {
            priced.push_back(
                {cell, result.failed() ? AcRepair{{AcCellStatus::unsolved}} : in.get<AcRepair>()});
        }
    };
    run.fan_out(
        {std::ssize(tasks), std::ssize(tasks), "groups of AC cells", 1},
        [&](std::int64_t task) { return price_cells(study, tasks[task]); }, take);
    AcRiskBrief brief;
    on_first_rank([&] {
        write_ac_cells(run.result(), study, priced, intact);
        brief = ac_brief(study, priced, intact.size());
    });
    run.end_phase("ac");
    return brief;
}

} // namespace gridrisk
