import { html } from "../dom.js";
import { list, rowsOf, single } from "../result.js";
import { table, textColumn } from "../table.js";

function sentences(title, path) {
  const items = list(path).map((sentence) => html("li", {}, sentence));
  return items.length > 0 && html("figure", {}, html("h3", {}, title), html("ul", {}, items));
}

function folded(title, text) {
  return text && html("details", {}, html("summary", {}, title), html("pre", {}, text));
}

/** What the findings rest on, and what they lack. `failures` are those of all sections. */
export function basisSection(failures) {
  return {
    id: "basis",
    title: "Assumptions and failures",
    body: [
      table({
        id: "failures",
        title: "What failed",
        rows: failures,
        columns: [textColumn("Where", "what"), textColumn("Why", "why")],
      }) ??
        (single("/run/answer/exit_status") === 0 && html("p", {}, "No cell, scenario or point failed.")),
      sentences("Assumed, where the study gave no data", "/study/assumptions"),
      sentences("Warnings about the input", "/study/warnings"),
      sentences("Not modelled", "/study/not_modelled"),
      table({
        title: "Input files",
        rows: rowsOf("/study/inputs", "file"),
        columns: [
          textColumn("File", "file"),
          textColumn("Start of its SHA-256", (row) => row.sha256.slice(0, 16)),
        ],
      }),
      folded("Every study key, as it was in force", single("/study/resolved")),
      folded("The summary that the run printed", single("/run/answer/text")),
    ],
  };
}
