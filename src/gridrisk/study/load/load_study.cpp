#include "gridrisk/study/load/load_study.hpp"

#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"
#include "gridrisk/grid/generator_costs.hpp"
#include "gridrisk/grid/outage_names.hpp"
#include "gridrisk/io/grid_tables/asset_columns.hpp"
#include "gridrisk/io/grid_tables/generator_tables.hpp"
#include "gridrisk/io/grid_tables/network_tables.hpp"
#include "gridrisk/io/grid_tables/profile_tables.hpp"
#include "gridrisk/io/network/element_finder.hpp"
#include "gridrisk/io/rts_gmlc/rts_gmlc.hpp"
#include "gridrisk/io/toml/values.hpp"
#include "gridrisk/study/fleet/health_rates.hpp"
#include "gridrisk/study/load/contingency_list.hpp"
#include "gridrisk/study/load/dispatch_costs.hpp"
#include "gridrisk/study/load/load_forecast.hpp"
#include "gridrisk/study/load/network_input.hpp"
#include "gridrisk/study/load/operating_rules.hpp"
#include "gridrisk/study/load/outage_probabilities.hpp"
#include "gridrisk/study/load/study_years.hpp"

#include <fmt/format.h>
#include <utility>

#include <algorithm>
#include <array>

namespace gridrisk {
namespace {

bool is_folder(const std::filesystem::path& path) {
    std::error_code unreadable;
    return std::filesystem::is_directory(path, unreadable);
}

constexpr std::string_view register_key = "health.assets";

std::vector<AssetElement> read_asset_elements(TextFile file, const Network& network) {
    InputLog unused; // What is odd about a register is for `health` to say.
    ColumnSpec id = asset_column();
    id.other_names.insert(id.other_names.end(), {"id", "name"});
    const Table table(std::move(file), {id}, unused, register_columns());
    const ElementFinder finder(network);
    std::vector<AssetElement> assets;
    for (int row = 0; row < table.row_count(); ++row) {
        AssetElement asset{std::string(table.text(row, table.column("asset"))), {}, table.where(row)};
        if (table.has(row, "element")) {
            const std::string_view element = table.text(row, table.column("element"));
            asset.element = folded(element) == "none" ? "" : element;
        } else if (const std::optional<BranchEnds> ends = read_branch_ends(table, row)) {
            try {
                asset.element = element_name(branch_between(*ends, finder, asset.where));
            } catch (const InputError&) {
                // A retired asset's branch may be gone. That is an error only if the asset is asked for.
            }
        }
        assets.push_back(std::move(asset));
    }
    return assets;
}

/// The cache may hold the network, which holds this reader, so the reader must not own the cache.
AssetReader register_reader(const Study& study) {
    return [files = std::weak_ptr(study.files), settings = study.settings](const Network& network) {
        const std::filesystem::path path = settings->path(register_key);
        require_file(*settings, register_key, settings->text(register_key), path);
        InputLog unused;
        const std::shared_ptr<InputCache> cache = files.lock();
        return read_asset_elements(cache ? cache->read(path, unused) : read_text_file(path, unused), network);
    };
}

class StudyLoader {
public:
    explicit StudyLoader(const StudyRequest& request)
        : input_(request.input), study_(load_study_keys(request)), settings_(*study_.settings),
          log_{std::exchange(study_.assumptions, {}), std::exchange(study_.warnings, {})} {}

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
        if (settings_.has_value("contingencies.file")) {
            index_elements(); // It may have added switches.
        }
        apply_fuel_prices(settings_, study_.system.network);
        for (Bus& bus : study_.system.network.buses) {
            bus.scale_load(study_.years.front().load_factor);
        }
        set_spinning_reserve(settings_, study_.system);
        settle_dispatch_costs(settings_, study_.system, study_.network_file, log_);
        settle_emergency_hours(settings_, log_);
        read_operating_rules(source(), study_.system);
        study_.settings = std::make_shared<const Settings>(settings_);
        read_contingencies(std::move(entries));
        add_notices(study_, log_);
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
        const bool has_years =
            settings_.has_value("years.count") || !settings_.texts("years.profiles").empty();
        if (!study_.files->serves_sweep && !has_years) { // Nothing will ask again.
            return parse();
        }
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
        index_elements();
        read_costs();
        if (settings_.has_value("network.coordinates")) {
            study_.system.network.buses = parsed({"network.coordinates", "network.file", "links.mode"}, [&] {
                read_coordinate_table(read("network.coordinates"), study_.system.network, log_);
                return network().buses;
            });
        }
        if (settings_.has_value("units.file")) {
            study_.system.network =
                parsed({"units.file", "network.file", "links.mode", "costs.file", "network.coordinates",
                        "health.assets"},
                       [&] {
                           read_unit_table(read("units.file"), study_.system.network, log_);
                           return network();
                       });
        }
        choose_commitment_method(settings_, study_.system, log_);
        review_network(network(), log_);
    }

