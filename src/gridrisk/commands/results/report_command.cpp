#include "gridrisk/commands/results/report_command.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/report/report_data.hpp"
#include "gridrisk/report/report_page.hpp"
#include "gridrisk/study/run/json_text.hpp"

#include <nlohmann/json.hpp>

#include <iostream>

namespace gridrisk {

ExitStatus run_report(ResultOptions options) {
    const ResultReader result = open_named_result(options);
    if (options.output.empty()) {
        options.output = std::filesystem::path(options.result).replace_extension("html");
    }
    write_output(options, result,
                 [&](std::ostream& file) { file << report_page(report_data(result, options.year)); });
    if (options.json) {
        std::cout << json_text(nlohmann::json{{"report", options.output.string()}});
    } else {
        std::cout << "The report is " << printable(options.output.string()) << ". Open it in a browser.\n";
    }
    return ExitStatus::done;
}

} // namespace gridrisk
