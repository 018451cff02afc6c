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
  const outages = rankedBy(rowsOf("/flow/outages", "contingency"), (outage) => outage.violations);
  const unsolved = outages.filter((outage) => outage.converged === 0);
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
      outages.length > 0 &&
        `Of ${counted(outages.length, "outage")}, ${outages.filter((outage) => outage.violations > 0).length} leave a limit broken.`,
    ],
    alarms: [
      unsolved.length > 0 && `After ${counted(unsolved.length, "outage")} the power flow has no solution.`,
    ],
    figures: converged ? [{ label: "Losses", path: "/flow/losses_mw", text: losses }] : [],
    failures: [
      ...mismatchFailures("/flow"),
      ...unsolved.map((outage) => ({ what: outage.contingency, why: "no convergence" })),
    ],
    body: [
      converged && pair(voltageProfile("/flow"), loadedBranches("/flow")),
      table({
        title: "Outages",
        rows: outages,
        columns: [
          textColumn("Outage", "contingency"),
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
