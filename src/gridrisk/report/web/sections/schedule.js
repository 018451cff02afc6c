import { grey, palette } from "../charts/colours.js";
import { plot } from "../charts/plot.js";
import { spanChart } from "../charts/spans.js";
import { chooser, pair } from "../dom.js";
import { counted, dollars, fixed, inWords, number, percent } from "../format.js";
import { distinct, has, lengthOf, list, rankedBy, rowsOf, single, sum } from "../result.js";
import { numberColumn, table, textColumn } from "../table.js";

const ganttRows = 60;
const taskCurves = 5;

const periodWord = () => ({ 168: "Week", 24: "Day" })[single("/schedule/period_hours")] ?? "Period";
const categoryColour = (name) =>
  palette[Math.max(0, list("/schedule/categories/category").indexOf(name)) % palette.length];

function gantt(tasks, periods) {
  const shown = rankedBy(
    rankedBy(tasks, (task) => task.risk_reduction).slice(0, ganttRows),
    (task) => -task.start,
  );
  const tip = (task) =>
    `${periodWord()} ${task.start}, for ${counted(task.duration_periods, periodWord().toLowerCase())}\nCosts ${dollars(task.cost)}, and reduces risk by ${dollars(task.risk_reduction)}`;
  return spanChart({
    id: "gantt",
    title: "When each task is done",
    remark:
      tasks.length > shown.length &&
      `The ${shown.length} of ${number(tasks.length)} tasks that reduce risk most. The table has all.`,
    keys: list("/schedule/categories/category").map((name) => ({ name, colour: categoryColour(name) })),
    x: { label: periodWord(), whole: true, range: [0.5, periods + 0.5] },
    rows: shown.map((task) => ({
      name: task.task,
      spans: [
        {
          from: task.start - 0.5,
          to: task.start + task.duration_periods - 0.5,
          colour: categoryColour(task.category),
          tip: tip(task),
        },
      ],
    })),
  });
}

function worthByStart(tasks) {
  const [names, periods, gains, feasible] = ["task", "period", "risk_reduction", "feasible"].map((name) =>
    list(`/schedule/benefits/${name}`),
  );
  const best = rankedBy(tasks, (task) => task.risk_reduction)
    .filter((task) => names.includes(task.task))
    .slice(0, taskCurves);
  const curves = best.map((task) => {
    const rows = names.flatMap((name, row) => (name === task.task ? [row] : []));
    return {
      name: task.task,
      x: rows.map((row) => periods[row]),
      y: rows.map((row) => (feasible[row] ? gains[row] : Number.NaN)),
    };
  });
  const chosen = {
    name: "Chosen start",
    kind: "points",
    colour: "#000",
    x: best.map((task) => task.start),
    y: best.map((task) => task.risk_reduction),
    names: best.map((task) => task.task),
  };
  return plot({
    title: "Risk reduction by start",
    remark: "Of the best tasks. A gap is a time in which the task cannot be done.",
    x: { label: `${periodWord()} of the start`, whole: true },
    y: { label: "Risk reduction", units: "$" },
    series: [...curves, chosen],
  });
}

function worthBySpending(tasks) {
  const ranked = rankedBy(tasks, (task) => task.risk_reduction / task.cost);
  const running = (name) => {
    let total = 0;
    return [
      0,
      ...ranked.map((task) => {
        total += task[name];
        return total;
      }),
    ];
  };
  return plot({
    title: "Risk reduction by money spent",
    remark: "The chosen tasks, the best for its cost first.",
    x: { label: "Spent", units: "$", fromZero: true },
    y: { label: "Risk reduction", units: "$", fromZero: true },
    series:
      ranked.length > 0
        ? [
            {
              x: running("cost"),
              y: running("risk_reduction"),
              names: ["", ...ranked.map((task) => task.task)],
            },
          ]
        : [],
  });
}

function useByQuarter() {
  const rows = rowsOf("/schedule/quarters", "quarter");
  const chart = (title, y, value) =>
    plot({
      title,
      x: { label: "Quarter", whole: true },
      y: { ...y, fromZero: true },
      series: distinct(rows.map((row) => row.category)).map((name) => {
        const own = rows.filter((row) => row.category === name);
        return {
          name,
          kind: "bars",
          colour: categoryColour(name),
          x: own.map((row) => row.quarter),
          y: own.map(value),
        };
      }),
    });
  const hasCrews = rows.some((row) => Number.isFinite(row.labour_hours_available));
  return pair(
    chart("Spending by quarter", { label: "Cost", units: "$" }, (row) => row.cost),
    hasCrews &&
      chart(
        "Crew use by quarter",
        { label: "Hours used", units: "%" },
        (row) => (100 * row.labour_hours) / row.labour_hours_available,
      ),
  );
}

