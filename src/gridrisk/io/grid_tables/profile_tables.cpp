#include "gridrisk/io/grid_tables/profile_tables.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/network.hpp"
#include "gridrisk/io/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace gridrisk {
namespace {

constexpr double largest_likely_factor = 5;
constexpr double largest_likely_spike = 10; ///< Among factors. One in per cent by mistake is larger.
constexpr double largest_likely_per_cent = 150;
constexpr double largest_load_mw = 1e7; ///< Several times the world's.
constexpr double own_use = 0.05;        ///< Of its maximum, that a plant may draw when it is idle.
constexpr double rounding = 1e-12;      ///< Of MW that are divided by a sum of maxima.

/// What is in service and follows one profile.
struct Followers {
    bool has_loads = false;
    bool has_generators = false;
    double case_mw = 0;
};

std::vector<Followers> find_followers(const Profiles& profiles, const Network& network) {
    std::vector<Followers> followers(profiles.names.size());
    for (const BusIndex index : network.buses.indices()) {
        if (const int profile = profiles.of_bus[index];
            profile != Profiles::none && network.buses[index].in_service()) {
            followers[profile].has_loads = true;
            followers[profile].case_mw += network.buses[index].scalable_load_mw();
        }
    }
    for (const GeneratorIndex index : network.generators.indices()) {
        const Generator& unit = network.generators[index];
        if (const int profile = profiles.of_generator[index]; profile != Profiles::none && unit.in_service) {
            followers[profile].has_generators = true;
            followers[profile].case_mw += unit.max_mw;
        }
    }
    return followers;
}

/// Numbers the profiles that are followed from 0, and returns their columns.
std::vector<int> keep_followed(const Series& series, Profiles& profiles) {
    std::vector<int> columns(profiles.of_bus.begin(), profiles.of_bus.end());
    columns.insert(columns.end(), profiles.of_generator.begin(), profiles.of_generator.end());
    std::erase(columns, Profiles::none);
    sort_unique(columns);
    const auto renumber = [&](int& profile) {
        if (profile != Profiles::none) {
            profile = static_cast<int>(std::ranges::lower_bound(columns, profile) - columns.begin());
        }
    };
    std::ranges::for_each(profiles.of_bus, renumber);
    std::ranges::for_each(profiles.of_generator, renumber);
    for (const int column : columns) {
        profiles.names.push_back(series.columns()[column].header);
    }
    return columns;
}

/// Reads one column as factors.
class FactorColumn {
public:
    FactorColumn(const ProfileTable& source, int column, const Followers& followers, InputLog& log)
        : source_(source), series_(source.series), column_(column), followers_(followers),
          name_(in_quotes(series_.columns()[column].header)), log_(log) {}

    bool is_in_mw() const { return is_in_mw_; }

    std::vector<double> read() {
        if (!followers_.has_loads && !followers_.has_generators) {
            return std::vector<double>(series_.hours());
        }
        read_values();
        std::vector<double> factors = values_;
        if (is_in_mw_) {
            divide(factors);
        }
        if (followers_.has_generators) {
            check_generation(factors);
        }
        if (const auto absurd = find(factors, [&](double factor) {
                return !is_scaled() &&
                       std::abs(factor) * std::max(std::abs(followers_.case_mw), 1.0) > largest_load_mw;
            })) {
            throw InputError(where(*absurd), fmt::format("{}; expected one that gives at most {:g} MW",
                                                         has(*absurd), largest_load_mw));
        }
        return factors;
    }

private:
    bool is_scaled() const { return source_.loads_in_any_unit && !followers_.has_generators; }
    SourceLine where(int hour) const { return series_.where(hour * series_.steps_per_hour(), column_); }
    std::string has(int hour) const {
        return fmt::format("column {} has {}{}", name_, values_[hour], is_in_mw_ ? " MW" : "");
    }

    template <class Condition>
    static std::optional<int> find(const std::vector<double>& values, Condition condition) {
        const auto found = std::ranges::find_if(values, condition);
        return found == values.end() ? std::nullopt : std::optional(static_cast<int>(found - values.begin()));
    }

    void read_values() {
        const std::optional<MeasureUnit>& unit = series_.columns()[column_].unit;
        const bool is_power = unit && (unit->quantity == "power" || unit->quantity == "energy");
        const bool is_fraction = unit && unit->quantity == "fraction";
        // MVA and Mvar are refused as not being MW. Other units may be names, as in `Zone (A)`.
        const bool is_other = unit && unit->quantity.ends_with(" power");
        is_in_mw_ = source_.unit == ProfileUnit::mw ||
                    (source_.unit == ProfileUnit::by_name && (is_power || (is_other && !is_scaled())));
        values_ = series_.hourly(is_in_mw_ && (is_power || source_.unit == ProfileUnit::by_name)
                                     ? series_.values_in(column_, "MW", log_)
                                 : is_fraction && !is_in_mw_ ? series_.values_in(column_, "pu", log_)
                                                             : series_.values(column_, log_));
        if (source_.unit == ProfileUnit::by_name && !is_in_mw_ && !is_fraction && !is_scaled()) {
            judge_by_size();
        }
    }

