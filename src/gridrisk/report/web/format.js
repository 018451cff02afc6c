const formats = new Map();

function formatted(value, options) {
  const key = JSON.stringify(options);
  if (!formats.has(key)) {
    formats.set(key, new Intl.NumberFormat("en-US", options));
  }
  return formats.get(key).format(value === 0 ? 0 : value);
}

/** Whole from 1,000 up, and to four digits below that. */
export function number(value) {
  if (Number.isNaN(value) || value === undefined) {
    return "–";
  }
  if (value !== 0 && Math.abs(value) < 1e-4) {
    return value.toExponential(2);
  }
  return formatted(
    value,
    Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 },
  );
}

export function fixed(decimals) {
  return (value) =>
    Number.isNaN(value)
      ? "–"
      : formatted(Math.abs(value) < 0.5 * 10 ** -decimals ? 0 : value, {
          minimumFractionDigits: decimals,
          maximumFractionDigits: decimals,
        });
}

/** For an axis, such as 2.5M. */
export function compact(value) {
  if (value !== 0 && Math.abs(value) < 1e-4) {
    return Number(value.toPrecision(6)).toExponential();
  }
  return formatted(value, {
    notation: Math.abs(value) >= 1000 ? "compact" : "standard",
    maximumSignificantDigits: 6,
  });
}

export function percent(share) {
  return Number.isNaN(share) ? "–" : `${fixed(share > 0 && share < 0.001 ? 3 : 1)(100 * share)}%`;
}

export function quantity(value, units) {
  if (Number.isNaN(value) || !units || units === "1") {
    return number(value);
  }
  if (units.startsWith("$")) {
    const size = Math.abs(value);
    const digits = size >= 100 ? fixed(0)(size) : size >= 0.1 ? fixed(2)(size) : number(size);
    return `${value < 0 ? "-" : ""}$${digits}${units.slice(1)}`;
  }
  return `${number(value)} ${units}`;
}

export function dollars(value) {
  return quantity(value, "$");
}

export function withUnits(label, units) {
  return units && units !== "1" ? `${label} (${units})` : label;
}

export function counted(count, singular, plural = `${singular}s`) {
  return `${number(count)} ${count === 1 ? singular : plural}`;
}

export function listed(items) {
  return new Intl.ListFormat("en-GB").format(items);
}

/** `total_risk` becomes `Total risk`. */
export function inWords(name) {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}
