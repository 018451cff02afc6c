#include "gridrisk/study/fleet/condition_records.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/health/dissolved_gases.hpp"
#include "gridrisk/io/tables/cell_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gridrisk {
namespace {

constexpr std::array<std::string_view, 4> not_measured{"nt", "nm", "nottested", "notmeasured"};
constexpr std::array<std::string_view, 8> not_detected{"nd",   "n/d",  "notdetected", "bdl",
                                                       "<lod", "<loq", "<dl",         "<mdl"};

/// Reads the rows of one file.
class RecordFile {
public:
    RecordFile(TextFile file, const ConditionRules& rules, const RecordFormat& format, InputLog& log)
        : records_(std::move(file), rules, format, log), rules_(rules), format_(format), log_(log) {
        for (int measure = 0; measure < std::ssize(rules.measures); ++measure) {
            columns_.push_back(records_.column(rules.measures[measure]));
            lower_is_worse_.push_back(rules.lower_is_worse(measure));
        }
    }

    void add_to(std::vector<std::vector<Sample>>& samples, AssetList& assets) {
        const bool is_of_2019 = rules_.scheme == Scheme::gases_of_2019;
        const auto dates = records_.dates("date", log_);
        const auto in_service = is_of_2019 ? records_.dates("in_service", log_) : dates;
        const auto owners = records_.owners(log_);
        table_.for_each_row([&](int row) {
            Sample sample{0, owners[row] ? read_values(row) : std::vector<double>()};
            if (sample.values.empty()) {
                return;
            }
            if (!dates[row]) {
                throw table_.bad_cell(row, records_.column("date"), "a date");
            }
            sample.time = *dates[row];
            if (is_of_2019) {
                sample.oxygen_to_nitrogen = read_oxygen_to_nitrogen(row);
                sample.age_years =
                    in_service[row]
                        ? in_years(sample.time - *in_service[row])
                        : table_.number_if_given(row, records_.column("age_years")).value_or(not_known);
            }
            const std::size_t asset = find_asset(row, *owners[row], assets);
            samples.resize(std::max(samples.size(), asset + 1));
            samples[asset].push_back(std::move(sample));
        });
        report(undetected_, "value", "below a detection limit, taken as 0");
        report(beyond_, "value", "above a measuring range, taken as just above it");
        report(blank_, "value", "not measured; the asset's value before it stands in");
        report(empty_rows_, "row", "with no measurement, left out");
    }

private:
    /// Cells of a kind that the user should know of.
    struct Tally {
        int count = 0;
        int first_row = 0;

        void add(int row) { first_row = count++ == 0 ? row : first_row; }
    };

    void report(const Tally& tally, std::string_view thing, std::string_view what) {
        if (tally.count > 0) {
            log_.warn(table_.where(tally.first_row),
                      fmt::format("from here on, {} {}", counted(tally.count, thing), what));
        }
    }

    int find_asset(int row, const std::string& name, AssetList& assets) const {
        if (!names_assets_) {
            return assets.find_or_add(name,
                                      {table_.file() + ", which has no asset column and so names its asset"});
        }
        if (folded(name).empty()) {
            throw table_.bad_cell(row, records_.column("asset"), "the name of an asset");
        }
        return assets.find_or_add(name, table_.where(row));
    }

    double read_oxygen_to_nitrogen(int row) {
        const double nitrogen = read_value(row, records_.column("n2"), false);
        const double ratio =
            nitrogen > 0 ? read_value(row, records_.column("o2"), false) / nitrogen : not_known;
        return std::isnan(ratio) ? read_value(row, records_.column("o2/n2"), false) : ratio;
    }

    /// Empty if nothing was measured.
    std::vector<double> read_values(int row) {
        std::vector<double> values;
        for (std::size_t measure = 0; measure < columns_.size(); ++measure) {
            values.push_back(read_value(row, columns_[measure], lower_is_worse_[measure]));
        }
        // Oil always holds some CO2, so a full row of zeros stands for a test that was not made.
        const bool is_void = has_gases_ && values.size() >= gas_names.size() &&
                             !table_.is_missing(row, records_.column("co2")) &&
                             std::ranges::none_of(values, [](double value) { return value > 0; });
        if (is_void || std::ranges::all_of(values, [](double value) { return std::isnan(value); })) {
            empty_rows_.add(row);
            return {};
        }
        for (std::size_t measure = 0; measure < columns_.size(); ++measure) {
            if (std::isnan(values[measure]) && columns_[measure] < table_.column_count()) {
                blank_.add(row);
            }
        }
        return values;
    }

