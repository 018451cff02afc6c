import { number } from "../format.js";
import { roundTicks } from "./axes.js";

const months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const dayMs = 86400000;

function everyFew(ticks, count) {
  const stride = Math.ceil(ticks.length / count);
  return ticks.filter((_, index) => index % stride === 0);
}

/** Consecutive hours of the study, marked by month or by day if their labels are dates. */
export function hourAxis(hours, times) {
  const timeOf = (hour) => times[Math.round(hour) - hours[0]];
  const show = (hour) => `hour ${number(Math.round(hour))}${timeOf(hour) ? ` (${timeOf(hour)})` : ""}`;
  const starts = (length) =>
    hours.filter(
      (hour, row) => row === 0 || timeOf(hour).slice(0, length) !== timeOf(hour - 1).slice(0, length),
    );
  if (
    hours.length <= 72 ||
    times.length !== hours.length ||
    !times.every((time) => /^\d{4}-\d\d-\d\d/.test(time))
  ) {
    return { label: "Hour of the study", whole: true, show };
  }
  const byMonth = starts(7).length > 3;
  const label = (time) => `${byMonth ? "" : `${Number(time.slice(8, 10))} `}${months[time.slice(5, 7) - 1]}`;
  const ticks = starts(byMonth ? 7 : 10)
    .map((hour) => ({ value: hour, label: label(timeOf(hour)) }))
    .slice(byMonth && times[0].slice(8, 10) !== "01" ? 1 : 0);
  const years = [...new Set([times[0], times.at(-1)].map((time) => time.slice(0, 4)))];
  return {
    label: `Date in ${years.join(" to ")}`,
    show,
    ticks: (_low, _high, count) => everyFew(ticks, 1.6 * count),
  };
}

export function dayOf(date) {
  return Date.parse(`${date.slice(0, 10)}T${date.slice(11, 19) || "00:00"}Z`) / dayMs;
}

/** For values from `dayOf`. */
export function dateAxis() {
  const show = (day) => new Date(day * dayMs).toISOString().slice(0, 10);
  const ticks = (low, high, count) => {
    const [first, last] = [low, high].map((day) => Number(show(day).slice(0, 4)));
    return last - first < 3
      ? roundTicks(low, high, Math.max(2, 0.7 * count), true, show)
      : roundTicks(first + 1, last, count, true, String).map(({ label }) => ({
          value: dayOf(`${label}-01-01`),
          label,
        }));
  };
  return { label: "Date", show, ticks };
}
