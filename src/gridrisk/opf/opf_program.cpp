#include "gridrisk/opf/opf_program.hpp"

#include <algorithm>

namespace gridrisk {
namespace {

/// x^power, and 0 for a negative power, whose factor in a derivative is 0 too.
double raised(double x, int power) {
    double product = power < 0 ? 0 : 1;
    for (int k = 0; k < power; ++k) {
        product *= x;
    }
    return product;
}

double other_factor(const Monomial& term, std::span<const double> x) {
    return term.times == absent ? term.factor : term.factor * x[term.times];
}

std::array<int, 4> variables_of(const BranchTerm& branch) {
    return {branch.ends[0].angle, branch.ends[1].angle, branch.ends[0].voltage, branch.ends[1].voltage};
}

std::array<double, 2> magnitudes(const BranchTerm& branch, std::span<const double> x) {
    return {x[branch.ends[0].voltage], x[branch.ends[1].voltage]};
}

std::array<EndForms, 2> forms_at(const BranchTerm& branch, std::span<const double> x) {
    const Complex turn = std::polar(1.0, x[branch.ends[0].angle] - x[branch.ends[1].angle]);
    return {from_end_forms(branch.admittance, turn), to_end_forms(branch.admittance, turn)};
}

/// In the order of `variables_of`. Returns the place after them.
double* write(const PowerGradient& g, double* out) {
    return std::ranges::copy(std::array{g.angle, -g.angle, g.from, g.to}, out).out;
}

/// The lower triangle, row by row, in the order of `variables_of`.
void write(const PowerHessian& h, double* out) {
    std::ranges::copy(std::array{h.angle_angle, -h.angle_angle, h.angle_angle, h.angle_from, -h.angle_from,
                                 h.from_from, h.angle_to, -h.angle_to, h.from_to, h.to_to},
                      out);
}

/// The form whose gradient is that of weight x (P^2 + Q^2) / 2.
PowerForm limit_form(const EndForms& end, double weight, double a, double b) {
    PowerForm form;
    form.add(weight * power_value(end.active, a, b), end.active);
    form.add(weight * power_value(end.reactive, a, b), end.reactive);
    return form;
}

PowerHessian branch_hessian(const BranchTerm& branch, const std::array<EndForms, 2>& forms,
                            std::span<const double> x, std::span<const double> row_weights) {
    const auto [a, b] = magnitudes(branch, x);
    std::array<double, 2> limit_weights{};
    PowerForm sum;
    for (int side = 0; side < 2; ++side) {
        const BranchTerm::End& end = branch.ends[side];
        limit_weights[side] = end.limit_row == absent ? 0 : row_weights[end.limit_row] * branch.limit_weight;
        sum.add(row_weights[end.active_row], forms[side].active);
        sum.add(row_weights[end.reactive_row], forms[side].reactive);
        sum.add(1, limit_form(forms[side], limit_weights[side], a, b));
    }
    PowerHessian hessian = power_hessian(sum, a, b);
    for (int side = 0; side < 2; ++side) {
        hessian.add_square(limit_weights[side], power_gradient(forms[side].active, a, b));
        hessian.add_square(limit_weights[side], power_gradient(forms[side].reactive, a, b));
    }
    return hessian;
}

} // namespace

template <class Term>
OpfProgram::Placed<Term> OpfProgram::placed(const Term& term, int row) const {
    return {term, row, static_cast<int>(shape_.jacobian.size()), static_cast<int>(shape_.hessian.size())};
}

int OpfProgram::add_variable(Bounds bounds, double start) {
    shape_.variables.push_back(bounds);
    shape_.start.push_back(start);
    return static_cast<int>(shape_.variables.size()) - 1;
}

int OpfProgram::add_row(Bounds bounds, std::initializer_list<LinearTerm> terms) {
    const int row = static_cast<int>(shape_.rows.size());
    shape_.rows.push_back(bounds);
    for (const LinearTerm& term : terms) {
        add_linear(row, term);
    }
    return row;
}

void OpfProgram::add_linear(int row, LinearTerm term) {
    if (term.variable == absent || term.factor == 0) {
        return;
    }
    linear_.push_back(placed(term, row));
    if (row != objective_row) {
        shape_.jacobian.push_back({row, term.variable});
    }
}

void OpfProgram::add_monomial(int row, const Monomial& monomial) {
    if (monomial.factor == 0 || (monomial.power == 1 && monomial.times == absent)) {
        add_linear(row, {monomial.variable, monomial.factor});
        return;
    }
    monomials_.push_back(placed(monomial, row));
    for (const int variable : {monomial.variable, monomial.times}) {
        if (variable != absent) {
            shape_.hessian.push_back({monomial.variable, variable});
            if (row != objective_row) {
                shape_.jacobian.push_back({row, variable});
            }
        }
    }
}

void OpfProgram::add_constant(int row, double value) {
    if (row == objective_row) {
        constant_cost_ += value;
    } else {
        shape_.rows[row].lower -= value;
        shape_.rows[row].upper -= value;
    }
}

void OpfProgram::place_gradient(int row, const BranchTerm& branch) {
    if (row >= 0) {
        for (const int variable : variables_of(branch)) {
            shape_.jacobian.push_back({row, variable});
        }
    }
}

void OpfProgram::place_hessian(const BranchTerm& branch) {
    const std::array<int, 4> variables = variables_of(branch);
    for (int i = 0; i < 4; ++i) {
        for (int j = 0; j <= i; ++j) {
            shape_.hessian.push_back({variables[i], variables[j]});
        }
    }
}

int OpfProgram::add_branch(const BranchTerm& branch) {
    branches_.push_back(placed(branch, absent));
    for (const BranchTerm::End& end : branch.ends) {
        for (const int row : {end.active_row, end.reactive_row, end.limit_row}) {
            place_gradient(row, branch);
        }
    }
    place_hessian(branch);
    return static_cast<int>(branches_.size()) - 1;
}

void OpfProgram::add_active_flow(int row, int branch_term, double from_weight, double to_weight) {
    flows_.push_back(placed(ActiveFlow{branch_term, from_weight, to_weight}, row));
    place_gradient(row, branches_[branch_term].term);
    place_hessian(branches_[branch_term].term);
}

BranchPower OpfProgram::branch_flow(int branch_term, std::span<const double> x) const {
    const BranchTerm& branch = branches_[branch_term].term;
    const auto voltage = [&](const BranchTerm::End& end) { return std::polar(x[end.voltage], x[end.angle]); };
    return branch_power(branch.admittance, voltage(branch.ends[0]), voltage(branch.ends[1]));
}

PowerForm OpfProgram::form_of(const ActiveFlow& flow) const {
    PowerForm form;
    form.add(flow.from_weight, forms_[flow.branch][0].active);
    form.add(flow.to_weight, forms_[flow.branch][1].active);
    return form;
}

bool OpfProgram::values(std::span<const double> x, double& objective, std::span<double> rows) {
    objective = constant_cost_;
    std::ranges::fill(rows, 0);
    const auto sum_of = [&](int row) -> double& { return row == objective_row ? objective : rows[row]; };
    for (const auto& linear : linear_) {
        sum_of(linear.row) += linear.term.factor * x[linear.term.variable];
    }
    for (const auto& [term, row, jacobian, hessian] : monomials_) {
        sum_of(row) += other_factor(term, x) * raised(x[term.variable], term.power);
    }
    forms_.resize(branches_.size());
    for (std::size_t k = 0; k < branches_.size(); ++k) {
        const BranchTerm& branch = branches_[k].term;
        const auto [a, b] = magnitudes(branch, x);
        forms_[k] = forms_at(branch, x);
        for (int side = 0; side < 2; ++side) {
            const BranchTerm::End& end = branch.ends[side];
            const double p = power_value(forms_[k][side].active, a, b);
            const double q = power_value(forms_[k][side].reactive, a, b);
            rows[end.active_row] += p;
            rows[end.reactive_row] += q;
            if (end.limit_row != absent) {
                rows[end.limit_row] += branch.limit_weight * (p * p + q * q) / 2;
            }
        }
    }
    for (const auto& flow : flows_) {
        const auto [a, b] = magnitudes(branches_[flow.term.branch].term, x);
        sum_of(flow.row) += power_value(form_of(flow.term), a, b);
    }
    return true;
}

bool OpfProgram::derivatives(std::span<const double> x, std::span<double> gradient,
                             std::span<double> jacobian) {
    std::ranges::fill(gradient, 0);
    const auto enter = [&](int row, int place, int variable, double slope) {
        if (row == objective_row) {
            gradient[variable] += slope;
        } else {
            jacobian[place] = slope;
        }
    };
    for (const auto& linear : linear_) {
        enter(linear.row, linear.jacobian, linear.term.variable, linear.term.factor);
    }
    for (const auto& [term, row, place, hessian] : monomials_) {
        const double base = x[term.variable];
        enter(row, place, term.variable, other_factor(term, x) * term.power * raised(base, term.power - 1));
        if (term.times != absent) {
            enter(row, place + 1, term.times, term.factor * raised(base, term.power));
        }
    }
    for (std::size_t k = 0; k < branches_.size(); ++k) {
        const BranchTerm& branch = branches_[k].term;
        const auto [a, b] = magnitudes(branch, x);
        double* out = &jacobian[branches_[k].jacobian];
        for (int side = 0; side < 2; ++side) {
            const EndForms& end = forms_[k][side];
            out = write(power_gradient(end.active, a, b), out);
            out = write(power_gradient(end.reactive, a, b), out);
            if (branch.ends[side].limit_row != absent) {
                out = write(power_gradient(limit_form(end, branch.limit_weight, a, b), a, b), out);
            }
        }
    }
    for (const auto& flow : flows_) {
        const BranchTerm& branch = branches_[flow.term.branch].term;
        const auto [a, b] = magnitudes(branch, x);
        std::array<double, 4> slopes{};
        write(power_gradient(form_of(flow.term), a, b), slopes.data());
        for (int k = 0; k < 4; ++k) {
            enter(flow.row, flow.jacobian + k, variables_of(branch)[k], slopes[k]);
        }
    }
    return true;
}

void OpfProgram::hessian(std::span<const double> x, double objective_weight,
                         std::span<const double> row_weights, std::span<double> entries) {
    const auto weight_of = [&](int row) {
        return row == objective_row ? objective_weight : row_weights[row];
    };
    for (const auto& [term, row, jacobian, place] : monomials_) {
        const double weight = weight_of(row) * term.power;
        const double base = x[term.variable];
        entries[place] = weight * other_factor(term, x) * (term.power - 1) * raised(base, term.power - 2);
        if (term.times != absent) {
            entries[place + 1] = weight * term.factor * raised(base, term.power - 1);
        }
    }
    for (std::size_t k = 0; k < branches_.size(); ++k) {
        write(branch_hessian(branches_[k].term, forms_[k], x, row_weights), &entries[branches_[k].hessian]);
    }
    for (const auto& flow : flows_) {
        const auto [a, b] = magnitudes(branches_[flow.term.branch].term, x);
        PowerForm form;
        form.add(weight_of(flow.row), form_of(flow.term));
        write(power_hessian(form, a, b), &entries[flow.hessian]);
    }
}

// |x| has no derivative at 0, so it is written as p + n with x = p - n. The optimum has p n = 0 by itself
// wherever a larger |x| costs something. Where it costs nothing or gains, the sign is fixed as it came out.

std::array<int, 2> OpfProgram::add_signed_parts(int variable) {
    const int positive = add_variable({.lower = 0}, std::max(start(variable), 0.0));
    const int negative = add_variable({.lower = 0}, std::max(-start(variable), 0.0));
    add_row({0, 0}, {{variable, -1}, {positive, 1}, {negative, -1}});
    return signed_parts_.emplace_back(std::array{positive, negative});
}

InteriorResult OpfProgram::solve(const InteriorOptions& options) {
    const auto fix_signs = [&](const std::vector<double>& x) {
        bool any = false;
        for (const auto& [positive, negative] : signed_parts_) {
            const int smaller = x[positive] < x[negative] ? positive : negative;
            if (x[smaller] > options.feasibility_tolerance) {
                variable_bounds(smaller) = {0, 0};
                any = true;
            }
        }
        return any;
    };
    InteriorResult result = minimise(*this, options);
    while ((result.optimal() || result.status == InteriorStatus::stopped) && fix_signs(result.x)) {
        const int earlier = result.iterations;
        result = minimise(*this, options);
        result.iterations += earlier;
    }
    return result;
}

} // namespace gridrisk
