#include "gridrisk/outages/short_term/secure_block.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/risk/intervals.hpp"

#include <algorithm>

namespace gridrisk::outages {
namespace {

/// The loss of so many of the largest units has a row from the start.
constexpr std::size_t capacity_rows = 3;
/// How many of an hour's violations give a cut. Repairing these mostly repairs the others.
constexpr std::size_t cuts_at_once = 3;

std::vector<double> fingerprint(const HourState& state) {
    std::vector<double> values;
    for (const RampRange& ramp_range : state.ramp_range) {
        values.insert(values.end(), {ramp_range.low_mw, ramp_range.high_mw});
    }
    return values;
}

} // namespace

Branches joined(Branches first, const Branches& second) {
    first.insert(first.end(), second.begin(), second.end());
    std::ranges::sort(first);
    first.erase(std::unique(first.begin(), first.end()), first.end());
    return first;
}

SecureBlock::SecureBlock(const PlanningModel& model, HourRange hours, const BlockLessons& lessons)
    : model_(model), problem_(model.problem(hours)), exempt_(lessons.exempt) {
    for (const auto& [interval, outage] : cut_into_intervals(hours, model.system().calendar)) {
        hours_.insert(hours_.end(), interval.count,
                      {{outage.branches, outage.links},
                       {},
                       nullptr,
                       std::vector(model.contingencies().size() + 1, false),
                       {}});
    }
    for (const SecurityViolation& violation : exempt_) {
        hours_[violation.hour].exempt[violation.contingency - SecurityViolation::intact] = true;
    }
    for (const auto& [branches, links, cuts] : lessons.networks) {
        topologies_[{branches, links}].cuts =
            column(cuts, [](const BendersCut& cut) { return std::make_shared<const BendersCut>(cut); });
    }
    for (int hour = 0; hour < hour_count(); ++hour) {
        set_out(hour, {});
    }
}

BlockLessons SecureBlock::lessons() const {
    BlockLessons found{exempt_, {}};
    for (const auto& [key, topology] : topologies_) {
        found.networks.push_back(
            {key.first, key.second, column(topology.cuts, [](const Cut& cut) { return *cut; })});
    }
    return found;
}

void SecureBlock::add_row(int hour, const Cut& cut, bool is_capacity) {
    if (!is_exempt(hour, cut->contingency)) {
        ProblemHour& data = problem_.hours[hour];
        data.security.push_back({{cut, &cut->weights}, cut->required_mw(data.load_mw), is_capacity});
        hours_[hour].cuts.push_back(cut);
    }
}

void SecureBlock::add_capacity_rows(int hour) {
    std::vector<std::tuple<double, int, int>> largest;
    for (int contingency = 0; contingency < model_.contingency_count(); ++contingency) {
        for (const GeneratorIndex generator : model_.contingencies()[contingency].outage.generators) {
            const UnitHour& range = problem_.units[position(generator)].hours[hour];
            if (range.status != UnitStatus::off && !is_exempt(hour, contingency)) {
                largest.emplace_back(-range.max_mw, contingency, position(generator));
            }
        }
    }
    std::ranges::sort(largest);
    largest.resize(std::min(largest.size(), capacity_rows));
    for (const auto& [size, contingency, unit] : largest) {
        Cut& cut = capacity_cuts_[contingency];
        if (!cut) {
            cut = std::make_shared<const BendersCut>(capacity_cut(problem_, contingency, unit));
        }
        add_row(hour, cut, true);
    }
}

void SecureBlock::set_out(int hour, const Branches& branches) {
    Hour& own = hours_[hour];
    own.out = branches;
    const Key key{joined(own.calendar.first, own.out), own.calendar.second};
    own.topology = &topologies_[key];
    if (!own.topology->network) {
        own.topology->network.emplace(model_.intact().without({key.first, {}, key.second}));
    }
    problem_.hours[hour].grid = own.topology->network->rows;
    problem_.hours[hour].security.clear();
    own.cuts.clear();
    add_capacity_rows(hour);
    for (const Cut& cut : own.topology->cuts) {
        add_row(hour, cut, false);
    }
}

ProblemHour SecureBlock::without_network(int hour) const {
    ProblemHour plain = problem_.hours[hour];
    GridRows grid{
        plain.grid->buses, plain.grid->controls, 1, {{0, 0}}, std::vector(plain.load_mw.size(), 1.0)};
    grid.factors.resize(grid.sites());
    plain.grid = std::make_shared<const GridRows>(std::move(grid));
    std::erase_if(plain.security, [](const FeasibilityCut& row) { return !row.is_capacity; });
    return plain;
}

// What a contingency allows depends on the units' ramp ranges alone, so ranges that have passed are not
// checked again.
std::vector<Finding> SecureBlock::inspect(int hour, const HourState& state) {
    Topology& topology = *hours_[hour].topology;
    std::vector<double> key = fingerprint(state);
    if (const auto last = topology.last_secure.find(hour);
        last != topology.last_secure.end() && last->second == key) {
        return {};
    }
    ContingencyCheck check(model_, *topology.network, problem_, hour, state);
    std::vector<Finding> findings;
    for (int contingency = 0; contingency < model_.contingency_count(); ++contingency) {
        if (auto finding = is_exempt(hour, contingency) ? std::nullopt : check.test(contingency)) {
            findings.push_back(*std::move(finding));
        }
    }
    if (findings.empty()) {
        topology.last_secure[hour] = std::move(key);
    }
    std::ranges::stable_sort(findings, std::greater(),
                             [](const Finding& each) { return each.violation.short_mw; });
    return findings;
}

bool SecureBlock::learn(std::span<const Finding> findings) {
    bool any = false;
    for (const auto& [violation, cut] : findings.first(std::min(findings.size(), cuts_at_once))) {
        Topology& topology = *hours_[violation.hour].topology;
        const auto is_known = [&found = cut](const Cut& known) { return known->is_like(*found); };
        if (!cut || std::ranges::any_of(hours_[violation.hour].cuts, is_known)) {
            continue;
        }
        topology.cuts.push_back(std::make_shared<const BendersCut>(*cut));
        for (int hour = 0; hour < hour_count(); ++hour) {
            if (hours_[hour].topology == &topology) {
                add_row(hour, topology.cuts.back(), false);
            }
        }
        any = true;
    }
    return any;
}

std::optional<SecurityViolation> SecureBlock::unavoidable(int hour, int contingency) const {
    const HourState state = freest_state(problem_, hour);
    const std::optional<Finding> finding =
        ContingencyCheck(model_, *hours_[hour].topology->network, problem_, hour, state).test(contingency);
    return finding ? std::optional(finding->violation) : std::nullopt;
}

void SecureBlock::exempt(const SecurityViolation& violation) {
    exempt_.push_back(violation);
    hours_[violation.hour].exempt[violation.contingency - SecurityViolation::intact] = true;
    set_out(violation.hour, Branches(out(violation.hour)));
}

std::optional<SecurityViolation> SecureBlock::overload(int hour, std::span<const double> injection) const {
    const CheckedNetwork& network = *hours_[hour].topology->network;
    SecurityViolation worst{hour, SecurityViolation::intact, SecurityViolation::no_line, 0};
    const auto consider = [&](int line, double excess_mw) {
        worst = excess_mw > worst.short_mw
                    ? SecurityViolation{hour, SecurityViolation::intact, line, excess_mw}
                    : worst;
    };
    for (int row = 0; row < network.rows->balances; ++row) {
        consider(SecurityViolation::no_line,
                 network.rows->excess(row, network.rows->activity(row, injection)));
    }
    for (int line = 0; const double flow : network.switched.flows(injection)) {
        const auto [lower, upper] = network.switched.limits(false)[line];
        consider(line++, std::max(flow - upper, lower - flow));
    }
    return worst.short_mw > security_tolerance_mw ? std::optional(worst) : std::nullopt;
}

// A load may be shed before a contingency, which caps its price of energy, but must be servable after one.
std::vector<double> SecureBlock::nodal_prices(int hour, std::span<const int> rows,
                                              std::span<const double> prices) const {
    const ProblemHour& data = problem_.hours[hour];
    std::vector<double> nodal;
    for (int bus = 0; bus < data.grid->buses; ++bus) {
        double energy = 0;
        double security = 0;
        for (std::size_t index = 0; index < rows.size(); ++index) {
            if (const int cut = rows[index] - data.grid->row_count(); cut >= 0) {
                security += prices[index] * hours_[hour].cuts[cut]->bus_price[bus];
            } else {
                energy += prices[index] * data.grid->row(rows[index])[bus];
            }
        }
        energy = data.load_mw[bus] >= 0 ? std::min(energy, problem_.penalties.lost_load)
                                        : std::max(energy, -problem_.penalties.spill);
        nodal.push_back(model_.system().network.buses[BusIndex{bus}].in_service() ? energy + security : 0);
    }
    return nodal;
}

HourState state_of(const CommitmentProblem& problem, const Schedule& schedule, int hour) {
    HourState state{schedule.hours[hour].output_mw, ramp_ranges(problem, schedule, hour), {}};
    if (const HourAccount account = account_for(problem, schedule, hour);
        account.load_lost_mw + account.spill_mw + account.overload_mw < limit_tolerance_mw) {
        state.injection = injections(problem, hour, schedule.hours[hour]);
    }
    return state;
}

} // namespace gridrisk::outages
