// A section is null if the result has nothing for it. Else it has an `id`, a `title` and a `body`, and may add to the
// top of the page (`findings`, `alarms`, `figures`) and to its end (`failures`). Empty entries are dropped.
import { html, note } from "./dom.js";
import { data, single } from "./result.js";
import { basisSection } from "./sections/basis.js";
import { commitmentSection } from "./sections/commitment.js";
import { flowSection } from "./sections/flow.js";
import { healthSection } from "./sections/health.js";
import { loadingSection } from "./sections/loading.js";
import { opfSection } from "./sections/opf.js";
import { outagesSection } from "./sections/outages.js";
import { riskSection } from "./sections/risk.js";
import { scheduleSection } from "./sections/schedule.js";
import { simulationSection } from "./sections/simulation.js";
import { stabilitySection } from "./sections/stability.js";
import { sweepSection } from "./sections/sweep.js";

const sections = [
  riskSection,
  scheduleSection,
  outagesSection,
  healthSection,
  loadingSection,
  commitmentSection,
  simulationSection,
  flowSection,
  opfSection,
  stabilitySection,
  sweepSection,
]
  .map((make) => make())
  .filter(Boolean);
const gathered = (part) => sections.flatMap((section) => section[part] ?? []).filter(Boolean);

function findingsSection() {
  const alarms = gathered("alarms");
  if (single("/run/answer/exit_status") > 0) {
    alarms.unshift("Part of this run failed to solve or to verify, so its figures are incomplete.");
  }
  const figure = ({ label, text, path }) =>
    html("div", {}, html("dt", {}, label), html("dd", { "data-path": path }, text));
  return {
    id: "findings",
    title: "Findings",
    body: [
      alarms.length > 0 &&
        html(
          "div",
          { class: "alarm" },
          alarms.map((alarm) => html("div", {}, alarm)),
        ),
      html("dl", { class: "figures" }, gathered("figures").map(figure)),
      html(
        "ul",
        { class: "findings" },
        gathered("findings").map((finding) => html("li", {}, finding)),
      ),
    ],
  };
}

const parts = [findingsSection(), ...sections, basisSection(gathered("failures"))];
document.title = `${single("/study/name")} – gridrisk report`;
document.body.append(
  html(
    "header",
    {},
    html("h1", {}, single("/study/name")),
    note(
      `From ${data.file}, computed on ${single("/run/started")?.slice(0, 10)}. Report by gridrisk ${data.version}.`,
    ),
    html(
      "nav",
      {},
      parts.map(({ id, title }) => html("a", { href: `#${id}` }, title)),
    ),
  ),
  html(
    "main",
    {},
    parts.map(({ id, title, body }) => html("section", { id }, html("h2", {}, title), body)),
  ),
);
