#include "gridrisk/core/calendar.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/rts_gmlc/folder.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <set>

namespace gridrisk {
namespace {

/// Period 1 is the hour that starts at midnight.
std::vector<std::string> read_times(const Table& table) {
    table.require_rows("hour");
    const int year = table.column("Year");
    const int month = table.column("Month");
    const int day = table.column("Day");
    const int period = table.column("Period");
    std::vector<std::string> times;
    std::int64_t before = 0;
    for (int row = 0; row < table.row_count(); ++row) {
        const std::int64_t hour = table.whole_number(row, period);
        if (hour < 1 || hour > 24) {
            throw table.bad_cell(row, period, "an hour of the day, from 1 to 24");
        }
        times.push_back(fmt::format("{}-{:02}-{:02} {:02}:00", table.whole_number(row, year),
                                    table.whole_number(row, month), table.whole_number(row, day), hour - 1));
        const std::optional<std::int64_t> time = parse_iso_time(times.back());
        if (!time || (row > 0 && *time != before + seconds_per_hour)) {
            throw InputError(table.where(row),
                             fmt::format("the row is for {}; expected {}", times.back(),
                                         row == 0 ? "a valid date" : "the hour after " + times[row - 1]));
        }
        before = *time;
    }
    return times;
}

/// The series are in MW. The table's Scaling Factor is the peak by which other tools normalise them.
class SeriesReader {
public:
    SeriesReader(const RtsFolder& folder, const PerGenerator<RtsUnitKind>& kinds, RtsCase& result)
        : folder_(folder), kinds_(kinds), result_(result),
          pointers_(folder.table("timeseries_pointers.csv",
                                 {"Simulation", "Category", "Object", "Parameter", "Data File"})) {
        profiles().of_bus.assign(result.network.buses.size(), Profiles::none);
        profiles().of_generator.assign(result.network.generators.size(), Profiles::none);
    }

    void read() {
        for (int row = 0; row < pointers_.row_count(); ++row) {
            if (folded(cell(row, "Simulation")) == "dayahead") {
                follow(row);
            } else {
                left_out_.insert(
                    fmt::format("Series for the simulation {}.", in_quotes(cell(row, "Simulation"))));
            }
        }
        if (profiles().hours == 0) {
            throw InputError({pointers_.file()},
                             "no DAY_AHEAD row names a series of load or output; expected "
                             "at least one, or profiles.file");
        }
        profiles().factors.reserve(columns_.size() * profiles().hours);
        for (int hour = 0; hour < profiles().hours; ++hour) {
            for (const std::vector<double>& column : columns_) {
                profiles().factors.push_back(column[hour]);
            }
        }
        result_.not_modelled.insert(result_.not_modelled.end(), left_out_.begin(), left_out_.end());
        warn_of_missing_series();
    }

private:
    Profiles& profiles() { return result_.profiles; }
    std::string_view cell(int row, std::string_view column) const { return pointers_.text(row, column); }
    InputError bad_object(int row, std::string_view expected) const {
        return pointers_.bad_cell(row, "Object", expected);
    }

    void follow(int row) {
        const std::string category = folded(cell(row, "Category"));
        const std::string parameter = folded(cell(row, "Parameter"));
        if (!seen_.insert(category + '\n' + parameter + '\n' + folded(cell(row, "Object"))).second) {
            throw bad_object(row, "one day-ahead series for each of its parameters");
        }
        if ((category == "area" || category == "region") && parameter == "mwload") {
            add_load(row);
        } else if (category == "generator" && parameter == "pmaxmw") {
            add_cap(row, cell(row, "Object"), false);
        } else if (category == "generator" && parameter == "naturalinflow") {
            add_cap(row, owner_of_store(row), true);
        } else if (category == "generator" && parameter == "pminmw") {
            left_out_.insert("Must-take minimums (PMin series): all such output may be curtailed.");
        } else if (category == "reserve" && parameter == "requirement") {
            add_reserve(row);
        } else {
            left_out_.insert(fmt::format("Series of {} for the category {}.",
                                         in_quotes(cell(row, "Parameter")),
                                         in_quotes(cell(row, "Category"))));
        }
    }

    const Table& data_file(int row) {
        const std::string path(cell(row, "Data File"));
        if (const auto known = files_.find(path); known != files_.end()) {
            return known->second;
        }
        if (path.empty() || !folder_.has(path)) {
            throw pointers_.bad_cell(row, "Data File", "a file that exists, from SourceData");
        }
        const Table& table =
            files_.emplace(path, folder_.table(path, {"Year", "Month", "Day", "Period"})).first->second;
        std::vector<std::string> times = read_times(table);
        if (profiles().times.empty()) {
            profiles().hours = table.row_count();
            profiles().times = std::move(times);
        } else if (times != profiles().times) {
            throw InputError(
                {table.file()},
                fmt::format("the hours run from {} to {}; expected {} to {}, as in the series before",
                            times.front(), times.back(), profiles().times.front(), profiles().times.back()));
        }
        return table;
    }

