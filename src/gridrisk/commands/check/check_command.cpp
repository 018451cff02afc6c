#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/system_load.hpp"
#include "gridrisk/grid/topology.hpp"
#include "gridrisk/io/files/pending_file.hpp"
#include "gridrisk/study/load/load_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace gridrisk {

namespace {

/// Branches, generators and capacity count what is in service; `load_mw` is every bus's.
struct Totals {
    std::size_t buses_in_service = 0;
    std::size_t branches = 0;
    std::size_t transformers = 0;
    std::size_t generators = 0;
    int islands = 0;
    double load_mw = 0;
    double capacity_mw = 0;
    double peak_load_mw = 0;
    int peak_hour = 0;
};

void find_peak(const PowerSystem& system, Totals& totals) {
    const SystemLoad load = system_load(system.network, system.profiles);
    totals.peak_hour =
        static_cast<int>(std::ranges::max_element(load.following_mw) - load.following_mw.begin());
    totals.peak_load_mw = load.total_mw(totals.peak_hour);
}

Totals add_up(const PowerSystem& system) {
    const Network& network = system.network;
    Totals totals;
    for (const Bus& bus : network.buses) {
        totals.buses_in_service += bus.in_service() ? 1 : 0;
        totals.load_mw += bus.load_mw;
    }
    for (const Branch& branch : network.branches) {
        totals.branches += branch.in_service ? 1 : 0;
        totals.transformers += branch.in_service && is_transformer(network, branch) ? 1 : 0;
    }
    for (const Generator& generator : network.generators) {
        totals.generators += generator.in_service ? 1 : 0;
        totals.capacity_mw += generator.in_service ? std::max(generator.max_mw, 0.0) : 0;
    }
    totals.islands = find_islands(network).count();
    find_peak(system, totals);
    return totals;
}

/// Drops the noise that summing leaves in the last digits.
double to_nearest_watt(double power_mw) {
    return std::round(power_mw * 1e6) / 1e6;
}

struct Checked {
    const Study& study;
    Totals totals;

