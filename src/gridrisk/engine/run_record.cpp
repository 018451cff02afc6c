#include "gridrisk/engine/run_record.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/result/sheet_writer.hpp"
#include "gridrisk/study/study.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridrisk {

namespace {

using use::drawn;
using use::if_any;

constexpr const char* name_meaning = "Its name in the input, if it has one.";

double degrees(const Bus& bus, double Coordinates::*part) {
    return bus.coordinates ? *bus.coordinates.*part : std::nan("");
}

const ResultTable<Bus> buses{
    {"/network/buses", Shape::rows, "Every bus of the case, in its order.", {}, drawn},
    {{"bus", "1", "Its number in the case.", &Bus::number},
     {"name", "text", name_meaning, &Bus::name},
     {"latitude", "degrees", "Its latitude, if the study has coordinates.",
      [](const Bus& bus) { return degrees(bus, &Coordinates::latitude); }},
     {"longitude", "degrees", "Its longitude, if the study has coordinates.",
      [](const Bus& bus) { return degrees(bus, &Coordinates::longitude); }}}};

/// A branch or a link between two buses, or a generator at the first.
struct Element {
    std::string element;
    std::string name;
    decltype(Bus::number) from_bus;
    decltype(Bus::number) to_bus = 0;
};

const std::vector<Column<Element>> connection_columns{
    {"element", "text", "Its kind and its row in the case, such as `branch:3`.", &Element::element},
    {"name", "text", name_meaning, &Element::name},
    {"from_bus", "1", "The bus at its from end.", &Element::from_bus},
    {"to_bus", "1", "The bus at its to end.", &Element::to_bus}};

const ResultTable<Element> branches{
    {"/network/branches", Shape::rows, "Every branch of the case, in service or not.", {}, drawn},
    connection_columns};
const ResultTable<Element> links{{"/network/links", Shape::rows, "Every HVDC link.", {}, drawn | if_any},
                                 connection_columns};
const ResultTable<Element> generators{
    {"/network/generators", Shape::rows, "Every generator of the case, in service or not.", {}, drawn},
    {connection_columns[0], connection_columns[1], {"bus", "1", "Its bus.", &Element::from_bus}}};

struct NumberedInterface : Interface {
    std::int32_t code = 0;
};

const ResultTable<NumberedInterface> interfaces{
    {"/network/interfaces", Shape::rows, "Every interface.", {}, if_any},
    {{"binding_branch", "1", "The negative number that stands for it where a branch's row would.",
      &NumberedInterface::code, drawn},
     {"name", "text", "Its name.", &Interface::name, drawn},
     {"min_mw", "MW", "Its least flow.", &Interface::min_mw},
     {"max_mw", "MW", "Its greatest flow.", &Interface::max_mw}}};

const ResultTable<Study> study_table{
    {"/study", Shape::single, "The study.", "/", drawn},
    {{"name", "text", "The input's name, without its extension.", &Study::name, {.json = "study"}},
     {"resolved", "text", "Every key with the value in force, as TOML.",
      [](const Study& study) { return study.settings->to_toml(); }, use::file_only}}};

ResultTable<std::string> sentences(const std::string& name, const std::string& meaning, unsigned uses = 0) {
    return {{"/study", Shape::list, meaning, uses == 0 ? "/" + name : "", drawn | uses},
            {{name, "text", meaning, std::identity()}}};
}

const auto assumptions =
    sentences("assumptions", "The defaults that stand in for data that the study lacks.");
const auto warnings = sentences("warnings", "The data that was changed or is not modelled.");
const auto not_modelled =
    sentences("not_modelled", "The parts of a published data set that are left out by design.", if_any);

const ResultTable<InputChecksum> inputs{
    {"/study/inputs", Shape::rows, "Every file that was read.", {}, drawn},
    {{"file", "text", "As the study names it.", &InputChecksum::file},
     {"sha256", "text", "Its checksum.", &InputChecksum::sha256}}};

const ResultTable<RunRecord> run_table{
    {"/run", Shape::single, "The run. After a resumed run, all times are those of its last turn.", "/"},
    {{"started", "text", "When it began, in UTC.",
      [](const RunRecord& run) { return fmt::format("{:%FT%T}Z", fmt::gmtime(run.started)); },
      use::file_only | drawn},
     {"input", "text", "The absolute path of the input.",
      [](const RunRecord& run) { return std::filesystem::absolute(run.input).string(); }, use::file_only},
     {"output", "text", "The absolute path of the result.",
      [](const RunRecord& run) { return std::filesystem::absolute(run.result).string(); }, use::file_only},
     {"identity", "text", "What `--resume` compares.", &RunRecord::identity, use::file_only},
     {"result", "text", "The result's file.", [](const RunRecord& run) { return run.result.string(); },
      use::json_only},
     {"seconds", "s", "The time from reading to writing.", &RunRecord::seconds, use::json_only}}};

const ResultTable<Answer> answer_table{
    {"/run/answer", Shape::single, "What the run printed, which `--resume` repeats."},
    {{"text", "text", "The summary.", &Answer::text, drawn},
     {"json", "text", "What `--json` gives.", &Answer::json},
     {"exit_status", "1", "The exit status.",
      [](const Answer& answer) { return static_cast<std::int32_t>(answer.status); }, drawn}}};

const ResultTable<Phase> phases{{"/run/phases", Shape::rows, "The phases of the run, on rank 0."},
                                {{"phase", "text", "Its name.", &Phase::name},
                                 {"seconds", "s", "Its time, summed over all jobs.", &Phase::seconds}}};

struct RankPhase : Phase {
    std::int32_t rank = 0;
};

const ResultTable<RankPhase> rank_phases{{"/run/rank_phases", Shape::rows, "The phases on each rank."},
                                         {{"rank", "1", "The rank.", &RankPhase::rank},
                                          {"phase", "text", "The phase.", &Phase::name},
                                          {"seconds", "s", "Its time there.", &Phase::seconds}}};

const ResultTable<RankRecord> ranks{{"/run/ranks", Shape::rows, "The MPI ranks."},
                                    {{"rank", "1", "Its number, from 0.", &RankRecord::rank},
                                     {"host", "text", "Where it ran.", &RankRecord::host},
                                     {"threads", "1", "Its threads.", &RankRecord::threads},
                                     {"tasks", "1", "The tasks that it computed.", &RankRecord::tasks},
                                     {"task_seconds", "s", "Their time.", &RankRecord::task_seconds}}};

const ResultTable<BatchRecord> batches{
    {"/run/batches", Shape::rows, "Each batch of tasks."},
    {{"unit", "text", "What its tasks were.", &BatchRecord::unit},
     {"tasks", "1", "How many it had.", &BatchRecord::tasks},
     {"resumed_tasks", "1", "How many came from the journal.", &BatchRecord::resumed_tasks},
     {"bytes", "B", "The size of their results.", &BatchRecord::bytes},
     {"seconds", "s", "Its time.", &BatchRecord::seconds},
     {"longest_task_seconds", "s", "The time of its longest task.", &BatchRecord::longest_task_seconds},
     {"sink_seconds", "s", "Rank 0's processor time for taking results in.",
      [](const BatchRecord& batch) { return batch.serial.sink_seconds; }},
     {"journal_seconds", "s", "Rank 0's processor time for the journal.",
      [](const BatchRecord& batch) { return batch.serial.journal_seconds; }},
     {"message_seconds", "s", "Rank 0's processor time for messages.",
      [](const BatchRecord& batch) { return batch.serial.message_seconds; }}}};

struct Failure {
    std::string message;
    SourceLine where;
    ExitStatus status;
};

const ResultTable<Failure> error_table{
    {"", Shape::single, "After an error, `--json` has this key alone.", "/error"},
    {{"message", "text", "The whole message, as standard error has it.", &Failure::message},
     {"file", "text", "The file or the option at fault; empty if there is none.",
      [](const Failure& failure) { return failure.where.file; }},
     {"line", "1", "The line in that file; 0 for the file as a whole.",
      [](const Failure& failure) { return failure.where.line; }},
     {"status", "1", "The exit status.",
      [](const Failure& failure) { return static_cast<int>(failure.status); }}}};

template <class Connections>
Sheet connection_sheet(const ResultTable<Element>& table, const Connections& connections,
                       const Network& network) {
    return table.of(connections.indices(), [&](auto index) {
        const auto& each = connections[index];
        return Element{element_name(index), each.name, network.buses[each.from].number,
                       network.buses[each.to].number};
    });
}

std::string closing_line(const RunRecord& record) {
    const int threads = std::transform_reduce(record.ranks.begin(), record.ranks.end(), 0, std::plus(),
                                              std::mem_fn(&RankRecord::threads));
    return fmt::format("\nWrote {} in {} ({}{}).\n", printable(record.result.string()),
                       format_duration(record.seconds()),
                       record.ranks.size() > 1 ? counted(record.ranks.size(), "rank") + ", " : "",
                       counted(std::max(threads, 1), "thread"));
}

} // namespace

