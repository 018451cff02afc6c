#include "gridrisk/io/psse/raw.hpp"
#include "support/format_samples.hpp"
#include "support/input_samples.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <numbers>
#include <random>

using namespace gridrisk;
using namespace gridrisk::testing;
using Catch::Contains;
using Catch::StartsWith;

namespace {

constexpr double degree = std::numbers::pi / 180;

Network read(const std::string& text, LinkMode links = LinkMode::fixed) {
    InputLog log;
    return read_psse_raw(text_file("c.raw", text), log, links).network;
}

std::string changed(const std::string& from, const std::string& to) {
    return replaced(sample_file("mill_v33.raw").text, from, to);
}

/// A transformer as its nameplate has it. Its impedance lies between the two ideal ratios.
struct Nameplate {
    double base_mva;
    std::array<double, 2> bus_kv;
    std::array<double, 2> nominal_kv;
    std::array<double, 2> tap_kv;
    std::complex<double> impedance_pu; ///< On its own base.
    double no_load_mw;
    double no_load_mvar; ///< Both at winding 1's nominal voltage.
};

std::string as_raw(const Nameplate& plate, int version, int cw, int cz, int cm, char separator) {
    const auto ratio = [&](int at) {
        return plate.tap_kv[at] / (cw == 1 ? plate.bus_kv[at] : cw == 2 ? 1 : plate.nominal_kv[at]);
    };
    const std::complex z = plate.impedance_pu * (cz == 1 ? 100 / plate.base_mva : 1);
    const double at_bus_kv = std::pow(plate.bus_kv[0] / plate.nominal_kv[0], 2) / 100;
    std::string text = fmt::format(
        "0,100,{}\n\n\n1,'A',{},3\n2,'B',{}\n0\n{}1,2,0,'1',{},{},{},{},{}\n{},{},{}\n{},{}\n{},{}\nQ\n",
        version, plate.bus_kv[0], plate.bus_kv[1],
        version >= 34  ? "0\n0\n0\n0\n0\n"
        : version > 30 ? "0\n0\n0\n0\n"
                       : "0\n0\n0\n",
        cw, cz, cm, cm == 1 ? plate.no_load_mw * at_bus_kv : plate.no_load_mw * 1e6,
        cm == 1 ? -plate.no_load_mvar * at_bus_kv
                : std::hypot(plate.no_load_mw, plate.no_load_mvar) / plate.base_mva,
        cz == 3 ? z.real() * plate.base_mva * 1e6 : z.real(), cz == 3 ? std::abs(z) : z.imag(),
        plate.base_mva, ratio(0), plate.nominal_kv[0], ratio(1), plate.nominal_kv[1]);
    std::ranges::replace(text, ',', separator);
    return text;
}

} // namespace

