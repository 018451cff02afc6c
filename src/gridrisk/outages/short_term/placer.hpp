#pragma once

// Chooses start hours (Abiri-Jahromi et al., 2013, equations 34 and 35) by what each hour would cost with
// each set of branches out, under the commitment of the block without maintenance. An hour is blocked if a
// contingency cannot be met in it under any commitment.

#include "gridrisk/commitment/unit_offers.hpp"
#include "gridrisk/outages/short_term/secure_block.hpp"

namespace gridrisk::outages {

/// A task within its block.
struct BlockTask {
    Branches branches;
    int hours = 0;
    std::vector<int> starts; ///< That it may have, rising, from the block's first hour.

    static auto members(auto& self) { return std::tie(self.branches, self.hours, self.starts); }
};

/// A start for each task.
using Placement = std::vector<int>;

/// By hour. A negative start leaves its task out.
std::vector<Branches> branches_out(std::span<const BlockTask> tasks, const Placement& placement, int hours);

/// A task that has no secure window.
struct Refusal {
    enum class Kind : std::int32_t { no_working_hours, alone, beside_others };

    int task = 0;
    Kind kind = Kind::alone;
    SecurityViolation violation = {}; ///< The worst in the window that has the fewest blocked hours.
};

class Placer {
public:
    /// An hour with some branches out.
    struct Cell {
        double cost = 0;
        std::optional<SecurityViolation> blocked;
        std::vector<int> watched; ///< The rows that its dispatch needed.
    };

    /// It changes what is out in the block's hours as it goes. The block must outlive it.
    Placer(SecureBlock& block, const std::vector<OnOff>& on);

    const Cell& cell(int hour, const Branches& out);
    void block_hour(const Branches& out, const SecurityViolation& violation);
    /// Whether none of its hours is blocked.
    bool is_open(std::span<const BlockTask> tasks, const Placement& placement);

    /// Drops the task's starts that are not secure even with no other task. If none is left, it says why.
    std::optional<Refusal> narrow(BlockTask& task);
    /// The cheapest placement that it finds. With none, `refusal` names the task that did not fit.
    std::optional<Placement> place(std::span<const BlockTask> tasks, Refusal& refusal);
    /// `best`, and then placements that move one task well away, the cheapest first.
    std::vector<Placement> alternatives(std::span<const BlockTask> tasks, const Placement& best, int count);

private:
    struct Window {
        int blocked_hours = 0;
        double rise = 0;
        int start = 0;
        SecurityViolation worst = {};
    };
    struct Attempt;

    Cell evaluate(int hour, const Branches& out);
    std::optional<SecurityViolation> added_shedding(int hour, const Branches& out);
    /// Of one task beside the others that are placed, the best first.
    std::vector<Window> windows(std::span<const BlockTask> tasks, Placement placement, int task);
    bool extend(Attempt& attempt, std::size_t depth);
    void polish(std::span<const BlockTask> tasks, Placement& placement);

    SecureBlock& block_;
    std::vector<UnitOffers> offers_;
    Schedule schedule_;
    std::vector<Levels> levels_; ///< By unit.
    std::map<Branches, std::vector<std::optional<Cell>>> cells_;
};

} // namespace gridrisk::outages
