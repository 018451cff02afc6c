import { heatMap } from "../charts/heat_map.js";
import { networkMap } from "../charts/network_map.js";
import { plot } from "../charts/plot.js";
import { hourAxis } from "../charts/time_axes.js";
import { pair } from "../dom.js";
import { counted, dollars, fixed, listed, number, percent, quantity, withUnits } from "../format.js";
import { elementLabel } from "../network.js";
import {
  data,
  greatest,
  has,
  indices,
  list,
  rankedBy,
  rowsOf,
  single,
  sum,
  toNumber,
  unitsOf,
} from "../result.js";
import { numberColumn, table, textColumn } from "../table.js";

const hourly = (name) => list(`${data.hourlyGroup}/${name}`);
const riskUnits = () => unitsOf("/risk/cumulative");
const consequenceUnits = () => ({ $: "$/h", MWh: "MW" })[riskUnits()] ?? "";
const shownYear = () => (has("/risk/years/year") ? ` in year ${data.hourlyGroup.split("/")[2]}` : "");
const hasTwoParts = () => hourly("emergency_share").some((share) => share < 1);

function limitLabel(code) {
  const row = list("/network/interfaces/binding_branch").indexOf(code);
  return code > 0
    ? `branch:${code} (${elementLabel(`branch:${code}`)})`
    : `interface ${list("/network/interfaces/name")[row]}`;
}

/** Of the greater part of a contingency's risk. */
function causeOf(column, name) {
  if (!(data.risk.costlyHours[column] > 0)) {
    return "";
  }
  const code = data.risk.bindingBranch[column];
  const isMean = hourly("emergency_share")[column] < 1;
  const loss = `up to ${quantity(data.risk.peakLoadLost[column], "MW")} of load${isMean ? " (mean over the repair)" : ""}`;
  if (data.risk.shareWithLoadLost[column] >= 0.5) {
    return code === 0
      ? `Leaves ${loss} without supply`
      : `Overloads ${limitLabel(code)}, and ${loss} is shed`;
  }
  if (code !== 0) {
    return `Overloads ${limitLabel(code)}${riskUnits() === "$" ? ", so dearer units must run" : ""}`;
  }
  return name.includes("generator") ? "Shifts its output to dearer units" : "Cuts off cheap supply";
}

function rankedContingencies() {
  const columnOf = new Map(hourly("contingency").map((name, column) => [name, column]));
  const contingencies = list("/risk/contingency").map((name, row) => ({
    name,
    label: list("/risk/label")[row],
    probability: list("/risk/probability")[row],
    risk: list("/risk/cumulative")[row],
    peak: data.risk.peak[columnOf.get(name)] ?? Number.NaN,
    repairHours: hourly("repair_hours")[columnOf.get(name)] ?? Number.NaN,
    firstShare: hourly("first_hours_risk")[columnOf.get(name)] / hourly("cumulative")[columnOf.get(name)],
    hours: data.risk.costlyHours[columnOf.get(name)] ?? Number.NaN,
    cause: causeOf(columnOf.get(name), name),
  }));
  return rankedBy(contingencies, (contingency) => contingency.risk).map((contingency, place) => ({
    ...contingency,
    rank: place + 1,
  }));
}

function riskFindings(contingencies, hours, time) {
  const total = single("/risk/total_risk");
  if (!(total > 0)) {
    return [
      `None of the ${counted(contingencies.length, "contingency", "contingencies")} has a consequence in any hour that was solved.`,
    ];
  }
  let running = 0;
  const half =
    1 +
    contingencies.findIndex((contingency) => {
      running += contingency.risk;
      return running >= total / 2;
    });
  const [first] = contingencies;
  const risks = hourly("hourly_risk");
  const worst = risks.indexOf(greatest(risks));
  const cause = first.cause && ` It ${first.cause[0].toLowerCase()}${first.cause.slice(1)}.`;
  return [
    `Contingencies are expected to cost ${quantity(total, riskUnits())} over ${counted(hours, "hour")}. Half of that comes from ${number(half)} of the ${counted(contingencies.length, "contingency", "contingencies")}.`,
    `The riskiest is ${first.name} (${first.label}), with ${percent(first.risk / total)} of the risk.${cause}`,
    ...(hasTwoParts()
      ? [
          `${percent(sum(hourly("first_hours_risk")) / sum(hourly("cumulative")))} of the risk${shownYear()} falls in the first hours of repairs, at emergency ratings. The rest comes after them, when normal ratings hold, standby units run and islands supply themselves.`,
        ]
      : []),
    `The riskiest hour${shownYear()} is ${time.show(hourly("hour")[worst])}, at ${fixed(1)((risks[worst] * risks.length) / sum(risks))} times the mean.`,
  ];
}

