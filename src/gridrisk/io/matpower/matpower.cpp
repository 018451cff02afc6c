#include "gridrisk/io/matpower/matpower.hpp"

#include "gridrisk/grid/network.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/matpower/tables.hpp"
#include "gridrisk/io/network/network_case.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <unordered_map>

namespace gridrisk {
namespace {

/// May be infinite.
double limit(const MatpowerRow& row, MatpowerColumn column) {
    if (std::isnan(row.any_number(column))) {
        throw row.bad_value(column, "a number");
    }
    return row.any_number(column);
}

/// The first of the rates for load following, for 10-minute and for 30-minute reserve that is given.
double ramp_mw_per_minute(const MatpowerRow& row) {
    for (const auto& [column, minutes] : {std::pair{17, 1.0}, {18, 10.0}, {19, 30.0}}) {
        if (row.size() >= column && row.any_number({column, {}}) > 0) {
            return row.any_number({column, {}}) / minutes;
        }
    }
    return 0;
}

// The columns of each table that only the AC models use. They come after the others are read.

void read_ac_columns(const MatpowerRow& row, Bus& bus) {
    bus.load_mvar = row.finite({4, "Qd"});
    bus.shunt_mvar = row.finite({6, "Bs"});
    bus.voltage_pu = row.finite({8, "Vm"});
    bus.angle_rad = row.finite({9, "Va"}) * radians_per_degree;
    bus.max_voltage_pu = limit(row, {12, "Vmax"});
    bus.min_voltage_pu = limit(row, {13, "Vmin"});
}

void read_ac_columns(const MatpowerRow& row, Generator& generator) {
    generator.output_mw = row.finite({2, "Pg"});
    generator.output_mvar = row.finite({3, "Qg"});
    generator.max_mvar = limit(row, {4, "Qmax"});
    generator.min_mvar = limit(row, {5, "Qmin"});
    generator.voltage_setpoint_pu = row.finite({6, "Vg"});
    const double base_mva = row.any_number({7, "mBase"});
    generator.base_mva = std::isfinite(base_mva) && base_mva > 0 ? base_mva : 0;
    if (row.size() >= 16 && row.finite({11, "Pc1"}) != row.finite({12, "Pc2"})) {
        generator.capability = {
            {row.finite({11, "Pc1"}), row.finite({13, "Qc1min"}), row.finite({14, "Qc1max"})},
            {row.finite({12, "Pc2"}), row.finite({15, "Qc2min"}), row.finite({16, "Qc2max"})}};
    }
    generator.case_ramp_mw_per_minute = ramp_mw_per_minute(row);
}

void read_ac_columns(const MatpowerRow& row, Branch& branch) {
    branch.resistance_pu = row.finite({3, "the resistance"});
    branch.charging_pu = row.finite({5, "the charging"});
    if (row.size() < 13) {
        return;
    }
    // Two zeros are no limit, and nor is a full turn.
    const double least = limit(row, {12, "the least angle difference"});
    const double most = limit(row, {13, "the greatest angle difference"});
    if (least != 0 || most != 0) {
        branch.min_angle_rad = least <= -360 ? -no_limit : least * radians_per_degree;
        branch.max_angle_rad = most >= 360 ? no_limit : most * radians_per_degree;
    }
}

void read_ac_columns(const MatpowerRow& row, Link& link) {
    link.flow_mw = row.finite({4, "Pf"});
    link.fixed_loss_mw = row.finite({16, "loss0"});
    link.loss_per_mw = row.finite({17, "loss1"});
    link.from_terminal = {row.finite({6, "Qf"}), limit(row, {12, "QminF"}), limit(row, {13, "QmaxF"}),
                          row.finite({8, "Vf"})};
    link.to_terminal = {row.finite({7, "Qt"}), limit(row, {14, "QminT"}), limit(row, {15, "QmaxT"}),
                        row.finite({9, "Vt"})};
}

/// Fields that are read, or that describe the case without changing it.
constexpr std::array<std::string_view, 12> known_fields{"version", "baseMVA", "bus",         "gen",
                                                        "branch",  "gencost", "bus_name",    "gen_name",
                                                        "genfuel", "gentype", "branch_name", "areas"};

/// Inf is unlimited, as 0 is.
double read_rating(const MatpowerRow& row, MatpowerColumn column) {
    const double rating = row.any_number(column);
    if (std::isnan(rating) || (rating < 0 && !is_placeholder(rating))) {
        throw row.bad_value(column, "a rating in MW, or 0 for no limit");
    }
    return rating;
}

void read_ratings(const MatpowerRow& row, Branch& branch) {
    branch.rate_a_mw = read_rating(row, {6, "rate A"});
    branch.rate_b_mw = read_rating(row, {7, "rate B"});
    branch.rate_c_mw = read_rating(row, {8, "rate C"});
    // An infinite rate B or C stays beside a finite rate A, where 0 would mean "as rate A".
    if (branch.rate_a_mw == 0 || std::isinf(branch.rate_a_mw)) {
        for (double* rating : {&branch.rate_a_mw, &branch.rate_b_mw, &branch.rate_c_mw}) {
            *rating = std::isinf(*rating) ? 0 : *rating;
        }
    }
}

/// The limits of a unit that is out of service are never used, so bad ones become 0 and stop nothing.
void read_limits(const MatpowerRow& row, Generator& generator) {
    constexpr MatpowerColumn max_column{9, "Pmax"};
    constexpr MatpowerColumn min_column{10, "Pmin"};
    const double range = row.any_number(max_column) - row.any_number(min_column);
    if (!generator.in_service && (!std::isfinite(range) || range < 0)) {
        return;
    }
    generator.max_mw = row.any_number(max_column) == no_limit ? no_limit : row.finite(max_column);
    generator.min_mw = row.any_number(min_column) == -no_limit ? -no_limit : row.finite(min_column);
    if (range < 0) {
        throw row.bad_value(min_column, fmt::format("at most Pmax, {}", generator.max_mw));
    }
}

/// Costs are cut into segments between the limits, which must therefore be finite.
void bound_unlimited_units(Network& network, const SourceLine& where, InputLog& log) {
    double bound_mw = network.base_mva;
    for (const Bus& bus : network.buses) {
        bound_mw += 2 * (std::abs(bus.load_mw) + std::abs(bus.shunt_mw));
    }
    std::vector<std::string> names;
    for (const GeneratorIndex index : network.generators.indices()) {
        Generator& unit = network.generators[index];
        if (std::isinf(unit.max_mw) || std::isinf(unit.min_mw)) {
            names.push_back(element_name(index));
            unit.max_mw = std::isinf(unit.max_mw) ? std::max(bound_mw, unit.min_mw) : unit.max_mw;
            unit.min_mw = std::isinf(unit.min_mw) ? std::min(-bound_mw, unit.max_mw) : unit.min_mw;
        }
    }
    if (!names.empty()) {
        log.warn(where, fmt::format("an infinite Pmax or Pmin is taken as {:.0f} MW in size, over twice the "
                                    "case's load, for {}",
                                    bound_mw, listed(names)));
    }
}

class CaseReader {
public:
    CaseReader(MatlabData data, LinkMode links)
        : file_(data.file), fields_(matpower_fields(std::move(data))), links_(links) {}

