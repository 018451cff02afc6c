// Gives the same LPs to both dual simplexes: `HourLp`, of the unit commitment, and `DualSimplex`, of hourly
// risk.
//
//     dual_simplexes STUDY [HOURS]
//
// The study's first hours are committed, and each LP is one of those hours with one unit switched. Reserves,
// ramps and feasibility cuts are left out, because `DualSimplex` cannot express them. Exits 1 if the two
// disagree on a cost.

#include "gridrisk/commitment/hour_model.hpp"
#include "gridrisk/commitment/solvers.hpp"
#include "gridrisk/commitment/system_problem.hpp"
#include "gridrisk/core/column.hpp"
#include "gridrisk/dispatch/hourly_dispatcher.hpp"
#include "gridrisk/parallel/mpi_session.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "gridrisk/study/study.hpp"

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
    for (int run = 0; run < 3; ++run) {
        timing.costs.clear();
        const std::clock_t start = std::clock();
        solve(timing.costs);
        timing.seconds = std::min(timing.seconds, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    return timing;
}

PowerSystem within_both_models(PowerSystem system) {
    system.reserves.clear();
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
    const std::size_t units = system.network.generators.size();
    system.commitment = {static_cast<int>(units), OnOff(units * system.profiles.hours)};
    return system;
}

class Comparison {
public:
    Comparison(const PowerSystem& system, int hours)
        : system_(within_both_models(system)), hours_(hours),
          problem_(SystemProblems(system_, setup_, {0, hours}).make({0, hours})),
          offers_(unit_offers(problem_, ReserveModel::steady)), model_(system_) {
        const std::vector<OnOff> on = commit_fast(problem_, 0).dispatch.schedule.on;
        for (int hour = 0; hour < hours; ++hour) {
            const Levels levels = column(on, [&](const OnOff& of_unit) { return of_unit[hour]; });
            std::ranges::copy(levels, &is_on(hour, 0));
            hour_models_.emplace_back(problem_, offers_, hour, levels);
        }
        for (int unit = 0; unit < problem_.unit_count(); ++unit) {
            if (!model_.offers.all_of_generator(GeneratorIndex{unit}).empty()) {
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
                {dispatcher.dispatch(), dispatcher.basis(), switched_offers(dispatcher.dispatch())});
        }
        DualSimplex simplex(model_, model_.normal_limit_mw);
        return timed([&](std::vector<double>& costs) {
            for (TrialHour& hour : hours) {
                for (const SwitchedOffer& switched : hour.switched) {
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
                        is_on(hour, unit) ^= 1U;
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
        const std::vector<Contingency> list = column(units_, [](int unit) {
            return Contingency{{}, {}, {{}, {GeneratorIndex{unit}}}};
        });
        const RiskEngine engine(system_, list);
        return timed([&](std::vector<double>& costs) {
            const RiskBlock block = engine.assess({0, hours_});
            for (std::size_t cell = 0; cell < block.consequence.size(); ++cell) {
                costs.push_back(block.base_cost[cell / list.size()] + block.consequence[cell]);
            }
        });
    }

private:
    /// A unit's offer once it is switched, and what that adds to the hour's constant cost.
    struct SwitchedOffer {
        int offer = 0;
        OfferState state;
        double added_cost = 0;
    };
    struct TrialHour {
        OfferDispatch dispatch;
        std::shared_ptr<const Basis> basis;
        std::vector<SwitchedOffer> switched;
    };

    static void require_optimal(DispatchStatus status) {
        if (status != DispatchStatus::optimal) {
            throw std::runtime_error("an hour has no dispatch within the ratings");
        }
    }

    std::uint8_t& is_on(int hour, int unit) {
        return system_.commitment.on[hour * problem_.units.size() + unit];
    }

    std::vector<SwitchedOffer> switched_offers(const OfferDispatch& dispatch) {
        return column(units_, [&](int unit) {
            std::vector<OfferState> states = dispatch.offers;
            is_on(dispatch.hour, unit) ^= 1U;
            const double constant_cost = model_.offers.set_ranges(dispatch.hour, {}, states);
            is_on(dispatch.hour, unit) ^= 1U;
            const int offer = model_.offers.all_of_generator(GeneratorIndex{unit}).front();
            return SwitchedOffer{offer, states[offer], constant_cost - dispatch.constant_cost};
        });
    }

    double trial(DualSimplex& simplex, TrialHour& hour, const SwitchedOffer& switched) const {
        OfferDispatch& dispatch = hour.dispatch;
        const OfferState state = std::exchange(dispatch.offers[switched.offer], switched.state);
        const int breakpoint = std::exchange(dispatch.breakpoint[switched.offer], no_breakpoint);
        simplex.start_from(*hour.basis, Origin(dispatch));
        const int balances = model_.islands.count();
        for (const int row : std::span(hour_models_[dispatch.hour].watched()).subspan(balances)) {
            simplex.watch(limited_lines_[row - balances]);
        }
        require_optimal(simplex.optimise());
        const double cost = dispatch.cost + switched.added_cost + simplex.added_cost_and_load_lost().first;
        dispatch.offers[switched.offer] = state;
        dispatch.breakpoint[switched.offer] = breakpoint;
        return cost;
    }

    PowerSystem system_;
    CommitmentSetup setup_;
    int hours_;
    CommitmentProblem problem_;
    std::vector<UnitOffers> offers_;
    DispatchModel model_;
    std::vector<HourModel> hour_models_;
    std::vector<int> units_;         ///< Those that can produce.
    std::vector<int> limited_lines_; ///< The lines of the PTDF that have a row in `HourLp`.
};

/// Prints a row of the table. Returns whether the costs agree, to the tolerance of hourly risk's references.
bool compare(const char* work, const Timing& hour_lp, const Timing& dual_simplex) {
    int different = 0;
    for (std::size_t lp = 0; lp < hour_lp.costs.size(); ++lp) {
        const double cost = hour_lp.costs[lp];
        different += std::abs(cost - dual_simplex.costs[lp]) <= 0.5 + 1e-5 * std::abs(cost) ? 0 : 1;
    }
    const double to_microseconds = 1e6 / static_cast<double>(hour_lp.costs.size());
    fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.1f} | {} |\n", work, hour_lp.costs.size(),
               hour_lp.seconds * to_microseconds, dual_simplex.seconds * to_microseconds,
               hour_lp.seconds / dual_simplex.seconds, different);
    return different == 0;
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
    Comparison lps(study.system,
                   std::clamp(argc == 3 ? std::stoi(argv[2]) : 96, 1, study.system.profiles.hours));
    fmt::print("| Work | LPs | HourLp, us each | DualSimplex, us each | Ratio | Costs that differ |\n"
               "|---|---:|---:|---:|---:|---:|\n");
    bool agree = compare("Commitment: trial", lps.trials_by_hour_lp(), lps.trials_by_dual_simplex());
    agree = compare("Commitment: change", lps.changes_by_hour_lp(), lps.changes_by_dual_simplex()) && agree;
    agree = compare("Risk: unit contingency", lps.contingencies_by_hour_lp(),
                    lps.contingencies_by_dual_simplex()) &&
            agree;
    return agree ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << "dual_simplexes: " << error.what() << '\n';
    return 2;
}