    void index_elements() {
        add_notices(study_, {}); // Which notes the register, if the index so far has used it.
        index_names(study_.system.network,
                    settings_.has_value(register_key) ? register_reader(study_) : nullptr);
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
                study_.files->serves_sweep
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
        RateTable rates = settings_.has_value("reliability.file")
                              ? parsed({"reliability.file", "network.file", "links.mode",
                                        "contingencies.file", "health.assets"},
                                       read_rates)
                              : RateTable{};
        rates.merge(network_rates_);
        study_.contingencies = list_contingencies(source(), network(), std::move(entries), rates);
        settle_repairs(study_, rates, log_);
        take_rates_from_health(study_, rates, log_);
        set_probabilities(study_.contingencies, network(), rates, settings_, log_);
        study_.failures = list_failures(study_.contingencies, network(), rates, settings_);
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

void drop_unused_notes(Study& study) {
    constexpr std::array topics{"(dispatch.",  "reliability.", "forecast.",  "profile",
                                "outage data", "commitment",   "fast-start", " cost"};
    const auto is_unused = [&](const std::string& note) {
        return std::ranges::any_of(topics,
                                   [&](const char* topic) { return note.find(topic) != std::string::npos; });
    };
    std::erase_if(study.assumptions, is_unused);
    std::erase_if(study.warnings, [](const std::string& note) {
        return note.find("no generator costs") != std::string::npos ||
               note.find("a non-convex cost") != std::string::npos;
    });
}

Study load_study(const StudyRequest& request) {
    if (const auto& [overrides, shared] = request.files->shared_study;
        shared && overrides == request.overrides) {
        Study study = *shared;
        study.files = request.files;
        return study;
    }
    Study study = StudyLoader(request).load();
    check_later_years(study, request);
    return study;
}

std::shared_ptr<const Study> load_shared_study(const StudyRequest& request) {
    const auto study = std::make_shared<Study>(load_study(request));
    study->files.reset(); // They would own each other.
    request.files->shared_study = {request.overrides, study};
    return study;
}

Contingency find_contingency(const Study& study, const std::string& name) {
    const Network& network = study.system.network;
    const SourceLine where{"contingency " + in_quotes(name)};
    const ElementLabels labels(network);
    // Those of a list or of a breaker have labels that are not their elements'.
    std::vector<std::string> own_labels;
    std::vector<std::string> matches;
    for (const Contingency& each : study.contingencies) {
        if (each.label != labels.of(each.outage)) {
            own_labels.push_back(each.label);
            if (folded(each.label) == folded(name)) {
                matches.push_back(each.name);
            }
        }
    }
    if (matches.size() > 1) {
        throw InputError(where, "this is the label of " + listed(matches, 20) + "; expected one of these");
    }
    Contingency wanted;
    try {
        wanted = parse_contingency(matches.empty() ? name : matches.front(), network, where);
    } catch (const InputError& error) {
        const std::string nearest = nearest_word(name, own_labels);
        throw InputError(error.where(), error.cause() + (nearest.empty() ? ""
                                                                         : " (the study has a contingency " +
                                                                               in_quotes(nearest) + ")"));
    }
    require_in_service(wanted.outage, network, where);
    if (const auto own = std::ranges::find(study.contingencies, wanted.outage, &Contingency::outage);
        own != study.contingencies.end()) {
        return *own;
    }
    wanted.label = labels.of(wanted.outage);
    wanted.repair_hours = repair_hours_of(wanted.outage, study);
    return wanted;
}

} // namespace gridrisk
