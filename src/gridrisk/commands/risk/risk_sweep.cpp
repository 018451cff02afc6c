#include "gridrisk/commands/risk/risk_sweep.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/commands/risk/risk_result.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/commands/risk/ac_risk.hpp"
#include "gridrisk/commands/commit/commit_sweep.hpp"
#include "gridrisk/study/load/study_years.hpp"
#include "gridrisk/commands/risk/outage_risks.hpp"
#include "gridrisk/commands/risk/pair_screen.hpp"
#include "gridrisk/commands/commit/engine_pool.hpp"
#include "gridrisk/commands/sweep/point_years.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace gridrisk {
namespace {

/// A point's sums over the years so far.
struct PointSums {
    OutageRisks outages;
    Severity severity = Severity::cost;
    Expectation expected;
    std::int64_t failed_cells = 0;
    std::string failure;

    Outcomes outcomes() const {
        const std::string risk_units = severity_words(severity).risk_units;
        return {{{"total_risk", risk_units, expected.total_risk},
                 {"production_cost", "$", expected.production_cost},
                 {"failed", "1", static_cast<double>(failed_cells)},
                 {"expected_cost", "$", expected.expected_cost(severity)},
                 {"energy_not_served_mwh", "MWh", expected.expected_energy_not_served_mwh(severity)}},
                {{"cumulative", risk_units, outages.names, outages.risks}},
                failure};
    }
};

/// What a point's outage rates make of the cells.
struct Weights {
    Weights(const DispatchRules& rules, std::span<const Contingency> contingencies)
        : probability(column(contingencies, &Contingency::probability)),
          share(emergency_shares(rules, contingencies)) {}

    std::vector<double> probability;
    std::vector<double> share; ///< Of each repair, that is an emergency.
};

/// One year's cells, solved once and weighed for each of several points. The sums run in the order of
/// `RiskResultWriter`'s, so that they agree to the bit.
class YearAssessment {
public:
    YearAssessment(std::shared_ptr<const ModelledStudy> model, HourRange hours, std::vector<Weights> weights)
        : model_(std::move(model)),
          layout_{model_->study.system, model_->study.contingencies, hours, model_->engine->block_hours()},
          weights_(std::move(weights)),
          sums_(weights_.size(), {std::vector<double>(layout_.contingencies.size())}) {}

    void add_production_cost(double cost) { production_cost_ += cost; }

    Stage stage() {
        return {layout_.block_count(), [this](std::int64_t block) { return assess(block); },
                [this](const TaskResult& block) { take(block); }};
    }

    void add_to(PointSums& sums, std::size_t variant) const {
        const Sums& own = sums_[variant];
        sums.severity = layout_.system.rules.severity;
        sums.outages.add(layout_.contingencies, own.cumulative);
        Expectation year = own.beside_risk;
        year.total_risk = std::accumulate(own.cumulative.begin(), own.cumulative.end(), 0.0);
        year.production_cost = model_->study.has_costs ? production_cost_ : std::nan("");
        sums.expected += year;
        sums.failed_cells += own.failed_cells;
        if (sums.failure.empty() && !own.first_failure.empty()) {
            sums.failure =
                "cells with no value are left out of the sums; the first is in " + own.first_failure;
        }
    }

    std::int64_t solved() const { return solved_; }
    std::size_t bytes() const {
        return model_->bytes() + 8 * sizeof(double) * weights_.size() * layout_.contingencies.size();
    }

private:
    struct Sums {
        std::vector<double> cumulative;
        Expectation beside_risk{};
        std::int64_t failed_cells = 0;
        std::string first_failure{};
    };

    Bytes assess(std::int64_t index) const {
        RepairParts parts = model_->engine->assess_parts(layout_.block(index));
        ByteWriter out;
        out.put(std::accumulate(
            parts.lasting.begin(), parts.lasting.end(), parts.first.counts.solved,
            [](std::int64_t sum, const LastingCells& cells) { return sum + cells.block.counts.solved; }));
        out.put_list(parts.first.base_cost);
        RiskBlock block;
        for (std::size_t at = 0; at < weights_.size(); ++at) {
            const Weights& weights = weights_[at];
            if (at == 0 || (!parts.lasting.empty() && weights.share != weights_[at - 1].share)) {
                const bool is_needed_again = !parts.lasting.empty() && at + 1 < weights_.size();
                block = over_repairs(is_needed_again ? parts.first : std::exchange(parts.first, {}),
                                     parts.lasting, weights.share);
            }
            const BlockSums sums = sum_block(block, weights.probability);
            out.put_list(block.failed);
            out.put_list(sums.risk_by_contingency);
            out.put(sums.beside_risk);
        }
        return std::move(out).finish();
    }

    void take(const TaskResult& block) {
        const std::int64_t outages = std::ssize(layout_.contingencies);
        if (block.failed()) {
            const HourRange hours = layout_.block(block.report.task);
            for (Sums& sums : sums_) {
                note_failure(sums, hours.first, "error: " + block.reason(), hours.count * outages);
            }
            return;
        }
        ByteReader in(block.bytes);
        solved_ += in.get<std::int64_t>();
        for (const double cost : in.get_list<double>()) {
            production_cost_ += std::isnan(cost) ? 0 : cost;
        }
        for (Sums& sums : sums_) {
            for (const FailedCell& cell : in.get_list<FailedCell>()) {
                const bool is_intact = cell.contingency == FailedCell::intact;
                note_failure(sums, cell.hour,
                             (is_intact ? "intact" : layout_.contingencies[cell.contingency].name) +
                                 (cell.status == DispatchStatus::infeasible ? ", infeasible" : ", unsolved"),
                             is_intact ? outages : 1);
            }
            std::ranges::transform(sums.cumulative, in.get_list<double>(), sums.cumulative.begin(),
                                   std::plus());
            sums.beside_risk += in.get<Expectation>();
        }
    }