    NetworkCase read(InputLog& log) {
        read_base();
        read_table("bus", 13, &CaseReader::add_bus);
        if (std::ranges::none_of(network_.buses, &Bus::in_service)) {
            throw InputError({file_, require("bus").line},
                             "mpc.bus has no bus in service; expected at least one");
        }
        read_table("gen", 10, &CaseReader::add_generator);
        read_table("branch", 11, &CaseReader::add_branch);
        const MatlabField* costs = find("gencost");
        const bool has_costs = costs != nullptr && !costs->rows.empty();
        if (has_costs) {
            read_matpower_costs(file_, *costs, network_.generators);
        }
        settle_placeholders(network_, file_, log);
        bound_unlimited_units(network_, {file_, require("gen").line}, log);
        read_links(log);
        for (const char* name : {"bus_name", "branch_name", "gen_name", "genfuel"}) {
            if (const MatlabField* list = find(name); list != nullptr && !list->rows.empty()) {
                read_matpower_names(file_, *list, network_);
            }
        }
        warn_of_other_fields(log);
        return {std::move(network_), has_costs || require("gen").rows.empty()};
    }

private:
    const MatlabField* find(std::string_view name) const {
        const auto field = std::ranges::find(fields_, name, &MatlabField::name);
        return field == fields_.end() ? nullptr : &*field;
    }

