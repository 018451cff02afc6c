import { plot } from "../charts/plot.js";
import { pair } from "../dom.js";
import { counted, dollars, number, quantity } from "../format.js";
import { has, indices, lengthOf, list, rowsOf, single } from "../result.js";
import { numberColumn, table } from "../table.js";

function exceedance(title, y, name) {
  const values = [...list(`/simulation/samples/${name}`)].sort((a, b) => b - a);
  const total = lengthOf(`/simulation/samples/${name}`);
  return plot({
    title,
    remark: total > values.length && `The first ${number(values.length)} of ${number(total)} samples.`,
    x: { label: "Sampled years with this or more", units: "%", range: [0, 100] },
    y,
    series: [{ kind: "steps", x: values.map((_, place) => (100 * (place + 1)) / values.length), y: values }],
  });
}

export function simulationSection() {
  if (!has("/simulation/cost")) {
    return null;
  }
  const mean = (name) => single(`/simulation/${name}`);
  const estimate = (name, units) => `${quantity(mean(name), units)} ± ${number(mean(`${name}_se`))}`;
  const expected = list("/simulation/hours/expected_load_lost_mw");
  const hours =
    lengthOf("/simulation/years/year") > 1
      ? indices(expected.length).map((row) => row + 1)
      : list("/simulation/hours/hour");
  return {
    id: "simulation",
    title: "Sampled years",
    findings: [
      `With failures and repairs drawn at random, load is lost in ${estimate("loss_of_load_hours", "hours")}, ${estimate("energy_not_served_mwh", "MWh")} in all. The cost is ${estimate("cost", "$")}. Each ± is one standard error.`,
    ],
    alarms: [
      mean("failed") > 0 &&
        `${counted(mean("failed"), "sampled hour")} had no dispatch, and the sums leave them out.`,
      mean("samples_with_loss") < 30 &&
        `Only ${counted(mean("samples_with_loss"), "sample")} lost any load, too few to trust the figures for lost load.`,
    ],
    figures: [
      { label: "Expected cost", path: "/simulation/cost", text: dollars(mean("cost")) },
      {
        label: "Loss-of-load expectation",
        path: "/simulation/loss_of_load_hours",
        text: quantity(mean("loss_of_load_hours"), "h"),
      },
      {
        label: "Energy not served",
        path: "/simulation/energy_not_served_mwh",
        text: quantity(mean("energy_not_served_mwh"), "MWh"),
      },
    ],
    body: [
      plot({
        title: "Expected load lost, hour by hour",
        x: { label: "Hour of the study", whole: true },
        y: { label: "Load lost", units: "MW", fromZero: true },
        series: [{ x: hours, y: expected }],
      }),
      pair(
        exceedance(
          "Energy not served in a year",
          { label: "Energy", units: "MWh", fromZero: true },
          "energy_not_served_mwh",
        ),
        exceedance("Cost of a year", { label: "Cost", units: "$" }, "cost"),
      ),
      table({
        title: "By year",
        rows: rowsOf("/simulation/years", "year"),
        columns: [
          numberColumn("Year", "year"),
          numberColumn("Cost ($)", "cost"),
          numberColumn("Loss of load (h)", "loss_of_load_hours"),
          numberColumn("Events", "loss_of_load_events"),
          numberColumn("Energy not served (MWh)", "energy_not_served_mwh"),
        ],
      }),
    ],
  };
}
