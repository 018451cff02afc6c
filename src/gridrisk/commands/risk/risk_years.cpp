#include "gridrisk/commands/risk/risk_years.hpp"

#include "gridrisk/core/column.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/core/text_table.hpp"
#include "gridrisk/grid/severity_words.hpp"
#include "gridrisk/parallel/collective.hpp"
#include "gridrisk/study/load/study_years.hpp"
#include "gridrisk/commands/risk/outage_risks.hpp"
#include "gridrisk/study/run/answer_json.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gridrisk {
namespace {

using Json = nlohmann::ordered_json;

constexpr auto right = TextTable::right;
constexpr std::size_t outages_shown = 10;

/// What is kept of a year, or of all together.
struct YearRow : Expectation {
    std::int64_t hours = 0;
    std::int64_t failed = 0;
    std::int64_t failed_hours = 0;
    std::int64_t verified = 0;
    std::int64_t mismatches = 0;
    bool is_sound = true;

    void add(const RiskOutcome& year) {
        hours += year.hours.count;
        *this += year.totals;
        failed += year.totals.failed_cells;
        failed_hours += year.totals.failed_hours;
        verified += std::ssize(year.verified);
        mismatches += std::ssize(year.mismatches());
        is_sound = is_sound && year.is_sound();
    }

    Json json(Severity severity) const {
        return {{"hours", hours},
                {"total_risk", total_risk},
                {"production_cost", production_cost},
                {"expected_cost", expected_cost(severity)},
                {"energy_not_served_mwh", expected_energy_not_served_mwh(severity)},
                {"failed", failed},
                {"failed_hours", failed_hours},
                {"verified", verified},
                {"mismatches", mismatches}};
    }
};

class YearSums {
public:
    YearSums(const Study& whole, Severity severity)
        : whole_(whole), severity_(severity), units_(severity_words(severity).risk_units) {}

    void add(const Study& study, const RiskOutcome& outcome) {
        rows_.emplace_back().add(outcome);
        total_.add(outcome);
        base_losses_.push_back(outcome.base_losses);
        for (const std::size_t outage : outages_.add(study.contingencies, outcome.totals.cumulative)) {
            labels_.push_back(study.contingencies[outage].label);
            probabilities_.push_back(study.contingencies[outage].probability);
        }
    }

    void write(ResultWriter& file) const {
        const std::string by_outage = "/risk/contingency";
        file.write({by_outage, "text"}, outages_.names);
        file.write({"/risk/label", "text", by_outage}, labels_);
        file.write({"/risk/probability", "1", by_outage}, probabilities_);
        file.write({"/risk/cumulative", units_, by_outage}, outages_.risks);
        write_expectation(file, total_, severity_);

        const std::string by_year = "/risk/years/year";
        file.write({by_year, "1"}, column(whole_.years, &StudyYear::number));
        file.write({"/risk/years/profiles", "text", by_year}, column(whole_.years, &StudyYear::profiles));
        file.write({"/risk/years/load_factor", "1", by_year}, column(whole_.years, &StudyYear::load_factor));
        file.write({"/risk/years/hours", "h", by_year}, column(rows_, &YearRow::hours));
        file.write({"/risk/years/total_risk", units_, by_year}, column(rows_, &YearRow::total_risk));
        file.write({"/risk/years/production_cost", "$", by_year}, column(rows_, &YearRow::production_cost));
        file.write({"/risk/years/expected_cost", "$", by_year},
                   column(rows_, [&](const YearRow& row) { return row.expected_cost(severity_); }));
        file.write(
            {"/risk/years/energy_not_served_mwh", "MWh", by_year},
            column(rows_, [&](const YearRow& row) { return row.expected_energy_not_served_mwh(severity_); }));
        file.write({"/risk/years/failed", "1", by_year}, column(rows_, &YearRow::failed));
    }

    Answer answer(const RunRecord& run) const {
        return {base_loss_section() +
                    fmt::format("{}: {}, {}, {}\n\n", printable(whole_.name), counted(rows_.size(), "year"),
                                counted(total_.hours, "hour"), counted(labels_.size(), "outage")) +
                    expectation_text(total_, severity_) + year_section() + outage_section() + remarks() +
                    fmt::format("\nWrote {} in {}.\n", printable(run.result.string()),
                                format_duration(run.seconds())),
                json(run), total_.is_sound ? ExitStatus::done : ExitStatus::unsound};
    }

private:
    int decimals() const { return units_ == "$" ? 0 : 3; }

    std::vector<std::size_t> riskiest_outages() const {
        std::vector<std::size_t> order = rank_by_risk(outages_.risks);
        order.resize(std::min(order.size(), outages_shown));
        std::erase_if(order, [&](std::size_t outage) { return outages_.risks[outage] <= 0; });
        return order;
    }