void RunRecord::end_phase(const std::string& name) {
    const auto known = std::ranges::find(phases, name, &Phase::name);
    (known != phases.end() ? *known : phases.emplace_back(Phase{name})).seconds += phase_watch.lap();
}

double RunRecord::seconds() const {
    return std::transform_reduce(phases.begin(), phases.end(), 0.0, std::plus(),
                                 std::mem_fn(&Phase::seconds));
}

Answer answer_of(Output output, const Study& study, const RunRecord& record) {
    output.sheets.insert(output.sheets.begin(), study_table.of_one(study));
    output.sheets.push_back(assumptions.of(study.assumptions));
    output.sheets.push_back(warnings.of(study.warnings));
    output.sheets.push_back(run_table.of_one(record));
    return {output.text + closing_line(record), output.json(),
            output.failure.empty() ? ExitStatus::done : ExitStatus::unsound};
}

std::string error_json(const std::string& message, const SourceLine& where, ExitStatus status) {
    return Output{{error_table.of_one({message, where, status})}}.json();
}

void write_network(ResultWriter& file, const Network& network) {
    const bool is_mapped =
        std::ranges::any_of(network.buses, [](const Bus& bus) { return bus.coordinates.has_value(); });
    write_sheet(file, is_mapped ? buses.of(network.buses)
                                : buses.of(network.buses).without({"latitude", "longitude"}));
    write_sheet(file, connection_sheet(branches, network.branches, network));
    write_sheet(file, connection_sheet(links, network.links, network));
    write_sheet(file, generators.of(network.generators.indices(), [&](GeneratorIndex index) {
        const Generator& each = network.generators[index];
        return Element{element_name(index), each.name, network.buses[each.bus].number};
    }));
    write_sheet(file, interfaces.of(network.interfaces, [code = 0](const Interface& each) mutable {
        return NumberedInterface{each, --code};
    }));
}