function rankingTable(contingencies) {
  const total = single("/risk/total_risk");
  return table({
    id: "ranking",
    title: "Contingencies by risk",
    remark: `Risk is probability times consequence, summed over the hours. The worst hour, the hours and the cause are those${shownYear() || " of the whole study"}.`,
    rows: contingencies,
    columns: [
      numberColumn("Rank", "rank"),
      textColumn("Contingency", "name"),
      textColumn("Name", "label"),
      numberColumn(withUnits("Risk", riskUnits()), "risk"),
      numberColumn("Share", (contingency) => contingency.risk / total, percent),
      numberColumn("Probability", "probability", (value) => value.toExponential(2)),
      numberColumn(withUnits("Worst hour", consequenceUnits()), "peak"),
      numberColumn("Hours it matters", "hours"),
      textColumn("Cause", "cause"),
      ...(hasTwoParts()
        ? [
            numberColumn("Repair (h)", "repairHours"),
            numberColumn("In the first hours", "firstShare", percent),
          ]
        : []),
    ],
  });
}

function riskHeatMap(time) {
  const step = data.risk.hoursPerCell;
  return heatMap({
    id: "heat",
    title: withUnits(`What the riskiest contingencies would cost${shownYear()}`, consequenceUnits()),
    remark: `The consequence if the contingency happens${step > 1 ? `, in the worst of each ${step} hours` : ""}. White is none.`,
    x: time,
    first: hourly("hour")[0],
    last: hourly("hour").at(-1),
    step,
    show: (value) => quantity(value, consequenceUnits()),
    rows: data.risk.mapped.map((column, line) => ({
      name: hourly("label")[column] || hourly("contingency")[column],
      values: data.risk.heat[line].map(toNumber),
    })),
  });
}

function riskMap(contingencies) {
  const values = new Map();
  for (const { name, risk } of contingencies) {
    for (const element of name.split("+")) {
      values.set(element, (values.get(element) ?? 0) + risk);
    }
  }
  return networkMap({
    id: "map",
    title: withUnits("Where the risk is", riskUnits()),
    remark:
      "Each element has the risk of all contingencies that include it. Coloured dots are units, and transformers within a station. Drag to move.",
    values,
    show: (value) => `Risk: ${quantity(value, riskUnits())}`,
  });
}

function acCells() {
  return rankedBy(rowsOf(`${data.hourlyGroup}/ac`, "hour"), (cell) => cell.consequence - cell.dc_consequence);
}

function acTable() {
  return table({
    id: "ac",
    title: "Cells priced on the AC network",
    remark: "Those that cost most beyond their DC value come first.",
    rows: acCells(),
    columns: [
      numberColumn("Hour", "hour"),
      textColumn("Contingency", "contingency"),
      textColumn("Outcome", "status"),
      numberColumn("AC ($/h)", "consequence", fixed(0)),
      ...(hasTwoParts()
        ? [
            numberColumn("First hours ($/h)", "first_consequence", fixed(0)),
            numberColumn("Rest of the repair ($/h)", "lasting_consequence", fixed(0)),
          ]
        : []),
      numberColumn("DC ($/h)", "dc_consequence", fixed(0)),
      numberColumn("Load lost (MW)", "load_lost_mw", fixed(1)),
    ],
  });
}

function riskByYear() {
  const years = rowsOf("/risk/years", "year");
  return pair(
    plot({
      title: "Risk by year",
      x: { label: "Year", whole: true },
      y: { label: "Risk", units: riskUnits(), fromZero: true },
      series: [{ kind: "bars", x: list("/risk/years/year"), y: list("/risk/years/total_risk") }],
    }),
    table({
      title: "The years",
      rows: years,
      columns: [
        numberColumn("Year", "year"),
        textColumn("Weather", "profiles"),
        numberColumn("Load", "load_factor", percent),
        numberColumn(withUnits("Risk", riskUnits()), "total_risk"),
        numberColumn("Production cost ($)", "production_cost"),
      ],
    }),
  );
}

