#include "gridrisk/commands/risk/pair_screen.hpp"

#include "gridrisk/commands/commit/engine_pool.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/io/files/sha256.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/parallel/packing.hpp"
#include "gridrisk/risk/risk_engine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace gridrisk {
namespace {

constexpr std::int64_t pairs_per_task = 512;
constexpr int hours_at_once = 168;
/// Enough for the full run to show what fails, and why.
constexpr std::size_t failed_pairs_kept = 10;

/// The pairs of n branches, numbered (0, 1), (0, 2), (1, 2), (0, 3) and so on.
class Pairs {
public:
    explicit Pairs(const Study& study) : singles_(study.pair_candidates) {
        for (const Contingency& listed : study.contingencies) {
            if (listed.outage.size() == 2) {
                listed_.insert(listed.outage.branches);
            }
        }
    }

    std::int64_t count() const { return pairs_among(std::ssize(singles_)); }
    bool is_listed(const Contingency& pair) const { return listed_.contains(pair.outage.branches); }

    Contingency at(std::int64_t number) const {
        // The root is exact enough for a billion times more pairs than could be assessed.
        const auto later =
            static_cast<std::int64_t>((1 + std::sqrt(1 + 8 * static_cast<double>(number))) / 2);
        const Contingency& first = singles_[number - pairs_among(later)];
        const Contingency& second = singles_[later];
        return {first.name + "+" + second.name,
                first.label + " + " + second.label,
                {{first.outage.branches.front(), second.outage.branches.front()}, {}},
                first.probability * second.probability,
                std::min(first.repair_hours, second.repair_hours)};
    }

private:
    static std::int64_t pairs_among(std::int64_t count) { return count * (count - 1) / 2; }

    const std::vector<Contingency>& singles_;
    std::set<std::vector<BranchIndex>> listed_;
};

struct PairRisk {
    std::int64_t number = 0;
    double risk = 0;
};

/// Of some pairs. Only the counts and the sum cover them all.
struct Findings {
    std::int64_t pairs = 0;
    std::int64_t failed_pairs = 0;
    double risk = 0;
    std::vector<PairRisk> riskiest = {};
    std::vector<PairRisk> failed = {};

    static auto members(auto& self) {
        return std::tie(self.pairs, self.failed_pairs, self.risk, self.riskiest, self.failed);
    }

    void add(const Findings& more) {
        pairs += more.pairs;
        failed_pairs += more.failed_pairs;
        risk += more.risk;
        std::ranges::copy(more.riskiest, std::back_inserter(riskiest));
        std::ranges::copy(more.failed, std::back_inserter(failed));
    }

