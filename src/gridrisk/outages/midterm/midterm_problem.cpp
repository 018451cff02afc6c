#include "gridrisk/outages/midterm/midterm_problem.hpp"

namespace gridrisk::outages {

MidtermCosts& MidtermCosts::operator+=(const MidtermCosts& other) {
    failure += other.failure;
    repair += other.repair;
    outage += other.outage;
    work += other.work;
    return *this;
}

std::vector<double> stair_rates(const Weibull& weibull, double age_years, int block_hours, int blocks) {
    const double block_years = block_hours / hours_per_year;
    const auto hazard_before = [&](int block) {
        return weibull.cumulative_hazard(age_years + block * block_years);
    };
    std::vector<double> rates(blocks);
    for (int block = 0; block < blocks; ++block) {
        rates[block] = (hazard_before(block + 1) - hazard_before(block)) / block_years;
    }
    return rates;
}

MidtermProblem::MidtermProblem(MidtermData data, std::vector<std::vector<double>> outage_cost)
    : data_(std::move(data)), outage_cost_(std::move(outage_cost)) {
    for (int mode = 0; mode < mode_count(); ++mode) {
        const auto failures_from = [&](double age_years) {
            std::vector<double> rates =
                stair_rates(data_.modes[mode].weibull, age_years, data_.block_hours, block_count());
            for (double& rate : rates) {
                rate *= data_.block_hours / hours_per_year;
            }
            return rates;
        };
        Tables& own = modes_.emplace_back();
        own.left_alone = failures_from(data_.modes[mode].age_years);
        own.after_task = failures_from(0);
        own.allowed.assign(block_count(), 1);
        for (int block = 0; block < block_count(); ++block) {
            own.cost_of_failure.push_back(costs_at(mode, block, 1, false).total());
            own.cost_with_task.push_back(costs(mode, block, block).total());
        }
    }
}

MidtermCosts MidtermProblem::costs_at(int mode, int block, double failures, bool has_task) const {
    const AssetMode& own = data_.modes[mode];
    const double labour_price = data_.blocks[block].labour_price;
    const double probability = failures * data_.lead_time_hours / data_.block_hours;
    const double rise = outage_cost_[own.asset][block];
    return {.failure = probability * rise,
            .repair = failures * own.repair.cost(labour_price),
            .outage = has_task ? (1 - probability) * rise * own.task_hours / data_.block_hours : 0,
            .work = has_task ? own.task.cost(labour_price) : 0};
}

MidtermCosts MidtermProblem::costs(int mode, int last, int block) const {
    return costs_at(mode, block, failures(mode, last, block), last == block);
}

MidtermCosts costs_of(const MidtermProblem& problem, const MidtermPlan& plan) {
    MidtermCosts sum;
    for (int mode = 0; mode < problem.mode_count(); ++mode) {
        problem.follow(plan[mode], [&](int last, int block) { sum += problem.costs(mode, last, block); });
    }
    return sum;
}

} // namespace gridrisk::outages
