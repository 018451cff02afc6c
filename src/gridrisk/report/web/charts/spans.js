import { caption, html, responsive, svg, withTip } from "../dom.js";
import { drawBottomAxis, drawing, fitAxis, rowFrame, tickCount } from "./axes.js";
import { legend, palette } from "./colours.js";

const spanRowHeight = 19;

function drawSpans(spec, width) {
  const { box, labels, rowAt } = rowFrame(
    spec.rows.map((row) => row.name),
    width,
    spanRowHeight,
  );
  const ends = spec.rows.flatMap((row) => row.spans.flatMap((span) => [span.from, span.to]));
  const across = fitAxis(spec.x, ends, tickCount(box.right - box.left));
  const x = across.between(box.left, box.right);
  const marks = spec.rows.map((row, place) =>
    row.spans
      .filter((span) => Number.isFinite(span.to - span.from))
      .map((span) =>
        svg("rect", {
          x: x(Math.min(span.from, span.to)),
          y: box.top + place * spanRowHeight + 3,
          width: Math.max(2, Math.abs(x(span.to) - x(span.from))),
          height: spanRowHeight - 6,
          rx: 1.5,
          fill: span.colour ?? palette[0],
        }),
      ),
  );
  const centre =
    spec.centre !== undefined &&
    svg("line", { stroke: "#000", x1: x(spec.centre), x2: x(spec.centre), y1: box.top, y2: box.bottom });
  return withTip(
    drawing(spec.title, width, box, drawBottomAxis(across, x, box), labels, marks, centre),
    (atX, atY) => {
      const row = spec.rows[rowAt(atY)];
      const distance = (span) => Math.abs(x((span.from + span.to) / 2) - atX);
      const span = row?.spans.reduce(
        (best, each) => (distance(each) < distance(best) ? each : best),
        row.spans[0],
      );
      return span && `${row.name}\n${span.tip ?? across.show(span.to)}`;
    },
  );
}

/** Named rows of spans, each with `from`, `to` and perhaps a `colour` and a `tip`: bars, a tornado or a Gantt chart. */
export function spanChart(spec) {
  return (
    spec.rows.length > 0 &&
    html(
      "figure",
      { class: "chart", id: spec.id },
      caption(spec.title, spec.remark),
      spec.keys && legend(spec.keys),
      responsive((width) => drawSpans(spec, width)),
    )
  );
}

/** A bar from 0 for each of `rows`. */
export function barChart({ rows, name, value, ...spec }) {
  const bars = rows.map((row) => ({ name: name(row), spans: [{ from: 0, to: value(row) }] }));
  return spanChart({ ...spec, x: { ...spec.x, fromZero: true }, rows: bars });
}
