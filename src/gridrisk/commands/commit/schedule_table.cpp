#include "gridrisk/commands/commit/schedule_table.hpp"

#include "gridrisk/commitment/system_problem.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/commands/commit/commitment_result.hpp"
#include "gridrisk/result/csv_writer.hpp"
#include "gridrisk/result/result_tables.hpp"
#include "gridrisk/io/row_faults.hpp"
#include "gridrisk/io/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <sstream>

namespace gridrisk {
namespace {

constexpr std::size_t violations_named = 10;

std::string with_label(const Network& network, GeneratorIndex generator) {
    const std::string& name = network.generators[generator].name;
    return element_name(generator) + (name.empty() ? "" : " (" + printable(name) + ")");
}

class ScheduleReader {
public:
    ScheduleReader(TextFile file, const PowerSystem& system, InputLog& log)
        : table_(std::move(file), {}, log), system_(system), network_(system.network) {
        for (const GeneratorIndex generator : network_.generators.indices()) {
            for (const std::string& name : {element_name(generator), network_.generators[generator].name}) {
                by_name_.emplace(folded(name), generator);
                names_.push_back(name);
            }
        }
    }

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

    void refuse(const std::vector<ScheduleBreach>& violations, int first_hour) const {
        std::string text;
        for (const auto& [hour, generator, rule] :
             std::span(violations).first(std::min(violations.size(), violations_named))) {
            text += fmt::format("{}in hour {}, {} {}", text.empty() ? "" : ". Also ", hour + 1,
                                with_label(network_, generator), rule);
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

    HourRange read_hours() const {
        const int hours = system_.profiles.hours;
        const int column = table_.column("hour");
        if (column == table_.column_count()) {
            if (table_.row_count() > hours) {
                throw InputError(table_.where(hours),
                                 fmt::format("there are {} rows; expected at most {}, the study's hours",
                                             table_.row_count(), hours));
            }
            return {0, table_.row_count()};
        }
        const std::int64_t first = table_.whole_number(0, table_.required_column("hour"));
        for (int row = 0; row < table_.row_count(); ++row) {
            const std::int64_t hour = table_.whole_number(row, column);
            if (hour < 1 || hour > hours) {
                throw table_.bad_cell(row, column, fmt::format("an hour of the study, from 1 to {}", hours));
            }
            if (hour != first + row) {
                throw table_.bad_cell(row, column,
                                      fmt::format("{}, the hour after the row before", first + row));
            }
        }
        return {static_cast<int>(first) - 1, table_.row_count()};
    }

    GeneratorIndex generator_of(int column) const {
        const std::string& name = table_.names()[column];
        const auto [first, end] = by_name_.equal_range(folded(name));
        if (name.empty() || first == end) {
            throw InputError(
                table_.where(-1, column),
                fmt::format(
                    "column {} is {}; expected hour, time, generator:N up to {}, or a generator's name{}",
                    column + 1, in_quotes(name), network_.generators.size(), suggestion(name, names_)));
        }
        if (first->second != std::prev(end)->second) {
            throw InputError(table_.where(-1, column),
                             fmt::format("{} names both {} and {}; expected one of these", in_quotes(name),
                                         element_name(first->second), element_name(std::prev(end)->second)));
        }
        return first->second;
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
    std::multimap<std::string, GeneratorIndex> by_name_;
    std::vector<std::string> names_;
};

} // namespace

void read_schedule_table(TextFile file, const PowerSystem& system, CommitmentSetup& setup, InputLog& log) {
    const ScheduleReader reader(std::move(file), system, log);
    setup.given = reader.read();
    if (const std::vector<ScheduleBreach> violations = find_violations(system, setup); !violations.empty()) {
        reader.refuse(violations, setup.given.hours.first);
    }
}

TextFile schedule_in_result(const std::filesystem::path& result, InputLog& log) {
    const ResultReader reader(result);
    if (std::ranges::count(reader.dataset_paths(), std::string(schedule_dataset)) == 0) {
        throw InputError({reader.name()},
                         "holds no schedule; expected a result of commit, or of risk with a commitment");
    }
    std::ostringstream text;
    CsvWriter csv(text, reader.name());
    export_table(reader, schedule_dataset, csv);
    return decode_text(reader.name(), std::move(text).str(), log);
}

} // namespace gridrisk
