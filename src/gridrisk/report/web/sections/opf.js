import { plot } from "../charts/plot.js";
import { pair } from "../dom.js";
import { counted, inWords, quantity, withUnits } from "../format.js";
import { has, list, rankedBy, rowsOf, single, unitsOf } from "../result.js";
import { numberColumn, table, textColumn } from "../table.js";
import { busProfile, loadedBranches, mismatchFailures, voltageFinding, voltageProfile } from "./ac_state.js";

function convergence() {
  const curve = (name, column) => ({ name, x: list("/opf/log/iteration"), y: list(`/opf/log/${column}`) });
  return plot({
    title: "Convergence",
    x: { label: "Iteration", whole: true },
    y: { label: "Error", units: "p.u. or scaled", log: true },
    series: [
      curve("Violation", "violation_pu"),
      curve("Optimality", "dual_error"),
      curve("Barrier", "barrier"),
    ],
  });
}

function limitTable(group, title, remark) {
  return table({
    id: "limits",
    title,
    remark,
    rows: rankedBy(rowsOf(group, "element"), (limit) => Math.abs(limit.multiplier)),
    columns: [
      textColumn("Element", "element"),
      textColumn("Name", "label"),
      textColumn("Limit", (limit) => `${inWords(limit.kind)}, ${limit.side}`),
      numberColumn("At", "limit"),
      textColumn("Unit", "unit"),
      numberColumn(
        withUnits("Multiplier", unitsOf(`${group}/multiplier`).replace("the row's ", "")),
        "multiplier",
      ),
    ],
  });
}

function securityTable(contingencies) {
  return table({
    id: "security",
    title: "The contingencies",
    rows: contingencies,
    columns: [
      textColumn("Contingency", "contingency"),
      textColumn("Name", "label"),
      textColumn("Standing", "standing"),
      textColumn("Worst violation", (row) =>
        row.element ? `${inWords(row.violation)} at ${row.element}: ${quantity(row.value, row.unit)}` : "",
      ),
      numberColumn("Load cut off (MW)", "dark_load_mw"),
    ],
  });
}

export function opfSection() {
  if (!has("/opf/status")) {
    return null;
  }
  const converged = single("/opf/converged") === 1;
  const shown = (name) => quantity(single(`/opf/${name}`), unitsOf(`/opf/${name}`));
  const figure = (label, name) => ({ label, path: `/opf/${name}`, text: shown(name) });
  const isSecured = (row) => ["secure", "binding"].includes(row.standing);
  const contingencies = rankedBy(rowsOf("/opf/contingencies", "contingency"), (row) =>
    isSecured(row) ? Number(row.standing === "binding") : 2,
  );
  const insecure = contingencies.filter((row) => !isSecured(row));
  const conflicts = list("/opf/conflicts/element").length;
  const prices = busProfile("/opf", "price", "Locational marginal prices (LMPs)", {
    label: "Price",
    units: unitsOf("/opf/buses/price"),
  });
  return {
    id: "opf",
    title: "Optimal power flow",
    findings: converged
      ? [
          `The optimum is ${shown("objective")}, found in ${counted(single("/opf/iterations"), "iteration")}, with ${counted(list("/opf/limits/element").length, "limit")} binding.`,
          `Prices go from ${shown("min_price")} to ${shown("max_price")}.`,
          voltageFinding("/opf"),
          contingencies.length > 0 &&
            `It is secure against ${contingencies.length - insecure.length} of ${counted(contingencies.length, "contingency", "contingencies")}.`,
        ]
      : [
          `There is no optimum: the search ended as ${single("/opf/status").replaceAll("_", " ")}.${conflicts > 0 ? ` ${counted(conflicts, "limit is", "limits are")} in conflict.` : ""}`,
        ],
    figures: converged ? [figure("Objective", "objective"), figure("Losses", "losses_mw")] : [],
    alarms: [
      insecure.length > 0 &&
        `The optimum is not secure against ${counted(insecure.length, "contingency", "contingencies")}.`,
    ],
    failures: [
      ...mismatchFailures("/opf"),
      ...insecure.map((row) => ({ what: row.contingency, why: row.standing })),
    ],
    body: [
      converged && pair(voltageProfile("/opf"), prices),
      pair(converged && loadedBranches("/opf"), convergence()),
      securityTable(contingencies),
      limitTable(
        "/opf/limits",
        "Binding limits",
        "The multiplier is what one more unit of the limit would save.",
      ),
      limitTable(
        "/opf/conflicts",
        "Limits in conflict",
        "The multiplier is the violation that one more unit of the limit would remove.",
      ),
    ],
  };
}
