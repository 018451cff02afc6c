#include "gridrisk/commands/commit/commitment_setup.hpp"

#include "gridrisk/commands/commit/pglib_uc.hpp"
#include "gridrisk/commitment/system_problem.hpp"
#include "gridrisk/commitment/windows.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/hour_names.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/tables/table.hpp"
#include "gridrisk/result/csv_writer.hpp"
#include "gridrisk/result/result_tables.hpp"
#include "gridrisk/study/load/load_study.hpp"
#include "gridrisk/study/load/operating_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <sstream>

namespace gridrisk {
namespace {

constexpr const char* method_key = "commitment.method";
constexpr const char* file_key = "commitment.file";
constexpr const char* shortfall_key = "commitment.reserve_shortfall_price";
constexpr std::size_t violations_named = 10;
constexpr std::size_t longest_clock = std::string_view("12:00:00").size();

std::string with_label(const Network& network, GeneratorIndex generator) {
    return named_in_message({{}, {generator}}, network);
}

/// Reads a table with a row for each hour, and a column of 0 and 1 for each generator.
class ScheduleReader {
public:
    ScheduleReader(TextFile file, const PowerSystem& system, InputLog& log)
        : table_(std::move(file), {}, log), system_(system), network_(system.network) {}

    GivenSchedule read() const {
        table_.require_rows("hour");
        GivenSchedule given{read_hours(), std::vector<OnOff>(network_.generators.size())};
        RowFaults faults;
        for (int column = 0; column < table_.column_count(); ++column) {
            if (!is_label(column)) {
                faults.attempt([&] { read_column(column, given, faults); });
            }
        }
        faults.throw_if_any();
        std::vector<std::string> missing;
        for (const GeneratorIndex index : network_.generators.indices()) {
            const Generator& generator = network_.generators[index];
            if (generator.in_service && generator.unit && !generator.unit->must_run &&
                given.on[position(index)].empty()) {
                missing.push_back(with_label(network_, index));
            }
        }
        if (!missing.empty()) {
            throw InputError(table_.where(-1),
                             fmt::format("there is no column for {}; expected one for each generator "
                                         "with unit data that need not run",
                                         listed(missing)));
        }
        return given;
    }

    void refuse(const std::vector<ScheduleViolation>& violations, int first_hour) const {
        std::string text;
        for (const auto& [hour, generator, rule] :
             std::span(violations).first(std::min(violations.size(), violations_named))) {
            text += fmt::format("{}in {}, {} {}", text.empty() ? "" : ". Also ",
                                hour_name(system_.profiles, hour), with_label(network_, generator), rule);
        }
        if (violations.size() > violations_named) {
            text += fmt::format(". And {} more", violations.size() - violations_named);
        }
        throw InputError(table_.where(violations.front().hour - first_hour), text);
    }

private:
    bool is_label(int column) const {
        const std::string name = folded(table_.names()[column]);
        const auto is_blank = [&](int row) { return table_.text(row, column).empty(); };
        return name == "hour" || name == "time" || name == "notes" || name == "comments" ||
               name == "remarks" ||
               (name.empty() &&
                (column == 0 || std::ranges::all_of(std::views::iota(0, table_.row_count()), is_blank)));
    }

    /// A column of times that are not the study's, such as those of another year, is only a note.
    HourRange read_hours() const {
        const Profiles& profiles = system_.profiles;
        const HourFinder finder(profiles);
        const bool is_numbered = table_.has_column("hour");
        const int column = is_numbered ? table_.required_column("hour") : table_.column("time");
        const auto hours_in = [&](int row) {
            const std::string_view cell = table_.text(row, column);
            const bool is_number = cell.find_first_not_of("0123456789.,") == std::string_view::npos;
            return !is_number    ? finder.find(cell)
                   : is_numbered ? finder.find(std::to_string(table_.whole_number(row, column)))
                                 : std::nullopt;
        };
        const bool is_timed = !is_numbered && finder.has_times() && table_.has_column("time") &&
                              table_.text(0, column).size() > longest_clock && hours_in(0);
        if (!is_numbered && !is_timed) {
            if (table_.row_count() > profiles.hours) {
                throw InputError(table_.where(profiles.hours),
                                 fmt::format("there are {} rows; expected at most {}, the study's hours",
                                             table_.row_count(), profiles.hours));
            }
            return {0, table_.row_count()};
        }
        const int first = hours_in(0).value_or(HourRange{}).first;
        for (int row = 0; row < table_.row_count(); ++row) {
            const std::optional<HourRange> hours = hours_in(row);
            if (!hours || first + row >= profiles.hours) {
                throw table_.bad_cell(row, column,
                                      "one of the study's " + hours_name(profiles, {0, profiles.hours}));
            }
            if (first + row < hours->first || first + row >= hours->end()) {
                throw table_.bad_cell(row, column,
                                      hour_name(profiles, first + row) + ", the one after the row before");
            }
        }
        return {first, table_.row_count()};
    }