    const MatlabField& require(std::string_view name) const {
        const MatlabField* field = find(name);
        if (field == nullptr) {
            throw InputError({file_}, fmt::format("mpc.{} is missing; expected a MATPOWER case with baseMVA, "
                                                  "bus, gen and branch",
                                                  name));
        }
        return *field;
    }

    void read_base() {
        const MatlabField& base = require("baseMVA");
        if (base.numbers.size() != 1 || !std::isfinite(base.numbers.front()) || base.numbers.front() <= 0) {
            const std::string found = base.numbers.size() == 1 ? fmt::format("{}", base.numbers.front())
                                                               : counted(base.numbers.size(), "number");
            throw InputError({file_, base.line},
                             fmt::format("mpc.baseMVA is {}; expected one finite number above 0", found));
        }
        network_.base_mva = base.numbers.front();
    }

    void read_table(std::string_view name, int columns, void (CaseReader::*add)(const MatpowerRow&)) {
        const MatlabField& table = require(name);
        if (const std::size_t most = name == "bus" ? limits::buses : limits::elements;
            table.rows.size() > most) {
            throw InputError({file_, table.line},
                             fmt::format("mpc.{} has more than the limit of {} rows", name, most));
        }
        for (std::size_t index = 0; index < table.rows.size(); ++index) {
            const MatpowerRow row(file_, table, index);
            if (row.size() < columns) {
                throw row.error(
                    fmt::format("found {}; expected at least {}", counted(row.size(), "column"), columns));
            }
            if (const auto& first = table.rows.front(); row.size() != first.size) {
                throw row.error(fmt::format("found {} columns; expected {}, as on line {}", row.size(),
                                            first.size, first.line));
            }
            (this->*add)(row);
            for (int column = 1; column <= columns; ++column) {
                const bool is_machine_base = name == "gen" && column == 7; // NaN in some published cases.
                if (std::isnan(row.any_number({column, {}})) && !is_machine_base) {
                    throw row.bad_value({column, "a value"}, "a number");
                }
            }
        }
    }

    void add_bus(const MatpowerRow& row) {
        constexpr MatpowerColumn type_column{2, "the bus type"};
        constexpr std::array types{BusType::load, BusType::generator, BusType::reference, BusType::isolated};
        Bus bus;
        bus.number = row.whole({1, "the bus number"});
        const auto [earlier, is_new] = bus_of_number_.emplace(bus.number, BusIndex{network_.buses.count()});
        if (!is_new) {
            const MatpowerRow first(file_, require("bus"), position(earlier->second));
            throw row.error(
                fmt::format("bus {} is already {}; expected each number once", bus.number, first.place()));
        }
        const std::int64_t type = row.whole(type_column);
        if (type < 1 || type > std::ssize(types)) {
            throw row.bad_value(type_column, "1, 2, 3 or 4");
        }
        bus.type = types[type - 1];
        bus.load_mw = row.finite({3, "Pd"});
        bus.shunt_mw = row.finite({5, "Gs"});
        bus.area = row.whole({7, "the area"});
        bus.base_kv = row.finite({10, "the base kV"});
        bus.zone = row.whole({11, "the zone"});
        read_ac_columns(row, bus);
        network_.buses.push_back(std::move(bus));
    }

    BusIndex read_bus(const MatpowerRow& row, MatpowerColumn column) const {
        const auto bus = bus_of_number_.find(row.whole(column));
        if (bus == bus_of_number_.end()) {
            throw row.bad_value(column, "a bus that is in mpc.bus");
        }
        return bus->second;
    }

    void add_generator(const MatpowerRow& row) {
        Generator generator;
        generator.bus = read_bus(row, {1, "the bus"});
        const bool switched_on = row.finite({8, "the status"}) > 0;
        generator.in_service = switched_on && network_.buses[generator.bus].in_service();
        generator.stranded = switched_on && !generator.in_service;
        read_limits(row, generator);
        read_ac_columns(row, generator);
        network_.generators.push_back(std::move(generator));
    }

