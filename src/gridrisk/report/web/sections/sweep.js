import { palette } from "../charts/colours.js";
import { plot } from "../charts/plot.js";
import { barChart, spanChart } from "../charts/spans.js";
import { chooser, html, pair } from "../dom.js";
import { counted, inWords, listed, number, quantity, withUnits } from "../format.js";
import {
  distinct,
  greatest,
  has,
  indices,
  least,
  lengthOf,
  list,
  rankedBy,
  single,
  sum,
  unitsOf,
} from "../result.js";
import { numberColumn, table, textColumn } from "../table.js";

const hypercubeGroups = 5;

const keyValues = (key) => list(`/sweep/values/${key}`);
const outcomeValues = (name) => list(`/sweep/outcomes/${name}`);
const isGrid = () => single("/sweep/design") === "grid";
const isNumeric = (key) => typeof keyValues(key)[0] === "number";
const shownValue = (value) => (typeof value === "number" ? number(value) : value);

function meanOf(values) {
  return sum(values) / values.filter((value) => !Number.isNaN(value)).length;
}

/** The mean outcome at each value of a key, or in a hypercube over each fifth of its values, in rising order. */
function responseTo(key, outcome) {
  const values = keyValues(key);
  const order = isNumeric(key)
    ? rankedBy(indices(values.length), (point) => -values[point])
    : indices(values.length);
  const byFifths = !isGrid() && isNumeric(key) && distinct(values).length > hypercubeGroups;
  const groups = new Map();
  order.forEach((point, place) => {
    const group = byFifths ? Math.floor((place * hypercubeGroups) / order.length) : values[point];
    (groups.get(group) ?? groups.set(group, []).get(group)).push(point);
  });
  return [...groups.values()]
    .map((points) => ({
      value: byFifths ? meanOf(points.map((point) => values[point])) : values[points[0]],
      mean: meanOf(points.map((point) => outcomeValues(outcome)[point])),
    }))
    .filter((level) => !Number.isNaN(level.mean));
}

/** For each key, the levels with the least and the greatest mean; the widest swing first. */
function swings(keys, outcome) {
  const each = keys.map((key) => {
    const levels = rankedBy(responseTo(key, outcome), (level) => level.mean);
    return { key, high: levels[0], low: levels.at(-1) };
  });
  return rankedBy(
    each.filter((swing) => swing.high),
    (swing) => swing.high.mean - swing.low.mean,
  );
}

function outcomeAxis(outcome) {
  return { label: inWords(outcome), units: unitsOf(`/sweep/outcomes/${outcome}`) };
}

function tornado(keys, outcome) {
  const centre = meanOf(outcomeValues(outcome));
  const x = outcomeAxis(outcome);
  const rows = swings(keys, outcome).map(({ key, low, high }) => ({
    name: key,
    spans: [low, high].map((level, side) => ({
      from: centre,
      to: level.mean,
      colour: palette[isNumeric(key) && low.value > high.value ? 1 - side : side],
      tip: `At ${shownValue(level.value)}: ${quantity(level.mean, x.units)}`,
    })),
  }));
  return spanChart({
    id: "tornado",
    title: "Which key matters most",
    remark: "How far each key moves the outcome from its mean, averaged over the other keys.",
    keys: [
      { name: "With a lower value of the key", colour: palette[0] },
      { name: "With a higher value", colour: palette[1] },
    ],
    x,
    centre,
    rows,
  });
}

function responseCurve(key, outcome, isAlone) {
  const levels = responseTo(key, outcome);
  const title = `Response to ${key}`;
  if (!isNumeric(key)) {
    return barChart({
      title,
      x: outcomeAxis(outcome),
      rows: levels,
      name: (level) => level.value,
      value: (level) => level.mean,
    });
  }
  const mean = {
    name: isAlone ? undefined : "Mean",
    x: levels.map((level) => level.value),
    y: levels.map((level) => level.mean),
  };
  const points = {
    name: "Each point",
    kind: "points",
    colour: palette[4],
    x: keyValues(key),
    y: outcomeValues(outcome),
  };
  return plot({
    title,
    x: { label: key },
    y: outcomeAxis(outcome),
    series: isAlone ? [mean] : [mean, points],
  });
}

function sweepFindings(keys, outcome) {
  const { label, units } = outcomeAxis(outcome);
  const values = outcomeValues(outcome);
  const [widest] = swings(keys, outcome);
  const hours = single("/sweep/hours");
  return [
    hours !== "all" && `Each outcome covers hours ${hours} only, and not the whole year.`,
    widest &&
      `Over ${counted(lengthOf("/sweep/point"), "run")} of ${single("/sweep/command")} that vary ${listed(keys)}, ${label.toLowerCase()} goes from ${quantity(least(values), units)} to ${quantity(greatest(values), units)}.`,
    widest &&
      keys.length > 1 &&
      `${widest.key} matters most: the mean is ${quantity(widest.low.mean, units)} at ${shownValue(widest.low.value)}, and ${quantity(widest.high.mean, units)} at ${shownValue(widest.high.value)}.`,
  ];
}

export function sweepSection() {
  if (!has("/sweep/point")) {
    return null;
  }
  const keys = list("/sweep/axes/key");
  const varies = (name) => greatest(outcomeValues(name)) > least(outcomeValues(name));
  const outcomes = rankedBy(list("/sweep/outcome"), (name) => Number(varies(name)));
  const drawn = outcomes.filter((name) => outcomeValues(name).some(Number.isFinite));
  const points = indices(list("/sweep/point").length);
  const failures = points
    .filter((point) => list("/sweep/failure")[point])
    .map((point) => ({ what: `point ${point + 1}`, why: list("/sweep/failure")[point] }));
  const draw = (index) =>
    html(
      "div",
      {},
      tornado(keys, drawn[index]),
      pair(keys.map((key) => responseCurve(key, drawn[index], keys.length === 1 && isGrid()))),
    );
  return {
    id: "sweep",
    title: "Sweep",
    findings: drawn.length > 0 ? sweepFindings(keys, drawn[0]) : [],
    alarms: [failures.length > 0 && `${counted(failures.length, "point")} of the sweep failed.`],
    failures,
    body: [
      drawn.length > 0 && chooser("Outcome", drawn.map(inWords), draw),
      table({
        id: "points",
        title: "Every point",
        rows: points,
        total: lengthOf("/sweep/point"),
        columns: [
          numberColumn("Point", (point) => point + 1),
          ...keys.map((key) =>
            (isNumeric(key) ? numberColumn : textColumn)(key, (point) => keyValues(key)[point]),
          ),
          ...outcomes.map((name) =>
            numberColumn(
              withUnits(inWords(name), outcomeAxis(name).units),
              (point) => outcomeValues(name)[point],
            ),
          ),
        ],
      }),
    ],
  };
}
