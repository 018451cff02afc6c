#include "gridrisk/commands/commit/commitment_setup.hpp"

#include "gridrisk/commitment/windows.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/commands/commit/pglib_uc.hpp"
#include "gridrisk/commands/commit/schedule_table.hpp"
#include "gridrisk/study/input/study_files.hpp"
#include "gridrisk/study/study_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gridrisk {
namespace {

constexpr const char* method_key = "commitment.method";
constexpr const char* file_key = "commitment.file";
constexpr const char* shortfall_key = "commitment.reserve_shortfall_price";
constexpr const char* resorts_key = "commitment.last_resorts";
constexpr std::array price_keys{"dispatch.lost_load_price", "dispatch.spill_price", shortfall_key};

/// Whoever names a price means it to be weighed against the other costs.
void choose_last_resorts(Settings& settings, bool is_any_price_given) {
    if (!settings.has_value(resorts_key)) {
        settings.set(fmt::format("{}={}", resorts_key, is_any_price_given ? "priced" : "avoided"));
    }
}

bool has_extension(const std::filesystem::path& path, std::string_view extension) {
    return folded(path.extension().string()) == extension;
}

TextFile read_schedule_file(Study& study, InputLog& log) {
    const std::filesystem::path path = study.settings->path(file_key);
    if (std::error_code unreadable;
        !has_extension(path, "h5") || !std::filesystem::exists(path, unreadable)) {
        return read_study_file(study, file_key, log);
    }
    TextFile table = schedule_in_result(path, log);
    study.inputs.push_back({study.settings->text(file_key), table.sha256});
    return table;
}

void note_assumptions(const Study& study, const CommitmentSetup& setup, InputLog& log) {
    const Settings& settings = *study.settings;
    const auto& generators = study.system.network.generators;
    const auto has_state = [](const Generator& each) { return each.unit && each.unit->initial; };
    if (std::ranges::none_of(generators, has_state)) {
        log.assumptions.emplace_back("Before the first hour, each unit has long been as it is in that hour.");
    } else if (std::ranges::any_of(generators, [&](const Generator& each) {
                   return each.in_service && each.unit && !has_state(each);
               })) {
        log.assumptions.emplace_back(
            "A unit with no initial_status has long been as it is in the first hour (units.file).");
    }
    if (!study.system.reserves.empty() && settings.is_default(shortfall_key)) {
        log.assumptions.push_back(fmt::format("A shortfall of spinning reserve costs {} $/MWh ({}).",
                                              setup.reserve_shortfall_price, shortfall_key));
    }
    const Windows windows = plan_windows(study.system, setup);
    for (const auto& [key, used] : {std::pair{"commitment.window_hours", windows.hours},
                                    {"commitment.look_ahead_hours", windows.margin_hours}}) {
        if (used > settings.whole_number(key) && !settings.is_default(key)) {
            log.warn(
                settings.where(key),
                fmt::format("{} is {}, but the windows cannot be joined within the units' minimum times and "
                            "ramps with less than {}, which is used",
                            key, settings.whole_number(key), used));
        }
    }
}

Study load_instance(const std::filesystem::path& input, const std::vector<std::string>& overrides,
                    CommitmentSetup& setup) {
    InputLog log;
    const TextFile file = read_text_file(input, log);
    UcInstance instance = read_pglib_uc(file, log);

    // The format has no last resorts, so none may be worth taking where there is another way.
    Settings settings(study_keys(), input.parent_path());
    for (const std::string price : price_keys) {
        settings.set(price + "=100000");
    }
    bool is_any_price_given = false;
    for (const std::string& assignment : overrides) {
        settings.set(assignment);
        const std::string key(trimmed(std::string_view(assignment).substr(0, assignment.find('='))));
        const bool is_price = std::ranges::count(price_keys, key) > 0;
        is_any_price_given = is_any_price_given || is_price;
        if (!key.starts_with("commitment.") && !is_price) {
            throw InputError({"--set"},
                             fmt::format("{} does not apply to a PGLib-UC instance; expected a commitment "
                                         "key, dispatch.lost_load_price or dispatch.spill_price",
                                         in_quotes(key)));
        }
    }
    if (!settings.has_value(method_key) && !settings.has_value(file_key)) {
        settings.set(std::string(method_key) + "=fast");
    }
    choose_last_resorts(settings, is_any_price_given);

    Study study;
    study.name = input.stem().string();
    study.network_file = file.name;
    study.inputs.push_back({input.filename().string(), file.sha256});
    study.system = std::move(instance.system);
    study.system.rules.lost_load_price = settings.number(price_keys[0]);
    study.system.rules.spill_price = settings.number(price_keys[1]);
    choose_commitment_method(settings, study.system, log);
    study.resolved_toml = settings.to_toml();
    study.settings = std::make_shared<const Settings>(std::move(settings));
    add_notices(study, log);
    setup = read_commitment_setup(study, std::move(instance.conditions));
    return study;
}

} // namespace