    std::vector<double> read_mw(int row, std::string_view name) {
        const Table& table = data_file(row);
        const int column = table.required_column(name);
        std::vector<double> values(table.row_count());
        table.for_each_row([&](int hour) {
            values[hour] = table.number(hour, column);
            if (values[hour] < 0) {
                throw table.bad_cell(hour, column, "0 MW or more");
            }
        });
        return values;
    }

    int add_profile(std::string name, std::vector<double> values_mw, double base_mw) {
        for (double& value : values_mw) {
            value /= base_mw;
        }
        profiles().names.push_back(std::move(name));
        columns_.push_back(std::move(values_mw));
        return static_cast<int>(columns_.size()) - 1;
    }

    /// An area's load is shared among its buses in proportion to their loads in bus.csv.
    void add_load(int row) {
        const std::int64_t area = pointers_.whole_number(row, "Object");
        const PerBus<Bus>& buses = result_.network.buses;
        double total_mw = 0;
        for (const Bus& bus : buses) {
            total_mw += bus.area == area ? bus.load_mw : 0;
        }
        if (total_mw <= 0) {
            throw bad_object(row, "an area that has load in bus.csv");
        }
        const int profile =
            add_profile(fmt::format("area_{}_load", area), read_mw(row, cell(row, "Object")), total_mw);
        for (const BusIndex bus : buses.indices()) {
            if (buses[bus].area == area) {
                profiles().of_bus[bus] = profile;
            }
        }
    }

    void add_cap(int row, std::string_view name, bool may_exceed) {
        const PerGenerator<Generator>& generators = result_.network.generators;
        const auto found = std::ranges::find(generators, folded(name),
                                             [](const Generator& each) { return folded(each.name); });
        if (found == generators.end() || found->max_mw <= 0) {
            throw bad_object(row, "a generator in gen.csv whose PMax is above 0");
        }
        int& profile = profiles().of_generator[static_cast<GeneratorIndex>(found - generators.begin())];
        if (profile != Profiles::none) {
            throw bad_object(row, "one series of PMax or inflow for each generator");
        }
        std::vector<double> values_mw = read_mw(row, name);
        if (const double peak_mw = std::ranges::max(values_mw); peak_mw > found->max_mw && !may_exceed) {
            folder_.log().warn(pointers_.where(row),
                               fmt::format("the series of {} reaches {} MW, and is cut to "
                                           "its PMax of {} MW",
                                           in_quotes(name), peak_mw, found->max_mw));
        }
        for (double& value : values_mw) {
            value = std::min(value, found->max_mw);
        }
        profile = add_profile(found->name, std::move(values_mw), found->max_mw);
    }

    /// An inflow's pointer names the store, and its file's column the generator.
    std::string owner_of_store(int row) {
        if (!stores_) {
            stores_ = folder_.table("storage.csv", {"GEN UID", "Storage"});
        }
        for (int store = 0; store < stores_->row_count(); ++store) {
            if (folded(stores_->text(store, "Storage")) == folded(cell(row, "Object"))) {
                return std::string(stores_->text(store, "GEN UID"));
            }
        }
        throw bad_object(row, "a store that is in storage.csv");
    }

    void add_reserve(int row) {
        const std::string name = folded(cell(row, "Object"));
        for (ReserveRequirement& reserve : result_.reserves) {
            if (folded(reserve.name) == name) {
                reserve.hourly_mw = read_mw(row, reserve.name);
                return;
            }
        }
        if (name.starts_with("spinup")) {
            throw bad_object(row, "a product that is in reserves.csv");
        }
    }

    void warn_of_missing_series() {
        const Network& network = result_.network;
        std::vector<std::string> names;
        for (const BusIndex bus : network.buses.indices()) {
            if (network.buses[bus].load_mw != 0 && profiles().of_bus[bus] == Profiles::none) {
                names.push_back(fmt::format("the load at bus {}", network.buses[bus].number));
            }
        }
        for (const GeneratorIndex index : network.generators.indices()) {
            if (kinds_[index].follows_weather && profiles().of_generator[index] == Profiles::none) {
                names.push_back(in_quotes(network.generators[index].name));
            }
        }
        if (!names.empty()) {
            folder_.log().warn({pointers_.file()},
                               "without a day-ahead series, and so the same in every hour: " + listed(names));
        }
    }

    const RtsFolder& folder_;
    const PerGenerator<RtsUnitKind>& kinds_;
    RtsCase& result_;
    Table pointers_;
    std::optional<Table> stores_;
    std::map<std::string, Table> files_;
    std::vector<std::vector<double>> columns_; ///< Each profile's factors.
    std::set<std::string> seen_;
    std::set<std::string> left_out_;
};

} // namespace

void read_rts_series(const RtsFolder& folder, const PerGenerator<RtsUnitKind>& kinds, RtsCase& result) {
    SeriesReader(folder, kinds, result).read();
}

} // namespace gridrisk
