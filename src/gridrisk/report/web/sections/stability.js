import { palette } from "../charts/colours.js";
import { plot } from "../charts/plot.js";
import { spanChart } from "../charts/spans.js";
import { caption, chooser, html, pair } from "../dom.js";
import { counted, fixed, inWords, number, percent, quantity } from "../format.js";
import { curvesOf, data, has, list, matrixRows, rowsOf, sum } from "../result.js";
import { numberColumn, table, textColumn } from "../table.js";

const scenariosInFindings = 3;
const runs = {
  before: { name: "With no action", colour: palette[1], dash: "7 3" },
  after: { name: "With the actions", colour: palette[0], dash: undefined },
  emergency: { name: "", colour: palette[0], dash: undefined },
};

const ofScenario = (table, key, scenario) =>
  rowsOf(`/stabilize/${table}`, key).filter((row) => row.scenario === scenario.scenario);

/** The lowest and the highest of all elements at each time. */
function envelopePlot(scenario, kinds, column, title, y) {
  const series = kinds.flatMap((kind) => {
    const group = `${scenario.group}/${kind}`;
    const curves = curvesOf(`${group}/${column}`, [], list(`${group}/time_s`));
    return curves.slice(column === "loading" ? 1 : 0).map((curve, index) => ({
      ...curve,
      ...runs[kind],
      name: runs[kind].name || undefined,
      unlisted: index > 0,
    }));
  });
  return plot({ title, x: { label: "Time", units: "s" }, y, series });
}

function envelopePair(scenario, kinds, when) {
  return pair(
    envelopePlot(scenario, kinds, "voltage_pu", `Lowest and highest voltage ${when}`, {
      label: "Voltage",
      units: "p.u.",
    }),
    envelopePlot(scenario, kinds, "frequency_hz", `Lowest and highest frequency ${when}`, {
      label: "Frequency",
      units: "Hz",
      show: (hz) => `${fixed(3)(hz)} Hz`,
    }),
  );
}

function penaltyCharts(scenario) {
  const iterations = ofScenario("iterations", "scenario", scenario);
  const course = (kind) => ({
    ...runs[kind],
    x: list(`${scenario.group}/${kind}/time_s`),
    y: matrixRows(`${scenario.group}/${kind}/penalty`).map(sum),
  });
  const byKind = ofScenario("penalties", "scenario", scenario).filter((row) => row.before + row.after > 0);
  const bar = (row, kind) => ({
    name: `${inWords(row.kind)}, ${kind}`,
    spans: [{ from: 0, to: row[kind], colour: runs[kind].colour }],
  });
  const penalty = { label: "Penalty", fromZero: true };
  return [
    pair(
      plot({
        title: "Penalty over time",
        remark: "The sum of all kinds at each moment, with overload and unserved load.",
        x: { label: "Time", units: "s" },
        y: penalty,
        series: [course("before"), course("after")].filter((each) => each.y.length > 0),
      }),
      envelopePlot(scenario, ["before", "after"], "loading", "Highest branch loading", {
        label: "Flow over rating",
        units: "p.u.",
      }),
    ),
    pair(
      spanChart({
        title: "Penalty by kind",
        x: penalty,
        rows: byKind.flatMap((row) => [bar(row, "before"), bar(row, "after")]),
      }),
      plot({
        title: "The search",
        x: { label: "Iteration", whole: true },
        y: penalty,
        series: [{ x: iterations.map((row) => row.iteration), y: iterations.map((row) => row.penalty) }],
      }),
    ),
  ];
}

function scenarioDetail(scenario) {
  return html(
    "div",
    {},
    html("figure", {}, caption(scenario.scenario, damageOf(scenario))),
    envelopePair(scenario, ["before", "after"], "afterwards"),
    penaltyCharts(scenario),
    table({
      id: "actions",
      title: "The actions, the most helpful first",
      rows: ofScenario("actions", "scenario", scenario),
      columns: [
        numberColumn("Rank", "rank"),
        textColumn("Element", "element"),
        textColumn("Name", "label"),
        textColumn("Control", "control"),
        numberColumn("From (p.u.)", "from_pu", fixed(3)),
        numberColumn("To (p.u.)", "to_pu", fixed(3)),
        numberColumn("Change (MW)", "change_mw", fixed(1)),
      ],
    }),
    envelopePair(scenario, ["emergency"], "in the emergency"),
    table({
      title: "The events of the emergency",
      rows: ofScenario("events", "scenario", scenario),
      columns: [
        numberColumn("Time (s)", "time_s", fixed(3)),
        textColumn("Event", "event"),
        textColumn("Element", "element"),
        textColumn("Name", "label"),
        textColumn("Cause", (event) => event.cause.replaceAll("_", " ")),
        numberColumn("MW", "mw", fixed(1)),
      ],
    }),
  );
}

function damageOf(scenario) {
  const end = { settled: "It settles", unsettled: "It does not settle", collapsed: "The grid collapses" }[
    scenario.emergency
  ];
  return `The emergency takes ${counted(scenario.branches_lost, "branch", "branches")}, ${counted(scenario.units_lost, "unit")} and ${quantity(scenario.load_lost_mw, "MW")} of load. ${end}.`;
}

function scenarioFinding(scenario) {
  const gain = scenario.answer
    ? ` Moving ${counted(scenario.variables, "control")} takes the penalty from ${number(scenario.penalty_before)} to ${number(scenario.penalty_after)}, and the highest loading from ${percent(scenario.before_max_loading)} to ${percent(scenario.after_max_loading)}.`
    : "";
  return `${scenario.scenario}: ${damageOf(scenario)}${gain}`;
}

export function stabilitySection() {
  if (!has("/stabilize/scenarios/scenario")) {
    return null;
  }
  const scenarios = rowsOf("/stabilize/scenarios", "scenario").map((row, index) => ({
    ...row,
    group: `/stabilize/scenario/${index + 1}`,
  }));
  const drawn = scenarios.filter(({ group }) =>
    Object.keys(data.curves).some((path) => path.startsWith(`${group}/`)),
  );
  const collapsed = scenarios.filter((scenario) => scenario.emergency === "collapsed");
  const typical = list("/stabilize/machines/source").filter((source) => source !== "given").length;
  const failed = scenarios.filter((scenario) => scenario.failure);
  return {
    id: "stability",
    title: "Stability",
    findings: scenarios.slice(0, scenariosInFindings).map(scenarioFinding),
    alarms: [
      collapsed.length > 0 && `The grid collapses in ${counted(collapsed.length, "scenario")}.`,
      typical > 0 && `${counted(typical, "machine has", "machines have")} typical values in place of data.`,
    ],
    failures: failed.map((scenario) => ({ what: scenario.scenario, why: scenario.failure })),
    body: [
      scenarios.length > 1 &&
        table({
          title: "The scenarios",
          rows: scenarios,
          columns: [
            textColumn("Scenario", "scenario"),
            textColumn("Emergency", "emergency"),
            numberColumn("Load lost (MW)", "load_lost_mw", fixed(1)),
            numberColumn("Penalty before", "penalty_before"),
            numberColumn("Penalty after", "penalty_after"),
            textColumn("Answer", (scenario) => scenario.answer.replaceAll("_", " ")),
          ],
        }),
      drawn.length > 0 &&
        chooser(
          "Scenario",
          drawn.map((scenario) => scenario.scenario),
          (index) => scenarioDetail(drawn[index]),
        ),
    ],
  };
}
