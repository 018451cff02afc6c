#include "gridrisk/io/result_matrix.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/run/table_columns.hpp"
#include "gridrisk/commands/opf/secure_opf.hpp"
#include "gridrisk/study/study_run.hpp"

#include <array>
#include <numbers>
#include <numeric>

namespace gridrisk {
namespace {

constexpr const char* outage_rows = "/opf/contingencies/contingency";

std::vector<int> places(std::size_t count) {
    std::vector<int> all(count);
    std::iota(all.begin(), all.end(), 0);
    return all;
}

void write_verdicts(ResultWriter& file, const AcContingencies& list, const SecureSearch& search) {
    const std::vector<OutageVerdict>& verdicts = search.verdicts();
    TableColumns table(file, "/opf/contingencies", {"contingency", "text"}, places(verdicts.size()),
                       [&](int outage) { return list.names[outage]; });
    table.add("label", "text", [&](int outage) { return list.labels[outage]; });
    table.add("standing", "text",
              [&](int outage) { return std::string(standing_name(verdicts[outage].standing)); });
    table.add("joined_in_round", "1", [&](int outage) { return verdicts[outage].joined_in_round; });
    table.add("dark_load_mw", "MW", [&](int outage) { return verdicts[outage].checked.dark_load_mw; });
    write_violations(file, outage_rows, search.problem().network,
                     column(verdicts, [](const OutageVerdict& verdict) { return verdict.checked.worst; }));
}

void write_member_limits(ResultWriter& file, const AcContingencies& list, const SecureSearch& search) {
    std::vector<BindingLimit> limits;
    std::vector<int> outages;
    for (std::size_t member = 0; search.master().base.converged() && member < search.members().size();
         ++member) {
        std::ranges::copy(search.master().members[member].limits, std::back_inserter(limits));
        outages.resize(limits.size(), search.members()[member]);
    }
    const OpfSetup& setup = search.problem().setup;
    const std::vector<LimitName> names = name_limits(search.problem().network, setup, limits);
    TableColumns table(file, "/opf/contingency_limits", {"contingency", "text"}, places(limits.size()),
                       [&](int k) { return list.names[outages[k]]; });
    table.add("element", "text", [&](int k) { return names[k].element; });
    table.add("kind", "text", [&](int k) { return std::string(describe(limits[k].kind).name); });
    table.add("side", "text", [&](int k) { return std::string(limits[k].upper ? "max" : "min"); });
    table.add("unit", "text", [&](int k) { return std::string(unit_name(describe(limits[k].kind).unit)); });
    table.add("limit", "the row's unit", [&](int k) { return limits[k].limit; });
    table.add("multiplier", std::string(objective_units(setup.objective)) + " per the row's unit",
              [&](int k) { return limits[k].multiplier; });
}

void write_rounds(ResultWriter& file, const SecureSearch& search) {
    const std::vector<SearchRound>& rounds = search.rounds();
    TableColumns table(file, "/opf/rounds", {"round", "1"}, places(rounds.size()),
                       [](int k) { return k + 1; });
    table.add("members", "1", [&](int k) { return rounds[k].members; });
    table.add("objective", std::string(objective_units(search.problem().setup.objective)),
              [&](int k) { return rounds[k].objective; });
    table.add("iterations", "1", [&](int k) { return rounds[k].iterations; });
    table.add("contingency_opfs", "1", [&](int k) { return rounds[k].contingency_opfs; });
    table.add("violated", "1", [&](int k) { return rounds[k].violated; });
}

/// In the order of `state_tables`. Without a solution they are NaN.
Bytes pack_states(const std::vector<AcFlow>& flows) {
    ByteWriter out;
    for (const AcFlow& flow : flows) {
        const double kept = flow.converged ? 1 : std::nan("");
        out.put_list(column(flow.generation_mva, [&](Complex output) { return kept * output.real(); }));
        out.put_list(column(flow.generation_mva, [&](Complex output) { return kept * output.imag(); }));
        out.put_list(column(flow.voltage_pu, [&](double voltage) { return kept * voltage; }));
        out.put_list(
            column(flow.angle_rad, [&](double angle) { return kept * angle * 180 / std::numbers::pi; }));
    }
    return std::move(out).finish();
}

std::array<DatasetInfo, 4> state_tables() {
    return {{{"/opf/after_output_mw", "MW", outage_rows, "/network/generators/element"},
             {"/opf/after_output_mvar", "Mvar", outage_rows, "/network/generators/element"},
             {"/opf/after_voltage_pu", "p.u.", outage_rows, "/network/buses/bus"},
             {"/opf/after_angle_degrees", "degrees", outage_rows, "/network/buses/bus"}}};
}

} // namespace

void SecureOpf::write_tables(ResultWriter& file) const {
    write_verdicts(file, list_, search_);
    write_member_limits(file, list_, search_);
    write_rounds(file, search_);
}

void SecureOpf::write_states(StudyRun& run) const {
    const std::vector<int> outages = places(list_.outages.size());
    const auto outages_of = [&](std::int64_t task) { return SecureSearch::checks_of(outages, task); };
    std::array<std::vector<double>, 4> tables;
    const auto take = [&](const TaskResult& result) {
        if (result.failed()) {
            throw std::runtime_error("the states after some outages broke down: " + result.reason());
        }
        ByteReader in(result.bytes);
        for (std::size_t row = 0; row < tables.size() * outages_of(result.report.task).size(); ++row) {
            std::ranges::copy(in.get_list<double>(), std::back_inserter(tables[row % tables.size()]));
        }
    };
    constexpr std::int64_t each = SecureSearch::checks_per_task;
    run.fan_out(
        {(std::ssize(outages) + each - 1) / each, std::ssize(outages), "states", each},
        [&](std::int64_t task) {
            return pack_states(column(search_.check(outages_of(task)), &CheckedState::flow));
        },
        take);
    on_first_rank([&] {
        for (std::size_t at = 0; const DatasetInfo& info : state_tables()) {
            const std::vector<double>& values = tables[at++];
            write_matrix(run.result(), info, values, values.size() / outages.size());
        }
    });
}

} // namespace gridrisk