    GeneratorIndex generator_of(int column) const {
        const std::string& name = table_.names()[column];
        const SourceLine where = table_.where(-1, column);
        const Outage named =
            name.empty() ? Outage{} : parse_contingency(name, network_, where, "generator").outage;
        if (named.size() != 1 || named.generators.empty()) {
            throw InputError(where, fmt::format("column {} is {}; expected hour, time or one generator",
                                                column + 1, in_quotes(name)));
        }
        return named.generators.front();
    }

    bool is_on(int row, int column) const {
        const std::string word = folded(table_.text(row, column));
        for (const auto& [on, off] : {std::pair{"1", "0"}, {"on", "off"}, {"true", "false"}}) {
            if (word == on || word == off) {
                return word == on;
            }
        }
        if (word.starts_with('0') || word.starts_with('1')) {
            if (const double number = table_.number(row, column); number == 0 || number == 1) {
                return number == 1;
            }
        }
        throw table_.bad_cell(row, column, "1 for on or 0 for off");
    }

    void read_column(int column, GivenSchedule& given, RowFaults& faults) const {
        const GeneratorIndex generator = generator_of(column);
        OnOff& on = given.on[position(generator)];
        if (!on.empty()) {
            throw InputError(table_.where(-1, column),
                             with_label(network_, generator) + " has two columns; expected one");
        }
        on.resize(table_.row_count());
        for (int row = 0; row < table_.row_count(); ++row) {
            faults.attempt([&] { on[row] = is_on(row, column) ? 1 : 0; });
        }
    }

