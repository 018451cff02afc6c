import { pair } from "../dom.js";
import { counted, fixed, inWords, percent, quantity } from "../format.js";
import { has, lengthOf, rankedBy, rowsOf, single } from "../result.js";
import { numberColumn, table, textColumn } from "../table.js";
import { loadedBranches, mismatchFailures, voltageFinding, voltageProfile } from "./ac_state.js";

export function flowSection() {
  if (!has("/flow/converged")) {
    return null;
  }
  const converged = single("/flow/converged") === 1;
  const losses = quantity(single("/flow/losses_mw"), "MW");
  const contingencies = rankedBy(rowsOf("/flow/outages", "contingency"), (row) => row.violations);
  const unsolved = contingencies.filter((row) => row.converged === 0);
  const violations = rankedBy(rowsOf("/flow/violations", "contingency"), (row) => row.excess_pu);
  const intact = violations.filter((row) => row.contingency === "intact").length;
  return {
    id: "flow",
    title: "Power flow",
    findings: [
      converged
        ? `The power flow converges, with losses of ${losses} and ${counted(intact, "limit")} broken.`
        : "The power flow has found no solution.",
      converged && voltageFinding("/flow"),
      contingencies.length > 0 &&
        `Of ${counted(contingencies.length, "contingency", "contingencies")}, ${contingencies.filter((row) => row.violations > 0).length} leave a limit broken.`,
    ],
    alarms: [
      unsolved.length > 0 &&
        `After ${counted(unsolved.length, "contingency", "contingencies")} the power flow has no solution.`,
    ],
    figures: converged ? [{ label: "Losses", path: "/flow/losses_mw", text: losses }] : [],
    failures: [
      ...mismatchFailures("/flow"),
      ...unsolved.map((row) => ({ what: row.contingency, why: "no convergence" })),
    ],
    body: [
      converged && pair(voltageProfile("/flow"), loadedBranches("/flow")),
      table({
        title: "Contingencies",
        rows: contingencies,
        columns: [
          textColumn("Contingency", "contingency"),
          textColumn("Name", "label"),
          numberColumn("Limits broken", "violations"),
          numberColumn("Lowest voltage (p.u.)", "min_voltage_pu", fixed(3)),
          numberColumn("Highest loading", "max_loading", percent),
          numberColumn("Load cut off (MW)", "dark_load_mw", fixed(1)),
        ],
      }),
      table({
        title: "Broken limits",
        rows: violations,
        total: lengthOf("/flow/violations/contingency"),
        columns: [
          textColumn("State", "contingency"),
          textColumn("Element", "element"),
          textColumn("Limit", (row) => inWords(row.violation)),
          numberColumn("Value", "value"),
          numberColumn("Allowed", "limit"),
          textColumn("Unit", "unit"),
        ],
      }),
    ],
  };
}
