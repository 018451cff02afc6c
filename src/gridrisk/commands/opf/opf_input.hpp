#pragma once

#include "gridrisk/opf/scopf_problem.hpp"
#include "gridrisk/study/study.hpp"

namespace gridrisk {

std::vector<StudyKey> opf_keys();

/// What a study asks of the OPF.
struct OpfInput {
    OpfSetup setup;
    InteriorOptions options; ///< For the main thread. A task must use `Factoriser::built_in`.
    std::optional<SecurityRules> security;
};

/// Reads the keys and the tables of controls. The ranges of taps and shunts go into the study's network, and
/// its notes become those that matter to an OPF. Throws `InputError`.
OpfInput read_opf_input(Study& study);

/// The part of that which reads the tables. It returns the interchanges.
std::vector<Interchange> read_control_tables(Study& study);

} // namespace gridrisk
