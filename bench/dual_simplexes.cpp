// Gives the same LPs to both dual simplexes: `HourLp`, of the unit commitment, and `DualSimplex`, of hourly
// risk.
//
//     dual_simplexes STUDY [HOURS]
//
// The study's first hours are committed, and each LP is one of those hours with one unit switched. Reserves,
// ramps and feasibility cuts are left out, because `DualSimplex` cannot express them. Exits 1 if the two
// disagree on a cost.
//
// If the study has reserves, two more rows time `HourLp` with them against a lower bound for `DualSimplex`:
// it gets the extra columns that reserve rows need, but is spared the rows.

#include "gridrisk/commands/commands.hpp"
#include "gridrisk/commitment/hour_model.hpp"
#include "gridrisk/commitment/solvers.hpp"
#include "gridrisk/commitment/system_problem.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/dispatch/hourly_dispatcher.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/risk/risk_engine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <iostream>
#include <limits>
#include <stdexcept>
#include <utility>

namespace gridrisk {
namespace {

/// The cost of each LP, and the least processor time that they took in several runs.
struct Timing {
    std::vector<double> costs;
    double seconds = std::numeric_limits<double>::infinity();
};

template <class Solve>
Timing timed(Solve solve) {
    Timing timing;
    for (int run = 0; run < 7; ++run) {
        timing.costs.clear();
        const std::clock_t start = std::clock();
        solve(timing.costs);
        timing.seconds = std::min(timing.seconds, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    return timing;
}

PowerSystem within_both_models(PowerSystem system, bool has_reserves) {
    if (!has_reserves) {
        system.reserves.clear();
    }
    system.calendar.clear();
    system.network.interfaces.clear();
    system.rules = {.commitment = CommitmentMethod::scheduled,
                    .lost_load_price = system.rules.lost_load_price,
                    .spill_price = system.rules.spill_price,
                    .rating_after_outage = Rating::a};
    for (Generator& generator : system.network.generators) {
        if (generator.unit) {
            generator.unit->initial.reset();
        }
    }
    return system;
}

/// The system for `DualSimplex`, and the generators in it that make up each unit.
struct Columns {
    PowerSystem system;
    std::vector<std::vector<GeneratorIndex>> of_unit;
};

/// `DualSimplex` gives all segments of an offer one column. The steps of a unit that holds reserve differ in
/// their coefficients in the reserve rows, so each needs a column of its own. `real` has the study's own
/// steps.
Columns columns_of(const PowerSystem& system, const std::vector<UnitOffers>& real) {
    Columns columns{system, {}};
    PerGenerator<Generator>& generators = columns.system.network.generators;
    for (const GeneratorIndex unit : system.network.generators.indices()) {
        std::vector<GeneratorIndex>& parts = columns.of_unit.emplace_back(1, unit);
        const Offer& offer = real[position(unit)].offer(0, UnitOffers::full);
        if (offer.holds.empty() || system.profiles.of_generator[unit] != Profiles::none) {
            continue;
        }
        generators[unit].max_mw = offer.base_mw;
        generators[unit].cost = {{}, {{offer.base_mw, offer.base_cost}}};
        for (const OfferStep& step : offer.steps) {
            Generator part = generators[unit];
            part.min_mw = 0;
            part.max_mw = step.width_mw;
            part.cost = {{}, {{0, 0}, {step.width_mw, step.price * step.width_mw}}};
            parts.push_back(GeneratorIndex{generators.count()});
            generators.push_back(part);
            columns.system.profiles.of_generator.push_back(Profiles::none);
        }
    }
    columns.system.commitment = {generators.count(), OnOff(generators.size() * system.profiles.hours)};
    return columns;
}

class Comparison {
public:
    /// With `has_reserves`, `HourLp` solves the study's LP with its reserve rows, and `DualSimplex` gets the
    /// columns that those rows would need, but not the rows.
    Comparison(const PowerSystem& system, int hours, bool has_reserves)
        : system_(within_both_models(system, has_reserves)), hours_(hours),
          problem_(SystemProblems(system_, setup_, {0, hours}).make({0, hours})),
          offers_(unit_offers(problem_, ReserveModel::steady)), columns_(columns_of(system_, offers_)),
          model_(columns_.system) {
        const std::vector<OnOff> on = commit_fast(problem_, 0).dispatch.schedule.on;
        for (int hour = 0; hour < hours; ++hour) {
            hour_models_.emplace_back(problem_, offers_, hour,
                                      column(on, [&](const OnOff& of_unit) { return of_unit[hour]; }));
            for (int unit = 0; unit < problem_.unit_count(); ++unit) {
                if (on[unit][hour] != 0) {
                    switch_unit(hour, unit);
                }
            }
        }
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            if (!model_.offers.all_of_generator(columns_.of_unit[unit].back()).empty()) {
                units_.push_back(unit);
            }
        }
        for (int line = 0; line < model_.ptdf.lines(); ++line) {
            if (std::isfinite(model_.normal_limit_mw[line])) {
                limited_lines_.push_back(line);
            }
        }
    }

    // A trial, as the local search makes it: from the hour's optimal basis, within the limits watched so far.

    Timing trials_by_hour_lp() const {
        return timed([&](std::vector<double>& costs) {
            for (const HourModel& hour : hour_models_) {
                for (const int unit : units_) {
                    costs.push_back(hour.cost_with(unit, 1 - hour.level(unit)));
                }
            }
        });
    }

    Timing trials_by_dual_simplex() {
        std::vector<TrialHour> hours;
        HourlyDispatcher dispatcher(model_, model_.normal_limit_mw, {});
        for (int hour = 0; hour < hours_; ++hour) {
            require_optimal(dispatcher.solve(hour, {}));
            hours.push_back(
                {dispatcher.dispatch(), dispatcher.basis(), switched_units(dispatcher.dispatch())});
        }
        DualSimplex simplex(model_, model_.normal_limit_mw);
        return timed([&](std::vector<double>& costs) {
            for (TrialHour& hour : hours) {
                for (SwitchedUnit& switched : hour.switched) {
                    costs.push_back(trial(simplex, hour, switched));
                }
            }
        });
    }

    // A change that is carried out, within all limits, and then undone: two LPs.

    Timing changes_by_hour_lp() const {
        return timed([&](std::vector<double>& costs) {
            for (HourModel hour : hour_models_) {
                for (const int unit : units_) {
                    for (int turn = 0; turn < 2; ++turn) {
                        hour.set_level(unit, 1 - hour.level(unit));
                        costs.push_back(hour.cost());
                    }
                }
            }
        });
    }

    Timing changes_by_dual_simplex() {
        return timed([&](std::vector<double>& costs) {
            HourlyDispatcher dispatcher(model_, model_.normal_limit_mw, {});
            for (int hour = 0; hour < hours_; ++hour) {
                for (const int unit : units_) {
                    for (int turn = 0; turn < 2; ++turn) {
                        switch_unit(hour, unit);
                        require_optimal(dispatcher.solve(hour, {}));
                        costs.push_back(dispatcher.dispatch().cost);
                    }
                }
            }
        });
    }

    // Hourly risk's own work: the consequence of losing each unit in each hour.

    Timing contingencies_by_hour_lp() const {
        return timed([&](std::vector<double>& costs) {
            for (const HourModel& intact : hour_models_) {
                HourModel hour = intact;
                for (const int unit : units_) {
                    if (intact.level(unit) == UnitOffers::off) {
                        costs.push_back(intact.cost());
                        continue;
                    }
                    hour.set_level(unit, UnitOffers::off);
                    costs.push_back(std::max(hour.cost(), intact.cost()));
                    hour = intact;
                }
            }
        });
    }

    Timing contingencies_by_dual_simplex() const {
        const std::vector<Contingency> list = column(units_, [&](int unit) {
            return Contingency{{}, {}, {{}, columns_.of_unit[unit]}};
        });
        const RiskEngine engine(columns_.system, list);
        return timed([&](std::vector<double>& costs) {
            const RiskBlock block = engine.assess({0, hours_});
            for (std::size_t cell = 0; cell < block.consequence.size(); ++cell) {
                costs.push_back(block.base_cost[cell / list.size()] + block.consequence[cell]);
            }
        });
    }

private:
    struct SwitchedOffer {
        int offer = 0;
        OfferState state;
        int breakpoint = no_breakpoint;
    };
    /// A unit's offers once it is switched, and what that adds to the hour's constant cost.
    struct SwitchedUnit {
        std::vector<SwitchedOffer> offers;
        double added_cost = 0;
    };
    struct TrialHour {
        OfferDispatch dispatch;
        std::shared_ptr<const Basis> basis;
        std::vector<SwitchedUnit> switched;
    };

    static void require_optimal(DispatchStatus status) {
        if (status != DispatchStatus::optimal) {
            throw std::runtime_error("an hour has no dispatch within the ratings");
        }
    }

    void switch_unit(int hour, int unit) {
        Commitment& commitment = columns_.system.commitment;
        for (const GeneratorIndex part : columns_.of_unit[unit]) {
            commitment.on[hour * commitment.generators + position(part)] ^= 1U;
        }
    }

    std::vector<SwitchedUnit> switched_units(const OfferDispatch& dispatch) {
        return column(units_, [&](int unit) {
            std::vector<OfferState> states = dispatch.offers;
            switch_unit(dispatch.hour, unit);
            SwitchedUnit switched{
                {}, model_.offers.set_ranges(dispatch.hour, {}, states) - dispatch.constant_cost};
            switch_unit(dispatch.hour, unit);
            for (const GeneratorIndex part : columns_.of_unit[unit]) {
                for (const int offer : model_.offers.all_of_generator(part)) {
                    switched.offers.push_back({offer, states[offer]});
                }
            }
            return switched;
        });
    }

    double trial(DualSimplex& simplex, TrialHour& hour, SwitchedUnit& switched) const {
        OfferDispatch& dispatch = hour.dispatch;
        const auto swap_offers = [&] {
            for (SwitchedOffer& each : switched.offers) {
                std::swap(dispatch.offers[each.offer], each.state);
                std::swap(dispatch.breakpoint[each.offer], each.breakpoint);
            }
        };
        swap_offers();
        simplex.start_from(*hour.basis, Origin(dispatch));
        const int balances = model_.islands.count();
        for (const int row : std::span(hour_models_[dispatch.hour].watched()).subspan(balances)) {
            simplex.watch(limited_lines_[row - balances]);
        }
        require_optimal(simplex.optimise());
        const double cost = dispatch.cost + switched.added_cost + simplex.added_cost_and_load_lost().first;
        swap_offers();
        return cost;
    }

    PowerSystem system_;
    CommitmentSetup setup_;
    int hours_;
    CommitmentProblem problem_;
    std::vector<UnitOffers> offers_;
    Columns columns_;
    DispatchModel model_;
    std::vector<HourModel> hour_models_;
    std::vector<int> units_;         ///< Those that can produce.
    std::vector<int> limited_lines_; ///< The lines of the PTDF that have a row in `HourLp`.
};

/// Whether each cost of `first` is at most that of `second`, to the tolerance of hourly risk's references.
bool at_most(const std::vector<double>& first, const std::vector<double>& second) {
    return std::ranges::equal(
        first, second, [](double cost, double other) { return cost <= other + 0.5 + 1e-5 * std::abs(cost); });
}

bool equal(const Timing& first, const Timing& second) {
    return at_most(first.costs, second.costs) && at_most(second.costs, first.costs);
}

void print_row(const char* work, const Timing& hour_lp, const Timing& dual_simplex) {
    const double to_microseconds = 1e6 / static_cast<double>(hour_lp.costs.size());
    fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.2f} |\n", work, hour_lp.costs.size(),
               hour_lp.seconds * to_microseconds, dual_simplex.seconds * to_microseconds,
               hour_lp.seconds / dual_simplex.seconds);
}

bool run(const PowerSystem& system, int hours) {
    Comparison lps(system, hours, false);
    const std::pair contingencies{lps.contingencies_by_hour_lp(), lps.contingencies_by_dual_simplex()};
    const std::pair trials{lps.trials_by_hour_lp(), lps.trials_by_dual_simplex()};
    const std::pair changes{lps.changes_by_hour_lp(), lps.changes_by_dual_simplex()};
    fmt::print(
        "| Work | LPs | HourLp, us each | DualSimplex, us each | Ratio |\n|---|---:|---:|---:|---:|\n");
    print_row("Unit contingency", contingencies.first, contingencies.second);
    print_row("Trial", trials.first, trials.second);
    print_row("Change", changes.first, changes.second);
    if (!system.reserves.empty()) {
        Comparison real(system, hours, true);
        print_row("Trial, with reserves", real.trials_by_hour_lp(), real.trials_by_dual_simplex());
        print_row("Change, with reserves", real.changes_by_hour_lp(), real.changes_by_dual_simplex());
    }

    // A trial is a relaxation of the change. That of `DualSimplex` also holds the rows that its basis binds,
    // which `HourLp` need not watch in a degenerate hour.
    std::vector<double> exact;
    for (std::size_t lp = 0; lp < changes.first.costs.size(); lp += 2) {
        exact.push_back(changes.first.costs[lp]);
    }
    const bool agree =
        equal(contingencies.first, contingencies.second) && equal(changes.first, changes.second) &&
        at_most(trials.first.costs, trials.second.costs) && at_most(trials.second.costs, exact);
    fmt::print("\nThe costs {}.\n", agree ? "agree" : "DIFFER");
    return agree;
}

} // namespace
} // namespace gridrisk

int main(int argc, char** argv) try {
    using namespace gridrisk;
    if (argc < 2 || argc > 3) {
        std::cerr << "usage: dual_simplexes STUDY [HOURS]\n";
        return 2;
    }
    const MpiSession session;
    const Study study = load_study(argv[1]);
    const int hours = std::clamp(argc == 3 ? std::stoi(argv[2]) : 96, 1, study.system.profiles.hours);
    return run(study.system, hours) ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << "dual_simplexes: " << error.what() << '\n';
    return 2;
}