    void note_failure(Sums& sums, int hour, const std::string& what, std::int64_t cells) const {
        sums.failed_cells += cells;
        if (sums.first_failure.empty()) {
            sums.first_failure = "year " + std::to_string(model_->study.years.front().number) + ", hour " +
                                 std::to_string(hour + 1) + ": " + what;
        }
    }

    std::shared_ptr<const ModelledStudy> model_;
    RiskLayout layout_;
    std::vector<Weights> weights_;
    std::vector<Sums> sums_;
    double production_cost_ = 0;
    std::int64_t solved_ = 0;
};

/// Its points differ in their outage rates alone, so they share each year's stages. They take turns instead
/// if the rates also decide which pairs of branches are studied.
class RiskJob : public SweepJob {
public:
    RiskJob(std::vector<PointInput> points, EnginePool& engines)
        : points_(std::move(points)), engines_(engines), years_(points_.front()), sums_(points_.size()) {}

    std::optional<Stage> next_stage(const Bytes& handed) override {
        if (!study_) {
            end_year();
            study_ = next_year();
        } else if (!commitment_) {
            add_screened_pairs(*study_, handed);
        }
        if (!study_) {
            return std::nullopt;
        }
        const HourRange hours = parse_hours(points_.front().hours, *study_);
        if (std::optional<Stage> stage = commit(hours, handed)) {
            return stage;
        }
        if (!study_->pair_candidates.empty()) {
            served_ = 1;
            return pair_screen_stage(*study_, hours);
        }
        std::vector<Weights> weights = weigh(*study_);
        year_ = std::make_unique<YearAssessment>(engines_.model(std::move(*study_), work_), hours,
                                                 std::move(weights));
        year_->add_production_cost(std::exchange(switching_cost_, 0));
        study_.reset();
        return year_->stage();
    }

    std::vector<Outcomes> outcomes() const override { return column(sums_, &PointSums::outcomes); }
    WorkCounts work() const override { return work_; }
    std::size_t bytes() const override { return study_ ? commitment_bytes(*study_) : year_->bytes(); }

private:
    /// Nothing once the year has the schedule that it needs.
    std::optional<Stage> commit(HourRange hours, const Bytes& handed) {
        const PowerSystem& system = study_->system;
        if (system.rules.commitment != CommitmentMethod::scheduled || !system.commitment.on.empty()) {
            return std::nullopt;
        }
        if (!commitment_) {
            commitment_ = std::make_unique<CommitmentStages>(*study_, hours, points_[first_]);
        }
        std::optional<Stage> stage = commitment_->next_stage(handed);
        if (!stage) {
            switching_cost_ = commitment_->switching_cost();
            commitment_.reset();
        }
        return stage;
    }

    std::optional<Study> next_year() {
        std::optional<Study> study = years_.next();
        first_ += study ? 0 : served_;
        if (!study && first_ < points_.size()) {
            succeed_or_fail_together([&] { years_ = PointYears(points_[first_]); });
            study = years_.next();
        }
        return study;
    }

    /// Leaves the study with the longest of its points' repairs, so that its parts serve them all.
    std::vector<Weights> weigh(Study& first) {
        std::vector<Weights> weights{{first.system.rules, first.contingencies}};
        succeed_or_fail_together([&] {
            for (const PointInput& point : std::span(points_).subspan(first_ + 1, served_ - 1)) {
                const std::vector<Contingency> own =
                    load_point(point, first.years.front().number).contingencies;
                if (!std::ranges::equal(own, first.contingencies, {}, &Contingency::name,
                                        &Contingency::name)) {
                    served_ = 1;
                    weights.erase(weights.begin() + 1, weights.end());
                    return;
                }
                weights.emplace_back(first.system.rules, own);
                for (std::size_t at = 0; Contingency & longest : first.contingencies) {
                    longest.repair_hours = std::max(longest.repair_hours, own[at++].repair_hours);
                }
            }
        });
        return weights;
    }

    void end_year() {
        if (year_) {
            for (std::size_t variant = 0; variant < served_; ++variant) {
                year_->add_to(sums_[first_ + variant], variant);
            }
            work_["cells_solved"] += year_->solved();
            year_.reset();
        }
    }

    std::vector<PointInput> points_;
    EnginePool& engines_;
    PointYears years_;
    std::size_t first_ = 0; ///< Of the points that the present stages serve.
    std::size_t served_ = points_.size();
    std::optional<Study> study_; ///< While it is being made ready for `year_`.
    std::unique_ptr<CommitmentStages> commitment_;
    double switching_cost_ = 0;
    std::unique_ptr<YearAssessment> year_;
    std::vector<PointSums> sums_;
    WorkCounts work_;
};

void check_point(const PointInput& point) {
    const Study study = load_point(point);
    if (asks_for_ac_risk(study)) {
        throw InputError(
            "a sweep of risk has no AC mode; expected ac.hours = \"none\" and ac.riskiest_cells = 0");
    }
    check_commitment(study, point);
}

} // namespace

Sweepable sweepable_risk() {
    return {.name = "risk",
            .check = check_point,
            .start =
                [engines = std::make_shared<EnginePool>()](const std::vector<PointInput>& points) {
                    return std::make_unique<RiskJob>(points, *engines);
                },
            .is_cheap =
                [](std::string_view key) {
                    return key.starts_with("reliability.") || key.starts_with("health.");
                },
            .takes_hours = true};
}

} // namespace gridrisk
