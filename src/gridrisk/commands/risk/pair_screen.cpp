#include "gridrisk/commands/risk/pair_screen.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/io/settings.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/risk/risk_engine.hpp"
#include "gridrisk/risk/sample_hours.hpp"
#include "gridrisk/study/study_run.hpp"
#include "gridrisk/commands/sweep/sweepable.hpp"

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
    PairScreen totals;
    std::vector<PairRisk> riskiest;
    std::vector<PairRisk> failed;

    void trim(std::size_t kept) {
        std::ranges::stable_sort(riskiest, std::greater(), &PairRisk::risk);
        riskiest.resize(std::min(riskiest.size(), kept));
        failed.resize(std::min(failed.size(), failed_pairs_kept));
    }

    Bytes pack() const {
        ByteWriter out;
        out.put(totals);
        out.put_list(riskiest);
        out.put_list(failed);
        return std::move(out).finish();
    }

    void add(const Bytes& packed) {
        ByteReader in(packed);
        const auto more = in.get<PairScreen>();
        totals.pairs += more.pairs;
        totals.failed_pairs += more.failed_pairs;
        totals.risk += more.risk;
        std::ranges::copy(in.get_list<PairRisk>(), std::back_inserter(riskiest));
        std::ranges::copy(in.get_list<PairRisk>(), std::back_inserter(failed));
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
    Findings findings{{.pairs = std::ssize(list)}, {}, {}};
    for (std::size_t pair = 0; pair < list.size(); ++pair) {
        findings.totals.risk += risks[pair].risk;
        if (risks[pair].risk > 0) {
            findings.riskiest.push_back(risks[pair]);
        }
        if (has_failed[pair]) {
            ++findings.totals.failed_pairs;
            findings.failed.push_back(risks[pair]);
        }
    }
    return findings;
}

std::vector<SampleHour> hours_to_screen(const Study& study, HourRange hours) {
    return sample_hours(study.system, hours, study.settings->whole_number("contingencies.pair_screen_hours"));
}

struct Screening {
    Screening(const Study& study, HourRange hours)
        : sample(hours_to_screen(study, hours)), pairs(study),
          kept(study.settings->whole_number("contingencies.pairs_kept")),
          system(system_of_hours(study.system, sample)), engine(system, study.contingencies) {}

    Bytes assess(std::int64_t task) const {
        Findings findings = assess_pairs(engine, sample, pairs, task * pairs_per_task);
        findings.trim(kept);
        return findings.pack();
    }

    void take(const TaskResult& result) {
        if (result.failed()) {
            throw std::runtime_error("the screen of pairs broke down: " + result.reason());
        }
        found.add(result.bytes);
        if (found.riskiest.size() > 2 * kept || found.failed.size() > failed_pairs_kept) {
            found.trim(kept);
        }
    }

    Bytes finish() {
        found.trim(kept);
        return found.pack();
    }

    std::vector<SampleHour> sample;
    Pairs pairs;
    std::size_t kept;
    PowerSystem system;
    RiskEngine engine;
    Findings found;
};

void write_screen(ResultWriter& file, const PairScreen& screen, std::span<const SampleHour> sample,
                  const char* risk_units) {
    const std::string hours = "/risk/pair_screen_hours/hour";
    file.write({hours, "1"}, column(sample, [](SampleHour each) { return each.hour + 1; }));
    file.write({"/risk/pair_screen_hours/weight", "h", hours}, column(sample, &SampleHour::weight));
    file.write_single({"/risk/pair_screen/pairs", "1"}, std::vector{screen.pairs});
    file.write_single({"/risk/pair_screen/kept", "1"}, std::vector{screen.kept});
    file.write_single({"/risk/pair_screen/failed_pairs", "1"}, std::vector{screen.failed_pairs});
    file.write_single({"/risk/pair_screen/estimated_risk", risk_units}, std::vector{screen.risk});
    file.write_single({"/risk/pair_screen/estimated_kept_risk", risk_units}, std::vector{screen.kept_risk});
}

} // namespace

Stage pair_screen_stage(const Study& study, HourRange hours) {
    const auto screening = std::make_shared<Screening>(study, hours);
    return {(screening->pairs.count() + pairs_per_task - 1) / pairs_per_task,
            [screening](std::int64_t task) { return screening->assess(task); },
            [screening](const TaskResult& result) { screening->take(result); },
            [screening] { return screening->finish(); }};
}

PairScreen add_screened_pairs(Study& study, const Bytes& handed) {
    const Pairs pairs(study);
    Findings found;
    found.add(handed);
    for (const PairRisk& failed : found.failed) {
        if (std::ranges::find(found.riskiest, failed.number, &PairRisk::number) == found.riskiest.end()) {
            found.riskiest.push_back(failed);
        }
    }
    PairScreen screen = found.totals;
    screen.kept = std::ssize(found.riskiest);
    for (const PairRisk& pair : found.riskiest) {
        study.contingencies.push_back(pairs.at(pair.number));
        screen.kept_risk += pair.risk;
    }
    study.pair_candidates.clear();
    return screen;
}

PairScreen screen_pairs(StudyRun& run, HourRange hours) {
    Study& study = run.study();
    const Stage stage = pair_screen_stage(study, hours);
    run.fan_out({stage.tasks, Pairs(study).count(), "pairs", pairs_per_task}, stage.task, stage.take);
    PairScreen screen = add_screened_pairs(study, broadcast(stage.hand_on()));
    const std::vector<SampleHour> sample = hours_to_screen(study, hours);
    screen.hours = std::ssize(sample);
    on_first_rank([&] {
        write_screen(run.result(), screen, sample, severity_words(study.system.rules.severity).risk_units);
    });
    run.end_phase("screen pairs");
    return screen;
}

} // namespace gridrisk
