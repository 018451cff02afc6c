#include "gridrisk/study/load/commitment_method.hpp"

#include "gridrisk/core/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gridrisk {
namespace {

constexpr const char* method_key = "commitment.method";
constexpr const char* file_key = "commitment.file";
constexpr const char* resorts_key = "commitment.last_resorts";

} // namespace

void choose_last_resorts(Settings& settings, bool is_any_price_given) {
    if (!settings.has_value(resorts_key)) {
        settings.set(fmt::format("{}={}", resorts_key, is_any_price_given ? "priced" : "avoided"));
    }
}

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
        choose_last_resorts(settings, std::ranges::any_of(penalty_price_keys, is_given));
    }
}

} // namespace gridrisk
