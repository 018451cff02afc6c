#include "gridrisk/study/fleet/health_modes.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/io/toml/settings.hpp"
#include "gridrisk/study/fleet/condition_records.hpp"
#include "gridrisk/study/fleet/lifetime_table.hpp"
#include "gridrisk/study/fleet/rule_table.hpp"
#include "gridrisk/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace gridrisk {
namespace {

using Names = std::initializer_list<std::string_view>;

std::vector<double> read_step_probabilities(const Settings& settings, const std::string& key) {
    const std::vector<double>& rates = settings.numbers(key);
    if (rates.empty() || std::ssize(rates) >= most_states) {
        throw InputError(settings.where(key),
                         fmt::format("{} has {}; expected 1 to {}, one for each working state", key,
                                     counted(rates.size(), "value"), most_states - 1));
    }
    return rates;
}

/// The keys and files of one `health.modes.NAME`.
class ModeReader {
public:
    ModeReader(Study& study, std::string name, InputLog& log)
        : study_(study), settings_(*study.settings), name_(std::move(name)), log_(log) {}

    FailureMode read(const DateStyle& dates, AssetList& assets) {
        FailureMode mode{name_};
        if (settings_.text(key("model")) == "weibull") {
            mode.model = read_age_model();
        } else {
            mode.model = read_condition_model(dates, assets);
        }
        if (has("repair_hours")) {
            mode.repair_hours = settings_.number(key("repair_hours"));
        }
        return mode;
    }

    /// Once all assets are known: those of the mode's kinds, else those with records, else all.
    void assign_assets(FailureMode& mode, const std::vector<Asset>& assets) const {
        auto* condition = std::get_if<ConditionModel>(&mode.model);
        if (condition != nullptr) {
            condition->samples.resize(assets.size());
        }
        check_kinds(assets);
        for (int index = 0; index < std::ssize(assets); ++index) {
            const Asset& asset = assets[index];
            const bool has_records = condition != nullptr && !condition->samples[index].empty();
            if (has_records && asset.in_service) {
                for (Sample& sample : condition->samples[index]) {
                    sample.age_years = in_years(sample.time - *asset.in_service);
                }
            }
            if (has("kinds")
                    ? std::ranges::count(settings_.texts(key("kinds")), folded(asset.kind), folded) > 0
                    : has_records || !has("records")) {
                if (condition == nullptr && !asset.in_service && asset.is_idle) {
                    continue; // A spare has no age yet.
                }
                mode.assets.push_back(index);
                if (condition == nullptr && !asset.in_service) {
                    throw InputError(asset.where, fmt::format("{} has no in_service date in health.assets, "
                                                              "which mode {} needs for its age",
                                                              in_quotes(asset.name), in_quotes(name_)));
                }
            } else if (has_records) {
                throw error("kinds", fmt::format("lacks {}, the kind of {}, which has records of this mode",
                                                 in_quotes(asset.kind), in_quotes(asset.name)));
            }
        }
    }

private:
    std::string key(std::string_view last) const { return fmt::format("health.modes.{}.{}", name_, last); }
    bool has(std::string_view last) const {
        return settings_.has_value(key(last)) && !settings_.is_default(key(last));
    }

    InputError error(std::string_view last, const std::string& cause) const {
        const std::string text = printable(key(last)) + " " + cause;
        return has(last) ? InputError(settings_.where(key(last)), text)
                         : InputError({study_.inputs.front().file}, text);
    }

    void refuse(Names keys, const std::string& cause) const {
        for (const std::string_view last : keys) {
            if (has(last)) {
                throw error(last, cause);
            }
        }
    }

    void check_kinds(const std::vector<Asset>& assets) const {
        const std::vector<std::string> known = column(assets, &Asset::kind);
        for (const std::string& kind :
             has("kinds") ? settings_.texts(key("kinds")) : std::vector<std::string>{}) {
            if (std::ranges::count(known, folded(kind), folded) == 0) {
                throw error("kinds", fmt::format("lists {}, but health.assets has no asset of that kind{}",
                                                 in_quotes(kind), suggestion(kind, known)));
            }
        }
    }

    AgeModel read_age_model() {
        refuse({"records", "columns", "rules", "rules_file", "change_window_days", "allow_negative",
                "unexplained_recovery", "estimator", "jumps", "rates"},
               "is set, but a Weibull mode has no states; expected model = \"markov\" with it");
        if (has("shape") != has("scale_years")) {
            refuse({"shape", "scale_years"}, "is set alone; expected both shape and scale_years, or neither");
        }
        if (has("shape")) {
            refuse({"lifetimes"},
                   "is set, but shape and scale_years leave nothing to fit; expected one or the other");
            return {Weibull{settings_.number(key("shape")), settings_.number(key("scale_years"))}, {}};
        }
        if (has("lifetimes")) {
            return {std::nullopt, read_lifetimes(read_study_file(study_, key("lifetimes"), log_), log_)};
        }
        if (!settings_.has_value("health.events")) {
            throw error("model", "is \"weibull\", with nothing to fit; expected health.events, lifetimes, or "
                                 "shape and scale_years");
        }
        return {};
    }