    Findings& trim(std::size_t kept) {
        std::ranges::stable_sort(riskiest, std::greater(), &PairRisk::risk);
        riskiest.resize(std::min(riskiest.size(), kept));
        failed.resize(std::min(failed.size(), failed_pairs_kept));
        return *this;
    }
};

Findings assess_pairs(const RiskEngine& engine, std::span<const SampleHour> sample, const Pairs& pairs,
                      std::int64_t first) {
    std::vector<Contingency> list;
    std::vector<PairRisk> risks;
    for (std::int64_t number = first; number < std::min(first + pairs_per_task, pairs.count()); ++number) {
        if (Contingency pair = pairs.at(number); !pairs.is_listed(pair)) {
            list.push_back(std::move(pair));
            risks.push_back({number, 0});
        }
    }
    std::vector<bool> has_failed(list.size());
    const auto hours = static_cast<int>(sample.size());
    for (int start = 0; start < hours; start += hours_at_once) {
        const RiskBlock block = engine.assess({start, std::min(hours_at_once, hours - start)}, list);
        for (int hour = 0; hour < block.hours.count; ++hour) {
            // An hour with no intact dispatch says nothing of any pair, and the full run reports it.
            for (std::size_t pair = 0; pair < list.size() && !std::isnan(block.base_cost[hour]); ++pair) {
                if (const double consequence = block.consequence[hour * list.size() + pair];
                    std::isnan(consequence)) {
                    has_failed[pair] = true;
                } else {
                    risks[pair].risk += sample[start + hour].weight * list[pair].probability * consequence;
                }
            }
        }
    }
    Findings findings{.pairs = std::ssize(list)};
    for (std::size_t pair = 0; pair < list.size(); ++pair) {
        findings.risk += risks[pair].risk;
        if (risks[pair].risk > 0) {
            findings.riskiest.push_back(risks[pair]);
        }
        if (has_failed[pair]) {
            ++findings.failed_pairs;
            findings.failed.push_back(risks[pair]);
        }
    }
    return findings;
}

Findings assess_all_pairs(Run& run, const Study& study, const Pairs& pairs,
                          std::span<const SampleHour> sample, std::size_t kept) {
    const PowerSystem system = system_of_hours(study.system, sample);
    const RiskEngine engine(system, study.contingencies);
    run.holds(study_bytes(study, true));
    Findings found;
    run.fan_out(
        {(pairs.count() + pairs_per_task - 1) / pairs_per_task, pairs.count(), "pairs", pairs_per_task},
        [&](std::int64_t task) {
            return pack(assess_pairs(engine, sample, pairs, task * pairs_per_task).trim(kept));
        },
        [&](const TaskResult& result) {
            if (result.failed()) {
                throw JobFailed("the screen of pairs broke down: " + result.reason());
            }
            found.add(unpack<Findings>(result.bytes));
            if (found.riskiest.size() > 2 * kept || found.failed.size() > failed_pairs_kept) {
                found.trim(kept);
            }
        });
    return unpack<Findings>(broadcast(pack(found.trim(kept))));
}

const ResultTable<PairScreen> screen_table{
    {"/risk/pair_screen", Shape::single, "The screen of pairs of branches, if the study asks for one."},
    {{"pairs", "1", "The pairs that were assessed.", &PairScreen::pairs},
     {"kept", "1", "The pairs that became contingencies.", &PairScreen::kept},
     {"failed_pairs", "1", "The pairs with a cell that has no value.", &PairScreen::failed_pairs},
     {"estimated_risk", "$", "The risk of all pairs, estimated from the sample of hours.", &PairScreen::risk},
     {"estimated_kept_risk", "$", "The same for the pairs that were kept.", &PairScreen::kept_risk}}};

const ResultTable<SampleHour> sample_table{
    {"/risk/pair_screen_hours", Shape::rows, "The sample of hours on which the pairs were screened."},
    {{"hour", "1", "The hour, from 1.", [](SampleHour each) { return each.hour + 1; }},
     {"weight", "h", "The hours that it stands for.", &SampleHour::weight}}};

} // namespace

PairScreen screen_pairs(Run& run, Study& study, HourRange hours) {
    if (study.pair_candidates.empty()) {
        return {};
    }
    const Settings& settings = *study.settings;
    const Pairs pairs(study);
    const std::size_t kept = settings.whole_number("contingencies.pairs_kept");
    const std::vector<SampleHour> sample =
        sample_hours(study.system, hours, settings.whole_number("contingencies.pair_screen_hours"));
    const std::vector<std::string> ignored{"ac.", "loading.", "maintenance.", "outages."};
    const std::string commitment = sha256(to_text(std::as_bytes(std::span(study.system.commitment.on))));
    const std::string key =
        fmt::format("pairs {} {} {}\n{}", hours.first, hours.count, commitment, settings.listing(ignored));
    Findings found = *run.once(key, kept * sizeof(PairRisk),
                               [&] { return assess_all_pairs(run, study, pairs, sample, kept); });
    for (const PairRisk& failed : found.failed) {
        if (std::ranges::count(found.riskiest, failed.number, &PairRisk::number) == 0) {
            found.riskiest.push_back(failed);
        }
    }
    PairScreen screen{sample, found.pairs, std::ssize(found.riskiest), found.failed_pairs, found.risk};
    for (const PairRisk& pair : found.riskiest) {
        study.contingencies.push_back(pairs.at(pair.number));
        screen.kept_risk += pair.risk;
    }
    study.pair_candidates.clear();
    run.end_phase("screen pairs");
    return screen;
}

Output pair_screen_output(const PairScreen& screen, Severity severity) {
    if (screen.sample.empty()) {
        return {};
    }
    const std::string share = screen.risk > 0 ? fmt::format(", with {:.1f}% of their estimated risk",
                                                            100 * screen.kept_risk / screen.risk)
                                              : "; none had any risk";
    const std::string failed =
        screen.failed_pairs > 0 ? fmt::format(" {} had cells with no value.", screen.failed_pairs) : "";
    return {{screen_table.of_one(screen).in_units(severity_words(severity).risk_units,
                                                  {"estimated_risk", "estimated_kept_risk"}),
             sample_table.of(screen.sample)},
            fmt::format("\nScreened {} of branches on {} and kept {}{}.{}\n", counted(screen.pairs, "pair"),
                        counted(screen.sample.size(), "hour"), screen.kept, share, failed)};
}

std::vector<const TableSchema*> pair_screen_tables() {
    return {&screen_table, &sample_table};
}

} // namespace gridrisk
