#pragma once

#include "gridrisk/dispatch/operating_point.hpp"
#include "gridrisk/dispatch/plain_islands.hpp"
#include "gridrisk/grid/power_system.hpp"
#include "gridrisk/numeric/linear_program.hpp"

#include <optional>

namespace gridrisk::plain {

constexpr int absent = -1;

/// A constant plus a weighted sum of an LP's columns.
struct Sum {
    struct Term {
        int column = 0;
        double weight = 1;
    };

    double constant = 0;
    std::vector<Term> terms{};

    double value(const LpSolution& solution) const;
};

/// Adds the row `least` <= sum <= `greatest`, and returns its index.
int add_row(LinearProgram& program, const Sum& sum, double least, double greatest);

/// All that the flows depend on, beside which branches are closed.
struct Controls {
    PerBus<Sum> injection_mw;
    PerBranch<Sum> shift_rad;
};

/// Where one state of the network stands in an LP.
struct NetworkState {
    PerBus<int> balance_row;    ///< Its dual is the price of load. `absent` where de-energised.
    PerBranch<int> flow_column; ///< `absent` where open or de-energised.
};

/// Whether the injections of each island must sum to 0, or are known to.
enum class Balance { enforced, given };

/// Adds angles, flows and their equations; and, given a rating, the limits of branches and interfaces.
NetworkState add_network(LinearProgram& program, const Network& network, const LiveNetwork& live,
                         const Controls& controls, std::optional<Rating> rating, Balance balance);

/// Infinite for a branch that is unrated or not monitored.
double rating_mw(const Branch& branch, Rating rating);

double load_mw(const PowerSystem& system, int hour, BusIndex bus);

/// The DC flows after a contingency with no redispatch; nothing if the equations have no solution. Parts that
/// are cut off are de-energised, and links and shifters keep their settings. What an island is then short of,
/// or has too much of, is made up by its running units in proportion to their output; without any, by its
/// served loads.
std::optional<PerBranch<double>> flows_without_redispatch(const PowerSystem& system, int hour,
                                                          const Outage& outage, const OperatingPoint& intact);

/// The most by which a flow exceeds a limit that holds after a contingency, on a branch or an interface; or
/// 0.
double worst_excess_mw(const PowerSystem& system, const PerBranch<double>& flow_mw);

/// `Severity::overload` of these flows.
double overload_severity(const PowerSystem& system, const PerBranch<double>& flow_mw);

} // namespace gridrisk::plain