TEST_CASE("each version of a RAW file gives the same network", "[input]") {
    const std::string name = GENERATE("mill_v30.raw", "mill_v33.raw", "mill_v35.raw", "mill_v36.raw");
    CAPTURE(name);
    InputLog log;
    const RawCase raw = read_psse_raw(sample_file(name), log);
    const Network& network = raw.network;
    REQUIRE(std::tuple(network.buses.count(), network.branches.count(), network.generators.count(),
                       network.links.count()) == std::tuple(6, 7, 3, 2));
    CHECK(network.buses.at(0).name == "MILL, N/S");
    CHECK(network.buses.at(1).name == "O'NEIL");

    const Bus& port = network.buses.at(2);
    CHECK(std::tuple(port.number, port.area, port.zone, port.voltage_pu) == std::tuple(30, 2, 3, 0.98));
    CHECK(port.load_mw == Approx(50 + 20 * 0.98 + 10 * 0.98 * 0.98));
    CHECK(port.load_mvar == Approx(10 + 4 * 0.98 + 5 * 0.98 * 0.98));
    CHECK(std::tuple(port.shunt_mvar, port.least_shunt_mvar, port.greatest_shunt_mvar) ==
          std::tuple(6, -8, 18));
    const Bus& tertiary = network.buses.at(3);
    CHECK(std::tuple(tertiary.load_mw, tertiary.load_mvar, tertiary.shunt_mvar) == std::tuple(5, 1, 0));
    CHECK(std::tuple(network.buses.at(1).shunt_mw, network.buses.at(1).shunt_mvar) == std::tuple(0.5, 8));
    CHECK(network.branches.at(0).to_shunt_pu == std::complex(0.001, -0.03));

    const Generator& unit = network.generators.at(0);
    CHECK(std::tuple(unit.min_mw, unit.max_mw, unit.base_mva, unit.voltage_setpoint_pu) ==
          std::tuple(20, 200, 250, 1.02));
    CHECK(raw.source_impedance_pu.at(0) == std::complex(0.003, 0.25));
    CHECK(network.generators.at(1).voltage_setpoint_pu == 1.01); // Not bus 30's 1.04.
    CHECK(std::tuple(network.generators.at(2).machine, network.generators.at(2).in_service) ==
          std::tuple("G3", false));

    const Branch& line = network.branches.at(0);
    CHECK(std::tuple(position(line.to), line.charging_pu, line.rate_c_mw) == std::tuple(1, 0.02, 120));
    CHECK(network.branches.at(1).circuit == "B");
    CHECK(network.branches.at(2).stranded);

    const Branch& transformer = network.branches.at(3);
    CHECK(transformer.tap == Approx(1.05 / 0.98));
    CHECK(transformer.reactance_pu ==
          Approx(0.06 * 0.98 * 0.98 * 1.1)); // The table's factor at a tap of 1.05.
    CHECK(transformer.shift_rad == Approx(-3 * degree));
    CHECK(transformer.least_tap == Approx(0.9 / 0.98));
    CHECK(transformer.greatest_tap == Approx(1.1 / 0.98));

    CHECK(is_star_point(network.buses.at(5)));
    CHECK(network.buses.at(5).number == 101);
    CHECK(network.branches.at(4).reactance_pu == Approx(0.02));
    CHECK(network.branches.at(5).reactance_pu == Approx(0.08));
    CHECK(network.branches.at(6).reactance_pu == Approx(0.22));
    CHECK(network.branches.at(5).tap == 1.025);
    CHECK(network.branches.at(6).shift_rad == Approx(30 * degree));

    // 100 A at 200 kV through 10 ohm, scheduled at either end or as a current. Without overlap, Q = P
    // tan(angle).
    const Link& pole = network.links.at(0);
    CHECK(pole.flow_mw == Approx(20.1));
    CHECK(pole.fixed_loss_mw == Approx(0.1));
    CHECK(pole.from_terminal.output_mvar == Approx(-20.1 * std::tan(20 * degree)));
    CHECK(pole.to_terminal.output_mvar == Approx(-20 * std::tan(18 * degree)));
    const Link& cable = network.links.at(1);
    CHECK(cable.flow_mw == Approx(12.3));
    CHECK(cable.fixed_loss_mw == Approx(0.3));
    CHECK(cable.to_terminal.output_mvar == Approx(9));
    CHECK(std::tuple(cable.from_terminal.voltage_setpoint_pu, cable.from_terminal.max_mvar) ==
          std::tuple(1.01, 25));
}

TEST_CASE("what a RAW file has beyond the model is counted", "[input]") {
    InputLog log;
    read_psse_raw(sample_file("mill_v33.raw"), log, LinkMode::off);
    const RawCase newer = read_psse_raw(sample_file("mill_v35.raw"), log);
    for (const char* kind :
         {"1 area interchange schedule (line 36)", "2 DC lines", "1 multi-terminal DC line", "1 FACTS device",
          "1 GNE device", "1 induction machine", "1 substation", "1 voltage-dependent load",
          "1 unit that regulates another bus"}) {
        CHECK_THAT(as_lines(log.warnings), Contains(kind));
    }
    CHECK(newer.frequency_hz == 50);
    CHECK(newer.network.buses.at(2).coordinates.value_or(Coordinates{}).longitude == -3.25);
    CHECK(read(sample_file("mill_v33.raw").text, LinkMode::controlled).links.at(1).min_mw == -50);
}

TEST_CASE("a three-winding transformer may have any winding open", "[input]") {
    const auto [status, closed] = GENERATE(table<int, std::array<bool, 3>>({{0, {false, false, false}},
                                                                            {2, {true, false, true}},
                                                                            {3, {true, true, false}},
                                                                            {4, {false, true, true}}}));
    const Network network = read(changed("2,'',1", fmt::format("2,'',{}", status)));
    for (int winding = 0; winding < 3; ++winding) {
        CHECK(network.branches.at(4 + winding).in_service == closed[winding]);
    }
    CHECK(network.buses.at(5).in_service() == (status != 0));
}

TEST_CASE("a random transformer survives every version, code and separator", "[input]") {
    std::mt19937 random(GENERATE(range(0U, 5U)));
    const auto near = [&](double value) { return value * std::uniform_real_distribution(0.9, 1.1)(random); };
    for (int codes = 0; codes < 18 * 7; ++codes) {
        const Nameplate plate{near(300),
                              {near(400), near(110)},
                              {near(400), near(110)},
                              {near(400), near(110)},
                              {near(0.004), near(0.12)},
                              near(0.2),
                              near(0.5)};
        const std::string text = as_raw(plate, 29 + codes / 18, 1 + codes % 3, 1 + codes / 3 % 3,
                                        1 + codes / 9 % 2, ", \t"[random() % 3]);
        CAPTURE(text);
        const Network network = read(text);
        const Branch& branch = network.branches.at(0);
        CHECK(branch.tap * plate.bus_kv[0] / plate.bus_kv[1] == Approx(plate.tap_kv[0] / plate.tap_kv[1]));
        // The short-circuit impedance in ohms, seen from winding 2.
        const std::complex ohms = plate.impedance_pu * plate.tap_kv[1] * plate.tap_kv[1] / plate.base_mva;
        const double base_ohms = plate.bus_kv[1] * plate.bus_kv[1] / 100;
        CHECK(branch.resistance_pu * base_ohms == Approx(ohms.real()));
        CHECK(branch.reactance_pu * base_ohms == Approx(ohms.imag()));
        const double behind_ratio_pu = plate.nominal_kv[0] / plate.bus_kv[0] / branch.tap;
        const std::complex no_load_mva =
            100 * behind_ratio_pu * behind_ratio_pu * std::conj(branch.from_shunt_pu);
        CHECK(no_load_mva.real() == Approx(plate.no_load_mw));
        CHECK(no_load_mva.imag() == Approx(plate.no_load_mvar));
    }
}

