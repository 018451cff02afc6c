#pragma once

#include "gridrisk/commitment/setup.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

/// The `commitment` keys, and the schedule that they may name, which joins the study's inputs. Throws
/// `InputError`.
CommitmentSetup read_commitment_setup(Study& study, UnitConditions conditions = {});

/// `load_study` and then `read_commitment_setup`. The input may also be a PGLib-UC instance.
Study load_study_to_commit(const StudyRequest& request, CommitmentSetup& setup);

} // namespace gridrisk
