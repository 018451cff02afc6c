#pragma once

#include "gridrisk/commitment/horizon.hpp"
#include "gridrisk/study/run/run_record.hpp"

namespace gridrisk {

Answer commit_answer(const Study& study, const CommitmentSetup& setup, const CommittedHours& committed,
                     const RunRecord& record);

bool is_overloaded(const CommittedHours& committed);

} // namespace gridrisk
