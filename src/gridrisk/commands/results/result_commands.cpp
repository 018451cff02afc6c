// The two commands that read a finished result: `export` and `report`.

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/input_guard.hpp"
#include "gridrisk/engine/run_record.hpp"
#include "gridrisk/io/files/pending_file.hpp"
#include "gridrisk/report/report_data.hpp"
#include "gridrisk/report/report_page.hpp"
#include "gridrisk/result/csv_writer.hpp"
#include "gridrisk/result/json_table_writer.hpp"

#include <unistd.h>

#include <algorithm>
#include <iostream>

namespace gridrisk {

namespace {

namespace fs = std::filesystem;

const Option result_argument{"RESULT", OptionKind::text, "", "A result file (.h5)"};
const Option year_option{"--year", OptionKind::count, "N", "One year of a result of risk with several"};

const ResultTable<std::string> page_table{{"", Shape::single, "The page.", "/"},
                                          {{"report", "text", "Its file.", std::identity()}}};

int year_of(const Request& request) {
    return static_cast<int>(std::min<std::int64_t>(request.count("--year"), std::numeric_limits<int>::max()));
}

ResultReader open_result(const Request& request) {
    ResultReader result(request.input);
    if (year_of(request) > 0 && !result.has(year_group(year_of(request)))) {
        throw InputError({result.name()}, "has no year " + *request.text("--year") +
                                              "; --year is for a result of risk with several years");
    }
    if (!request.overrides.empty() && !request.quiet) {
        print_notice("warning", "--set changes nothing in a finished result; run the study again with it");
    }
    return result;
}

void write_file(const fs::path& file, const Request& request, const ResultReader& result,
                const std::function<void(std::ostream&)>& write) {
    if (std::error_code missing; fs::equivalent(file, request.input, missing)) {
        throw InputError({file.string()}, "is the result to read; name another file with -o");
    }
    refuse_to_replace_input(file, result, request);
    write_whole_file(file, request.force, write);
}

/// A result with the groups of several commands has the main table of the first in the list.
void export_to(TableWriter& out, const ResultReader& result, const Request& request) {
    std::vector<TableView> views;
    std::string main = "/";
    for (const Command& command : request.commands) {
        if (command.views != nullptr) {
            std::ranges::move(command.views(result), std::back_inserter(views));
        }
        for (const std::string& path : command.main_tables) {
            if (main == "/" && (result.has(path) || std::ranges::count(views, path, &TableView::path) > 0)) {
                main = path;
            }
        }
    }
    export_table(result, request.text("TABLE").value_or(""), main, views, out);
}

Output run_export(const Request& request) {
    ResultReader result = open_result(request);
    if (year_of(request) > 0) {
        result.look_in(year_group(year_of(request)));
    }
    const auto write = [&](std::ostream& out, const std::string& name, bool is_terminal) {
        if (request.json) {
            JsonTableWriter json(out, name);
            export_to(json, result, request);
            json.finish();
        } else {
            CsvWriter csv(out, name, is_terminal);
            export_to(csv, result, request);
        }
    };
    if (request.output.empty()) {
        write(std::cout, "standard output", isatty(STDOUT_FILENO) != 0);
    } else {
        write_file(request.output, request, result,
                   [&](std::ostream& file) { write(file, request.output.string(), false); });
    }
    return {};
}

std::vector<std::string> drawn_paths(const Request& request) {
    std::vector<const TableSchema*> tables = common_tables();
    for (const Command& command : request.commands) {
        tables.insert(tables.end(), command.tables.begin(), command.tables.end());
    }
    std::vector<std::string> paths;
    for (const TableSchema* table : tables) {
        for (const ColumnSchema& column : table->columns) {
            if (((table->uses | column.options.uses) & use::drawn) != 0) {
                paths.push_back(table->path + "/" + column.name);
            }
        }
    }
    return paths;
}

Output run_report(const Request& request) {
    const ResultReader result = open_result(request);
    const fs::path page =
        request.output.empty() ? fs::path(request.input).replace_extension("html") : request.output;
    const auto is_drawn = [paths = drawn_paths(request)](std::string_view path) {
        return std::ranges::any_of(paths,
                                   [&](const std::string& each) { return fits_declared_path(path, each); });
    };
    write_file(page, request, result, [&](std::ostream& file) {
        file << report_page(report_data(result, year_of(request), is_drawn));
    });
    return {{page_table.of_one(page.string())},
            "The report is " + printable(page.string()) + ". Open it in a browser.\n"};
}

} // namespace

Command export_command() {
    return {
        .name = "export",
        .summary = "Print a table of a result as CSV",
        .page = "commands.md",
        .input = result_argument,
        .output = "Write to a file instead of standard output",
        .options = {{"TABLE", OptionKind::text, "",
                     "A group, a dataset or a named table (default: the main one)"},
                    year_option},
        .notes = "With --json, the table is one object of columns and rows.",
        .examples = {"gridrisk export demo-risk.h5", "gridrisk export demo-risk.h5 price > prices.csv"},
        .perform = run_export,
    };
}

Command report_command() {
    return {
        .name = "report",
        .summary = "Turn a result into one HTML page that opens offline",
        .page = "commands.md",
        .input = result_argument,
        .output = "The page (default: the result's name, ending in .html)",
        .options = {year_option},
        .examples = {"gridrisk report demo-plan.h5", "gridrisk report years.h5 --year 3 -o third.html"},
        .tables = {&page_table},
        .perform = run_report,
    };
}

} // namespace gridrisk
