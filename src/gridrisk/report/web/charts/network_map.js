import { button, caption, html, note, responsive, svg, withTip } from "../dom.js";
import { elementLabel } from "../network.js";
import { data, greatest, least, list, rankedBy, rowsOf } from "../result.js";
import { colourClasses, legend } from "./colours.js";

const quietColour = "#c5cbd3";
const zoomStep = 1.6;
const crowdedBuses = 500;

/** By bus number, with y down the page. */
function busPlaces() {
  const latitudes = list("/network/buses/latitude");
  const squeeze = Math.cos(((least(latitudes) + greatest(latitudes)) / 2) * (Math.PI / 180));
  const xs = data.layout?.x ?? list("/network/buses/longitude").map((degrees) => degrees * squeeze);
  const ys = data.layout?.y ?? latitudes.map((degrees) => -degrees);
  const [left, top] = [least(xs), least(ys)];
  const size = Math.max(greatest(xs) - left, greatest(ys) - top) / 1000 || 1;
  return new Map(
    list("/network/buses/bus").map((bus, row) => [
      bus,
      { x: (xs[row] - left) / size, y: (ys[row] - top) / size },
    ]),
  );
}

/** A unit, or a transformer whose ends are at one place, is a line of no length, which draws as a dot. */
function networkMarks(places, values, classes) {
  const connections = ["branches", "links"].flatMap((kind) => rowsOf(`/network/${kind}`, "element"));
  const units = rowsOf("/network/generators", "element")
    .filter((unit) => values.get(unit.element) > 0)
    .map((unit) => ({ element: unit.element, from_bus: unit.bus, to_bus: unit.bus }));
  const thinning = places.size > crowdedBuses ? 0.6 : 1;
  return rankedBy([...connections, ...units], (each) => -(values.get(each.element) ?? 0)).map((each) => {
    const [from, to] = [places.get(each.from_bus), places.get(each.to_bus)];
    const level = values.get(each.element) > 0 ? classes.levelOf(values.get(each.element)) : -1;
    const isDot = from.x === to.x && from.y === to.y;
    return svg("line", {
      x1: from.x,
      y1: from.y,
      x2: to.x,
      y2: to.y,
      stroke: classes.colours[level] ?? quietColour,
      "stroke-width": thinning * (isDot ? 7 + 2 * level : 2 + 0.7 * level),
      "data-element": each.element,
    });
  });
}

function makeMovable(node, whole) {
  let view = { ...whole };
  const show = () => node.setAttribute("viewBox", `${view.x} ${view.y} ${view.width} ${view.height}`);
  const zoom = (factor) => {
    const [width, height] = [view.width / factor, view.height / factor];
    view = { x: view.x + (view.width - width) / 2, y: view.y + (view.height - height) / 2, width, height };
    show();
  };
  node.addEventListener("pointermove", (event) => {
    if (event.buttons === 1) {
      view.x -= event.movementX / node.getScreenCTM().a;
      view.y -= event.movementY / node.getScreenCTM().a;
      show();
    }
  });
  show();
  return html(
    "div",
    { class: "controls" },
    button("Zoom in", () => zoom(zoomStep)),
    button("Zoom out", () => zoom(1 / zoomStep)),
    button("Whole network", () => {
      view = { ...whole };
      show();
    }),
  );
}

function drawMap(spec, classes, width) {
  const places = busPlaces();
  const [right, bottom] = ["x", "y"].map((axis) =>
    greatest([...places.values()].map((place) => place[axis])),
  );
  const height = Math.min(620, (width * (bottom + 60)) / (right + 60));
  const scale = Math.max((right + 60) / width, (bottom + 60) / height);
  const whole = {
    x: (right - scale * width) / 2,
    y: (bottom - scale * height) / 2,
    width: scale * width,
    height: scale * height,
  };

  const busDots = [...places.values()]
    .map((place) => `M${place.x.toFixed(2)} ${place.y.toFixed(2)}h0`)
    .join("");
  const node = svg(
    "svg",
    { class: "map", role: "img", "aria-label": spec.title },
    places.size <= crowdedBuses && svg("path", { d: busDots, stroke: "#6b7482", "stroke-width": 5 }),
    networkMarks(places, spec.values, classes),
  );
  withTip(
    node,
    (_x, _y, { dataset: { element } }) =>
      element && `${element}\n${elementLabel(element)}\n${spec.show(spec.values.get(element) ?? 0)}`,
  );
  return html("div", {}, makeMovable(node, whole), node);
}

/** `values` maps elements, such as `branch:3`, to what colours them. */
export function networkMap(spec) {
  const classes = colourClasses(greatest([...spec.values.values()]), false);
  return html(
    "figure",
    { class: "chart", id: spec.id },
    caption(spec.title, spec.remark),
    legend([{ name: "none", colour: quietColour }, ...classes.entries]),
    responsive((width) => drawMap(spec, classes, width)),
    note(data.layout && "Not every bus has coordinates, so the buses are placed by how they are connected."),
  );
}
