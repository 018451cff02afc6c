#pragma once

#include "gridrisk/opf/scopf_problem.hpp"
#include "gridrisk/parallel/bytes.hpp"

namespace gridrisk {

/// The optimum of the base state together with the states after some contingencies, its members.
struct MasterSolution {
    struct Member {
        OpfPoint point;
        std::vector<BindingLimit> limits; ///< That bind; none if it costs nothing.
        double slack_pu = 0;              ///< The sum of its slacks.
    };

    /// Its objective is without the price of violations, and its LMPs are for load in every state.
    OpfSolution base;
    std::vector<Member> members;
};

MasterSolution solve_master(const ScopfProblem& problem, std::span<const int> members,
                            const SecurityRelaxation& relaxation = {});

/// Of active or reactive power, in size.
double largest_lmp(const OpfPoint& point);

/// The least summed violation after one contingency that any dispatch leaves, in p.u.; NaN if the solve
/// fails. It may stop at any value within the tolerance.
double least_violation_pu(const ScopfProblem& problem, const AcOutage& contingency);

/// Options for a program whose objective is its summed violation, and which has done once that is nothing.
InteriorOptions until_feasible(const ScopfProblem& problem);

void put_point(ByteWriter& out, const OpfPoint& point);
OpfPoint get_point(ByteReader& in);
void put_master(ByteWriter& out, const MasterSolution& master);
MasterSolution get_master(ByteReader& in);

} // namespace gridrisk
