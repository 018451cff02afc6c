#include "gridrisk/commands/health/health_result.hpp"

#include "gridrisk/core/calendar_date.hpp"
#include "gridrisk/core/contains.hpp"
#include "gridrisk/io/result_matrix.hpp"
#include "gridrisk/commands/health/health_sheets.hpp"

#include <cmath>
#include <numeric>

namespace gridrisk {
namespace {

/// A row for each of `sample_sheet`, and a column for each measure of any mode.
void write_measurements(ResultWriter& file, const Fleet& fleet) {
    std::vector<std::string> measures;
    for (const FailureMode& mode : fleet.modes) {
        if (const auto* model = std::get_if<ConditionModel>(&mode.model)) {
            std::ranges::copy_if(model->rules.measures, std::back_inserter(measures),
                                 [&](const std::string& measure) { return !contains(measures, measure); });
        }
    }
    std::vector<double> values;
    const auto add_row = [&](const ConditionRules& rules, const Sample& sample) {
        for (const std::string& measure : measures) {
            const std::size_t place = std::ranges::find(rules.measures, measure) - rules.measures.begin();
            values.push_back(place < sample.values.size() ? sample.values[place] : std::nan(""));
        }
    };
    for (const FailureMode& mode : fleet.modes) {
        const auto* model = std::get_if<ConditionModel>(&mode.model);
        for (const int asset : mode.assets) {
            if (model != nullptr) {
                for (const Sample& sample : model->samples[asset]) {
                    add_row(model->rules, sample);
                }
            }
        }
    }
    if (!values.empty()) {
        file.write({"/health/measure", "text"}, measures);
        write_matrix(file,
                     {"/health/measurements", "as recorded", "/health/samples/asset", "/health/measure"},
                     values, measures.size());
    }
}

void write_curves(ResultWriter& file, const Fleet& fleet, std::span<const ModeHealth> health) {
    std::vector<std::string> names;
    std::vector<double> probabilities;
    std::vector<double> rates;
    for (std::size_t mode = 0; mode < health.size(); ++mode) {
        for (const AssetHealth& asset : health[mode].assets) {
            const Outlook& outlook = asset.outlook;
            names.push_back(curve_name(fleet.assets[asset.asset], fleet.modes[mode]));
            probabilities.insert(probabilities.end(), outlook.failure_probability.begin(),
                                 outlook.failure_probability.end());
            rates.insert(rates.end(), outlook.failure_rate.begin(), outlook.failure_rate.end());
        }
    }
    if (names.empty()) {
        return;
    }
    std::vector<std::int32_t> steps(fleet.horizon.steps);
    std::iota(steps.begin(), steps.end(), 1);
    const std::string rows = "/health/curve";
    const std::string columns = "/health/step";
    file.write_single({"/health/date", "text"}, std::vector{fleet.now == 0 ? "" : date_text(fleet.now)});
    file.write({rows, "text"}, names);
    file.write({columns, "1"}, steps);
    write_matrix(file, {"/health/failure_probability", "1", rows, columns}, probabilities, steps.size());
    write_matrix(file, {"/health/failure_rate", "1/year", rows, columns}, rates, steps.size());
}

} // namespace

void write_health(ResultWriter& file, const Fleet& fleet, std::span<const ModeHealth> health) {
    std::vector<Sheet> sheets = health_sheets(fleet, health);
    sheets.push_back(sample_sheet(fleet, health));
    for (const Sheet& sheet : sheets) {
        if (!sheet.rows.empty()) {
            write_sheet(file, "/health/" + sheet.name, sheet);
        }
    }
    file.write_single({"/health/step_days", "days"}, std::vector{fleet.horizon.step_days});
    write_curves(file, fleet, health);
    write_measurements(file, fleet);
}

std::string curve_name(const Asset& asset, const FailureMode& mode) {
    return asset.name + ": " + mode.name;
}

} // namespace gridrisk
