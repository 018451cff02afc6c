#include "gridrisk/study/study_keys.hpp"

namespace gridrisk {

std::vector<StudyKey> study_keys() {
    using enum KeyType;
    constexpr KeyRange rate{0, 1e6};
    constexpr KeyRange positive{.least = 0, .most = 1e15, .excludes_least = true};
    // A section's keys stay together. The outage rates, but a switch's, are the medians of RTS-GMLC (Barrows
    // et al., 2020).
    // clang-format off
    return {
        {"study.assumptions", texts, "[]", "",
         "Sentences of your own, which every result and report repeats."},
        {"network.file", file, {}, "",
         "A MATPOWER case, a PSS/E RAW case or an RTS-GMLC folder. Every command that needs a network "
         "requires it."},
        {"network.coordinates", file, {}, "",
         "A table of `bus,latitude,longitude` or `bus,x_km,y_km`, for the report's map."},
        {"costs.file", file, {}, "", "A table of generator costs, which replace those of the case."},
        {"profiles.file", file, {}, "",
         "A table with a row for each hour and a column for each profile. Without it, the load follows the "
         "shapes under `forecast`, or the series of an RTS-GMLC folder."},
        {"profiles.assign", file, {}, "",
         "A table of `kind,id,profile` that says which loads and generators follow which profile."},
        {"profiles.unit", word, {}, "",
         "Whether the profiles are factors or MW. By default each column's name decides.", {}, "factor|mw"},
        {"forecast.peak_mw", number, {}, "MW",
         "The highest hourly load of the system, to which the load is scaled. Without it or `energy_mwh`, "
         "the load is not scaled.", positive},
        {"forecast.energy_mwh", number, {}, "MWh",
         "The system's load summed over the study's hours, to which the load is scaled.", positive},
        {"forecast.weekly_shape", file, {}, "",
         "A table of each week's peak load, for a study without hourly series. The default is that of the "
         "IEEE RTS."},
        {"forecast.daily_shape", file, {}, "",
         "A table of each weekday's peak load. The default is that of the IEEE RTS."},
        {"forecast.hourly_shape", file, {}, "",
         "A table of the load in each hour of the day. The default is that of the IEEE RTS."},
        {"units.file", file, {}, "",
         "A table of unit data: minimum up and down times, ramp rates and start costs. A generator without "
         "unit data is always on and has no ramp limit."},
        {"reserve.spinning_mw", number, {}, "MW",
         "A constant requirement for spinning reserve. Without it or the next key, only an RTS-GMLC folder "
         "requires any reserve.", {0, 1e9}},
        {"reserve.spinning_share_of_load", number, {}, "",
         "The share of each hour's load that is required as spinning reserve, on top of `spinning_mw`.",
         {0, 1}},
        {"reserve.minutes", number, "10", "min",
         "The time in which a unit must be able to ramp through the reserve that it holds.",
         {.least = 0, .most = 60, .excludes_least = true}},
        {"links.mode", word, {}, "",
         "Whether HVDC links are left out, held at the flow in the case, or dispatched. The default is "
         "`off` for MATPOWER, `fixed` for PSS/E and `controlled` for RTS-GMLC.", {}, "off|fixed|controlled"},
        {"commitment.method", word, {}, "",
         "How units are committed. The default is `file` if a schedule is named, else `fast` if there is "
         "unit data, else `none`.", {}, "none|case|fast|milp|file"},
        {"commitment.file", file, {}, "",
         "Your own schedule: a table with a row for each hour and a column for each generator, or a result "
         "that holds a commitment."},
        {"commitment.window_hours", whole_number, "96", "h",
         "The length of each window in which the commitment is solved.", {1, 1e6}},
        {"commitment.look_ahead_hours", whole_number, "24", "h",
         "The margin that is solved on either side of a window.", {1, 1e6}},
        {"commitment.moves_per_day", whole_number, "20", "",
         "The effort of the `fast` method: its moves of local search for each day.", {0, 1e6}},
        {"commitment.gap", number, "0.005", "",
         "`milp` leaves a window once (cost - bound) / cost is no more than this.", {0, 1}},
        {"commitment.nodes", whole_number, "20", "",
         "`milp` leaves a window after this many branch-and-bound nodes.", {0, 1e9}},
        {"commitment.exact_unit_hours", whole_number, "1000", "",
         "A window with no more choices between on and off than this goes on to Cbc, unless the study has "
         "over five times as many.", {0, 1e9}},
        {"commitment.last_resorts", word, {}, "",
         "Whether lost load, over-generation and reserve shortfall are accepted only where no schedule "
         "avoids them, or wherever they are cheapest. The default is `priced` if you give a price for any "
         "of them, else `avoided`.", {}, "avoided|priced"},
        {"commitment.reserve_shortfall_price", number, "1000", "$/MWh",
         "The price of spinning reserve that is required but not held.", {0, 1e9}},
        {"dispatch.cost_segments", whole_number, {}, "",
         "The number of chords of equal width into which a polynomial cost is cut. By default the chords "
         "are fitted to each curve.", {1, 1000}},
        {"dispatch.lost_load_price", number, "10000", "$/MWh",
         "The value of lost load (VOLL), for load that is shed or de-energised. If a unit costs as much, "
         "the default is twice the dearest unit's price.", {.least = 0, .most = 1e9, .excludes_least = true}},
        {"dispatch.spill_price", number, "500", "$/MWh",
         "The price of over-generation: output below a committed unit's minimum, and negative load that is "
         "cut.", {0, 1e9}},
        {"rules.emergency_hours", number, {}, "h",
         "For how many hours of a repair the post-contingency rating, the redispatch time, fast starts and "
         "the rule for islands hold. The default is 4, or the whole repair if `rating_after_outage` is set.",
         {0, 1e6}},
        {"rules.rating_after_outage", word, "c", "",
         "The branch rating that holds after a contingency. Where rate B or C is 0 or below rate A, rate A "
         "holds.", {}, "a|b|c"},
        {"rules.redispatch_minutes", number, {}, "min",
         "After a contingency, a unit moves only as far as it can ramp in this time. By default there is no "
         "limit, but `outages` takes 60.", {0, 1e6}},
        {"rules.fast_starts", boolean, {}, "",
         "Whether a fast-start unit that is off may start after a contingency. By default it may."},
        {"rules.islands_supply_themselves", boolean, "false", "",
         "Whether a part that a contingency cuts off balances on its own, instead of being de-energised."},
        {"rules.preventive", boolean, "false", "",
         "Whether the intact dispatch must be secure against the loss of any single branch."},
        {"rules.severity", word, "cost", "",
         "What a consequence measures: added cost, lost load or overload.", {}, "cost|load_lost|overload"},
        {"monitored.branches", rows, "all", "",
         "The branches whose ratings bind, by row, label or asset id. The others still carry flow, and can "
         "still fail.", {}, "all|none"},
        {"monitored.areas", numbers, "[]", "",
         "Narrows `all` to the branches with an end in one of these areas."},
        {"monitored.min_kv", number, {}, "kV",
         "Narrows `all` to the branches whose higher base voltage is at least this.", {0}},
        {"monitored.max_kv", number, {}, "kV",
         "Narrows `all` to the branches whose higher base voltage is at most this.", {0}},
        {"interfaces.file", file, {}, "", "A table of limits on weighted sums of branch flows."},
        {"phase_shifters.file", file, {}, "",
         "A table of the ranges within which the dispatch may move phase shifters. Without it, they keep "
         "the range or the angle of the case."},
        {"calendar.file", file, {}, "",
         "A table of planned outages, each with its elements and its first and last hour."},
        {"contingencies.branches", rows, "all", "",
         "The branches that can fail, by row, label or asset id. `all` takes those in service, except "
         "switches.", {}, "all|none"},
        {"contingencies.generators", rows, "all", "",
         "The generators that can fail, by row, label or asset id. `all` takes those in service whose "
         "maximum is above 0.", {}, "all|none"},
        {"contingencies.links", rows, "all", "",
         "The HVDC links that can fail, by row, label or asset id. `all` takes those in service.",
         {}, "all|none"},
        {"contingencies.shunts", rows, "none", "",
         "The buses, by number or name, whose shunt susceptance can be lost in `flow` and `opf`. That at "
         "bus N is `shunt:N`.", {}, "all|none"},
        {"contingencies.areas", numbers, "[]", "",
         "Narrows `all` to the generators in these areas, and the branches and links with an end in one."},
        {"contingencies.min_kv", number, {}, "kV",
         "Narrows `all` to the branches whose higher base voltage is at least this.", {0}},
        {"contingencies.max_kv", number, {}, "kV",
         "Narrows `all` to the branches whose higher base voltage is at most this.", {0}},
        {"contingencies.file", file, {}, "",
         "A PSS/E contingency list or a MATPOWER change table. With one, `branches`, `generators` and "
         "`links` default to `none`."},
        {"contingencies.subsystems", file, {}, "",
         "The PSS/E subsystems that the list refers to. The default is the `.sub` file beside the `.con` "
         "file, if there is one."},
        {"contingencies.skip_unusable", boolean, "false", "",
         "Whether entries of the list that cannot be studied are skipped with a warning, instead of being "
         "refused."},
        {"contingencies.joint", texts, "[]", "",
         "Multiple contingencies, each as its elements joined by `+`, such as `branch:3+generator:1`."},
        {"contingencies.breakers", file, {}, "",
         "A table of breaker failures, each with the elements that it trips and its rate."},
        {"contingencies.pairs", word, "none", "",
         "`riskiest` screens every pair of branches and keeps those of the highest risk. `all` studies each "
         "pair in full, for up to 1000 branches.", {}, "none|riskiest|all"},
        {"contingencies.pairs_kept", whole_number, "100", "", "How many pairs the screen keeps.", {1, 1e6}},
        {"contingencies.pair_screen_hours", whole_number, "48", "",
         "On how many hours the screen assesses each pair.", {1, 1e6}},
        {"reliability.file", file, {}, "",
         "A table of failure rates and repair times, for elements and for multiple contingencies. An "
         "element that it lacks has the rate of its kind."},
        {"reliability.line_failures_per_year", number, "0.38", "1/year",
         "The failure rate of a line with no data of its own.", rate},
        {"reliability.line_repair_hours", number, "11", "h",
         "The mean time to repair a line with no data of its own.", rate},
        {"reliability.transformer_failures_per_year", number, "0.02", "1/year",
         "The failure rate of a transformer with no data of its own.", rate},
        {"reliability.transformer_repair_hours", number, "768", "h",
         "The mean time to repair a transformer with no data of its own.", rate},
        {"reliability.switch_failures_per_year", number, "0.005", "1/year",
         "The failure rate of a breaker or other switch with no data of its own.", rate},
        {"reliability.switch_repair_hours", number, "72", "h",
         "The mean time to repair a breaker or other switch with no data of its own.", rate},
        {"reliability.generator_failures_per_year", number, "9", "1/year",
         "The failure rate of a generator with no data of its own.", rate},
        {"reliability.generator_repair_hours", number, "31", "h",
         "The mean time to repair a generator with no data of its own.", rate},
        {"reliability.link_failures_per_year", number, "0.22", "1/year",
         "The failure rate of an HVDC link with no data of its own.", rate},
        {"reliability.link_repair_hours", number, "10", "h",
         "The mean time to repair an HVDC link with no data of its own.", rate},
        {"reliability.common_cause_share", number, "0.1", "",
         "The rate of a multiple contingency from `contingencies.file`, as a share of that of its most "
         "reliable element.", {0, 1}},
        {"years.profiles", files, "[]", "",
         "A file of profiles for each weather year, in place of `profiles.file`."},
        {"years.count", whole_number, {}, "",
         "The number of years. They take the weather files in turn, and start again after the last. By "
         "default there is one for each file, or a single year.", {1, 1000}},
        {"years.only", whole_number, {}, "",
         "Studies just this year, from 1, as an ordinary study of one year.", {1, 1000}},
        {"load.scale", number, "1", "",
         "Multiplies every bus's active and reactive load, after any forecast. Shunts stay as they are.",
         {0, largest_load_factor}},
        {"load.growth_per_year", number, "0", "1/year",
         "The load of year y is multiplied by (1 + growth)^(y - 1).", {-0.5, 0.5}},
        {"fuels.*.price_factor", number, "1", "",
         "Multiplies the fuel cost of the units that burn this fuel.", {0, 1000}},
    };
    // clang-format on
}

} // namespace gridrisk
