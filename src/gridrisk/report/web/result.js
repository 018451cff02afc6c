// The result, by the paths of its datasets. report_data.cpp writes what is read here.

export const data = JSON.parse(document.getElementById("result").textContent);

export function toNumber(value) {
  return typeof value === "number" ? value : ({ inf: Infinity, "-inf": -Infinity }[value] ?? Number.NaN);
}

export function has(path) {
  return path in data.lists;
}

/** Empty if the result has no such dataset. */
export function list(path) {
  const entry = data.lists[path];
  if (!entry) {
    return [];
  }
  entry.values ??= entry.texts ?? entry.numbers.map(toNumber);
  return entry.values;
}

export function single(path) {
  return list(path)[0];
}

export function unitsOf(path) {
  return data.lists[path]?.units ?? "";
}

/** In the result, which may be more than the page holds. */
export function lengthOf(path) {
  return data.lists[path]?.length ?? 0;
}

export function matrixRows(path) {
  const width = data.lists[path]?.width;
  const values = list(path);
  return width
    ? indices(values.length / width).map((row) => values.slice(row * width, (row + 1) * width))
    : [];
}

/** A group of columns, as one object for each row. Its length is that of the column `key`. */
export function rowsOf(group, key) {
  const length = lengthOf(`${group}/${key}`);
  const names = Object.keys(data.lists)
    .filter((path) => path.startsWith(`${group}/`) && lengthOf(path) === length)
    .map((path) => path.slice(group.length + 1));
  const columns = names.map((name) => list(`${group}/${name}`));
  return list(`${group}/${key}`).map((_, row) =>
    Object.fromEntries(names.map((name, column) => [name, columns[column][row]])),
  );
}

/** The thinned series of a table, with their names and times. */
export function curvesOf(path, names, times) {
  return (data.curves[path] ?? []).map((curve) => ({
    name: names[curve.item],
    item: curve.item,
    x: curve.steps.map((step) => times[step]),
    y: curve.values.map(toNumber),
  }));
}

export function indices(count) {
  return Array.from({ length: count }, (_, index) => index);
}

/** These three leave NaN out. */
export function sum(values) {
  return values.reduce((total, value) => (Number.isNaN(value) ? total : total + value), 0);
}

export function greatest(values) {
  return values.reduce((most, value) => (value > most ? value : most), -Infinity);
}

export function least(values) {
  return values.reduce((most, value) => (value < most ? value : most), Infinity);
}

/** A copy, the greatest first and NaN last. */
export function rankedBy(rows, score) {
  const key = (row) => (Number.isNaN(score(row)) ? -Infinity : score(row));
  return [...rows].sort((a, b) => Number(key(b) > key(a)) - Number(key(b) < key(a)));
}

export function distinct(values) {
  return [...new Set(values)];
}
