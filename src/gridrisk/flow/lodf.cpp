#include "gridrisk/flow/lodf.hpp"

namespace gridrisk {

bool OpenedLines::open(std::span<const int> lines) {
    circulations_.clear();
    matrix_.resize(lines.size() * lines.size());
    driven_mw_.resize(lines.size());
    for (std::size_t driven = 0; driven < lines.size(); ++driven) {
        const std::optional<Circulation> circulation = factors_.circulation(lines[driven]);
        if (!circulation) {
            return false;
        }
        circulations_.push_back(*circulation);
        for (std::size_t other = 0; other < lines.size(); ++other) {
            matrix_[other * lines.size() + driven] = circulation->on(lines[other]);
        }
    }
    return between_.invert(matrix_, count());
}

void OpenedLines::add_flows(std::span<const double> driven_mw, double* flow_mw) const {
    for (int driven = 0; driven < count(); ++driven) {
        for (int line = 0; line < factors_.lines(); ++line) {
            flow_mw[line] += circulations_[driven].on(line) * driven_mw[driven];
        }
    }
}

} // namespace gridrisk
