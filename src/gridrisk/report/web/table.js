import { button, caption, html } from "./dom.js";
import { counted, number } from "./format.js";

const firstRows = 15;
const moreRows = 100;
const longText = 24;
const collator = new Intl.Collator("en", { numeric: true });

/** `value` is the name of a row's member, or a function of the row. */
export function textColumn(title, value) {
  return { title, of: typeof value === "string" ? (row) => row[value] : value, show: String };
}

export function numberColumn(title, value, show = number) {
  return { ...textColumn(title, value), show, isNumber: true };
}

function sortedBy(rows, column, direction) {
  const compare = (a, b) => {
    if (!column.isNumber) {
      return direction * collator.compare(a, b);
    }
    return Number.isNaN(a) - Number.isNaN(b) || direction * (Number(a > b) - Number(a < b));
  };
  return [...rows].sort((a, b) => compare(column.of(a), column.of(b)));
}

function cell(row, column) {
  const text = column.show(column.of(row));
  return html("td", { class: column.isNumber ? "number" : text.length > longText ? "long" : "short" }, text);
}

/** It sorts by any column, and a long one can be searched. `total` is the result's rows, if it has more. */
export function table({ id, title, remark, columns, rows, total = rows.length }) {
  if (rows.length === 0) {
    return null;
  }
  const body = html("tbody");
  const count = html("span", { class: "note" });
  const search = html("input", { type: "search", placeholder: "Search", "aria-label": `Search ${title}` });
  let ordered = rows;
  let limit = firstRows;

  const more = button("Show more", () => {
    limit += moreRows;
    refresh();
  });
  const textOf = (row) => columns.map((column) => (column.isNumber ? "" : column.of(row))).join("\n");
  function refresh() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = ordered.filter((row) => words.every((word) => textOf(row).toLowerCase().includes(word)));
    body.replaceChildren(
      ...found.slice(0, limit).map((row) =>
        html(
          "tr",
          {},
          columns.map((column) => cell(row, column)),
        ),
      ),
    );
    more.hidden = found.length <= limit;
    const rest = total > rows.length ? `; gridrisk export gives all ${number(total)}` : "";
    count.textContent = `${number(body.children.length)} of ${counted(found.length, "row")}${rest}`;
  }
  search.addEventListener("input", refresh);

  const heads = columns.map((column, place) => {
    const sort = () => {
      const was = heads[place].getAttribute("aria-sort");
      const descending = was ? was === "ascending" : column.isNumber;
      for (const head of heads) {
        head.removeAttribute("aria-sort");
      }
      heads[place].setAttribute("aria-sort", descending ? "descending" : "ascending");
      ordered = sortedBy(rows, column, descending ? -1 : 1);
      refresh();
    };
    return html(
      "th",
      { scope: "col", class: column.isNumber ? "number" : undefined },
      button(column.title, sort),
    );
  });

  refresh();
  const isLong = rows.length > firstRows;
  return html(
    "figure",
    { id },
    caption(title, remark),
    isLong && html("div", { class: "controls" }, search),
    html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, heads)), body)),
    isLong && html("div", { class: "controls" }, more, count),
  );
}
