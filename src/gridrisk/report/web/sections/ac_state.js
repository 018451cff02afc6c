// What a power flow and an OPF both show. `group` is where the result has its buses and branches.
import { plot } from "../charts/plot.js";
import { barChart } from "../charts/spans.js";
import { fixed } from "../format.js";
import { busLabel, elementLabel } from "../network.js";
import { rankedBy, rowsOf } from "../result.js";

const loadedShown = 12;

export function liveBuses(group) {
  return rowsOf(`${group}/buses`, "bus").filter((bus) => bus.voltage_pu > 0);
}

/** One value of each bus, the lowest first. */
export function busProfile(group, column, title, y) {
  const buses = rankedBy(
    liveBuses(group).filter((bus) => Number.isFinite(bus[column])),
    (bus) => -bus[column],
  );
  return plot({
    title,
    x: { label: "Buses, from the lowest", whole: true },
    y,
    series: [
      {
        kind: "points",
        x: buses.map((_, place) => place + 1),
        y: buses.map((bus) => bus[column]),
        names: buses.map((bus) => busLabel(bus.bus)),
      },
    ],
  });
}

export function voltageProfile(group) {
  return busProfile(group, "voltage_pu", "Voltages", { label: "Voltage", units: "p.u." });
}

export function loadedBranches(group) {
  const branches = rowsOf(`${group}/branches`, "element").filter((branch) => branch.loading > 0);
  return barChart({
    title: "The most loaded branches",
    x: { label: "Loading", units: "%" },
    rows: rankedBy(branches, (branch) => branch.loading).slice(0, loadedShown),
    name: (branch) => elementLabel(branch.element),
    value: (branch) => 100 * branch.loading,
  });
}

export function voltageFinding(group) {
  const buses = rankedBy(liveBuses(group), (bus) => bus.voltage_pu);
  const at = (bus) => `${fixed(3)(bus.voltage_pu)} p.u. at ${busLabel(bus.bus)}`;
  return buses.length > 0 && `Voltages go from ${at(buses.at(-1))} to ${at(buses[0])}.`;
}

export function mismatchFailures(group) {
  return rowsOf(`${group}/mismatches`, "bus").map((row) => ({
    what: busLabel(row.bus),
    why: `out of balance by ${fixed(2)(row.shortfall_mw)} MW and ${fixed(2)(row.shortfall_mvar)} Mvar`,
  }));
}
