#pragma once

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/io/input_log.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// The `commitment` keys, and the schedule that they may name, which joins the study's inputs. Throws
/// `InputError`.
CommitmentSetup read_commitment_setup(Study& study, UnitConditions conditions = {});

/// `load_study` and then `read_commitment_setup`. The input may also be a PGLib-UC instance if
/// `takes_instance`.
Study load_study_to_commit(const std::filesystem::path& input, const std::vector<std::string>& overrides,
                           CommitmentSetup& setup, bool takes_instance = false);

} // namespace gridrisk
