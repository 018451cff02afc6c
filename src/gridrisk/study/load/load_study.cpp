#include "gridrisk/study/load/load_study.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/generator_costs.hpp"
#include "gridrisk/io/coordinate_table.hpp"
#include "gridrisk/io/cost_table.hpp"
#include "gridrisk/io/profile_assignment.hpp"
#include "gridrisk/io/rts_gmlc.hpp"
#include "gridrisk/io/toml_values.hpp"
#include "gridrisk/io/unit_table.hpp"
#include "gridrisk/study/fleet/health_rates.hpp"
#include "gridrisk/study/load/commitment_method.hpp"
#include "gridrisk/study/load/contingency_input.hpp"
#include "gridrisk/study/load/contingency_list.hpp"
#include "gridrisk/study/load/dispatch_costs.hpp"
#include "gridrisk/study/load/load_forecast.hpp"
#include "gridrisk/study/load/network_input.hpp"
#include "gridrisk/study/load/network_review.hpp"
#include "gridrisk/study/load/operating_rules.hpp"
#include "gridrisk/study/load/outage_probabilities.hpp"
#include "gridrisk/study/load/spinning_reserve.hpp"
#include "gridrisk/study/load/study_adjustments.hpp"
#include "gridrisk/study/load/study_years.hpp"

#include <algorithm>
#include <fmt/core.h>

namespace gridrisk {
namespace {

bool is_folder(const std::filesystem::path& path) {
    std::error_code unreadable;
    return std::filesystem::is_directory(path, unreadable);
}

class StudyLoader {
public:
    explicit StudyLoader(const StudyRequest& request)
        : input_(request.input), study_(load_study_keys(request)), settings_(*study_.settings),
          log_{std::move(study_.assumptions), std::move(study_.warnings)} {}

    Study load() {
        if (!settings_.has_value("network.file")) {
            throw InputError({printable(input_.string())},
                             "network.file is missing; expected file = \"case.m\" under [network]");
        }
        settle_contingency_defaults(settings_);
        study_.years = choose_years(settings_, log_);
        read_network();
        read_profiles();
        std::vector<ListedOutage> entries = read_contingency_file(source(), study_.system);
        apply_fuel_prices(settings_, study_.system.network);
        scale_load(study_.system.network, study_.years.front().load_factor);
        set_spinning_reserve(settings_, study_.system);
        settle_dispatch_costs(settings_, study_.system, study_.network_file, log_);
        settle_emergency_hours(settings_, log_);
        read_operating_rules(source(), study_.system);
        study_.settings = std::make_shared<const Settings>(settings_);
        read_contingencies(std::move(entries));
        study_.assumptions = std::move(log_.assumptions);
        study_.warnings = std::move(log_.warnings);
        return std::move(study_);
    }

private:
    TextFile read(const std::filesystem::path& path, std::string name) {
        TextFile file = study_.files->read(path, log_);
        study_.inputs.push_back({std::move(name), file.sha256});
        return file;
    }

    TextFile read(std::string_view key) {
        const std::filesystem::path path = settings_.path(key);
        if (path != input_) {
            require_file(settings_, key, settings_.text(key), path);
        }
        return read(path, settings_.text(key));
    }

    /// `parse` runs once for each value of `keys`, which must be all that it depends on.
    template <class Parse>
    std::invoke_result_t<Parse> parsed(std::initializer_list<std::string_view> keys, Parse parse) {
        std::string name;
        for (const std::string_view key : keys) {
            name += fmt::format("{}={}\n", key, format_toml_value(settings_.value(key)));
        }
        return study_.files->parsed(name, log_, study_.inputs, parse);
    }

    void read_network() {
        if (is_folder(settings_.path("network.file"))) {
            read_folder();
        } else {
            read_file();
        }
        read_costs();
        if (settings_.has_value("network.coordinates")) {
            read_coordinate_table(read("network.coordinates"), study_.system.network, log_);
        }
        if (settings_.has_value("units.file")) {
            study_.system.network = parsed(
                {"units.file", "network.file", "links.mode", "costs.file", "network.coordinates"}, [&] {
                    read_unit_table(read("units.file"), study_.system.network, log_);
                    return network();
                });
        }
        choose_commitment_method(settings_, study_.system, log_);
        review_network(network(), log_);
    }

    /// The default goes with the format, and is written into the resolved study.
    LinkMode link_mode(const std::string& preset) {
        if (!settings_.has_value("links.mode")) {
            settings_.set("links.mode=" + preset);
        }
        const std::string& mode = settings_.text("links.mode");
        return mode == "off" ? LinkMode::off : mode == "fixed" ? LinkMode::fixed : LinkMode::controlled;
    }