    const Network& network() const { return study.system.network; }
    std::size_t stranded_branches() const {
        return std::ranges::count_if(network().branches, &Branch::stranded);
    }
    std::size_t stranded_generators() const {
        return std::ranges::count_if(network().generators, &Generator::stranded);
    }
};

const ResultTable<Checked> summary_table{
    {"", Shape::single,
     "The study. Branches and generators are counted by their own status, as MATPOWER counts them.", "/"},
    {{"name", "text", "The study's name.", [](const Checked& each) { return each.study.name; }},
     {"buses", "1", "All buses.", [](const Checked& each) { return each.network().buses.size(); }},
     {"branches", "1", "The branches in service.",
      [](const Checked& each) { return each.totals.branches + each.stranded_branches(); }},
     {"generators", "1", "The generators in service.",
      [](const Checked& each) { return each.totals.generators + each.stranded_generators(); }},
     {"branches_on_isolated_buses", "1", "Those branches that are left out all the same.",
      &Checked::stranded_branches},
     {"generators_on_isolated_buses", "1", "Those generators that are left out all the same.",
      &Checked::stranded_generators},
     {"islands", "1", "The separate parts of the network.",
      [](const Checked& each) { return each.totals.islands; }},
     {"load_mw", "MW", "The load of all buses in the case.",
      [](const Checked& each) { return to_nearest_watt(each.totals.load_mw); }},
     {"peak_load_mw", "MW", "The highest hourly load, with shunts.",
      [](const Checked& each) { return to_nearest_watt(each.totals.peak_load_mw); }},
     {"capacity_mw", "MW", "The maximum output of the generators in service.",
      [](const Checked& each) { return to_nearest_watt(each.totals.capacity_mw); }},
     {"has_costs", "1", "Whether the generators have costs.",
      [](const Checked& each) { return each.study.has_costs; }},
     {"hours", "h", "The hours of the profiles.",
      [](const Checked& each) { return each.study.system.profiles.hours; }},
     {"contingencies", "1", "The contingencies.",
      [](const Checked& each) { return each.study.contingencies.size(); }}}};

const auto commands_table = json_texts("commands", "The commands whose input was read.");
const auto assumptions_table =
    json_texts("assumptions", "The defaults that stand in for data, for all of those.");
const auto warnings_table = json_texts("warnings", "The data that was changed or is not modelled.");
const auto not_modelled_table =
    json_texts("not_modelled", "The parts of a published data set that are left out by design.");

std::string out_of_service(std::size_t all, std::size_t in_service) {
    return all == in_service ? "" : fmt::format("; {} more out of service", all - in_service);
}

std::string describe_contingencies(const std::vector<Contingency>& contingencies) {
    std::size_t branches = 0;
    std::size_t generators = 0;
    std::size_t links = 0;
    for (const Contingency& contingency : contingencies) {
        if (const Outage& outage = contingency.outage; outage.size() == 1) {
            branches += outage.branches.size();
            generators += outage.generators.size();
            links += outage.links.size();
        }
    }
    return fmt::format("{}: {} branch, {} generator, {}{} multiple", contingencies.size(), branches,
                       generators, links > 0 ? fmt::format("{} link, ", links) : "",
                       contingencies.size() - branches - generators - links);
}

std::string describe_rules(const PowerSystem& system) {
    const Network& network = system.network;
    std::vector<std::string> parts;
    const auto add = [&](std::size_t count, std::string_view singular, std::string_view plural = {}) {
        if (count > 0) {
            parts.push_back(counted(count, singular, plural));
        }
    };
    add(std::ranges::count_if(network.generators,
                              [](const Generator& each) { return each.in_service && each.unit; }),
        "unit to commit", "units to commit");
    add(system.reserves.size(), "spinning reserve");
    add(std::ranges::count_if(network.links, &Link::in_service), "HVDC link");
    add(std::ranges::count_if(
            network.branches,
            [](const Branch& each) { return each.least_shift_rad != each.greatest_shift_rad; }),
        "phase shifter");
    add(network.interfaces.size(), "interface");
    add(std::ranges::count_if(network.branches,
                              [](const Branch& each) { return each.in_service && !each.monitored; }),
        "branch not monitored", "branches not monitored");
    add(system.calendar.size(), "planned outage");
    return listed(parts, parts.size());
}

std::string network_summary(const Study& study, const Totals& totals) {
    std::string summary;
    const Network& network = study.system.network;
    const Profiles& profiles = study.system.profiles;
    const auto add_row = [&](std::string_view title, const std::string& text) {
        summary += fmt::format("  {:<15}{}\n", title, printable(text));
    };
    add_row("Buses", fmt::format("{} in {}{}", totals.buses_in_service, counted(totals.islands, "island"),
                                 out_of_service(network.buses.size(), totals.buses_in_service)));
    add_row("Branches", fmt::format("{}: {}, {}{}", totals.branches,
                                    counted(totals.branches - totals.transformers, "line"),
                                    counted(totals.transformers, "transformer"),
                                    out_of_service(network.branches.size(), totals.branches)));
    add_row("Generators", fmt::format("{} with {:.1f} MW{}", totals.generators, totals.capacity_mw,
                                      out_of_service(network.generators.size(), totals.generators)));
    add_row("Load", fmt::format("{:.1f} MW in the case; a peak of {:.1f} MW in hour {}", totals.load_mw,
                                totals.peak_load_mw, totals.peak_hour + 1));
    const std::string span = profiles.times.empty() ? ""
                                                    : fmt::format(", from {} to {}", profiles.times.front(),
                                                                  profiles.times.back());
    add_row("Hours",
            fmt::format("{}{}; {}", profiles.hours, span, counted(profiles.names.size(), "profile")));
    add_row("Contingencies", describe_contingencies(study.contingencies) +
                                 (study.pair_candidates.empty() ? "" : "; pairs of branches to screen"));
    if (const std::string rules = describe_rules(study.system); !rules.empty()) {
        add_row("Operation", rules);
    }
    return summary;
}

std::string list_section(std::string_view title, const std::vector<std::string>& items) {
    std::string text = items.empty() ? "" : fmt::format("\n{}\n", title);
    for (const std::string& item : items) {
        text += "  - " + printable(item) + '\n';
    }
    return text;
}

/// Prepares the job of each command that the study has data for, which reads all that the command would,
/// alone or in a plan. Returns their names, and adds their inputs and notices to `notices`.
std::vector<std::string> read_for_all_commands(const Study& study, const Request& request, Study& notices) {
    std::vector<std::string> names;
    for (const Command& command : request.commands) {
        Request own{request, request.commands};
        if (!study.network_file.empty() && command.stage && command.stage->fed_by != nullptr) {
            own.fed_by = command.stage->fed_by(*study.settings);
        }
        const bool is_fed = !own.fed_by.empty() && request.command(own.fed_by).applies_to(study);
        own.fed_by = is_fed ? own.fed_by : "";
        if (command.prepare != nullptr && (is_fed || command.applies_to(study))) {
            adopt_notices(notices, command.prepare(own)->study);
            names.push_back(command.name);
        }
    }
    return names;
}

Output check(const Request& request) {
    Study notices = load_study_keys(request);
    const auto applies = [&](const Command& command) { return command.applies_to(notices); };
    // A study for health, loading or a schedule from tables needs no network.
    const bool has_network =
        notices.settings->has_value("network.file") || std::ranges::none_of(request.commands, applies);
    notices.has_costs = false;
    const auto loaded = has_network ? load_shared_study(request) : std::make_shared<const Study>(notices);
    const Study& study = *loaded;
    adopt_notices(notices, study);
    const std::vector<std::string> commands = read_for_all_commands(study, request, notices);

    const Checked checked{study, has_network ? add_up(study.system) : Totals{}};
    const std::string summary = has_network ? fmt::format("{} is valid\n\n{}", printable(study.name),
                                                          network_summary(study, checked.totals))
                                            : fmt::format("{} is valid for gridrisk {}, and has no network\n",
                                                          printable(study.name), listed(commands));
    const std::string lists =
        list_section("Assumptions", notices.assumptions) + list_section("Not modelled", study.not_modelled);
    const std::string warnings = list_section("Warnings", notices.warnings);
    Output output{{summary_table.of_one(checked), commands_table.of(commands),
                   assumptions_table.of(notices.assumptions), warnings_table.of(notices.warnings),
                   not_modelled_table.of(study.not_modelled)}};
    if (request.output.empty()) {
        output.text = summary + (request.quiet ? "" : lists);
    } else { // A file has it all, whatever `--quiet` keeps from the terminal.
        refuse_to_replace_input(request.output, notices, request);
        write_whole_file(request.output, request.force, [&](std::ostream& file) {
            file << (request.json ? output.json() : summary + lists + warnings);
        });
    }
    if (!request.json) { // So that the warnings come last.
        std::cout << std::exchange(output.text, {}) << std::flush;
    }
    std::cerr << (request.quiet ? "" : warnings);
    return output;
}

} // namespace

Command check_command() {
    return {
        .name = "check",
        .summary = "Read and validate a study, and list what is assumed",
        .page = "commands.md",
        .output = "Write the report to a file",
        .examples = {"gridrisk check configs/demo.toml"},
        .tables = {&summary_table, &commands_table, &assumptions_table, &warnings_table, &not_modelled_table},
        .perform = check,
    };
}

} // namespace gridrisk