    double read_value(int row, int column, bool lower_is_worse) {
        const std::string_view text = table_.text(row, column);
        const std::string word = folded(text);
        const bool is_nines =
            has_gases_ && text.size() > 3 && text.find_first_not_of('9') == std::string_view::npos;
        if (table_.is_missing(row, column) || is_nines || std::ranges::count(not_measured, word) > 0) {
            return not_known;
        }
        const bool undetected = std::ranges::count(not_detected, word) > 0;
        if (undetected || text.starts_with('<')) {
            if (format_.allow_negative || lower_is_worse) {
                throw table_.bad_cell(row, column, "a number, as 0 is no safe stand-in for this measure");
            }
            // The limit is not used, so its marks may mean either.
            if (!undetected && !(any_amount(after_sign(text)) >= 0.0)) {
                throw table_.bad_cell(row, column, "a number from 0 after <");
            }
            undetected_.add(row);
            return 0;
        }
        if (text.starts_with('>')) {
            beyond_.add(row);
            return std::nextafter(table_.number_in(row, column, after_sign(text)),
                                  std::numeric_limits<double>::infinity());
        }
        const double value = table_.number(row, column);
        if (value < 0 && !format_.allow_negative) {
            throw table_.bad_cell(row, column,
                                  "0 or more, as a concentration or a distance is never negative");
        }
        return value;
    }

    /// What follows `<`, `<=`, `>` or `>=`.
    static std::string_view after_sign(std::string_view text) {
        return trimmed(text.substr(text.substr(1).starts_with('=') ? 2 : 1));
    }

    RecordTable records_;
    const Table& table_ = records_.table();
    const ConditionRules& rules_;
    bool has_gases_ = rules_.has_gases();
    bool names_assets_ = records_.names_assets();
    const RecordFormat& format_;
    InputLog& log_;
    std::vector<int> columns_; ///< By measure.
    std::vector<bool> lower_is_worse_;
    Tally undetected_;
    Tally beyond_;
    Tally blank_;
    Tally empty_rows_;
};

/// Sorts by time, and makes one sample of those at one time. Returns the times that were repeated.
std::vector<Seconds> merge_repeats(std::vector<Sample>& samples, const ConditionRules& rules) {
    std::ranges::stable_sort(samples, {}, &Sample::time);
    std::vector<Sample> merged;
    std::vector<Seconds> repeated;
    for (Sample& sample : samples) {
        if (merged.empty() || merged.back().time != sample.time) {
            merged.push_back(std::move(sample));
            continue;
        }
        if (repeated.empty() || repeated.back() != sample.time) {
            repeated.push_back(sample.time);
        }
        merged.back().oxygen_to_nitrogen =
            std::fmin(merged.back().oxygen_to_nitrogen, sample.oxygen_to_nitrogen);
        merged.back().age_years = std::fmin(merged.back().age_years, sample.age_years);
        for (int measure = 0; measure < std::ssize(sample.values); ++measure) {
            double& kept = merged.back().values[measure];
            const double other = sample.values[measure];
            kept = rules.lower_is_worse(measure) ? std::fmin(kept, other) : std::fmax(kept, other);
        }
    }
    samples = std::move(merged);
    return repeated;
}

/// A sample without O2 and N2 takes the ratio before it. Returns the last.
double carry_ratio_forward(std::vector<Sample>& samples) {
    double ratio = not_known;
    for (Sample& sample : samples) {
        ratio = std::isnan(sample.oxygen_to_nitrogen) ? ratio : sample.oxygen_to_nitrogen;
        sample.oxygen_to_nitrogen = ratio;
    }
    return ratio;
}

} // namespace

std::vector<std::vector<Sample>> read_condition_records(std::vector<TextFile> files,
                                                        const ConditionRules& rules,
                                                        const RecordFormat& format, AssetList& assets,
                                                        InputLog& log) {
    std::vector<std::vector<Sample>> samples;
    for (TextFile& file : files) {
        RecordFile(std::move(file), rules, format, log).add_to(samples, assets);
    }
    std::vector<std::string> repeats;
    std::vector<std::string> without_ratio;
    for (std::size_t asset = 0; asset < samples.size(); ++asset) {
        for (const Seconds time : merge_repeats(samples[asset], rules)) {
            repeats.push_back(
                fmt::format("{} on {}", in_quotes(assets.assets()[asset].name), date_text(time)));
        }
        if (!samples[asset].empty() && std::isnan(carry_ratio_forward(samples[asset]))) {
            without_ratio.push_back(in_quotes(assets.assets()[asset].name));
        }
    }
    if (rules.scheme == Scheme::gases_of_2019 && !without_ratio.empty()) {
        log.assumptions.push_back(fmt::format(
            "Without O2 and N2, the gas limits for O2/N2 above 0.2 hold for {}.", listed(without_ratio)));
    }
    if (!repeats.empty()) {
        log.warnings.push_back("of several samples with one date, each measure's worst value is kept: " +
                               listed(repeats));
    }
    return samples;
}

} // namespace gridrisk
