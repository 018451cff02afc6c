#!/usr/bin/env python3
"""A year of three hourly lines in headless Chromium, by the report's own charts and by Chart.js.

It needs chromium and libjs-chart.js. A time is the processor time of the page's main thread, from loading the
script until the chart is drawn, and the least of seven.
"""

import re
import sys
import tempfile
from pathlib import Path

from harness import print_header, print_row

ROOT = Path(__file__).resolve().parent.parent
WEB = ROOT / "src" / "gridrisk" / "report" / "web"
sys.path.append(str(ROOT / "tests" / "report"))

from browser import Browser  # type: ignore[import-not-found]  # noqa: E402

DATA = """
const hours = Array.from({length: 8760}, (_, hour) => hour + 1);
const lines = [1, 2, 3].map((n) => hours.map((hour) => n + Math.sin(hour / 3.82) + Math.sin(hour / 700)));
"""
OWN = """
document.body.append(plot({
  title: "Load", x: {label: "Hour"}, y: {label: "MW"},
  series: lines.map((y, n) => ({name: `Line ${n}`, x: hours, y})),
}));
"""
# With the settings that its manual recommends for speed.
CHART_JS = """
new Chart(document.body.appendChild(document.createElement("canvas")), {
  type: "line",
  data: {datasets: lines.map((y, n) => ({
    label: `Line ${n}`, borderWidth: 1, pointRadius: 0, data: hours.map((x, at) => ({x, y: y[at]})),
  }))},
  options: {
    animation: false, parsing: false, normalized: true, aspectRatio: 4, scales: {x: {type: "linear"}},
  },
});
"""


def own_charts() -> str:
    """Every kind of chart that the report has, joined as the build joins them."""
    files = [WEB / "dom.js", WEB / "format.js", WEB / "result.js", *sorted((WEB / "charts").glob("*.js"))]
    text = "\n".join(file.read_text() for file in files)
    return re.sub(r"^import [^;]*;|^export ", "", text, flags=re.MULTILINE)


def draw_seconds(browser: Browser, page: Path) -> float:
    def busy() -> float:
        metrics = browser.call("Performance.getMetrics")["metrics"]
        return float(next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration"))

    browser.call("Performance.enable", timeDomain="threadTicks")
    browser.open(page)
    seconds = busy()
    browser.call("Performance.disable")
    if browser.errors or not browser.texts("svg, canvas"):
        raise SystemExit(f"{page.name} drew nothing: {browser.errors}")
    return seconds


def main() -> None:
    libraries = {
        "gridrisk": (own_charts(), OWN),
        "Chart.js": (Path("/usr/share/javascript/chart.js/chart.min.js").read_text(), CHART_JS),
    }
    print_header("Charts", "Script, kB", "ms")
    browser = Browser()
    try:
        with tempfile.TemporaryDirectory() as folder:
            for name, (library, call) in libraries.items():
                page = Path(folder) / f"{name}.html"
                holders = '<div id="tip"></div><script id="result" type="application/json">{}</script>'
                scripts = f"<script>{library}</script><script>{DATA}{call}</script>"
                page.write_text(f'<!doctype html><meta charset="utf-8"><body>{holders}{scripts}')
                seconds = min(draw_seconds(browser, page) for _ in range(7))
                print_row(name, len(library.encode()) // 1000, f"{1000 * seconds:.0f}")
    finally:
        browser.close()


if __name__ == "__main__":
    main()