void choose_commitment_method(Settings& settings, PowerSystem& system, InputLog& log) {
    if (!settings.has_value(method_key)) {
        std::string preset = "file";
        if (!settings.has_value(file_key)) {
            const bool has_unit_data =
                std::ranges::any_of(system.network.generators,
                                    [](const Generator& each) { return each.in_service && each.unit; });
            preset = has_unit_data ? "fast" : "none";
            log.assumptions.emplace_back(
                has_unit_data ? "Units are committed by the fast method (commitment.method)."
                              : "No commitment: every unit in service may run anywhere from 0 to "
                                "its maximum, with no constant cost (commitment.method).");
        }
        settings.set(fmt::format("{}={}", method_key, preset));
    }
    const std::string& method = settings.text(method_key);
    if (method == "file" && !settings.has_value(file_key)) {
        throw InputError(
            settings.where(method_key),
            "commitment.method is \"file\", but no schedule is named; expected commitment.file too");
    }
    if (method != "file" && settings.has_value(file_key)) {
        log.warn(settings.where(file_key),
                 "commitment.file is not used, as commitment.method is " + in_quotes(method));
    }
    system.rules.commitment = method == "none"   ? CommitmentMethod::none
                              : method == "case" ? CommitmentMethod::as_case
                                                 : CommitmentMethod::scheduled;
    if (system.rules.commitment == CommitmentMethod::scheduled) {
        const auto is_given = [&](const char* key) { return !settings.is_default(key); };
        choose_last_resorts(settings, std::ranges::any_of(price_keys, is_given));
    }
}

CommitmentSetup read_commitment_setup(Study& study, UnitConditions conditions) {
    if (study.system.rules.commitment != CommitmentMethod::scheduled) {
        return {};
    }
    const Settings& settings = *study.settings;
    const std::string& method = settings.text(method_key);
    CommitmentSetup setup{
        .solver = method == "fast"   ? CommitmentSolver::fast
                  : method == "milp" ? CommitmentSolver::milp
                                     : CommitmentSolver::file,
        .window_hours = settings.whole_number("commitment.window_hours"),
        .look_ahead_hours = settings.whole_number("commitment.look_ahead_hours"),
        .moves_per_day = settings.whole_number("commitment.moves_per_day"),
        .limits = {settings.number("commitment.gap"), settings.whole_number("commitment.nodes")},
        .reserve_shortfall_price = settings.number(shortfall_key),
        .exact_unit_hours = settings.whole_number("commitment.exact_unit_hours"),
        .avoids_last_resorts = settings.text(resorts_key) == "avoided",
        .conditions = std::move(conditions),
    };
    InputLog log;
    if (setup.solver == CommitmentSolver::file) {
        read_schedule_table(read_schedule_file(study, log), study.system, setup, log);
    }
    note_assumptions(study, setup, log);
    add_notices(study, log);
    return setup;
}

Study load_study_to_commit(const std::filesystem::path& input, const std::vector<std::string>& overrides,
                           CommitmentSetup& setup, bool takes_instance) {
    if (takes_instance && has_extension(input, "json")) {
        return load_instance(input, overrides, setup);
    }
    Study study = load_study(input, overrides);
    setup = read_commitment_setup(study);
    return study;
}

} // namespace gridrisk
