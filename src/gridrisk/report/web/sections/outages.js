import { palette } from "../charts/colours.js";
import { plot } from "../charts/plot.js";
import { spanChart } from "../charts/spans.js";
import { hourAxis } from "../charts/time_axes.js";
import { pair } from "../dom.js";
import { counted, dollars, fixed, inWords, listed, number, percent, quantity } from "../format.js";
import { elementLabel } from "../network.js";
import { distinct, has, list, rowsOf, single, sum } from "../result.js";
import { numberColumn, table, textColumn } from "../table.js";

const mostAssetRows = 60;
const costParts = {
  failure_cost: "Failures",
  repair_cost: "Repairs",
  outage_cost: "Planned outages",
  work_cost: "Work",
};

const startOf = (task) => task.time || `hour ${number(task.first)}`;

function planComparison(plans) {
  const stacked = (plan) => {
    let end = 0;
    return Object.entries(costParts).map(([part, name], index) => {
      end += plan[part];
      return {
        from: end - plan[part],
        to: end,
        colour: palette[index],
        tip: `${name}: ${dollars(plan[part])}\nIn all: ${dollars(plan.total_cost)}`,
      };
    });
  };
  return spanChart({
    title: "Expected cost of each plan",
    keys: Object.values(costParts).map((name, index) => ({ name, colour: palette[index] })),
    x: { label: "Cost", units: "$", fromZero: true },
    rows: plans.map((plan) => ({ name: inWords(plan.plan), spans: stacked(plan) })),
  });
}

function outageCalendar(tasks) {
  const isTimed = has("/outages/tasks/first");
  const span = (task) => ({
    from: isTimed ? task.first : task.block - 0.5,
    to: isTimed ? task.last + 1 : task.block + 0.5,
    tip: `${task.task}\n${counted(task.hours, "hour")} ${isTimed ? `from ${startOf(task)}` : `in block ${task.block}`}`,
  });
  const labels = distinct(tasks.map((task) => task.label));
  const hours = has("/risk/hour")
    ? hourAxis(list("/risk/hour"), list("/risk/time"))
    : { label: "Hour of the study" };
  const range = isTimed && has("/risk/hour") ? [list("/risk/hour")[0], list("/risk/hour").at(-1)] : undefined;
  return spanChart({
    id: "calendar",
    title: "When each branch is out",
    remark:
      labels.length > mostAssetRows && `The first ${mostAssetRows} of ${labels.length}. The table has all.`,
    x: { ...(isTimed ? hours : { label: "Block", whole: true }), range },
    rows: labels
      .slice(0, mostAssetRows)
      .map((name) => ({ name, spans: tasks.filter((task) => task.label === name).map(span) })),
  });
}

function outageTables(tasks) {
  const timing = has("/outages/tasks/first") ? [textColumn("From", startOf)] : [];
  return [
    table({
      id: "outage-hours",
      title: "The outages",
      rows: tasks,
      columns: [
        textColumn("Task", "task"),
        textColumn("Element", "element"),
        textColumn("Name", "label"),
        numberColumn("Block", "block"),
        ...timing,
        numberColumn("Hours", "hours"),
      ],
    }),
    table({
      title: "Blocks that were refused",
      rows: rowsOf("/outages/refused", "task"),
      columns: [textColumn("Task", "task"), numberColumn("Block", "block"), textColumn("Why", "reason")],
    }),
    table({
      title: "Contingencies that cannot be met even with no maintenance",
      rows: distinct(list("/outages/exempt/contingency")).map((name) => ({
        name,
        hours: sum(
          rowsOf("/outages/exempt", "contingency").map((run) =>
            run.contingency === name ? run.last - run.first + 1 : 0,
          ),
        ),
      })),
      columns: [
        textColumn("Contingency", "name"),
        textColumn("Name", (row) => elementLabel(row.name)),
        numberColumn("Hours", "hours"),
      ],
    }),
  ];
}

export function outagesSection() {
  if (!has("/outages/tasks/task")) {
    return null;
  }
  const tasks = rowsOf("/outages/tasks", "task");
  const plans = rowsOf("/outages/plans", "plan");
  const blocks = rowsOf("/outages/short_term", "block");
  const insecure = rowsOf("/outages/hours", "hour").filter((hour) => hour.secure === 0);
  const unplaced = distinct(list("/outages/refused/task")).filter(
    (name) => !list("/outages/tasks/task").includes(name),
  );
  const shed = sum(list("/outages/hours/load_lost_mw"));
  const others = plans
    .slice(1)
    .map((plan) => `${dollars(plan.total_cost)} with ${plan.plan.replaceAll("_", " ")}`);
  const exempt = distinct(list("/outages/exempt/contingency")).length;
  const security = `Every hour of their blocks survives the loss of any one element${exempt > 0 ? `, but for ${counted(exempt, "contingency", "contingencies")} that cannot be met with no maintenance either` : ""}.`;
  return {
    id: "outages",
    title: "Outage hours",
    findings: [
      plans.length > 0 &&
        `With ${counted(tasks.length, "task")}, failures and maintenance are expected to cost ${dollars(plans[0].total_cost)}, against ${listed(others)}.`,
      blocks.length > 0 &&
        `At their chosen hours, ${counted(distinct(list("/outages/tasks/task")).length, "task adds", "tasks add")} ${dollars(sum(list("/outages/short_term/cost_rise")))} to the cost of operation. ${insecure.length > 0 ? "" : security}`,
      plans.length + tasks.length === 0 && "No task takes a branch out.",
    ],
    alarms: [
      insecure.length > 0 &&
        `${counted(insecure.length, "hour")} of the outage plan cannot survive a contingency.`,
      unplaced.length > 0 && `No hours are secure for ${listed(unplaced)}.`,
      shed > 1e-6 && `The outage plan sheds ${quantity(shed, "MWh")} of load.`,
    ],
    figures:
      plans.length > 0
        ? [
            {
              label: "Expected cost of the plan",
              path: "/outages/midterm_cost",
              text: dollars(single("/outages/midterm_cost")),
            },
          ]
        : [],
    failures: insecure.map((hour) => ({
      what: `hour ${hour.hour}`,
      why: `not secure with ${hour.outage || "nothing"} out`,
    })),
    body: [
      outageCalendar(tasks),
      pair(
        planComparison(plans),
        blocks.some((block) => block.cost_rise !== 0) &&
          plot({
            title: "What the outages add to operation",
            x: { label: "Block", whole: true },
            y: { label: "Rise in cost", units: "$", fromZero: true },
            series: [
              {
                kind: "bars",
                x: blocks.map((block) => block.block),
                y: blocks.map((block) => block.cost_rise),
                names: blocks.map(
                  (block) =>
                    `Of $${fixed(0)(block.cost)}, within ${percent(block.gap)} of the least possible`,
                ),
              },
            ],
          }),
      ),
      outageTables(tasks),
    ],
  };
}