    void read_folder() {
        const std::filesystem::path folder = settings_.path("network.file");
        const std::filesystem::path named = settings_.text("network.file");
        const RtsOptions options{link_mode("controlled"), !settings_.has_value("profiles.file")};
        RtsCase rts = parsed({"network.file", "links.mode", "profiles.file"}, [&] {
            return read_rts_gmlc(
                folder, options,
                [&](const std::filesystem::path& file) {
                    return read(folder / file, (named / file).string());
                },
                log_);
        });
        study_.system.network = std::move(rts.network);
        study_.system.profiles = std::move(rts.profiles);
        study_.system.reserves = std::move(rts.reserves);
        study_.network_file = printable(folder.string());
        study_.not_modelled = std::move(rts.not_modelled);
        network_rates_ = std::move(rts.rates);
        if (!options.with_series) {
            log_.warn({study_.network_file},
                      "profiles.file replaces all of the folder's series, so wind, sun and "
                      "hydro that have no profile in it are always at their maximum");
        }
    }

    void read_file() {
        const std::optional<CaseFormat> format = case_format(settings_.text("network.file"));
        if (!format) {
            throw InputError(settings_.where("network.file"),
                             fmt::format("network.file is {}; expected {}",
                                         in_quotes(settings_.text("network.file")), network_kinds));
        }
        const LinkMode links = link_mode(format == CaseFormat::psse_raw ? "fixed" : "off");
        NetworkCase read_case = parsed({"network.file", "links.mode"}, [&] {
            return read_case_file(source(), *format, links, study_.inputs);
        });
        study_.system.network = std::move(read_case.network);
        study_.network_file = printable(settings_.path("network.file").string());
        study_.has_costs = read_case.has_costs;
    }

    void read_costs() {
        if (settings_.has_value("costs.file")) {
            read_cost_table(read("costs.file"), study_.system.network, study_.has_costs, log_);
            study_.has_costs = true;
        } else if (!study_.has_costs && settings_.text("rules.severity") != "cost") {
            price_by_stored_dispatch(study_.system.network);
            log_.assumptions.emplace_back(
                "With no generator costs, the units follow the stored dispatch in proportion, "
                "and prices and hourly costs are only stand-ins (costs.file).");
        } else if (!study_.has_costs) {
            log_.warn({study_.network_file}, "there are no generator costs (mpc.gencost or costs.file), so "
                                             "risk can be computed only with another rules.severity");
        }
    }

    void read_profiles() {
        Profiles& profiles = study_.system.profiles;
        const bool assigned = settings_.has_value("profiles.assign");
        if (settings_.has_value("profiles.file")) {
            const auto parse = [&] {
                ProfileTable table = read_profile_table(read("profiles.file"), log_);
                table.loads_in_any_unit = is_load_scaled(settings_);
                if (settings_.has_value("profiles.unit")) {
                    table.unit =
                        settings_.text("profiles.unit") == "mw" ? ProfileUnit::mw : ProfileUnit::factor;
                }
                return assigned ? assign_profiles(table, read("profiles.assign"), network(), log_)
                                : assign_to_all_loads(table, network(), log_);
            };
            profiles =
                study_.files->keeps_profiles
                    ? parsed({"profiles.file", "profiles.assign", "profiles.unit", "network.file"}, parse)
                    : parse();
        } else if (assigned) {
            throw InputError(
                settings_.where("profiles.assign"),
                "profiles.assign is set alone; expected profiles.file too, with the profiles that it names");
        }
        if (profiles.hours == 0) {
            profiles = shaped_year(source(), network());
        } else {
            refuse_shapes(settings_);
        }
        scale_to_forecast(source(), study_.system);
    }

    void read_contingencies(std::vector<ListedOutage> entries) {
        const auto read_rates = [&] { return read_rate_table(read("reliability.file"), network(), log_); };
        RateTable rates =
            settings_.has_value("reliability.file")
                ? parsed({"reliability.file", "network.file", "links.mode", "contingencies.file"}, read_rates)
                : RateTable{};
        rates.merge(network_rates_);
        study_.contingencies = list_contingencies(source(), network(), std::move(entries), rates);
        settle_repairs(study_, rates, log_);
        take_rates_from_health(study_, rates, log_);
        set_probabilities(study_.contingencies, network(), rates, settings_, log_);
        study_.sampling = {settings_.whole_number("simulation.samples"),
                           static_cast<std::uint64_t>(settings_.number("simulation.seed")),
                           list_failures(study_.contingencies, network(), rates, settings_)};
        study_.pair_candidates = list_pair_candidates(source(), study_.contingencies);
    }

    StudySource source() {
        return {settings_, log_, [this](std::string_view key) { return read(key); }};
    }

    const Network& network() const { return study_.system.network; }

    std::filesystem::path input_;
    Study study_;
    Settings settings_;
    InputLog log_;
    RateTable network_rates_; ///< Those that come with the network.
};

} // namespace

Study load_study(const StudyRequest& request) {
    auto& [latest_name, latest] = request.files->latest_study;
    const std::string name = fmt::format("{}", fmt::join(request.overrides, "\n"));
    if (latest.has_value() && latest_name == name) {
        auto study = std::any_cast<Study>(latest);
        study.files = request.files;
        return study;
    }
    Study study = StudyLoader(request).load();
    check_later_years(study, request);
    if (request.files->keeps_latest_study) {
        latest_name = name;
        latest.emplace<Study>(study).files.reset();
    }
    return study;
}

} // namespace gridrisk