    /// The year that loses most in full, and the others by number.
    std::string base_loss_section() const {
        const auto worst = std::ranges::max_element(base_losses_, {}, &BaseLosses::energy_mwh);
        std::vector<std::string> others;
        for (std::size_t index = 0; index < base_losses_.size(); ++index) {
            if (base_losses_[index].hours > 0 && &base_losses_[index] != &*worst) {
                others.push_back(fmt::format("year {} ({} MWh)", whole_.years[index].number,
                                             with_commas(base_losses_[index].energy_mwh, 1)));
            }
        }
        return base_loss_text(*worst,
                              fmt::format(" of year {}", whole_.years[worst - base_losses_.begin()].number)) +
               (others.empty() ? "" : "Load is lost in " + listed(others) + " too.\n\n");
    }

    std::string year_section() const {
        TextTable table({{"year", right},
                         {"profiles"},
                         {"load", right},
                         {"risk " + units_, right},
                         {"production cost $", right},
                         {"failed cells", right}});
        const auto add_row = [&](std::string year, std::string profiles, std::string load,
                                 const YearRow& row) {
            table.add_row({std::move(year), std::move(profiles), std::move(load),
                           with_commas(row.total_risk, decimals()), with_commas(row.production_cost),
                           row.failed > 0 ? std::to_string(row.failed) : ""});
        };
        for (std::size_t index = 0; const StudyYear& year : whole_.years) {
            add_row(std::to_string(year.number), year.profiles,
                    fmt::format("{:.1f}%", 100 * year.load_factor), rows_[index++]);
        }
        add_row("all", "", "", total_);
        return table.section("By year");
    }

    std::string outage_section() const {
        TextTable table({{"outage"}, {"label"}, {"risk " + units_, right}, {"share", right}});
        for (const std::size_t outage : riskiest_outages()) {
            const double risk = outages_.risks[outage];
            table.add_row({outages_.names[outage], labels_[outage], with_commas(risk, decimals()),
                           fmt::format("{:.1f}%", 100 * risk / total_.total_risk)});
        }
        return table.section("Riskiest outages over all years");
    }

    std::string remarks() const {
        std::string text;
        if (total_.verified > 0) {
            text += fmt::format("\nVerified {} against the plain LP: {}.\n", counted(total_.verified, "cell"),
                                total_.mismatches == 0 ? "no mismatch"
                                                       : "MISMATCH in " + std::to_string(total_.mismatches));
        }
        std::vector<std::string> unsound;
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            if (!rows_[index].is_sound) {
                unsound.push_back(std::to_string(whole_.years[index].number));
            }
        }
        return unsound.empty()
                   ? text
                   : text + fmt::format("\nFAILED in year {}. Failed cells are left out of the sums; "
                                        "gridrisk export RESULT failed --year {} lists them.\n",
                                        listed(unsound), unsound.front());
    }

    std::string json(const RunRecord& run) const {
        Json summary{{"study", whole_.name}, {"contingencies", labels_.size()}};
        summary.update(total_.json(severity_));
        for (std::size_t index = 0; const StudyYear& year : whole_.years) {
            Json& entry = summary["years"].emplace_back(
                Json{{"year", year.number}, {"profiles", year.profiles}, {"load_factor", year.load_factor}});
            entry.update(rows_[index].json(severity_));
            entry["base_losses"] = Json::parse(base_loss_json(base_losses_[index++]));
        }
        summary["riskiest_outages"] = column(riskiest_outages(), [&](std::size_t outage) {
            return Json{{"contingency", outages_.names[outage]},
                        {"label", labels_[outage]},
                        {"risk", outages_.risks[outage]}};
        });
        return answer_json(std::move(summary), whole_, run);
    }

    const Study& whole_;
    Severity severity_;
    std::string units_; ///< Of risk.
    std::vector<BaseLosses> base_losses_;
    std::vector<YearRow> rows_;
    YearRow total_;
    OutageRisks outages_;
    std::vector<std::string> labels_;
    std::vector<double> probabilities_;
};

} // namespace

ExitStatus run_risk_by_year(StudyRun& run, const CommonOptions& common,
                            const std::function<RiskOutcome()>& assess_year) {
    const Study whole = outline_of(run.study());
    YearSums sums(whole, run.study().system.rules.severity);
    for (const StudyYear& year : whole.years) {
        if (year.number != whole.years.front().number) {
            run.study() = {};
            run.study() = load_year(whole, year, common.input, common.overrides);
            run.end_phase("read");
        }
        on_first_rank([&] { run.result().write_into(year_group(year.number)); });
        const RiskOutcome outcome = assess_year();
        on_first_rank([&] { sums.add(run.study(), outcome); });
    }
    on_first_rank([&] {
        run.result().write_into("");
        sums.write(run.result());
    });
    return run.finish([&](const RunRecord& record) { return sums.answer(record); });
}

} // namespace gridrisk
