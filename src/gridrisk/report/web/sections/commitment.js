import { plot } from "../charts/plot.js";
import { hourAxis } from "../charts/time_axes.js";
import { counted, dollars, percent, quantity } from "../format.js";
import { elementLabel } from "../network.js";
import { has, list, rankedBy, rowsOf, single, sum } from "../result.js";
import { numberColumn, table, textColumn } from "../table.js";

export function commitmentSection() {
  if (!has("/commitment/cost")) {
    return null;
  }
  const byHour = (name) => list(`/commitment/hours/${name}`);
  const [cost, bound] = [single("/commitment/cost"), single("/commitment/bound")];
  const lastResorts = {
    load_lost_mw: "sheds load",
    reserve_shortfall_mw: "is short of reserve",
    overload_mw: "overloads branches",
  };
  const proof = Number.isFinite(bound)
    ? ` No schedule can be more than ${percent(Math.max(0, 1 - bound / cost))} cheaper.`
    : "";
  return {
    id: "commitment",
    title: "Unit commitment",
    findings: [
      `Running the units for ${counted(byHour("hour").length, "hour")} costs ${dollars(cost)}, with ${counted(sum(list("/commitment/units/starts")), "start")}.${proof}`,
    ],
    alarms: Object.entries(lastResorts).map(
      ([name, words]) =>
        sum(byHour(name)) > 1e-6 && `The commitment ${words}: ${quantity(sum(byHour(name)), "MWh")} in all.`,
    ),
    figures: [{ label: "Cost of the commitment", path: "/commitment/cost", text: dollars(cost) }],
    body: [
      plot({
        title: "Cost hour by hour",
        x: hourAxis(byHour("hour"), byHour("time")),
        y: { label: "Cost", units: "$/h", fromZero: true },
        series: [
          { name: "Running", x: byHour("hour"), y: byHour("running_cost") },
          { name: "Starts", x: byHour("hour"), y: byHour("start_cost") },
        ],
      }),
      table({
        title: "Units by energy",
        rows: rankedBy(rowsOf("/commitment/units", "element"), (unit) => unit.energy_mwh),
        columns: [
          textColumn("Unit", "element"),
          textColumn("Name", (unit) => elementLabel(unit.element)),
          numberColumn("Hours on", "hours_on"),
          numberColumn("Starts", "starts"),
          numberColumn("Energy (MWh)", "energy_mwh"),
          numberColumn("Running cost ($)", "running_cost"),
          numberColumn("Starts and stops ($)", "switching_cost"),
        ],
      }),
    ],
  };
}