    void add_branch(const MatpowerRow& row) {
        constexpr MatpowerColumn to_column{2, "the to bus"};
        constexpr MatpowerColumn tap_column{9, "the tap ratio"};
        constexpr MatpowerColumn status_column{11, "the status"};
        Branch branch;
        branch.from = read_bus(row, {1, "the from bus"});
        branch.to = read_bus(row, to_column);
        branch.reactance_pu = row.finite({4, "the reactance"});
        read_ratings(row, branch);
        const double tap = row.finite(tap_column);
        if (tap < 0) {
            throw row.bad_value(tap_column, "a ratio above 0, or 0 for a line");
        }
        branch.tap = tap == 0 ? 1 : tap;
        branch.shift_rad = row.finite({10, "the phase shift"}) * std::numbers::pi / 180;
        const double status = row.any_number(status_column);
        if (status != 0 && status != 1) {
            throw row.bad_value(status_column, "1 (in service) or 0");
        }
        branch.in_service =
            status == 1 && network_.buses[branch.from].in_service() && network_.buses[branch.to].in_service();
        branch.stranded = status == 1 && !branch.in_service;
        if (branch.in_service && branch.from == branch.to) {
            throw row.bad_value(to_column, "another bus than the from bus");
        }
        read_ac_columns(row, branch);
        network_.branches.push_back(std::move(branch));
    }

    void add_link(const MatpowerRow& row) {
        constexpr MatpowerColumn to_column{2, "the to bus"};
        constexpr MatpowerColumn min_column{10, "Pmin"};
        Link link;
        link.from = read_bus(row, {1, "the from bus"});
        link.to = read_bus(row, to_column);
        link.in_service = row.finite({3, "the status"}) > 0 && network_.buses[link.from].in_service() &&
                          network_.buses[link.to].in_service();
        if (link.in_service) {
            const bool is_fixed = links_ == LinkMode::fixed;
            link.min_mw = row.finite(is_fixed ? MatpowerColumn{4, "Pf"} : min_column);
            link.max_mw = is_fixed ? link.min_mw : row.finite({11, "Pmax"});
            if (link.min_mw > link.max_mw) {
                throw row.bad_value(min_column, fmt::format("at most Pmax, {}", link.max_mw));
            }
            if (link.from == link.to) {
                throw row.bad_value(to_column, "another bus than the from bus");
            }
            read_ac_columns(row, link);
            lossy_links_ += row.any_number({16, "loss0"}) != 0 || row.any_number({17, "loss1"}) != 0 ? 1 : 0;
        }
        network_.links.push_back(std::move(link));
    }

    void read_links(InputLog& log) {
        if (links_ == LinkMode::off || find("dcline") == nullptr) {
            return;
        }
        read_table("dcline", 17, &CaseReader::add_link);
        if (lossy_links_ > 0) {
            log.warn({file_, require("dcline").line},
                     counted(lossy_links_, "HVDC link has", "HVDC links have") +
                         " losses, which are left out");
        }
    }

    void warn_of_other_fields(InputLog& log) const {
        std::vector<std::string> others;
        for (const MatlabField& field : fields_) {
            const bool is_known = std::ranges::find(known_fields, field.name) != known_fields.end() ||
                                  (field.name == "dcline" && links_ != LinkMode::off);
            if (!field.rows.empty() && !is_known) {
                others.push_back("mpc." + field.name +
                                 (field.line > 0 ? fmt::format(" (line {})", field.line) : ""));
            }
        }
        if (!others.empty()) {
            log.warn({file_}, "not modelled, and left out: " + listed(others, 30));
        }
    }

    std::string file_;
    std::vector<MatlabField> fields_;
    LinkMode links_;
    std::size_t lossy_links_ = 0;
    Network network_;
    std::unordered_map<std::int64_t, BusIndex> bus_of_number_;
};

} // namespace

NetworkCase read_matpower(MatlabData data, InputLog& log, LinkMode links) {
    if (const std::vector<int>& lines = data.changing_lines; !lines.empty()) {
        log.assumptions.push_back(
            fmt::format("Applied {} values set earlier in {}, from line {}.",
                        counted(lines.size(), "statement that changes", "statements that change"), data.file,
                        lines.front()));
    }
    return CaseReader(std::move(data), links).read(log);
}

NetworkCase read_matpower(const TextFile& file, InputLog& log, LinkMode links) {
    return read_matpower(read_matlab_source(file), log, links);
}

} // namespace gridrisk