void write_study(ResultWriter& file, const Study& study) {
    for (const Sheet& sheet :
         {study_table.of_one(study), assumptions.of(study.assumptions), warnings.of(study.warnings),
          not_modelled.of(study.not_modelled), inputs.of(study.inputs)}) {
        write_sheet(file, sheet);
    }
}

void write_run_record(ResultWriter& file, const RunRecord& record, const Answer& answer) {
    std::vector<RankPhase> by_rank;
    for (const RankRecord& rank : record.ranks) {
        for (std::size_t phase = 0; phase < std::min(rank.phase_seconds.size(), record.phases.size());
             ++phase) {
            by_rank.push_back({{record.phases[phase].name, rank.phase_seconds[phase]}, rank.rank});
        }
    }
    for (const Sheet& sheet :
         {run_table.of_one(record), answer_table.of_one(answer), phases.of(record.phases),
          rank_phases.of(by_rank), ranks.of(record.ranks), batches.of(record.batches)}) {
        write_sheet(file, sheet);
    }
}

std::vector<const TableSchema*> common_tables() {
    return {&buses,       &branches,    &links,        &generators, &interfaces, &study_table,
            &assumptions, &warnings,    &not_modelled, &inputs,     &run_table,  &answer_table,
            &phases,      &rank_phases, &ranks,        &batches,    &error_table};
}

std::optional<FinishedRun> read_finished_run(const std::filesystem::path& result) {
    try {
        const ResultReader file(result);
        file.verify();
        const auto text = [&](const char* path) { return file.dataset(path).texts().at(0); };
        const auto status = static_cast<ExitStatus>(file.dataset("/run/answer/exit_status").integers().at(0));
        return FinishedRun{text("/run/identity"),
                           {text("/run/answer/text"), text("/run/answer/json"), status}};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace gridrisk