    Table table_;
    const PowerSystem& system_;
    const Network& network_;
};

/// The schedule in a result of `commit` or `risk`, as such a table.
TextFile schedule_in_result(const std::filesystem::path& result, InputLog& log) {
    const std::string dataset = "/commitment/on";
    const ResultReader reader(result);
    if (!reader.has(dataset)) {
        throw InputError({reader.name()},
                         "holds no schedule; expected a result of commit, or of risk with a commitment");
    }
    std::ostringstream text;
    CsvWriter csv(text, reader.name());
    export_table(reader, "", dataset, {}, csv);
    return decode_text(reader.name(), std::move(text).str(), log);
}

TextFile read_schedule_file(Study& study, InputLog& log) {
    const std::filesystem::path path = study.settings->path(file_key);
    if (!has_extension(path, "h5")) {
        return read_study_file(study, file_key, log);
    }
    require_file(*study.settings, file_key, study.settings->text(file_key), path);
    return study.files->parsed("schedule " + path.string(), log, study.inputs, [&] {
        TextFile table = schedule_in_result(path, log);
        study.inputs.push_back({study.settings->text(file_key), table.sha256});
        return table;
    });
}

void note_assumptions(const Study& study, const CommitmentSetup& setup, InputLog& log) {
    const Settings& settings = *study.settings;
    const auto& generators = study.system.network.generators;
    const auto has_state = [](const Generator& each) { return each.unit && each.unit->initial; };
    if (std::ranges::none_of(generators, has_state)) {
        log.assumptions.emplace_back("Before the first hour, each unit has long been as it is in that hour.");
    } else if (std::ranges::any_of(generators, [&](const Generator& each) {
                   return each.in_service && each.unit && !has_state(each);
               })) {
        log.assumptions.emplace_back(
            "A unit with no initial_status has long been as it is in the first hour (units.file).");
    }
    if (!study.system.reserves.empty() && settings.is_default(shortfall_key)) {
        log.assumptions.push_back(fmt::format("A shortfall of spinning reserve costs {} $/MWh ({}).",
                                              setup.reserve_shortfall_price, shortfall_key));
    }
    const Windows windows = plan_windows(study.system, setup);
    for (const auto& [key, used] : {std::pair{"commitment.window_hours", windows.hours},
                                    {"commitment.look_ahead_hours", windows.margin_hours}}) {
        if (used > settings.whole_number(key) && !settings.is_default(key)) {
            log.warn(
                settings.where(key),
                fmt::format("{} is {}, but the windows cannot be joined within the units' minimum times and "
                            "ramps with less than {}, which is used",
                            key, settings.whole_number(key), used));
        }
    }
}

Study load_instance(const StudyRequest& request, CommitmentSetup& setup) {
    const std::filesystem::path& input = request.input;
    InputLog log;
    const TextFile file = request.files->read(input, log);
    UcInstance instance = read_pglib_uc(file, log);

    // The format allows no lost load, spill or shortfall, so none may be worth its price where there is
    // another way.
    Settings settings(request.keys, input.parent_path());
    for (const std::string price : penalty_price_keys) {
        settings.set(price + "=100000");
    }
    bool is_any_price_given = false;
    for (const std::string& assignment : request.overrides) {
        settings.set(assignment);
        const std::string key(trimmed(std::string_view(assignment).substr(0, assignment.find('='))));
        const bool is_price = std::ranges::count(penalty_price_keys, key) > 0;
        is_any_price_given = is_any_price_given || is_price;
        if (!key.starts_with("commitment.") && !is_price) {
            throw InputError({"--set"},
                             fmt::format("{} does not apply to a PGLib-UC instance; expected a commitment "
                                         "key, dispatch.lost_load_price or dispatch.spill_price",
                                         in_quotes(key)));
        }
    }
    if (!settings.has_value(method_key) && !settings.has_value(file_key)) {
        settings.set(std::string(method_key) + "=fast");
    }
    choose_last_resorts(settings, is_any_price_given);

    Study study;
    study.name = input.stem().string();
    study.network_file = file.name;
    study.inputs.push_back({input.filename().string(), file.sha256});
    study.system = std::move(instance.system);
    index_names(study.system.network);
    study.system.rules.lost_load_price = settings.number(penalty_price_keys[0]);
    study.system.rules.spill_price = settings.number(penalty_price_keys[1]);
    choose_commitment_method(settings, study.system, log);
    study.files = request.files;
    study.settings = std::make_shared<const Settings>(std::move(settings));
    add_notices(study, log);
    setup = read_commitment_setup(study, std::move(instance.conditions));
    return study;
}

} // namespace

CommitmentSetup read_commitment_setup(Study& study, UnitConditions conditions) {
    if (study.system.rules.commitment != CommitmentMethod::scheduled) {
        return {};
    }
    const Settings& settings = *study.settings;
    const std::string& method = settings.text(method_key);
    CommitmentSetup setup{
        .solver = method == "fast"   ? CommitmentSolver::fast
                  : method == "milp" ? CommitmentSolver::milp
                                     : CommitmentSolver::file,
        .window_hours = settings.whole_number("commitment.window_hours"),
        .look_ahead_hours = settings.whole_number("commitment.look_ahead_hours"),
        .moves_per_day = settings.whole_number("commitment.moves_per_day"),
        .limits = {settings.number("commitment.gap"), settings.whole_number("commitment.nodes")},
        .reserve_shortfall_price = settings.number(shortfall_key),
        .exact_unit_hours = settings.whole_number("commitment.exact_unit_hours"),
        .avoids_slacks = settings.text("commitment.last_resorts") == "avoided",
        .conditions = std::move(conditions),
    };
    InputLog log;
    if (setup.solver == CommitmentSolver::file) {
        const ScheduleReader reader(read_schedule_file(study, log), study.system, log);
        setup.given = reader.read();
        if (const std::vector<ScheduleViolation> found = find_violations(study.system, setup);
            !found.empty()) {
            reader.refuse(found, setup.given.hours.first);
        }
    }
    note_assumptions(study, setup, log);
    add_notices(study, log);
    return setup;
}

Study load_study_to_commit(const StudyRequest& request, CommitmentSetup& setup) {
    if (has_extension(request.input, "json")) {
        return load_instance(request, setup);
    }
    Study study = load_study(request);
    setup = read_commitment_setup(study);
    return study;
}

} // namespace gridrisk
