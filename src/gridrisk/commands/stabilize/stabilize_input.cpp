#include "gridrisk/commands/stabilize/stabilize_input.hpp"

#include "gridrisk/commands/stabilize/saved_states.hpp"
#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/dynamics/starting_flow.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/files/sha256.hpp"
#include "gridrisk/io/psse/raw.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gridrisk {
namespace {

/// In one trajectory: 800 MB.
constexpr double most_sampled_values = 1e8;
/// Less than this of a change to the case's dispatch is rounding in the case.
constexpr double notable_mw = 1;

class StabilizeReader {
public:
    explicit StabilizeReader(Study& study) : study_(study), keys_(*study.settings), result_(keys_) {}

    std::optional<StabilizeStudy> read() && {
        Network network = study_.system.network;
        if (!solve_flow(network)) {
            return std::nullopt;
        }
        read_grid(std::move(network));
        read_scenarios();
        keep_named_scenarios();
        if (result_.saved.empty()) {
            check_samples("emergency.sample_s", result_.emergency.duration_s);
        }
        if (result_.optimise) {
            check_samples("stabilize.sample_s", result_.ramp.horizon_s);
        }
        note_models();
        note_blocked_relays();
        add_notices(study_, log_);
        return std::move(result_);
    }

private:
    void assume(std::string text) { log_.assumptions.push_back(std::move(text)); }

    /// A study keeps only the network of a RAW file, so the rest is parsed again here.
    std::optional<RawCase> raw_case() const {
        const std::filesystem::path path = keys_.path("network.file");
        InputLog repeated;
        return case_format(path) == CaseFormat::psse_raw
                   ? std::optional(read_psse_raw(study_.files->read(path, repeated), repeated))
                   : std::nullopt;
    }

    void read_grid(Network network) {
        const std::optional<RawCase> raw = raw_case();
        result_.fleet = MachineFleet(typical_machines(network, result_.typical));
        if (keys_.has_value("dynamics.machines")) {
            read_machines(network, raw);
        }
        DynamicsSettings& settings = result_.dynamics;
        settings.rating = study_.system.rules.rating_after_outage;
        if (std::ranges::any_of(network.branches, &Branch::rating_is_current)) {
            log_.warn({study_.network_file},
                      "ratings that XFRRAT or NXFRAT makes currents are taken as MVA here");
        }
        if (keys_.has_value("dynamics.frequency_hz")) {
            settings.frequency_hz = keys_.number("dynamics.frequency_hz");
        } else if (raw) {
            settings.frequency_hz = raw->frequency_hz;
        } else {
            assume(fmt::format("The grid runs at {} Hz (dynamics.frequency_hz).", settings.frequency_hz));
        }
        result_.grid = make_dynamic_grid(std::move(network), result_.fleet.machines, settings);
        if (result_.grid.machines.empty()) {
            throw InputError({study_.network_file},
                             "there is no generator in service; expected at least one");
        }
    }

    bool solve_flow(Network& network) {
        const StartingFlow flow = solve_starting_flow(network, keys_.boolean("dynamics.reactive_limits"));
        if (!flow.converged) {
            return false;
        }
        if (std::abs(flow.added_mw) > notable_mw) {
            assume(fmt::format("The case's dispatch is {} MW {}, which {}.",
                               with_commas(std::abs(flow.added_mw)), flow.added_mw > 0 ? "short" : "too high",
                               flow.shared ? "all units share by the room that they have"
                                           : "the reference bus takes"));
        }
        if (flow.dark_load_mw > 0) {
            log_.warn({study_.network_file},
                      fmt::format("{} MW of load is in islands without a unit, and is left out",
                                  with_commas(flow.dark_load_mw, 1)));
        }
        return true;
    }

    void read_machines(const Network& network, const std::optional<RawCase>& raw) {
        TextFile file = read_study_file(study_, "dynamics.machines", log_);
        if (!has_extension(keys_.path("dynamics.machines"), "dyr")) {
            read_machine_table(std::move(file), network, result_.fleet, log_);
            return;
        }
        PerGenerator<double> reactance_pu;
        if (raw) {
            for (const Complex impedance : raw->source_impedance_pu) {
                reactance_pu.push_back(impedance.imag());
            }
        }
        read_psse_dyr(file, network, reactance_pu, result_.fleet, log_);
    }

    void read_scenarios() {
        if (keys_.has_value("emergency.start")) {
            read_saved_states();
        } else if (keys_.has_value("emergency.events")) {
            result_.scenarios = read_event_table(read_study_file(study_, "emergency.events", log_),
                                                 result_.grid.network, result_.emergency.duration_s, log_);
        } else {
            result_.scenarios.push_back({"undisturbed", {}});
            assume("Nothing disturbs the grid (emergency.events).");
        }
    }

