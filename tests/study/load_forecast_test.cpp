#include "gridrisk/commands/commands.hpp"
#include "support/input_samples.hpp"
#include "support/sandbox.hpp"

#include <catch2/catch.hpp>

#include <numeric>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;

namespace {

/// The sample's loads in service are 85.5 MW, beside a shunt of 2 MW.
struct Forecast : Sandbox {
    Forecast() { write("grid.m", sample_case); }

    Study load(const std::string& toml) const {
        write("study.toml", "[network]\nfile = 'grid.m'\n" + toml);
        return load_study(path("study.toml"));
    }
    std::string error(const std::string& toml) const {
        return input_error([&] { load(toml); });
    }

    std::vector<double> load_mw(const std::string& toml) const {
        const PowerSystem system = load(toml).system;
        std::vector<double> totals(system.profiles.hours, 2);
        for (int hour = 0; hour < system.profiles.hours; ++hour) {
            for (int bus = 0; bus < 3; ++bus) {
                totals[hour] += system.network.buses.at(bus).load_mw *
                                system.profiles.factor(hour, system.profiles.of_bus.at(bus));
            }
        }
        return totals;
    }
};

const std::string past_year = "[profiles]\nfile = 'past.csv'\n[forecast]\n";

} // namespace

TEST_CASE_METHOD(Forecast, "a forecast meets its peak and energy, and keeps the order of the hours",
                 "[input]") {
    const double load_factor = GENERATE(0.05, 0.45, 0.8, 0.999);
    const std::vector<double> shape = load_mw("");
    const double energy_mwh = std::round(load_factor * 8736 * 300);
    const std::vector<double> loads =
        load_mw("[forecast]\npeak_mw = 300\nenergy_mwh = " + std::to_string(energy_mwh));
    CHECK(std::ranges::max(loads) == Approx(300).epsilon(1e-13));
    CHECK(std::accumulate(loads.begin(), loads.end(), 0.0) == Approx(energy_mwh).epsilon(1e-11));

    std::vector<std::size_t> order(shape.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t hour) { return shape[hour]; });
    const auto is_out_of_order = [&](std::size_t low, std::size_t high) {
        return shape[high] > shape[low] + 1e-9 && loads[high] <= loads[low];
    };
    CHECK(std::ranges::adjacent_find(order, is_out_of_order) == order.end());
}

TEST_CASE_METHOD(Forecast, "a past year in MW is scaled", "[input]") {
    write("past.csv", "load\n500\n1000\n0\n250\n");
    CHECK_THAT(load_mw(past_year + "peak_mw = 162"), Catch::Approx<double>({82, 162, 2, 42}));
    CHECK_THAT(load_mw(past_year + "energy_mwh = 78"), Catch::Approx<double>({22, 42, 2, 12}));
    // The squares of 1/2, 1, 0 and 1/4 sum to 21/16.
    CHECK_THAT(load_mw(past_year + "peak_mw = 162\nenergy_mwh = 218"),
               Catch::Approx<double>({42, 162, 2, 12}));
    CHECK_THAT(as_lines(load(past_year + "peak_mw = 162").warnings), !Contains("in MW or per cent"));
}

TEST_CASE_METHOD(Forecast, "a forecast leaves generators and loads without a profile alone", "[input]") {
    write("past.csv", "both\n0.5\n1\n");
    write("assign.csv", "kind,id,profile\nbus,7,both\ngenerator,1,both\n");
    const std::string toml =
        "[profiles]\nfile = 'past.csv'\nassign = 'assign.csv'\n[forecast]\npeak_mw = 137.5";
    CHECK_THAT(load_mw(toml), Catch::Approx<double>({87.5, 137.5}));
    const Profiles profiles = load(toml).system.profiles;
    CHECK(profiles.factor(0, profiles.of_generator.at(0)) == 0.5);
}

TEST_CASE_METHOD(Forecast, "a peak and an energy that cannot both hold are refused", "[input]") {
    write("past.csv", "load\n500\n1000\n0\n250\n");
    const std::string energy = GENERATE("100", "168", "488", "5000");
    CHECK_THAT(error(past_year + "peak_mw = 162\nenergy_mwh = " + energy),
               Contains("study.toml:7:") && Contains("more than 168 and less than 488"));
    CHECK_THAT(error(past_year + "peak_mw = 2"), Contains("expected more than 2"));
    write("past.csv", "load\n3\n3\n");
    CHECK_THAT(error(past_year + "peak_mw = 10\nenergy_mwh = 15"), Contains("20, as the shape is flat"));
    CHECK_THAT(load_mw(past_year + "peak_mw = 10\nenergy_mwh = 20"), Catch::Approx<double>({10, 10}));
    write("past.csv", "load\n3\n-3\n");
    CHECK_THAT(error(past_year + "peak_mw = 10"), Contains("never less than 0"));
}

TEST_CASE_METHOD(Forecast, "weekly, daily and hourly shapes multiply", "[input]") {
    write("weeks.csv", "week,factor\n2,100\n1,50\n");
    write("days.csv", "day,factor\n1,1\n2,1\n3,1\n4,1\n5,1\n6,0.8\n7,0.6\n");
    std::string hours = "hour,factor,first_day,last_day\n";
    for (int hour = 1; hour <= 24; ++hour) {
        hours +=
            std::to_string(hour) + "," + std::to_string(hour) + ",,5\n" + std::to_string(hour) + ",12,6,\n";
    }
    write("hours.csv", hours);
    const std::string weekly = "[forecast]\nweekly_shape = 'weeks.csv'\n";
    const std::string all = weekly + "daily_shape = 'days.csv'\nhourly_shape = 'hours.csv'\n";
    const Profiles profiles = load(all).system.profiles;
    REQUIRE(profiles.hours == 336);
    CHECK(profiles.factor(5, 0) == Approx(0.5 * 6 / 24));
    CHECK(profiles.factor(168 + 23, 0) == 1);
    CHECK(profiles.factor(335, 0) == Approx(0.6 * 12 / 24));
    // The first hour of a winter Monday in the IEEE RTS.
    CHECK(load(weekly).system.profiles.factor(0, 0) == Approx(0.5 * 0.93 * 0.67));

    write("hours.csv", hours + "3,1,7,7\n");
    CHECK_THAT(error(all),
               Contains("hours.csv:50: hour 3 of day 7 in week 1 has a factor already, on line 7"));
    write("hours.csv", replaced(hours, "24,12,6,\n", ""));
    CHECK_THAT(error(all), Contains("hour 24 of day 6 in week 1 has no factor"));
    write("days.csv", "day,factor\n1,1\n");
    CHECK_THAT(error(all), Contains("day 2 has no row"));
    write("past.csv", "load\n1\n");
    CHECK_THAT(error(past_year + "weekly_shape = 'weeks.csv'"), Contains("one or the other"));
}
