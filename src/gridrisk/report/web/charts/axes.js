// An axis is described by its `label` and `units`, and may have `log`, `whole`, `fromZero`, `range`, `ticks(low,
// high, count)` and `show(value)`.
import { svg } from "../dom.js";
import { compact, quantity, withUnits } from "../format.js";
import { greatest, indices, least } from "../result.js";

export const characterWidth = 6.3;
/** Of a name that is cut. Parallel circuits differ only there. */
const keptEnd = 3;
export const bottomMargin = 42;

function roundStep(span, count, whole) {
  const power = 10 ** Math.floor(Math.log10(span / count));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => span / size <= count);
  return whole ? Math.max(1, step) : step;
}

export function roundTicks(low, high, count, whole, label = compact) {
  const step = roundStep(high - low, count, whole);
  const first = Math.ceil(low / step - 1e-9);
  return indices(Math.floor(high / step + 1e-9) - first + 1)
    .map((index) => (first + index) * step)
    .map((value) => ({ value, label: label(value) }));
}

function rangeOf(axis, values, count) {
  const shown = values.filter((value) => Number.isFinite(value) && (!axis.log || value > 0));
  let [low, high] = shown.length > 0 ? [least(shown), greatest(shown)] : [1, 1];
  if (axis.log) {
    return [10 ** Math.floor(Math.log10(low)), 10 ** (Math.floor(Math.log10(high)) + 1)];
  }
  if (axis.fromZero) {
    [low, high] = [Math.min(low, 0), Math.max(high, 0)];
  }
  if (high - low <= 1e-5 * Math.abs(high)) {
    const room = axis.whole ? 1 : 0.01 * Math.abs(high) || 1;
    [low, high] = [axis.fromZero && low === 0 ? 0 : low - room, high + room];
  }
  const step = roundStep(high - low, count, axis.whole);
  return axis.ticks || axis.whole
    ? [low, high]
    : [Math.floor(low / step) * step, Math.ceil(high / step) * step];
}

/** The range and ticks for these values, before it is known where the axis lies. */
export function fitAxis(axis, values, count) {
  const [low, high] = axis.range ?? rangeOf(axis, values, count);
  const warp = axis.log ? Math.log10 : (value) => value;
  const ticks = axis.log
    ? roundTicks(warp(low), warp(high), count, true).map(({ value }) => ({
        value: 10 ** value,
        label: compact(10 ** value),
      }))
    : (axis.ticks?.(low, high, count) ?? roundTicks(low, high, count + 1, axis.whole));
  return {
    ticks,
    title: withUnits(axis.label, axis.units),
    show: axis.show ?? ((value) => quantity(value, axis.units)),
    between: (from, to) => (value) =>
      from + ((warp(value) - warp(low)) / (warp(high) - warp(low))) * (to - from),
  };
}

export function tickCount(width) {
  return Math.max(3, Math.floor(width / 80));
}

export function drawBottomAxis(axis, x, box) {
  return [
    axis.ticks.map(({ value, label }) => [
      svg("line", { class: "grid", x1: x(value), x2: x(value), y1: box.top, y2: box.bottom + 4 }),
      svg("text", { x: x(value), y: box.bottom + 17, "text-anchor": "middle" }, label),
    ]),
    svg("line", { class: "axis", x1: box.left, x2: box.right, y1: box.bottom, y2: box.bottom }),
    svg(
      "text",
      { class: "axis-title", x: (box.left + box.right) / 2, y: box.bottom + 36, "text-anchor": "middle" },
      axis.title,
    ),
  ];
}

export function drawLeftAxis(axis, y, box) {
  const place = `translate(12 ${(box.top + box.bottom) / 2}) rotate(-90)`;
  return [
    axis.ticks.map(({ value, label }) => [
      svg("line", { class: "grid", x1: box.left - 4, x2: box.right, y1: y(value), y2: y(value) }),
      svg("text", { x: box.left - 7, y: y(value) + 4, "text-anchor": "end" }, label),
    ]),
    svg("text", { class: "axis-title", transform: place, "text-anchor": "middle" }, axis.title),
  ];
}

/** The frame of a chart with a named row for each thing. Names too long for it are cut. */
export function rowFrame(names, width, rowHeight) {
  const room = Math.floor(
    Math.min(greatest(names.map((name) => name.length)), (0.4 * width) / characterWidth),
  );
  const box = {
    left: room * characterWidth + 12,
    right: width - 20,
    top: 4,
    bottom: 4 + names.length * rowHeight,
  };
  const labels = names.map((name, row) =>
    svg(
      "text",
      { class: "row-label", x: box.left - 6, y: box.top + (row + 0.5) * rowHeight + 4, "text-anchor": "end" },
      name.length > room ? `${name.slice(0, room - keptEnd - 1)}…${name.slice(-keptEnd)}` : name,
    ),
  );
  return { box, labels, rowAt: (y) => Math.floor((y - box.top) / rowHeight) };
}

export function drawing(title, width, box, ...parts) {
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${box.bottom + bottomMargin}`, role: "img", "aria-label": title },
    parts,
  );
}
