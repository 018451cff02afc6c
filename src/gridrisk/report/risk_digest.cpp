#include "gridrisk/report/risk_digest.hpp"

#include "gridrisk/result/result_tables.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace gridrisk {
namespace {

constexpr std::size_t most_mapped = 30;
constexpr std::size_t most_cells = 744; ///< A month is shown hour by hour, and a year by half days.

class OutageSums {
public:
    void add(std::size_t row, double consequence, double load_lost_mw, std::int64_t binding_branch) {
        ++digest_.costly_hours;
        if (consequence > digest_.peak) {
            digest_.peak = consequence;
            digest_.peak_row = row;
        }
        digest_.peak_load_lost_mw = std::max(digest_.peak_load_lost_mw, load_lost_mw);
        total_ += consequence;
        with_load_lost_ += load_lost_mw > 0 ? consequence : 0;
        by_branch_[binding_branch] += consequence;
    }

    OutageDigest finish() {
        for (const auto& [branch, sum] : by_branch_) {
            if (sum / total_ > digest_.binding_share) {
                digest_.binding_branch = branch;
                digest_.binding_share = sum / total_;
            }
        }
        digest_.share_with_load_lost = total_ > 0 ? with_load_lost_ / total_ : 0;
        return digest_;
    }

private:
    OutageDigest digest_;
    double total_ = 0;
    double with_load_lost_ = 0;
    std::map<std::int64_t, double> by_branch_;
};

RiskDigest with_empty_map(const std::vector<double>& cumulative, std::size_t hours) {
    RiskDigest digest;
    digest.mapped = rank_by_risk(cumulative);
    std::erase_if(digest.mapped, [&](std::size_t outage) { return cumulative[outage] <= 0; });
    digest.mapped.resize(std::min(digest.mapped.size(), most_mapped));
    digest.hours_per_cell = std::max<std::size_t>((hours + most_cells - 1) / most_cells, 1);
    const std::size_t cells = (hours + digest.hours_per_cell - 1) / digest.hours_per_cell;
    digest.heat.assign(digest.mapped.size(), std::vector<double>(cells));
    return digest;
}

} // namespace

RiskDigest digest_risk(const ResultReader& result, const std::string& group) {
    const DatasetReader consequences = result.dataset(group + "/consequence");
    const DatasetReader loads_lost = result.dataset(group + "/load_lost_mw");
    const DatasetReader bindings = result.dataset(group + "/binding_branch");
    const std::size_t outages = consequences.columns();
    const std::size_t band = consequences.band_rows();

    RiskDigest digest = with_empty_map(result.dataset(group + "/cumulative").numbers(), consequences.rows());
    std::vector<OutageSums> sums(outages);
    for (std::size_t first = 0; first < consequences.rows(); first += band) {
        const std::size_t rows = std::min(band, consequences.rows() - first);
        const std::vector<double> consequence = consequences.numbers(first, rows);
        const std::vector<double> load_lost_mw = loads_lost.numbers(first, rows);
        const std::vector<std::int64_t> binding = bindings.integers(first, rows);
        for (std::size_t row = 0; row < rows; ++row) {
            for (std::size_t outage = 0, at = row * outages; outage < outages; ++outage, ++at) {
                if (consequence[at] > 0) {
                    sums[outage].add(first + row, consequence[at], load_lost_mw.at(at), binding.at(at));
                }
            }
            for (std::size_t line = 0; line < digest.mapped.size(); ++line) {
                const double value = consequence.at(row * outages + digest.mapped[line]);
                double& cell = digest.heat[line][(first + row) / digest.hours_per_cell];
                cell = std::isnan(value) || value > cell ? value : cell;
            }
        }
    }
    for (OutageSums& outage : sums) {
        digest.outages.push_back(outage.finish());
    }
    return digest;
}

} // namespace gridrisk
