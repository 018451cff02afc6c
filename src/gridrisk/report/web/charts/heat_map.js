import { caption, html, responsive, svg, withTip } from "../dom.js";
import { greatest } from "../result.js";
import { drawBottomAxis, drawing, fitAxis, rowFrame, tickCount } from "./axes.js";
import { colourClasses, legend, palette } from "./colours.js";

const heatRowHeight = 16;
const failedColour = palette[5];

function drawHeat(spec, classes, width) {
  const { box, labels, rowAt } = rowFrame(
    spec.rows.map((row) => row.name),
    width,
    heatRowHeight,
  );
  const across = fitAxis(
    { ...spec.x, range: [spec.first, spec.last + 1] },
    [],
    tickCount(box.right - box.left),
  );
  const x = across.between(box.left, box.right);
  const start = (cell) => Math.min(spec.first + cell * spec.step, spec.last + 1);

  // Darker classes are drawn later and at least a pixel wide, so that no peak is lost on a narrow page.
  const colours = [...classes.colours, failedColour];
  const paths = colours.map(() => []);
  spec.rows.forEach((row, place) => {
    row.values.forEach((value, cell) => {
      if (value !== 0) {
        const [left, wide] = [x(start(cell)), Math.max(1, x(start(cell + 1)) - x(start(cell)))];
        paths[Number.isNaN(value) ? colours.length - 1 : classes.levelOf(value)].push(
          `M${left.toFixed(2)} ${box.top + place * heatRowHeight + 1}h${wide.toFixed(2)}v${heatRowHeight - 2}H${left.toFixed(2)}z`,
        );
      }
    });
  });
  const marks = paths.map((d, level) =>
    svg("path", { d: d.join(""), fill: colours[level], "shape-rendering": "crispEdges" }),
  );
  return withTip(
    drawing(spec.title, width, box, drawBottomAxis(across, x, box), labels, marks),
    (atX, atY) => {
      const row = spec.rows[rowAt(atY)];
      const cell = Math.floor((atX - box.left) / (x(spec.first + 1) - box.left) / spec.step);
      const value = row?.values[cell];
      const when = () =>
        `${spec.step > 1 ? `Worst of ${spec.step} hours from ` : ""}${across.show(start(cell))}`;
      return value === undefined
        ? ""
        : `${row.name}\n${when()}\n${Number.isNaN(value) ? "failed to solve" : spec.show(value)}`;
    },
  );
}

/** Named rows of `values`, each for `step` hours, from the hour `first` to the hour `last`. */
export function heatMap(spec) {
  const values = spec.rows.flatMap((row) => row.values);
  const classes = colourClasses(greatest(values), true);
  const failed = values.some(Number.isNaN) ? [{ name: "failed to solve", colour: failedColour }] : [];
  return (
    spec.rows.length > 0 &&
    html(
      "figure",
      { class: "chart", id: spec.id },
      caption(spec.title, spec.remark),
      legend([...classes.entries, ...failed]),
      responsive((width) => drawHeat(spec, classes, width)),
    )
  );
}
