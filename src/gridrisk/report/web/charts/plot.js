import { caption, html, responsive, svg, withTip } from "../dom.js";
import { greatest, indices, least } from "../result.js";
import { characterWidth, drawBottomAxis, drawing, drawLeftAxis, fitAxis, tickCount } from "./axes.js";
import { dashes, grey, legend, palette } from "./colours.js";

const fewPoints = 40;
const manyPoints = 500;

function placed(series, x, y) {
  return indices(series.x.length).map((index) => ({
    series,
    index,
    x: x(series.x[index]),
    y: y(series.y[index]),
  }));
}

function isDrawable(point) {
  return Number.isFinite(point.x) && Number.isFinite(point.y);
}

function dots(points, colour, size) {
  const d = points.filter(isDrawable).map((point) => `M${point.x.toFixed(1)} ${point.y.toFixed(1)}h0`);
  return svg("path", { d: d.join(""), stroke: colour, "stroke-width": size, "stroke-linecap": "round" });
}

/** A value that is missing leaves a gap. */
function line(points, { kind, colour, dash }) {
  const d = points.map((point, index) => {
    if (!isDrawable(point)) {
      return "";
    }
    const [x, y] = [point.x.toFixed(1), point.y.toFixed(1)];
    return index === 0 || !isDrawable(points[index - 1])
      ? `M${x} ${y}`
      : kind === "steps"
        ? `H${x}V${y}`
        : `L${x} ${y}`;
  });
  return [
    svg("path", {
      d: d.join(""),
      fill: "none",
      stroke: colour,
      "stroke-width": points.length > manyPoints ? 1 : 1.8,
      "stroke-dasharray": dash,
      "stroke-linejoin": "round",
    }),
    points.length <= fewPoints && kind !== "steps" && dots(points, colour, 5),
  ];
}

function bars(points, { colour, offset, share }, base, slot) {
  const width = Math.max(1, 0.8 * slot * share);
  return points.filter(isDrawable).map((point) => {
    point.x += 0.8 * slot * offset;
    return svg("rect", {
      x: point.x - width / 2,
      y: Math.min(point.y, base),
      width,
      height: Math.abs(base - point.y),
      fill: colour,
    });
  });
}

function styled(series) {
  const barCount = series.filter((each) => each.kind === "bars").length;
  return series.map((each, index) => ({
    kind: "line",
    colour: palette[index % palette.length],
    dash: each.x.length > manyPoints ? undefined : dashes[index % dashes.length],
    share: 1 / barCount,
    offset: (index + 0.5) / barCount - 0.5,
    ...each,
  }));
}

function drawLimit({ value, label }, y, box) {
  return [
    svg("line", {
      x1: box.left,
      x2: box.right,
      y1: y(value),
      y2: y(value),
      stroke: grey,
      "stroke-width": 1.5,
      "stroke-dasharray": "5 4",
    }),
    svg("text", { x: box.right - 3, y: y(value) - 4, "text-anchor": "end" }, label),
  ];
}

function nearest(points, x, y) {
  const distance = (point) => 4 * (point.x - x) ** 2 + (point.y - y) ** 2;
  return points.reduce((best, point) => (distance(point) < distance(best) ? point : best), points[0]);
}

function drawPlot(spec, series, width) {
  const limits = (spec.limits ?? []).filter((limit) => Number.isFinite(limit.value));
  const xs = series.flatMap((each) => each.x);
  const hasBars = series.some((each) => each.kind === "bars");
  const across = fitAxis(spec.x, hasBars ? [least(xs) - 0.5, greatest(xs) + 0.5] : xs, tickCount(width - 70));
  const up = fitAxis(spec.y, [...series.flatMap((each) => each.y), ...limits.map((limit) => limit.value)], 6);
  const left = 30 + characterWidth * greatest(up.ticks.map((tick) => tick.label.length));
  const box = { left, right: width - 20, top: 14, bottom: Math.min(250, 0.6 * width) };
  const [x, y] = [across.between(box.left, box.right), up.between(box.bottom, box.top)];

  const points = series.map((each) => placed(each, x, y));
  const marks = series.map((each, index) => {
    if (each.kind === "bars") {
      return bars(points[index], each, y(0), x(1) - x(0));
    }
    return each.kind === "points"
      ? dots(points[index], each.colour, each.x.length > manyPoints ? 3 : 7)
      : line(points[index], each);
  });
  const ring = svg("circle", { r: 5, fill: "none", stroke: "#000", visibility: "hidden" });
  const parts = [drawLeftAxis(up, y, box), drawBottomAxis(across, x, box), marks.reverse()];
  const node = drawing(
    spec.title,
    width,
    box,
    parts,
    limits.map((limit) => drawLimit(limit, y, box)),
    ring,
  );
  node.addEventListener("pointerleave", () => ring.setAttribute("visibility", "hidden"));

  const drawable = points.flat().filter(isDrawable);
  return withTip(node, (atX, atY) => {
    const point = nearest(drawable, atX, atY);
    if (!point) {
      return "";
    }
    for (const [name, value] of Object.entries({ cx: point.x, cy: point.y, visibility: "visible" })) {
      ring.setAttribute(name, value);
    }
    const { series: own, index } = point;
    const where = `${spec.x.show ? "" : `${spec.x.label}: `}${across.show(own.x[index])}`;
    return [own.names?.[index], where, `${own.name ?? spec.y.label}: ${up.show(own.y[index])}`]
      .filter(Boolean)
      .join("\n");
  });
}

/**
 * Series of `x` and `y`, each a `line`, `steps`, `points` or `bars` by its `kind`. Bars stand on whole numbers and
 * come first. A series may have a `name`, and `names` for its points.
 */
export function plot(spec) {
  const series = styled(spec.series.filter((each) => each.x.length > 0));
  const keys = series
    .filter((each) => each.name && !each.unlisted)
    .map((each) => ({ ...each, isLine: each.kind === "line" || each.kind === "steps" }));
  return (
    series.length > 0 &&
    html(
      "figure",
      { class: "chart", id: spec.id },
      caption(spec.title, spec.remark),
      keys.length > 1 && legend(keys),
      responsive((width) => drawPlot(spec, series, width)),
    )
  );
}
