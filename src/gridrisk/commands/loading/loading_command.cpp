#include "gridrisk/commands/loading/loading_output.hpp"
#include "gridrisk/engine/command.hpp"
#include "gridrisk/engine/run.hpp"

namespace gridrisk {

namespace {

std::vector<StudyKey> loading_keys() {
    using enum KeyType;
    constexpr KeyRange hot{0, 200};
    constexpr KeyRange limit{40, 200};
    constexpr KeyRange dp{50, 3000};
    // The plan, its transformer and the paper are those of Bajracharya et al. (2009). The limits are IEC
    // 60076-7's for normal cyclic loading.
    return {
        {"loading.benefit_per_degree",
         number,
         "",
         "paper lives",
         "Beta: what one more degree for one year is worth. Setting it asks for the best loading.",
         {0, 100}},
        {"loading.horizon_years", whole_number, "20", "years", "How far each plan looks ahead.", {1, 100}},
        {"loading.planning_years",
         whole_number,
         "1",
         "years",
         "The years to plan. A new plan is made at the start of each.",
         {1, 200}},
        {"loading.min_hot_spot_c", number, "80", "degC", "The lowest hot spot that a plan may choose.", hot},
        {"loading.max_hot_spot_c", number, "95", "degC", "The highest hot spot that a plan may choose.", hot},
        {"loading.reference_hot_spot_c", number, "87.5", "degC",
         "The hot spot at which usage costs nothing. It does not change the plan.", hot},
        {"loading.fixed_hot_spot_c", number, "", "degC",
         "Holds the hot spot here, and gives the cost of that.", hot},

        {"loading.ambient_c", number, "30", "degC", "The air's temperature.", {-70, 70}},
        {"loading.top_oil_rise_k",
         number,
         "36",
         "K",
         "The rise of the top oil over the air at rated load.",
         {1, 100}},
        {"loading.hot_spot_rise_k",
         number,
         "28.6",
         "K",
         "The rise of the hot spot over the top oil at rated load.",
         {1, 100}},
        {"loading.loss_ratio",
         number,
         "4.87",
         "",
         "R: load losses over no-load losses at rated load.",
         {0.1, 1000}},
        {"loading.oil_exponent", number, "1", "", "The oil exponent x.", {0.1, 1.5}},
        {"loading.winding_exponent", number, "2", "", "The winding exponent y.", {0.1, 2.5}},

        {"loading.new_dp", number, "1000", "", "The degree of polymerisation (DP) of new paper.", dp},
        {"loading.end_dp", number, "200", "", "The DP at the end of the paper's life.", dp},
        {"loading.initial_dp", number, "", "", "The paper's DP now; by default it is new.", dp},
        {"loading.alert_dp", number, "300", "", "Paper at this DP or below gets an alert.", {0, 3000}},
        {"loading.longest_life_years",
         number,
         "80",
         "years",
         "The longest life of a fleet's paper, however cool it runs.",
         {1, 1e9}},
        {"loading.scission_factor_per_hour",
         number,
         "1.07e8",
         "1/h",
         "The factor A of the paper's ageing.",
         {1, 1e20}},
        {"loading.activation_kj_per_mol",
         number,
         "111",
         "kJ/mol",
         "The activation energy E of the paper's ageing.",
         {10, 300}},
        {"loading.paper_failures_per_year",
         number,
         "0",
         "1/year",
         "The rate of failure that the paper adds at the end of its life.",
         {0, 100}},
        {"loading.paper_failure_exponent",
         number,
         "1",
         "",
         "The power of the paper's wear with which that rate rises.",
         {1, 10}},

        {"loading.failure_cost", number, "1", "paper lives", "The cost of one failure.", {0, 1e4}},
        {"loading.stresses", file, "", "", "A table of stresses besides the paper."},
        {"loading.actions", file, "", "", "A table of the actions that relieve them."},
        {"loading.measurements", file, "", "", "A table of measurements of their wear."},
        {"loading.max_sequences",
         whole_number,
         "5000",
         "",
         "The most sequences of actions to try for one plan.",
         {1, 1e7}},

        {"loading.transformers", file, "", "", "The table of the fleet to follow hour by hour."},
        {"loading.flows", file, "", "",
         "The fleet's flows: a result of `risk`, or a measured series with a column for each transformer. A "
         "plan takes them from its own `risk` stage."},
        {"loading.ambient_series", file, "", "",
         "A series of the air's temperature, which is joined to the flows by time."},
        {"loading.utc_offset_hours",
         number,
         "",
         "h",
         "The offset of the flows or of the air, if only the other's times have offsets.",
         {-12, 14}},
        {"loading.power_factor",
         number,
         "1",
         "",
         "Turns the MW of `risk`, or measured MW with no Mvar, into MVA.",
         {0.5, 1}},
        {"loading.hot_spot_limit_c", number, "120", "degC", "Hours with a hot spot above this are counted.",
         limit},
        {"loading.top_oil_limit_c", number, "105", "degC", "Hours with top oil above this are counted.",
         limit},
        {"loading.current_limit_pu",
         number,
         "",
         "p.u.",
         "Hours with a load above this are counted. By default it is 1.5 up to 100 MVA, and 1.3 above.",
         {0.1, 5}},
    };
}

class LoadingJob : public Job {
public:
    explicit LoadingJob(const Request& request)
        : Job(load_study_without_network(request)), loading_(read_loading_study(study, request)) {}

    void compute(Run& run) override {
        if (loading_.planned) {
            run.in_one_task("plans", [&] { return plan_loading(*loading_.planned, run.has_file()); });
        }
        if (loading_.fleet && !run.has_file()) {
            run.in_one_task("fleets", [&] { return age_fleet(*loading_.fleet, !loading_.planned, nullptr); });
        } else if (loading_.fleet || loading_.waiting) {
            run.add_on_first_rank([&] {
                if (loading_.waiting) {
                    loading_.fleet =
                        join_to_risk_flows(study, std::move(*loading_.waiting), run.file().reader());
                }
                return age_fleet(*loading_.fleet, !loading_.planned, &run.file());
            });
        }
        run.end_phase("compute");
    }

private:
    LoadingStudy loading_;
};

bool has_loading(const Study& study) {
    return study.settings->has_value("loading.benefit_per_degree") ||
           study.settings->has_value("loading.flows");
}

std::string feeder(const Settings& settings) {
    return settings.has_value("loading.transformers") && !settings.has_value("loading.flows") ? "risk" : "";
}

} // namespace

Command loading_command() {
    std::vector<const TableSchema*> tables = loading_plan_tables();
    std::ranges::copy(fleet_tables(), std::back_inserter(tables));
    return {
        .name = "loading",
        .summary = "Find a transformer's best loading, and age a fleet",
        .page = "loading.md",
        .input = {"INPUT", OptionKind::text, "", "A study (.toml) with a [loading] section"},
        .examples = {"gridrisk loading configs/loading.toml",
                     "gridrisk loading configs/loading.toml --set loading.flows=demo-risk.h5 -o fleet.h5"},
        .keys = loading_keys(),
        .tables = tables,
        .main_tables = {"/loading/transformers", "/loading/plan"},
        .prepare = make_job<LoadingJob>,
        .applies = has_loading,
        .stage = PlanStage{3, with_network_keys({"health.", "maintenance.", "outages."}), feeder},
    };
}

} // namespace gridrisk
