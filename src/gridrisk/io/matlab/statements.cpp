#include "gridrisk/core/text.hpp"
#include "gridrisk/io/files/input.hpp"
#include "gridrisk/io/matlab/expressions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <string_view>
#include <vector>

namespace gridrisk::matlab {
namespace {

struct NamedNumber {
    std::string_view name;
    int value = 0;
};

/// From appendix B of MATPOWER's manual. A name without a value has the one before it plus 1.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> lists{{
    {"idx_bus", "PQ=1 PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P "
                "LAM_Q MU_VMAX MU_VMIN "},
    {"idx_gen", "GEN_BUS=1 PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN "
                "PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF "},
    {"idx_brch", "F_BUS=1 T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF "
                 "MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX "},
    {"idx_cost", "PW_LINEAR=1 POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST "},
    {"idx_dcline",
     "F_BUS=1 T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1 "},
    {"idx_ct", "CT_LABEL=1 CT_PROB CT_TABLE CT_TBUS=1 CT_TGEN CT_TBRCH CT_TAREABUS CT_TAREAGEN CT_TAREABRCH "
               "CT_ROW=4 CT_COL CT_CHGTYPE CT_REP=1 CT_REL CT_ADD CT_NEWVAL=7 CT_TLOAD=7 CT_TAREALOAD "
               "CT_LOAD_ALL_PQ=1 CT_LOAD_FIX_PQ CT_LOAD_DIS_PQ CT_LOAD_ALL_P CT_LOAD_FIX_P CT_LOAD_DIS_P "
               "CT_TGENCOST=9 CT_TAREAGENCOST CT_MODCOST_F=-1 CT_MODCOST_X=-2 "},
}};

/// What one of MATPOWER's `idx_` functions returns, in order; nothing for any other name.
std::vector<NamedNumber> named_columns(std::string_view function) {
    std::vector<NamedNumber> columns;
    for (auto [name, words] : lists) {
        for (int value = 0; name == function && !words.empty(); words.remove_prefix(words.find(' ') + 1)) {
            const std::size_t end = words.find_first_of("= ");
            ++value;
            if (words[end] == '=') {
                std::from_chars(&words[end + 1], words.data() + words.size(), value);
            }
            columns.push_back({words.substr(0, end), value});
        }
    }
    return columns;
}

template <std::size_t count>
bool is_among(std::string_view word, const std::array<std::string_view, count>& words) {
    return std::ranges::find(words, word) != words.end();
}

constexpr std::array<std::string_view, 3> closing_words{"end", "endif", "endfunction"};
constexpr std::array<std::string_view, 12> branching_words{"if",     "else",     "elseif", "for",
                                                           "parfor", "while",    "do",     "switch",
                                                           "try",    "function", "spmd",   "unwind_protect"};

class Statements {
public:
    explicit Statements(const TextFile& file) : scanner_(file), start_(file) { data_.file = file.name; }

    MatlabData read() {
        for (bool first = true; skip_to_statement(); first = false) {
            start_ = scanner_;
            const std::string_view word = scanner_.name();
            scanner_.skip_blanks();
            if (word == "return") {
                break;
            }
            if (word == "function" && first) {
                read_function_line();
            } else {
                read_statement(word);
            }
            scanner_.skip_blanks();
            if (std::strchr(";,\n", scanner_.peek()) == nullptr) {
                throw scanner_.unexpected("the end of the statement (a case is read, never run)");
            }
        }
        for (auto& [name, value] : variables_) {
            data_.variables.push_back(std::move(value));
        }
        std::ranges::stable_sort(data_.variables, {}, &MatlabField::line);
        return std::move(data_);
    }

private:
    bool skip_to_statement() {
        while (scanner_.skip_blanks() || scanner_.take('\n') || scanner_.take(';') || scanner_.take(',')) {
        }
        return scanner_.peek() != '\0';
    }

    InputError refusal() const {
        return {start_.where(),
                fmt::format("cannot apply {}: a case is read, never run; expected only tables and arithmetic "
                            "on them. If the statement matters, load the case in MATPOWER and write it out "
                            "with savecase",
                            in_quotes(trimmed(start_.rest_of_line())))};
    }

    void read_statement(std::string_view word) {
        if (word == "if") {
            read_condition();
        } else if (word == "define_constants") {
            for (const char* function : {"idx_bus", "idx_gen", "idx_brch", "idx_cost", "idx_ct"}) {
                define(named_columns(function), "");
            }
        } else if (word.empty() && scanner_.peek() == '[') {
            read_column_names();
        } else if (!word.empty() && scanner_.take('=')) {
            read_assignment(word);
        } else if (const auto target = variables_.find(word);
                   target != variables_.end() && scanner_.peek() == '(') {
            change_part(target->second);
        } else if (!is_among(word, closing_words)) {
            throw refusal();
        }
    }

