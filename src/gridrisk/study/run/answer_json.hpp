#pragma once

#include "gridrisk/study/run/json_text.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

/// What `--json` prints: a command's own nlohmann JSON object, and then the keys that all commands share.
template <class Json>
std::string answer_json(Json summary, const Study& study, const RunRecord& run) {
    summary.update(Json{{"assumptions", study.assumptions},
                        {"warnings", study.warnings},
                        {"result", run.result.string()},
                        {"seconds", run.seconds()}});
    return json_text(summary);
}

} // namespace gridrisk
