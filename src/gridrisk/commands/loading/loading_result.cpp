#include "gridrisk/commands/loading/loading_result.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/io/column_group.hpp"
#include "gridrisk/io/result_matrix.hpp"

#include <numeric>

namespace gridrisk {
namespace {

void write_wear(ResultWriter& file, const WearModel& model, const WearCourse& course,
                const std::string& years) {
    const std::string stresses = "/loading/stress";
    file.write({stresses, "text"}, column(model.stresses, &WearStress::name));
    std::vector<double> wear;
    for (const WearYear& year : course.years) {
        wear.insert(wear.end(), year.end.begin(), year.end.end());
    }
    write_matrix(file, {"/loading/wear", "1", years, stresses}, wear, model.stresses.size());
}

LoadingPlan write_plan(ResultWriter& file, const PlannedTransformer& planned) {
    LoadingPlan plan = plan_loading(planned);
    std::vector<std::int32_t> numbers(plan.years.size());
    std::iota(numbers.begin(), numbers.end(), 1);
    ColumnGroup years(file, "/loading/plan");
    years.write("year", "1", numbers);
    years.write("action", "text", column(plan.years, &LoadingYear::action));
    years.write("hot_spot_c", "degC", column(plan.years, &LoadingYear::hot_spot_c));
    years.write("loading_pu", "p.u.", column(plan.years, &LoadingYear::loading_pu));
    years.write("final_dp", "1", column(plan.years, &LoadingYear::final_dp));
    years.write("failures_per_year", "1/year", column(plan.years, &LoadingYear::failures_per_year));
    write_wear(file, planned.problem.model, plan.course, years.rows());

    const WearCourse& course = plan.course;
    file.write_single({"/loading/summary/sequences", "1"}, std::vector{course.sequences});
    for (const auto& [name, flag] : {std::pair("proven", course.proven),
                                     {"converged", course.converged},
                                     {"feasible", course.feasible}}) {
        file.write_single({std::string("/loading/summary/") + name, "1"}, std::vector{flag ? 1 : 0});
    }
    return plan;
}

void write_cost_curve(ResultWriter& file, const std::vector<ConstantLoading>& points) {
    ColumnGroup curve(file, "/loading/cost_curve");
    curve.write("hot_spot_c", "degC", column(points, &ConstantLoading::hot_spot_c));
    curve.write("loading_pu", "p.u.", column(points, &ConstantLoading::loading_pu));
    curve.write("total_cost", "paper lives", column(points, &ConstantLoading::total_cost));
    curve.write("life_years", "years", column(points, &ConstantLoading::life_years));
}

FleetAgeing write_hourly_tables(ResultWriter& file, const LoadedFleet& fleet,
                                const std::string& transformers) {
    ColumnGroup hours(file, "/loading/hours");
    hours.write("hour", "1", fleet.flows.hours);
    hours.write("time", "text", fleet.flows.times);
    std::vector<double> mean_air(fleet.flows.hours.size());
    for (std::size_t step = 0; const double celsius : fleet.ambient_c) {
        mean_air[step++ / fleet.flows.steps_per_hour] += celsius / fleet.flows.steps_per_hour;
    }
    hours.write("ambient_c", "degC", mean_air);

    const ChunkGrid grid(fleet.flows.hours.size(), fleet.transformers.size(), fleet.flows.band_hours);
    const auto add = [&](const std::string& name, const std::string& units) {
        return file.add_banded({"/loading/" + name, units, hours.rows(), transformers}, ValueType::float32,
                               grid);
    };
    BandedDataset loading = add("loading_pu", "p.u.");
    BandedDataset top_oil = add("top_oil_c", "degC");
    BandedDataset hot_spot = add("hot_spot_c", "degC");
    return age_fleet(fleet, [&](const FleetBand& band) {
        write_band<float>(loading, grid, band.first_hour, band.loading_pu);
        write_band<float>(top_oil, grid, band.first_hour, band.top_oil_c);
        write_band<float>(hot_spot, grid, band.first_hour, band.hot_spot_c);
    });
}

FleetAgeing write_fleet(ResultWriter& file, const LoadedFleet& fleet) {
    ColumnGroup units(file, "/loading/transformers");
    units.write("transformer", "text", column(fleet.transformers, &OilTransformer::id));
    units.write("label", "text", column(fleet.transformers, &OilTransformer::label));
    units.write("rating_mva", "MVA", column(fleet.transformers, &OilTransformer::rating_mva));
    units.write("initial_dp", "1", column(fleet.transformers, &OilTransformer::initial_dp));
    units.write("current_limit_pu", "p.u.", column(fleet.transformers, &OilTransformer::most_current_pu));

    FleetAgeing ageing = write_hourly_tables(file, fleet, units.rows());
    const auto total = [&](auto member) { return column(ageing.totals, member); };
    units.write("peak_loading_pu", "p.u.", total(&AgeingTotals::peak_loading_pu));
    units.write("peak_top_oil_c", "degC", total(&AgeingTotals::peak_top_oil_c));
    units.write("peak_hot_spot_c", "degC", total(&AgeingTotals::peak_hot_spot_c));
    units.write("hours_over_hot_spot_limit", "h", total(&AgeingTotals::hours_over_hot_spot_limit));
    units.write("hours_over_top_oil_limit", "h", total(&AgeingTotals::hours_over_top_oil_limit));
    units.write("hours_over_current_limit", "h", total(&AgeingTotals::hours_over_current_limit));
    units.write("loss_of_life_hours", "h", total(&AgeingTotals::loss_of_life_hours));
    units.write("final_dp", "1", total(&AgeingTotals::final_dp));
    units.write("life_years", "years", total(&AgeingTotals::life_years));
    units.write("dp_alert", "1", total([](const AgeingTotals& each) { return each.has_dp_alert ? 1 : 0; }));
    return ageing;
}

} // namespace

LoadingOutcome compute_into(ResultWriter& file, const LoadingStudy& study) {
    LoadingOutcome outcome;
    if (study.planned) {
        outcome.plan = write_plan(file, *study.planned);
        write_cost_curve(file, cost_curve_of(*study.planned));
    }
    if (study.fleet) {
        outcome.fleet = write_fleet(file, *study.fleet);
    }
    for (const Outcome& number : outcome.numbers()) {
        file.write_single({"/loading/summary/" + number.name, number.units}, std::vector{number.value});
    }
    return outcome;
}

} // namespace gridrisk