    ConditionModel read_condition_model(const DateStyle& dates, AssetList& assets) {
        refuse({"lifetimes", "shape", "scale_years"}, "is set; expected model = \"weibull\" with it");
        ConditionModel model;
        model.by_mean_sojourn = settings_.text(key("estimator")) == "mean_sojourn";
        model.jumps = settings_.boolean(key("jumps"));
        if (has("records")) {
            if (settings_.texts(key("records")).empty()) {
                throw error("records", "is empty; expected at least one file");
            }
            model.rules = read_rules();
            model.recovery = read_recovery(model.rules);
            model.samples =
                read_condition_records(read_study_files(study_, key("records"), log_), model.rules,
                                       read_format(model.rules, dates), assets, log_);
        } else if (has("rates")) {
            refuse({"rules", "rules_file", "columns"}, "is set alone; expected records too");
        } else {
            throw error("records", "is missing; expected records, rates, or model = \"weibull\"");
        }
        if (has("rates")) {
            model.step_probabilities = read_step_probabilities(settings_, key("rates"));
            if (has("records") && std::ssize(model.step_probabilities) + 1 != model.rules.states()) {
                throw error("rates",
                            fmt::format("has {}; expected {}, one for each working state of the rules",
                                        counted(model.step_probabilities.size(), "value"),
                                        model.rules.states() - 1));
            }
        }
        if (model.jumps && (has("rates") || model.by_mean_sojourn)) {
            throw error("jumps",
                        "is true, but only the likelihood estimates jumps; expected neither rates nor "
                        "estimator = \"mean_sojourn\" with it");
        }
        return model;
    }

    /// Gases come and go, as they escape or are used up, and as a trend ends. Wear does not.
    Improvement read_recovery(const ConditionRules& rules) const {
        if (!has("unexplained_recovery")) {
            return rules.has_gases() ? Improvement::real : Improvement::noise;
        }
        const std::string& word = settings_.text(key("unexplained_recovery"));
        return word == "noise" ? Improvement::noise
                               : (word == "real" ? Improvement::real : Improvement::maintenance);
    }

    ConditionRules read_rules() {
        ConditionRules rules;
        if (has("rules_file")) {
            refuse({"rules"}, "is set, and so is rules_file; expected one or the other");
            rules = read_rule_table(read_study_file(study_, key("rules_file"), log_), log_);
        } else {
            rules = built_in_rules(has("rules") ? settings_.text(key("rules")) : "c57.104-2019");
        }
        rules.change_window_days = settings_.number(key("change_window_days"));
        return rules;
    }

    RecordFormat read_format(const ConditionRules& rules, const DateStyle& dates) const {
        RecordFormat format{{}, printable(key("columns")), settings_.boolean(key("allow_negative")), dates};
        const std::vector<std::string> known = record_column_names(rules);
        for (const std::string& pair :
             has("columns") ? settings_.texts(key("columns")) : std::vector<std::string>{}) {
            const std::size_t equals = pair.find('=');
            const std::string name = folded(pair.substr(0, equals));
            const std::string header(trimmed(std::string_view(pair).substr(equals + 1)));
            if (equals == std::string::npos || std::ranges::count(known, name, folded) == 0 ||
                (name == "date" && header.empty()) || !format.headers.emplace(name, header).second) {
                throw error("columns",
                            fmt::format("lists {}; expected NAME = HEADER, at most once for each of {}",
                                        in_quotes(pair), printable(listed(known, known.size()))));
            }
        }
        return format;
    }

    Study& study_;
    const Settings& settings_;
    std::string name_;
    InputLog& log_;
};

} // namespace

std::vector<FailureMode> read_failure_modes(Study& study, const DateStyle& dates, AssetList& assets,
                                            InputLog& log) {
    const Settings& settings = *study.settings;
    std::vector<FailureMode> modes;
    for (const std::string& name : settings.members("health.modes")) {
        modes.push_back(ModeReader(study, name, log).read(dates, assets));
    }
    for (FailureMode& mode : modes) {
        ModeReader(study, mode.name, log).assign_assets(mode, assets.assets());
    }
    if (settings.has_value("health.rates")) {
        ConditionModel chain;
        chain.step_probabilities = read_step_probabilities(settings, "health.rates");
        modes.insert(modes.begin(), {"health.rates", {}, std::move(chain)});
    }
    return modes;
}

} // namespace gridrisk
