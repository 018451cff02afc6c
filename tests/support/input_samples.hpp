#pragma once

#include "gridrisk/io/files/text_file.hpp"

#include <stdexcept>
#include <string>

namespace gridrisk::testing {

/// A synthetic case. Bus 40 is isolated, and branch 4 and generator 3 are switched off. Buses are on lines 5
/// to 8, generators on 11 to 14, branches on 17 to 21 and costs on 24 to 27.
inline const std::string sample_case = R"(function mpc = sample
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
 30 2 10 0 0 0 1 1 0 230 1 1.1 0.9;
 7 1 50 0 2 0 1 1 0 230 2 1.1 0.9;
 1200 1 25.5 0 0 0 1 1 0 115 2 1.1 0.9;
 40 4 5 0 0 0 2 1 0 115 3 1.1 0.9;
];
mpc.gen = [
 30 0 0 0 0 1 100 1 200 20;
 30 0 0 0 0 1 100 1 80 0;
 7 0 0 0 0 1 100 0 60 0;
 40 0 0 0 0 1 100 1 30 0;
];
mpc.branch = [
 30 7 0 0.1 0 100 110 120 0 0 1;
 7 30 0 0.2 0 90 0 0 0 0 1;
 7 1200 0 0.05 0 70 0 0 1.05 -30 1;
 30 1200 0 0.3 0 60 0 0 0 0 0;
 1200 40 0 0.4 0 50 0 0 0 0 1;
];
mpc.gencost = [
 2 0 0 3 0.01 20 5 9 9 9;
 1 0 0 3 10 300 10 300 80 2400;
 2 0 0 2 40 0 0 0 0 0;
 2 0 0 1 7 0 0 0 0 0;
];
)";

/// `text` with the first `from` changed, which must be there.
inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    const std::size_t at = text.find(from);
    if (at == std::string::npos) {
        throw std::logic_error("the sample has no " + from);
    }
    return text.replace(at, from.size(), to);
}

inline TextFile text_file(const std::string& name, const std::string& bytes) {
    InputLog log;
    return decode_text(name, bytes, log);
}

/// The message of the `InputError` that `action` throws.
template <class Action>
std::string input_error(Action action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "no error";
}

inline std::string as_lines(const std::vector<std::string>& sentences) {
    std::string lines;
    for (const std::string& sentence : sentences) {
        lines += sentence + '\n';
    }
    return lines;
}

} // namespace gridrisk::testing
