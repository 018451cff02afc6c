import { list } from "./result.js";

let busNames;

export function busLabel(bus) {
  busNames ??= new Map(
    list("/network/buses/bus").map((each, row) => [each, list("/network/buses/name")[row]]),
  );
  return busNames.get(bus) || `bus ${bus}`;
}

/** The input's name for `branch:3`, or else where it is. */
export function elementLabel(element) {
  if (element.includes("+")) {
    return element.split("+").map(elementLabel).join(" and ");
  }
  const [kind, row] = element.split(":");
  const group = { branch: "branches", generator: "generators", link: "links" }[kind];
  const cell = (column) => list(`/network/${group}/${column}`)[row - 1];
  if (cell("name") === undefined) {
    return element;
  }
  const place = () =>
    kind === "generator"
      ? `unit at ${busLabel(cell("bus"))}`
      : `${busLabel(cell("from_bus"))} to ${busLabel(cell("to_bus"))}`;
  return cell("name") || place();
}