    void read_saved_states() {
        if (!result_.optimise) {
            throw InputError(
                keys_.where("emergency.start"),
                "emergency.start skips the simulation and stabilize.optimise is false, so there is "
                "nothing to do; expected one of the two");
        }
        const std::filesystem::path path = keys_.path("emergency.start");
        const std::string& name = keys_.text("emergency.start");
        const auto states = study_.files->parsed("saved states " + path.string(), log_, study_.inputs, [&] {
            auto read = std::make_shared<const SavedStates>(path);
            study_.inputs.push_back({name, sha256_of_file(path)});
            return read;
        });
        for (auto& [scenario, aftermath] : states->aftermaths(result_.grid)) {
            result_.scenarios.push_back({std::move(scenario), {}});
            result_.saved.push_back(std::move(aftermath));
        }
    }

    void keep_named_scenarios() {
        const std::vector<std::string> known = column(result_.scenarios, &EmergencyScenario::name);
        std::vector<EmergencyScenario> scenarios;
        std::vector<Aftermath> saved;
        for (const std::string& name : keys_.texts("emergency.scenarios")) {
            const auto place = std::ranges::find(known, folded(name), folded) - known.begin();
            if (place == std::ssize(known)) {
                throw InputError(keys_.where("emergency.scenarios"),
                                 fmt::format("emergency.scenarios names {}; expected one of {}",
                                             in_quotes(name), listed(column(known, in_quotes))));
            }
            scenarios.push_back(result_.scenarios[place]);
            if (!result_.saved.empty()) {
                saved.push_back(result_.saved[place]);
            }
        }
        if (!scenarios.empty()) {
            result_.scenarios = std::move(scenarios);
            result_.saved = std::move(saved);
        }
    }

    void check_samples(std::string_view key, double span_s) const {
        const double values = span_s / keys_.number(key) * static_cast<double>(sample_size(result_.grid));
        if (values > most_sampled_values) {
            throw InputError(
                keys_.is_default(key) ? SourceLine{study_.network_file} : keys_.where(key),
                fmt::format("{} is {}, which over {} s makes a trajectory of {} values; expected at most {}",
                            key, keys_.number(key), span_s, with_commas(values),
                            with_commas(most_sampled_values)));
        }
    }

    std::vector<std::string> machines_where(const std::function<bool(const Machine&)>& holds) const {
        std::vector<std::string> names;
        for (const Machine& machine : result_.grid.machines) {
            if (holds(machine)) {
                names.push_back(element_name(machine.generator));
            }
        }
        return names;
    }

    void note_source(MachineSource source, std::string_view what) {
        const auto names = machines_where(
            [&](const Machine& machine) { return result_.fleet.sources[machine.generator] == source; });
        if (!names.empty()) {
            assume(fmt::format("Typical values by size stand in for {} data of {} (dynamics.machines): {}.",
                               what, counted(names.size(), "machine"), listed(names)));
        }
    }

    void note_blocked_relays() {
        const DynamicGrid& grid = result_.grid;
        const RelaySettings& relays = result_.emergency.relays;
        const Dae dae(grid, grid.initial);
        Trajectory start;
        start.record(dae, 0, dae.pack(grid.initial), grid.initial.controls);
        std::vector<std::string> past;
        for (const BranchIndex branch : grid.network.branches.indices()) {
            if (start.loading[position(branch)] > relays.overload_pickup) {
                past.push_back(element_name(branch));
            }
        }
        for (const BusIndex bus : grid.network.buses.indices()) {
            if (const double voltage = start.voltage_pu[position(bus)];
                voltage < std::max(relays.under_voltage_pu, relays.generator_min_voltage_pu) ||
                voltage > relays.generator_max_voltage_pu) {
                past.push_back(name_of(GridElement::bus(bus), grid.network));
            }
        }
        if (relays.enabled && !past.empty()) {
            log_.warnings.push_back(
                "relays whose settings the starting power flow already passes are blocked, at " +
                listed(past));
        }
    }

    void note_models() {
        note_source(MachineSource::typical, "all");
        note_source(MachineSource::partly_typical, "some");
        const auto beyond = machines_where([&](const Machine& machine) {
            const MachineData& data = result_.fleet.machines[machine.generator];
            return machine.exciter_gain > 0 && (machine.field_limit.most > data.max_field_pu ||
                                                machine.field_limit.least < data.min_field_pu);
        });
        if (!beyond.empty()) {
            log_.warnings.push_back(
                "the power flow needs a field voltage beyond the limit, which is moved to it, at " +
                listed(beyond));
        }
        if (keys_.is_default("dynamics.load_p_recovery_s") &&
            keys_.is_default("dynamics.load_p_steady_exponent") &&
            keys_.is_default("dynamics.load_p_transient_exponent")) {
            assume("Loads act as impedances at first, and recover their power with a time constant of 10 s "
                   "(dynamics.load_p_recovery_s).");
        }
        if (std::ranges::any_of(result_.grid.network.links, &Link::in_service)) {
            assume("Each HVDC terminal is a constant admittance.");
        }
    }

    Study& study_;
    const Settings& keys_;
    InputLog log_;
    StabilizeStudy result_;
};

} // namespace

std::optional<StabilizeStudy> read_stabilize_study(Study& study) {
    return StabilizeReader(study).read();
}

} // namespace gridrisk
