#pragma once

#include "gridrisk/commitment/horizon.hpp"
#include "gridrisk/result/output.hpp"
#include "gridrisk/result/result_writer.hpp"
#include "gridrisk/study/study.hpp"

#include <vector>

namespace gridrisk {

/// The tables and the summary of `commit`, but for the dispatch.
Output commit_output(const Study& study, const CommitmentSetup& setup, const CommittedHours& committed);
void write_committed_dispatch(ResultWriter& file, const CommittedHours& committed);
std::vector<const TableSchema*> commit_tables();

/// What another command gives of the commitment that it rests on: the same tables, the figures under the JSON
/// key `commitment`, and a paragraph. A sweep keeps none of it.
Output commitment_brief(const Study& study, const CommitmentSetup& setup, const CommittedHours& committed);
/// That key as null.
Sheet no_commitment();
std::vector<const TableSchema*> commitment_brief_tables();

} // namespace gridrisk