    /// Reads `name =` or `[one, other] =`.
    std::vector<std::string> read_targets() {
        std::vector<std::string> names;
        const bool bracketed = scanner_.take('[');
        do {
            scanner_.skip_blanks();
            names.emplace_back(scanner_.take('~') ? "~" : scanner_.name());
            scanner_.skip_blanks();
            if (names.back().empty() || names.size() > limits::matlab_variables) {
                throw refusal();
            }
        } while (bracketed && (scanner_.take(',') || !scanner_.take(']')));
        scanner_.skip_blanks();
        if (!scanner_.take('=')) {
            throw refusal();
        }
        scanner_.skip_blanks();
        return names;
    }

    void read_function_line() {
        data_.outputs = read_targets();
        // The name does not matter, and is often a file name that MATLAB itself would not take.
        while (std::strchr(";\n", scanner_.peek()) == nullptr) {
            if (!scanner_.skip_blanks()) {
                scanner_.take(scanner_.peek());
            }
        }
    }

    /// The names get the values by their order, whatever they are.
    void read_column_names() {
        const std::vector<std::string> names = read_targets();
        std::vector<NamedNumber> columns = named_columns(scanner_.name());
        if (columns.size() < names.size()) {
            throw refusal();
        }
        scanner_.take("()");
        columns.resize(names.size());
        for (std::size_t at = 0; at < names.size(); ++at) {
            columns[at].name = names[at];
        }
        define(columns, "");
    }

    void define(const std::vector<NamedNumber>& columns, const std::string& prefix) {
        for (const NamedNumber& column : columns) {
            set(prefix + std::string(column.name), matrices_.scalar(column.value));
        }
    }

    void read_assignment(std::string_view name) {
        scanner_.skip_blanks();
        if (Scanner ahead = scanner_; ahead.name() == "idx_dcline") {
            scanner_ = ahead;
            define(named_columns("idx_dcline"), std::string(name) + '.');
            return;
        }
        Value value = expressions_.read(name);
        if (variables_.contains(name)) {
            data_.changing_lines.push_back(start_.line());
        }
        set(std::string(name), std::move(value));
    }

    /// A new value replaces the fields that the variable had, if it was a struct.
    void set(const std::string& name, Value value) {
        variables_.erase(variables_.lower_bound(name + '.'), variables_.lower_bound(name + char{'.' + 1}));
        value.name = name;
        value.line = start_.line();
        variables_.insert_or_assign(name, std::move(value));
        if (variables_.size() > limits::matlab_variables) {
            throw InputError(start_.where(), fmt::format("the file sets more than the limit of {} variables",
                                                         limits::matlab_variables));
        }
    }

    void change_part(Value& target) {
        const Selection selection = expressions_.read_selection(target);
        scanner_.skip_blanks();
        if (!scanner_.take('=')) {
            throw refusal();
        }
        matrices_.assign(target, selection, expressions_.read(target.name));
        data_.changing_lines.push_back(start_.line());
    }

    /// Some cases have a switch at the top, and a block that it turns off.
    void read_condition() {
        const double condition = matrices_.only_number(expressions_.read("the condition"));
        scanner_.skip_blanks();
        if (std::isnan(condition) || std::strchr(";,\n", scanner_.peek()) == nullptr) {
            throw refusal();
        }
        if (condition == 0) {
            skip_block();
        }
    }

    void skip_block() {
        for (int depth = 0; true;) {
            const bool after_blank = scanner_.skip_blanks();
            const char next = scanner_.peek();
            const std::string_view word = scanner_.name();
            if (next == '\0' || (depth == 0 && is_among(word, branching_words))) {
                throw refusal();
            }
            if (depth == 0 && is_among(word, closing_words)) {
                return;
            }
            if (!word.empty()) {
                continue;
            }
            if (scanner_.at_string() &&
                (after_blank || std::strchr("([{,;=\n", scanner_.position()[-1]) != nullptr)) {
                scanner_.string();
            } else {
                depth += std::strchr("([{", next) != nullptr   ? 1
                         : std::strchr(")]}", next) != nullptr ? -1
                                                               : 0;
                scanner_.take(next);
            }
        }
    }

    Scanner scanner_;
    Scanner start_; ///< Of the statement.
    Variables variables_;
    Matrices matrices_{scanner_};
    Expressions expressions_{scanner_, matrices_, variables_};
    MatlabData data_;
};

} // namespace

} // namespace gridrisk::matlab

gridrisk::MatlabData gridrisk::read_matlab_source(const TextFile& file) {
    return matlab::Statements(file).read();
}