function worthOfMore() {
  const rows = rowsOf("/schedule/more_resources", "resource");
  const resources = distinct(rows.map((row) => row.resource));
  const draw = (index) => {
    const own = rows.filter((row) => row.resource === resources[index]);
    return plot({
      title: "What more would buy",
      remark: "If one limit alone is raised. It is an estimate, in which tasks may be done in part.",
      x: { label: "Rise in the limit", units: "%", fromZero: true },
      y: { label: "Further risk reduction", units: "$", fromZero: true },
      series: distinct(own.map((row) => row.category)).map((name) => {
        const points = own.filter((row) => row.category === name);
        return {
          name,
          colour: categoryColour(name),
          x: [0, ...points.map((row) => 100 * (row.factor - 1))],
          y: [0, ...points.map((row) => row.gain)],
        };
      }),
    });
  };
  return resources.length > 0 && chooser("Limit", resources.map(inWords), draw);
}

function addedRisk(periods) {
  const x = periods.map((row) => row.period);
  const isChecked = has("/schedule/periods/checked_outage_risk");
  const cap = periods.map((row) => row.max_outage_risk);
  return plot({
    title: "Risk that the outages add",
    remark:
      isChecked &&
      "Of each period's outages together, over all its hours. Below 0, they make other outages cheaper.",
    x: { label: periodWord(), whole: true },
    y: { label: "Added risk", units: "$", fromZero: true },
    series: [
      {
        name: "Added",
        kind: "bars",
        x,
        y: periods.map((row) => (isChecked ? row.checked_outage_risk : row.outage_risk)),
      },
      { name: "Cap", kind: "steps", colour: grey, x: cap.some(Number.isFinite) ? x : [], y: cap },
    ],
  });
}

function scheduleTables(tasks, categories) {
  return [
    table({
      id: "tasks",
      title: "The tasks",
      rows: tasks,
      columns: [
        numberColumn(periodWord(), "start"),
        textColumn("Task", "task"),
        textColumn("Category", "category"),
        textColumn("Outage", (task) => task.outage || "none"),
        numberColumn("Cost ($)", "cost"),
        numberColumn("Crew hours", (task) => task.labour_hours * task.duration_periods),
        numberColumn("Risk reduction ($)", "risk_reduction", fixed(0)),
      ],
    }),
    table({
      title: "By category",
      remark:
        "The last two columns are the risk reduction from one more dollar, and from one more crew hour in every period.",
      rows: categories,
      columns: [
        textColumn("Category", "category"),
        numberColumn("Tasks", "tasks"),
        numberColumn("Cost ($)", "cost"),
        numberColumn("Budget ($)", "budget"),
        numberColumn("Crew use", (row) => row.labour_hours / row.labour_hours_available, percent),
        numberColumn("Risk reduction ($)", "risk_reduction", fixed(0)),
        numberColumn("Per dollar ($)", "gain_per_dollar", fixed(2)),
        numberColumn("Per hour ($)", "gain_per_labour_hour", fixed(2)),
      ],
    }),
    table({
      id: "left-out",
      title: "Tasks left out",
      rows: rankedBy(rowsOf("/schedule/left_out", "task"), (row) => row.best_risk_reduction),
      total: lengthOf("/schedule/left_out/task"),
      columns: [
        textColumn("Task", "task"),
        numberColumn("Cost ($)", "cost"),
        numberColumn("Best risk reduction ($)", "best_risk_reduction", fixed(0)),
        textColumn("Why", "detail"),
      ],
    }),
  ];
}

export function scheduleSection() {
  if (!has("/schedule/objective")) {
    return null;
  }
  const columns = [
    "task",
    "start",
    "duration_periods",
    "category",
    "outage",
    "cost",
    "labour_hours",
    "risk_reduction",
  ];
  const tasks = list("/schedule/task").map((_, row) =>
    Object.fromEntries(columns.map((name) => [name, list(`/schedule/${name}`)[row]])),
  );
  const categories = rowsOf("/schedule/categories", "category");
  const periods = rowsOf("/schedule/periods", "period");
  const [objective, cost] = [single("/schedule/objective"), sum(list("/schedule/cost"))];
  const [best] = rankedBy(tasks, (task) => task.risk_reduction);
  const [hungriest] = rankedBy(categories, (row) => row.gain_per_dollar);
  return {
    id: "maintenance",
    title: "Maintenance",
    findings: [
      `Doing ${counted(tasks.length, "task")} for ${dollars(cost)} reduces risk by ${dollars(objective)}. No plan within these limits can do more than ${dollars(single("/schedule/bound"))}.`,
      best &&
        `The task that matters most is ${best.task}, in ${periodWord().toLowerCase()} ${best.start}: it costs ${dollars(best.cost)} and reduces risk by ${dollars(best.risk_reduction)}.`,
      hungriest?.gain_per_dollar > 0 &&
        `More money does most in ${hungriest.category}, where each further dollar reduces risk by ${dollars(hungriest.gain_per_dollar)}.`,
    ],
    alarms: [
      single("/schedule/check_passed") === 0 &&
        "With all its outages in place, the maintenance plan fails its check.",
    ],
    figures: [
      { label: "Risk reduction", path: "/schedule/objective", text: dollars(objective) },
      { label: "Cost of maintenance", text: dollars(cost) },
    ],
    body: [
      gantt(tasks, periods.length),
      pair(worthByStart(tasks), worthBySpending(tasks)),
      useByQuarter(),
      pair(worthOfMore(), addedRisk(periods)),
      scheduleTables(tasks, categories),
    ],
  };
}
