#include "gridrisk/commands/results/result_options.hpp"

#include "gridrisk/core/error.hpp"
#include "gridrisk/core/notice.hpp"
#include "gridrisk/io/pending_file.hpp"
#include "gridrisk/commands/risk/risk_result.hpp"
#include "gridrisk/engine/input_guard.hpp"

namespace gridrisk {

ResultReader open_named_result(const ResultOptions& options) {
    ResultReader result(options.result);
    if (options.year > 0 && !result.has(year_group(options.year))) {
        throw InputError({result.name()}, "has no year " + std::to_string(options.year) +
                                              "; --year is for a result of risk with several years");
    }
    if (!options.overrides.empty() && !options.quiet) {
        print_notice("warning", "--set changes nothing in a finished result; run the study again with it");
    }
    return result;
}

void write_output(const ResultOptions& options, const ResultReader& result,
                  const std::function<void(std::ostream&)>& write) {
    if (std::error_code missing; std::filesystem::equivalent(options.output, options.result, missing)) {
        throw InputError({options.output.string()}, "is the result to read; name another file with -o");
    }
    refuse_to_replace_input(options.output, result);
    write_whole_file(options.output, options.force, write);
}

} // namespace gridrisk