    /// What is too large for a factor or a percentage, and about as large as what follows it, is in MW.
    void judge_by_size() {
        const auto size = [](double value) { return std::abs(value); };
        const int peak = static_cast<int>(std::ranges::max_element(values_, {}, size) - values_.begin());
        const double largest = size(values_[peak]);
        if (largest <= largest_likely_factor) {
            return;
        }
        const auto large =
            std::ranges::count_if(values_, [&](double value) { return size(value) > largest_likely_factor; });
        is_in_mw_ = largest > largest_likely_per_cent && 4 * large > std::ssize(values_) &&
                    largest < largest_likely_factor * followers_.case_mw &&
                    largest_likely_factor * largest > followers_.case_mw &&
                    followers_.has_loads != followers_.has_generators;
        if (largest <= largest_likely_spike && 2 * large <= std::ssize(values_)) {
            log_.warn(where(peak),
                      has(peak) + ", which is large for a factor, and is taken as one like the rest");
            return;
        }
        if (!is_in_mw_) {
            throw InputError(
                where(peak),
                fmt::format("{}, too much for a factor on the {:g} MW that follow it; expected its unit in "
                            "the header, such as (MW) or (%), or profiles.unit = \"mw\" or \"factor\"",
                            has(peak), followers_.case_mw));
        }
        log_.warn(
            where(peak),
            fmt::format("column {} has {}, and no unit; it is taken as MW, as {:g} MW follow it in the case",
                        name_, values_[peak], followers_.case_mw));
    }

    void divide(std::vector<double>& factors) const {
        if (followers_.has_loads && followers_.has_generators) {
            throw InputError({series_.file()},
                             fmt::format("column {} is in MW, and both loads and generators follow it; "
                                         "expected a column for each",
                                         name_));
        }
        for (double& factor : factors) {
            factor = factor != 0 ? factor / followers_.case_mw : 0;
        }
        if (const auto hour = find(factors, [](double factor) { return !std::isfinite(factor); })) {
            throw InputError(where(*hour),
                             fmt::format("{}, but what follows it has 0 MW in the case; expected a {} "
                                         "there, by which to share it",
                                         has(*hour), followers_.has_loads ? "load" : "Pmax"));
        }
    }

    void check_generation(std::vector<double>& factors) const {
        const double least = followers_.has_loads ? 0 : -own_use;
        if (const auto hour = find(factors, [&](double factor) { return factor < least; })) {
            throw InputError(where(*hour),
                             has(*hour) + "; expected 0 or more, as it scales a generator's maximum");
        }
        if (const auto hour = find(factors, [](double factor) { return factor < 0; })) {
            log_.warn(where(*hour), has(*hour) + ", the plant's own use; such hours count as 0");
            std::ranges::replace_if(
                factors, [](double factor) { return factor < 0; }, 0.0);
        }
        if (const auto hour = find(factors, [](double factor) { return factor > 1 + rounding; })) {
            log_.warn(where(*hour),
                      has(*hour) +
                          ", which counts as the case's Pmax: a profile cannot raise a generator's maximum");
        }
    }

    const ProfileTable& source_;
    const Series& series_;
    int column_;
    const Followers& followers_;
    std::string name_;
    InputLog& log_;
    std::vector<double> values_; ///< By hour, in MW or as factors.
    bool is_in_mw_ = false;
};

/// Gives `profiles`, whose followers are set to columns of the series, their hours and factors. Columns that
/// nothing follows are not read, and are left out. A column in MW is the total of all that follow it, shared
/// by their loads or maxima in the case. Throws `InputError`.
void read_factors(const ProfileTable& source, const Network& network, Profiles& profiles, InputLog& log) {
    const std::vector<int> columns = keep_followed(source.series, profiles);
    const std::vector<Followers> followers = find_followers(profiles, network);
    profiles.hours = source.series.hours();
    profiles.times = source.series.hour_labels();
    profiles.factors.resize(profiles.hours * columns.size());
    std::vector<std::string> in_mw;
    for (std::size_t profile = 0; profile < columns.size(); ++profile) {
        FactorColumn column(source, columns[profile], followers[profile], log);
        const std::vector<double> factors = column.read();
        for (std::size_t hour = 0; hour < factors.size(); ++hour) {
            profiles.factors[hour * columns.size() + profile] = factors[hour];
        }
        if (column.is_in_mw()) {
            in_mw.push_back(in_quotes(profiles.names[profile]));
        }
    }
    if (!in_mw.empty()) {
        log.assumptions.push_back(
            fmt::format("In MW, and shared among what follows each by its load or Pmax in the "
                        "case: {} (profiles.unit).",
                        listed(in_mw)));
    }
}

struct Assignment {
    int profile = Profiles::none;
    int line = 0;
};

/// Every id of one kind in the case, and what it was given.
struct Kind {
    std::string name;
    std::unordered_map<std::int64_t, Assignment> of_id = {};
};

struct Kinds {
    Kind bus{"bus"};
    Kind zone{"zone"};
    Kind area{"area"};
    Kind generator{"generator"};