function riskFailures() {
  const years = has("/risk/years/year") ? list("/risk/years/year") : [0];
  return years.flatMap((year) => {
    const group = year > 0 ? `/year/${year}/risk/failed` : "/risk/failed";
    return rowsOf(group, "hour").map((cell) => ({
      what: `${cell.contingency} in hour ${cell.hour}${year > 0 ? ` of year ${year}` : ""}`,
      why: cell.reason,
    }));
  });
}

const baseLosses = () => rowsOf(`${data.hourlyGroup}/base_losses`, "first_hour");

function baseLossAlarm(time) {
  const lost = hourly("base_load_lost_mw");
  const rows = indices(lost.length).filter((row) => lost[row] >= 1e-4);
  if (rows.length === 0) {
    return false;
  }
  const total = `Before any contingency, ${quantity(sum(rows.map((row) => lost[row])), "MWh")} of load is lost in ${counted(rows.length, "hour")}${shownYear()}`;
  const [largest] = baseLosses();
  return largest
    ? `${total}. From ${time.show(largest.first_hour)} to ${time.show(largest.last_hour)}, ${quantity(largest.energy_mwh, "MWh")} is lost at ${largest.buses}: ${largest.cause}.`
    : `${total}, such as ${listed(rows.slice(0, 3).map((row) => time.show(hourly("hour")[row])))}.`;
}

function baseLossTable(time) {
  return table({
    id: "base-losses",
    title: `Load lost before any contingency${shownYear()}`,
    remark: "The largest spells. The buses and the cause are those of each spell's worst hour.",
    rows: baseLosses(),
    columns: [
      numberColumn("From", "first_hour", time.show),
      numberColumn("To", "last_hour", time.show),
      numberColumn("Energy (MWh)", "energy_mwh", fixed(1)),
      textColumn("Where", "buses"),
      textColumn("Why", "cause"),
    ],
  });
}

function expectations() {
  return [
    { label: "Expected total cost", path: "/risk/expected_cost", show: dollars },
    {
      label: "Expected energy not served",
      path: "/risk/energy_not_served_mwh",
      show: (value) => quantity(value, "MWh"),
    },
  ]
    .filter(({ path }) => has(path) && Number.isFinite(single(path)))
    .map(({ label, path, show }) => ({ label, path, text: show(single(path)) }));
}

export function riskSection() {
  if (!data.risk) {
    return null;
  }
  const contingencies = rankedContingencies();
  const time = hourAxis(hourly("hour"), hourly("time"));
  const manyYears = has("/risk/years/year");
  const hours = manyYears ? sum(list("/risk/years/hours")) : hourly("hour").length;
  const failed = manyYears ? sum(list("/risk/years/failed")) : single("/risk/counts/failed");
  return {
    id: "risk",
    title: "Risk",
    findings: riskFindings(contingencies, hours, time),
    alarms: [
      baseLossAlarm(time),
      failed > 0 &&
        `${counted(failed, "cell")} of hours by contingencies had no solution, and the risk leaves them out.`,
    ],
    figures: [
      {
        label: "Total risk",
        path: "/risk/total_risk",
        text: quantity(single("/risk/total_risk"), riskUnits()),
      },
      {
        label: "Production cost",
        path: "/risk/production_cost",
        text: dollars(single("/risk/production_cost")),
      },
      ...expectations(),
    ],
    failures: [
      ...riskFailures(),
      ...acCells()
        .filter((cell) => Number.isNaN(cell.consequence))
        .map((cell) => ({ what: `${cell.contingency} in hour ${cell.hour}`, why: `AC: ${cell.status}` })),
    ],
    body: [
      baseLossTable(time),
      manyYears && riskByYear(),
      plot({
        id: "hourly-risk",
        title: `Risk hour by hour${shownYear()}`,
        remark: "Each contingency's probability times its consequence, summed over the contingencies.",
        x: time,
        y: { label: "Risk in the hour", units: riskUnits(), fromZero: true },
        series: [{ x: hourly("hour"), y: hourly("hourly_risk") }],
      }),
      riskHeatMap(time),
      rankingTable(contingencies),
      riskMap(contingencies),
      acTable(),
    ],
  };
}
