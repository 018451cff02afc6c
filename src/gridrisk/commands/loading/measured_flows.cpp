#include "gridrisk/commands/loading/transformer_flows.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/series/series.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <span>

namespace gridrisk {
namespace {

/// What may follow a transformer's name in a header, as in `T1 Q (Mvar)`.
constexpr std::array measure_words{"",
                                   "s",
                                   "p",
                                   "q",
                                   "i",
                                   "load",
                                   "loading",
                                   "flow",
                                   "power",
                                   "current",
                                   "active power",
                                   "reactive power",
                                   "apparent power"};

std::string quantity_of(const SeriesColumn& column) {
    return !column.unit                        ? "apparent power"
           : column.unit->quantity == "energy" ? "power"
                                               : column.unit->quantity;
}

class MeasuredLoads {
public:
    MeasuredLoads(const Series& series, const TransformerTable& fleet, std::optional<double> power_factor,
                  InputLog& log)
        : series_(series), fleet_(fleet), power_factor_(power_factor), log_(log) {
        for (int at = 0; const SeriesColumn& column : series.columns()) {
            by_name_.emplace(folded(column.name), at++);
        }
        for (const OilTransformer& unit : fleet.transformers) {
            ids_.insert(folded(unit.id));
        }
    }

    /// Step by step, in per unit. Heat comes from the current, so the measure nearest to that is taken.
    std::vector<double> of(std::size_t index) {
        const OilTransformer& unit = fleet_.transformers[index];
        const Columns columns = columns_of(unit.id);
        if (columns.contains("current") && unit.rated_current_a) {
            return over(unit, *unit.rated_current_a, read(columns.at("current"), "A"));
        }
        if (columns.contains("apparent power")) {
            return over(unit, unit.rating_mva, read(columns.at("apparent power"), "MVA"));
        }
        if (columns.contains("power") && columns.contains("reactive power")) {
            std::vector<double> flows = read(columns.at("power"), "MW");
            std::ranges::transform(flows, read(columns.at("reactive power"), "Mvar"), flows.begin(),
                                   [](double mw, double mvar) { return std::hypot(mw, mvar); });
            return over(unit, unit.rating_mva, std::move(flows));
        }
        if (columns.contains("fraction")) {
            return over(unit, 1, read(columns.at("fraction"), "pu"));
        }
        if (columns.contains("power")) {
            ++with_power_factor_;
            return over(unit, unit.rating_mva * power_factor_.value_or(1), read(columns.at("power"), "MW"));
        }
        throw InputError(fleet_.where[index],
                         fmt::format("transformer {} {}", in_quotes(unit.id), lack(columns)));
    }

    void add_notices() const {
        std::vector<std::string> unused;
        for (int at = 0; const SeriesColumn& column : series_.columns()) {
            if (!used_.contains(at++)) {
                unused.push_back(in_quotes(column.header));
            }
        }
        if (!unused.empty()) {
            log_.warn({series_.file()},
                      fmt::format("{} not used: {}", counted(unused.size(), "column is", "columns are"),
                                  listed(unused)));
        }
        if (with_power_factor_ > 0 && !power_factor_) {
            log_.assumptions.push_back(
                fmt::format("With only MW measured, {} no reactive power (loading.power_factor).",
                            counted(with_power_factor_, "transformer carries", "transformers carry")));
        } else if (with_power_factor_ == 0 && power_factor_.value_or(1) != 1) {
            log_.warn({series_.file()}, "loading.power_factor is not used, as it is for columns with MW in "
                                        "their headers and no Mvar beside them");
        }
    }

private:
    using Columns = std::map<std::string, int>; ///< By quantity.

    Columns columns_of(const std::string& id) const {
        const std::optional<int> named = series_.find(id);
        const std::string name = named ? series_.columns()[*named].name : id;
        Columns found;
        for (const std::string_view word : measure_words) {
            const std::string whole = folded(fmt::format("{} {}", name, word));
            if (!word.empty() && ids_.contains(whole)) {
                continue;
            }
            for (auto [each, end] = by_name_.equal_range(whole); each != end; ++each) {
                // Without a unit, a P or a Q cannot be taken for MVA.
                if (const SeriesColumn& column = series_.columns()[each->second];
                    column.unit || word.empty()) {
                    found.emplace(quantity_of(column), each->second);
                }
            }
        }
        if (named) {
            const std::string quantity = quantity_of(series_.columns()[*named]);
            found[quantity] = *named;
            if (folded(id) != folded(name) && series_.columns()[*named].unit) { // It names one measure.
                std::erase_if(found, [&](const auto& each) {
                    return each.first != quantity && each.first != "reactive power";
                });
            }
        }
        return found;
    }

    std::string lack(const Columns& columns) const {
        if (columns.contains("current")) {
            return fmt::format(
                "is measured in amperes in {}; expected its rated_current_a or rated_kv, as one number",
                printable(series_.file()));
        }
        if (!columns.empty()) {
            return fmt::format("has only {} in {}; expected MVA, MW, A or % of its rating",
                               columns.begin()->first, printable(series_.file()));
        }
        return fmt::format("is not a column of {}; expected one of {}", printable(series_.file()),
                           listed(column(column(series_.columns(), &SeriesColumn::header), in_quotes)));
    }

    std::vector<double> read(int column, std::string_view unit) {
        used_.insert(column);
        last_read_ = column;
        return series_.values_in(column, unit, log_);
    }

    std::vector<double> over(const OilTransformer& unit, double rating, std::vector<double> flows) const {
        int step = 0;
        const std::function where = [&] { return series_.where(step, last_read_); };
        for (; step < std::ssize(flows); ++step) {
            flows[step] = std::abs(flows[step]) / rating;
            check_load(unit, flows[step], where);
        }
        return flows;
    }

    const Series& series_;
    const TransformerTable& fleet_;
    std::optional<double> power_factor_;
    InputLog& log_;
    std::multimap<std::string, int> by_name_; ///< Folded, as are the ids.
    std::set<std::string> ids_;
    std::set<int> used_;
    int last_read_ = 0;
    std::size_t with_power_factor_ = 0;
};

} // namespace

TransformerFlows read_measured_flows(TextFile file, const TransformerTable& fleet,
                                     std::optional<double> power_factor, InputLog& log) {
    const Series series(std::move(file), log);
    MeasuredLoads measured(series, fleet, power_factor, log);
    const std::size_t width = fleet.transformers.size();
    const auto loads = std::make_shared<std::vector<double>>(series.steps() * width);
    for (std::size_t unit = 0; unit < width; ++unit) {
        for (std::size_t step = 0; const double load : measured.of(unit)) {
            (*loads)[step++ * width + unit] = load;
        }
    }
    measured.add_notices();

    TransformerFlows flows;
    flows.hours.resize(series.hours());
    std::iota(flows.hours.begin(), flows.hours.end(), 1);
    flows.times = series.hour_labels();
    flows.times.resize(series.hours());
    flows.labels.resize(width);
    flows.steps_per_hour = series.steps_per_hour();
    flows.band_hours = 168;
    flows.load_pu = [loads, in_hour = width * series.steps_per_hour()](std::size_t first, std::size_t count) {
        const std::span band = std::span(*loads).subspan(first * in_hour, count * in_hour);
        return std::vector(band.begin(), band.end());
    };
    return flows;
}

} // namespace gridrisk