TEST_CASE("a RAW file without a version is read by its first bus, with a warning", "[input]") {
    InputLog log;
    const std::string old = replaced(sample_file("mill_v30.raw").text, "PSS/E-30.3", "");
    CHECK(read_psse_raw(text_file("c.raw", old), log).network.buses.at(2).area == 2);
    CHECK_THAT(log.warnings.at(0), Contains("read as version 30"));
    CHECK(read(changed("0, 100.00", "\n\n0, 50.0")).base_mva == 50);
    CHECK(read(changed("0, 100.00, 33, 0, 0, 50.00", ",,,")).buses.at(2).area == 2);
}

TEST_CASE("a winding of 0 is nominal, and a no-break space is a blank", "[input]") {
    CHECK(read(changed(" 1.025, 0.0", "\u00A00,\u00A00.0")).branches.at(5).tap == 1);
}

TEST_CASE("a bad RAW record is refused with its line", "[input]") {
    const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
        {"0, 100.00", "2, 100.00", "c.raw:1: IC (field 1)"},
        {", 33,", ", 37,", "c.raw:1: the file is of version 37"},
        {", 33,", ", 30,", "c.raw:4: the record has 13 fields, but in version 30"},
        {", 33,", ", 34,", "c.raw:22: the name (field 7)"},
        {" 40,'TERT", " 30,'TERT", "c.raw:7: bus 30 is already on line 6"},
        {"'TERTIARY'", "'TERTIARY", "c.raw:7: found \"'TERTIARY, 13.8\"; expected a closing quote"},
        {"50.0, 10.0", "NaN, 10.0", "c.raw:10: PL (field 6) is \"NaN\""},
        {"0 / END OF FIXED SHUNT DATA, BEGIN GENERATOR DATA\n", "", "c.raw:16: the record has 18 fields"},
        {"200.0, 20.0", "200.0, 20.0,,,,,,,,,2,0",
         "c.raw:17: WPF (field 28) is \"0\"; expected a power factor"},
        {" 20, 10,'B '", " 20, 11,'B '", "c.raw:23: the to bus (field 2) is \"11\"; expected a bus"},
        {"0.02, 0.2\n", "0.02\n", "c.raw:23: X (field 5) is left out"},
        {"'1 ',2,2,1", "'1 ',4,2,1", "c.raw:26: CW (field 5)"},
        {"\"PORT\", 115.0", "\"PORT\", 0.0", "c.raw:29: the winding is given in kV"},
        {"20.1, 200.0", "20.1, 0.0", "c.raw:38: VSCHD"},
        {"0 / END OF OWNER DATA, BEGIN FACTS DEVICE DATA\n'STATCOM', 30, 0, 1\n", "",
         "c.raw:59: the comment says"},
    }));
    const std::string text = changed(from, to);
    const std::string error = input_error([&] { read(text); });
    CHECK_THAT(error, StartsWith(message));
}

TEST_CASE("a record that breaks a rule, but has one meaning, is read with a warning", "[input]") {
    const auto [from, to, words] = GENERATE(table<std::string, std::string, std::string>({
        {"30,'2 ',0", "30,'1',0", "an earlier one, kept beside it (line 11)"},
        {"'G3'", "'g2'", "an earlier one, kept beside it (line 19)"},
        {" 20, 10,'B '", " 20, 10,'1'", "an earlier one, kept beside it (line 23)"},
        {"200.0, 20.0", "200.0, 201.0", "PB above PT, which are exchanged (line 17)"},
    }));
    InputLog log;
    read_psse_raw(text_file("c.raw", changed(from, to)), log);
    CHECK_THAT(as_lines(log.warnings), Contains(words));
}

TEST_CASE("a RAW file that is cut short is never read quietly", "[input]") {
    const std::string text = sample_file("mill_v33.raw").text;
    const std::size_t complete = text.find("0 / END OF SWITCHED SHUNT");
    for (std::size_t size = 0; size <= complete; ++size) {
        InputLog log;
        const std::string error =
            input_error([&] { read_psse_raw(text_file("c.raw", text.substr(0, size)), log); });
        CAPTURE(size);
        CHECK((error != "no error" || as_lines(log.warnings).find("cut short") != std::string::npos));
    }
}
