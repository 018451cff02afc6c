#include "gridrisk/commands/results/export_command.hpp"

#include "gridrisk/result/csv_writer.hpp"
#include "gridrisk/result/result_tables.hpp"
#include "gridrisk/commands/risk/risk_result.hpp"
#include "gridrisk/result/json_table_writer.hpp"

#include <unistd.h>

#include <iostream>

namespace gridrisk {
namespace {

void write_table(const ResultReader& result, const ExportOptions& options, std::ostream& out,
                 const std::string& name, bool is_terminal) {
    if (options.json) {
        JsonTableWriter json(out, name);
        export_table(result, options.table, json);
        json.finish();
    } else {
        CsvWriter csv(out, name, is_terminal);
        export_table(result, options.table, csv);
    }
}

} // namespace

ExitStatus run_export(const ExportOptions& options) {
    ResultReader result = open_named_result(options);
    if (options.year > 0) {
        result.look_in(year_group(options.year));
    }
    if (options.output.empty()) {
        write_table(result, options, std::cout, "standard output", isatty(STDOUT_FILENO) != 0);
    } else {
        write_output(options, result, [&](std::ostream& file) {
            write_table(result, options, file, options.output.string(), false);
        });
    }
    return ExitStatus::done;
}

} // namespace gridrisk
