#pragma once

#include "gridrisk/study/command.hpp"

#include <optional>

namespace gridrisk {

struct SolverExchange;

/// `hours_text` is `FIRST:LAST`, from 1 and inclusive. Collective, and needs an `MpiSession`.
ExitStatus run_commit(const CommonOptions& common, const std::optional<std::string>& hours_text,
                      const SolverExchange& exchange);

struct Study;

/// Throws `InputError` if the study has nothing to commit.
void require_schedule_method(const Study& study);

} // namespace gridrisk
