#pragma once

#include "gridrisk/numeric/sample_mean.hpp"
#include "gridrisk/result/output.hpp"
#include "gridrisk/result/sheet_writer.hpp"
#include "gridrisk/risk/sampled_year.hpp"
#include "gridrisk/study/study.hpp"

#include <array>
#include <span>
#include <string>
#include <vector>

namespace gridrisk {

/// What a Monte Carlo run draws.
struct Sampling {
    explicit Sampling(const Study& study)
        : samples(study.settings->whole_number("simulation.samples")),
          seed(static_cast<std::uint64_t>(study.settings->number("simulation.seed"))),
          failures(study.failures) {}

    std::int64_t samples;
    std::uint64_t seed;
    std::span<const FailureProcess> failures;
};

/// A sum over a sample's hours, whose mean is estimated.
struct SampledQuantity {
    const char* name;
    const char* units;
    const char* title;
    const char* meaning;
    double (*of)(const SampleSums&);
};

extern const std::array<SampledQuantity, 4> sampled_quantities;

/// Of one year, or of all.
struct SimulationTotals {
    std::int32_t year = 0;
    std::array<MeanEstimate, sampled_quantities.size()> estimates = {};
    std::int64_t hours = 0;
    std::int64_t samples_with_loss = 0;
    std::int64_t failed_hours = 0; ///< Over all samples.
    std::string error = {};        ///< Of the first task that broke down.
};

struct NumberedSample : SampleSums {
    std::int32_t number = 0;
};

struct SampledHour {
    std::int32_t number = 0;
    double loss_of_load_probability = 0;
    double expected_load_lost_mw = 0;
};

/// Writes the samples and the hours in the order of their years, which count from 0 here. Rows that come
/// before their turn are held.
class SimulationWriter {
public:
    SimulationWriter(ResultWriter& file, const std::vector<StudyYear>& years);

    void add_samples(std::size_t year, const std::vector<NumberedSample>& samples);
    void end_year(std::size_t year, std::vector<SampledHour> hours);

private:
    struct HeldYear {
        std::int32_t number = 0;
        std::vector<NumberedSample> samples = {};
        std::vector<SampledHour> hours = {}; ///< Empty until the year has ended.
    };

    void write_due_rows();

    GrowingTable sample_years_;
    GrowingTable samples_;
    GrowingTable hour_years_;
    GrowingTable hours_;
    std::vector<HeldYear> years_;
    std::size_t due_ = 0;
};

/// The other tables, and the summary.
Output simulation_output(const Study& study, const std::vector<SimulationTotals>& years);
std::vector<const TableSchema*> simulation_tables();

} // namespace gridrisk