    explicit Kinds(const Network& network) {
        for (const Bus& each : network.buses) {
            bus.of_id.try_emplace(each.number);
            zone.of_id.try_emplace(each.zone);
            area.of_id.try_emplace(each.area);
        }
        for (int row = 1; row <= network.generators.count(); ++row) {
            generator.of_id.try_emplace(row);
        }
    }

    Kind* find(std::string_view name) {
        for (Kind* kind : {&bus, &zone, &area, &generator}) {
            if (kind->name == name) {
                return kind;
            }
        }
        return nullptr;
    }

    int profile_of(const Bus& load) const {
        for (const Assignment& choice :
             {bus.of_id.at(load.number), zone.of_id.at(load.zone), area.of_id.at(load.area)}) {
            if (choice.profile != Profiles::none) {
                return choice.profile;
            }
        }
        return Profiles::none;
    }
};

void read_assignments(const Table& table, const Series& series, Kinds& kinds) {
    const std::vector<std::string> names = column(series.columns(), &SeriesColumn::header);
    const int kind_column = table.column("kind");
    const int id_column = table.column("id");
    const int profile_column = table.column("profile");
    table.for_each_row([&](int row) {
        Kind* kind = kinds.find(folded(table.text(row, kind_column)));
        if (kind == nullptr) {
            throw table.bad_cell(row, kind_column, "bus, zone, area or generator");
        }
        const auto target = kind->of_id.find(table.whole_number(row, id_column));
        if (target == kind->of_id.end()) {
            throw table.bad_cell(
                row, id_column,
                kind == &kinds.generator
                    ? fmt::format("a generator's row in the case, from 1 to {}", kind->of_id.size())
                    : fmt::format("one of the case's {} numbers", kind->name));
        }
        if (target->second.line > 0) {
            throw InputError(table.where(row),
                             fmt::format("{} {} has a profile already, on line {}; expected one", kind->name,
                                         target->first, target->second.line));
        }
        const std::string_view name = table.text(row, profile_column);
        const std::optional<int> profile = series.find(name);
        if (!profile) {
            throw table.bad_cell(
                row, profile_column,
                fmt::format("a column of factors in {}{}", series.file(), suggestion(name, names)));
        }
        target->second = {*profile, table.line(row)};
    });
}

/// Operators publish their forecast beside what happened.
std::optional<int> only_profile(const Series& series) {
    std::vector<int> actual;
    for (int at = 0; at < std::ssize(series.columns()); ++at) {
        if (series.columns().size() == 1 ||
            folded(series.columns()[at].header).find("forecast") == std::string::npos) {
            actual.push_back(at);
        }
    }
    return actual.size() == 1 ? std::optional(actual.front()) : std::nullopt;
}

void note_constant_loads(const Profiles& profiles, const Network& network, InputLog& log) {
    std::size_t count = 0;
    double load_mw = 0;
    for (const BusIndex index : network.buses.indices()) {
        const Bus& bus = network.buses[index];
        if (bus.in_service() && bus.load_mw != 0 && profiles.of_bus[index] == Profiles::none) {
            ++count;
            load_mw += bus.load_mw;
        }
    }
    if (count > 0) {
        log.assumptions.push_back(
            fmt::format("The load at {} ({:.1f} MW) has no profile, and is the same in every hour.",
                        counted(count, "bus", "buses"), load_mw));
    }
}

} // namespace

Profiles assign_profiles(const ProfileTable& source, TextFile assignments, const Network& network,
                         InputLog& log) {
    Kinds kinds(network);
    read_assignments(Table(std::move(assignments), {"kind", "id", "profile"}, log), source.series, kinds);
    Profiles profiles;
    for (const Bus& bus : network.buses) {
        profiles.of_bus.push_back(kinds.profile_of(bus));
    }
    for (int row = 1; row <= network.generators.count(); ++row) {
        profiles.of_generator.push_back(kinds.generator.of_id.at(row).profile);
    }
    read_factors(source, network, profiles, log);
    note_constant_loads(profiles, network, log);
    return profiles;
}

Profiles assign_to_all_loads(const ProfileTable& source, const Network& network, InputLog& log) {
    const std::vector<std::string> names = column(source.series.columns(), &SeriesColumn::header);
    const std::optional<int> profile = only_profile(source.series);
    if (!profile) {
        throw InputError({source.series.file()},
                         fmt::format("there are {} profiles ({}) and nothing says what follows which; set "
                                     "profiles.assign to a table of kind,id,profile rows, or keep one column",
                                     names.size(), printable(listed(names))));
    }
    log.assumptions.push_back(fmt::format("Every load follows the profile {}, as profiles.assign is not set.",
                                          in_quotes(names[*profile])));
    Profiles profiles;
    profiles.of_bus.assign(network.buses.size(), *profile);
    profiles.of_generator.assign(network.generators.size(), Profiles::none);
    read_factors(source, network, profiles, log);
    return profiles;
}

} // namespace gridrisk
