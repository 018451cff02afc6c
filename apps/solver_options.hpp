#pragma once

#include "gridrisk/study/run/solver_exchange.hpp"

#include <CLI/CLI.hpp>

#include <memory>

namespace gridrisk {

/// Adds `--write-mps` and `--read-solution` to a command that has `--output`, and returns where they go.
inline std::shared_ptr<SolverExchange> add_solver_options(CLI::App& command) {
    auto exchange = std::make_shared<SolverExchange>();
    CLI::Option* mps = command
                           .add_option("--write-mps", exchange->mps,
                                       "Write the integer program for another solver, and stop")
                           ->type_name("FILE")
                           ->excludes("--output");
    command.add_option("--read-solution", exchange->solution, "Check and use that solver's solution")
        ->type_name("FILE")
        ->excludes(mps);
    return exchange;
}

} // namespace gridrisk
