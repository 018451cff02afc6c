"""Headless Chromium, driven over its debugging pipe, so that nothing listens on a port."""

import base64
import fcntl
import json
import os
import select
import shutil
import subprocess
import tempfile
from pathlib import Path

CHROMIUM = shutil.which("chromium")
PATIENCE_SECONDS = 100  # Only a hang takes this long.
OPTIONS = [
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--no-first-run",
    "--hide-scrollbars",
    "--remote-debugging-pipe",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
]
SETTLE = "for (let frame = 0; frame < 4; ++frame) await new Promise(requestAnimationFrame);"


class Browser:
    """One tab. `errors` and `requests` are those since the page was opened."""

    def __init__(self) -> None:
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        its_input, self.writing = os.pipe()
        self.reading, its_output = os.pipe()

        def move_pipes() -> None:
            spare = [fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (its_input, its_output)]
            os.dup2(spare[0], 3)
            os.dup2(spare[1], 4)

        self.process = subprocess.Popen(
            [
                CHROMIUM,
                *OPTIONS,
                "--host-resolver-rules=MAP * ~NOTFOUND",
                f"--user-data-dir={self.profile.name}",
            ],
            preexec_fn=move_pipes,
            close_fds=False,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        os.close(its_input)
        os.close(its_output)
        self.unread = b""
        self.sent = 0
        self.session: dict[str, str] = {}
        self.events: list[dict] = []
        tab = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=tab, flatten=True)
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")

    def close(self) -> None:
        os.close(self.writing)  # Chromium then ends by itself.
        try:
            self.process.wait(PATIENCE_SECONDS)
        finally:
            self.process.kill()
            os.close(self.reading)
            self.profile.cleanup()

    def receive(self) -> dict:
        while b"\0" not in self.unread:
            ready = select.select([self.reading], [], [], PATIENCE_SECONDS)[0]
            if not ready or not (piece := os.read(self.reading, 1 << 20)):
                raise RuntimeError("Chromium does not answer")
            self.unread += piece
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method: str, **parameters: object) -> dict:
        self.sent += 1
        message = {"id": self.sent, "method": method, "params": parameters, **self.session}
        os.write(self.writing, json.dumps(message).encode() + b"\0")
        while (answer := self.receive()).get("id") != self.sent:
            pass
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def seen(self, method: str) -> list[dict]:
        return [event["params"] for event in self.events if event.get("method") == method]

    @property
    def errors(self) -> list[dict]:
        methods = ("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")
        return [event for method in methods for event in self.seen(method)]

    @property
    def requests(self) -> list[str]:
        urls = [event["request"]["url"] for event in self.seen("Network.requestWillBeSent")]
        return [url for url in urls if not url.startswith("data:")]

    def open(self, page: Path, width: int = 1280) -> None:
        self.resize(width)
        self.events = []
        self.call("Page.navigate", url=page.resolve().as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()
        self.run("")

    def resize(self, width: int) -> None:
        self.call(
            "Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False
        )

    def run(self, body: str) -> object:
        """Runs the body of a function, once the page has drawn what it had to."""
        expression = f"(async () => {{ {SETTLE} {body} }})()"
        answer = self.call("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(answer["result"].get("description"))
        return answer["result"].get("value")

    def texts(self, selector: str) -> list[str]:
        return self.run(
            f"return [...document.querySelectorAll({json.dumps(selector)})].map(n => n.textContent)"
        )

    def box(self, selector: str) -> dict[str, float]:
        """On the screen, after scrolling to it."""
        return self.run(
            f"const node = document.querySelector({json.dumps(selector)}); node.scrollIntoView();"
            "return {...node.getBoundingClientRect().toJSON(), scrolled: scrollY}"
        )

    def point_at(self, selector: str, across: float = 0.5, down: float = 0.5, click: bool = False) -> None:
        box = self.box(selector)
        place = {"x": box["x"] + across * box["width"], "y": box["y"] + down * box["height"]}
        self.call("Input.dispatchMouseEvent", type="mouseMoved", **place)
        for kind in ("mousePressed", "mouseReleased") if click else ():
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **place)

    def type_into(self, selector: str, text: str) -> None:
        self.run(f"const box = document.querySelector({json.dumps(selector)}); box.focus(); box.select()")
        self.call("Input.insertText", text=text)

    def screenshot(self, selector: str, file: Path) -> None:
        box = self.box(selector)
        clip = {
            "x": box["x"],
            "y": box["y"] + box["scrolled"],
            "width": box["width"],
            "height": box["height"],
        }
        picture = self.call("Page.captureScreenshot", clip=clip | {"scale": 1}, captureBeyondViewport=True)
        file.write_bytes(base64.b64decode(picture["data"]))
