import { html, svg } from "../dom.js";
import { compact } from "../format.js";

/** Okabe and Ito's colours, which readers with any common colour blindness can tell apart. */
export const palette = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#000000",
  "#777777",
];
export const grey = "#9aa3af";

/** Lines differ in their dashes too, for print in black and white. */
export const dashes = [undefined, "7 3", "2 3", "9 3 2 3", undefined, "7 3", "2 3", "9 3 2 3"];

/** From light to dark, so that the order needs no hue. */
const ramp = ["#fbe3a1", "#f8b35c", "#e8743b", "#bd3754", "#74206f", "#1f0c48"];

export function legend(entries) {
  const mark = ({ colour, dash, isLine }) =>
    isLine
      ? svg("line", { x2: 22, y1: 6, y2: 6, stroke: colour, "stroke-width": 2.5, "stroke-dasharray": dash })
      : svg("rect", { x: 4, width: 16, height: 12, fill: colour });
  return html(
    "div",
    { class: "legend" },
    entries.map((entry) => html("span", {}, svg("svg", { viewBox: "0 0 22 12" }, mark(entry)), entry.name)),
  );
}

/** Classes of positive values up to `top`, with bounds of 1 and 3, or with `wide` of 1 alone, in each decade. */
export function colourClasses(top, wide) {
  const perDecade = wide ? 1 : 2;
  const bound = (step) => (step % perDecade === 0 ? 1 : 3) * 10 ** Math.floor(step / perDecade);
  let last = perDecade * Math.ceil(Math.log10(top > 0 && Number.isFinite(top) ? top : 1));
  while (top > 0 && bound(last) >= top) {
    --last;
  }
  const lows = ramp.map((_, level) => (level === 0 ? 0 : bound(last - ramp.length + 1 + level)));
  const name = (low, level) => (level === 0 ? `under ${compact(lows[1])}` : `from ${compact(low)}`);
  return {
    levelOf: (value) => lows.findLastIndex((low) => value >= low),
    colours: ramp,
    entries: lows.map((low, level) => ({ name: name(low, level), colour: ramp[level] })),
  };
}
