"""Drives every model's live view in headless Chromium, and saves a screenshot of each.

usage: view_test.py PROGRAMS_FOLDER SCREENSHOTS_FOLDER
"""
import base64
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Flags for a run that is worth a picture, and the step at which to take it.
RUNS = {
    "schelling": ("--size 200", 150),
    "boids": ("--agents 20000 --width 300", 400),
    "circles": ("--agents 20000", 300),
    "neighbours": ("--dims 2 --distribution clumps --radius 10", 150),
    "predprey": ("", 300),
    "sugarscape": ("--width 100 --height 100 --agents 1200 --rules G,M,R", 150),
    "traffic": ("--network in-tree", 1200),
    "epidemic": ("--agents 30000 --rewiring 0.005 --infection 0.1", 60),
    "tumour": ("", 400),
}


class Browser:
    """Speaks the DevTools protocol over a pipe."""

    def __init__(self, profile):
        (their_in, self.out), (ours_in, their_out) = os.pipe(), os.pipe()
        self.process = subprocess.Popen(
            ["bash", "-c", f'exec "$@" 3<&{their_in} 4>&{their_out}', "-", "chromium", "--headless", "--no-sandbox",
             "--disable-gpu", "--disable-background-networking", "--disable-component-update", "--no-first-run",
             "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server",
             "--remote-debugging-pipe", f"--user-data-dir={profile}"],
            pass_fds=(their_in, their_out), stderr=subprocess.DEVNULL)
        os.close(their_in)
        os.close(their_out)
        self.answers, self.unread, self.number, self.session, self.faults = ours_in, b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Runtime.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=1100, height=740, deviceScaleFactor=1, mobile=False)

    def call(self, method, **params):
        self.number += 1
        os.write(self.out, json.dumps({"id": self.number, "method": method, "params": params, **self.session}).encode() + b"\0")
        while True:
            while b"\0" not in self.unread:
                self.unread += os.read(self.answers, 1 << 20) or sys.exit("Chromium has ended")
            text, self.unread = self.unread.split(b"\0", 1)
            message = json.loads(text)
            if message.get("method") == "Runtime.exceptionThrown":
                self.faults.append(message["params"])
            if message.get("id") == self.number:
                return message["result"]

    def js(self, expression):
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"].get("value")

    def until(self, condition):
        deadline = time.monotonic() + 120
        while not self.js(condition):
            assert time.monotonic() < deadline, f"never true: {condition}; {self.faults}"
            time.sleep(0.03)

    def mouse(self, kind, x, y, **more):
        self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, **more)

    def click(self, selector):
        box = self.js(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")
        for kind in ("mousePressed", "mouseReleased"):
            self.mouse(kind, box["x"] + 0.7 * box["width"], box["y"] + box["height"] / 2, button="left", clickCount=1)

    def picture(self):
        self.until("frame.camera === camera && !stale")
        time.sleep(0.3)
        return self.js("world.toDataURL()")


def check(browser, program, flags, steps, screenshot, folder):
    run = subprocess.Popen([program, *flags.split(), "--view", "--paused", "--json"], cwd=folder, text=True,
                           stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    try:
        browser.call("Page.navigate", url=run.stderr.readline().split()[-1])
        browser.until(f"document.title.startsWith('{screenshot.stem}') && frame !== null")
        browser.click("#step")
        browser.until("byId('count').textContent === '1'")
        browser.click("#reset")
        browser.until("state.step === 0")
        if steps > 500:
            browser.js("byId('limit').value = 600; byId('limit').dispatchEvent(new Event('change'))")
        browser.click("#run")
        browser.until(f"state.step >= {steps}")
        screenshot.write_bytes(base64.b64decode(browser.call("Page.captureScreenshot")["data"]))
        browser.click("#run")
        browser.until("state.paused")
        assert browser.js("[...document.querySelectorAll('polyline')].some((line) => line.points.length > 2)")

        assert browser.js("[...document.querySelectorAll('.plot .first')].some((tick) => /step \\d/.test(tick.textContent))")
        browser.mouse("mousePressed", 300, 300, button="left", clickCount=1)
        browser.mouse("mouseReleased", 300, 300, button="left", clickCount=1)
        browser.until("!byId('agent').textContent.startsWith('Click')")

        whole = browser.picture()
        browser.mouse("mouseWheel", 300, 300, deltaX=0, deltaY=-400)
        browser.until("camera.unit < camera.whole / 2")
        zoomed, before = browser.picture(), browser.js("camera.x")
        browser.mouse("mousePressed", 300, 300, button="left", clickCount=1)
        for x in (310, 340, 380):
            browser.mouse("mouseMoved", x, 300, button="left", buttons=1)
        browser.mouse("mouseReleased", 380, 300, button="left", clickCount=1)
        browser.until(f"camera.x < {before}")
        assert len({whole, zoomed, browser.picture()}) == 3
        browser.click("#fit")
        assert browser.picture() == whole

        assert browser.js("byId('slicing').hidden") == (screenshot.stem != "tumour")
        if screenshot.stem == "tumour":
            browser.click("#slice")
            assert browser.picture() != whole

        browser.click("#sliders input")
        browser.until("state.record !== ''")
        record, step = browser.js("state.record"), browser.js("state.step")
        browser.click("#step")
        browser.until(f"state.step > {step}")
        assert not browser.faults and browser.js("byId('message').textContent") == "", browser.faults
        browser.click("#stop")
        watched = json.loads(run.communicate(timeout=60)[0])
        replayed = json.loads(subprocess.check_output([program, "--config", record, "--json"], cwd=folder))
        assert replayed["state_hash"] == watched["state_hash"]
    finally:
        run.kill()


def main():
    programs, screenshots = (Path(argument).resolve() for argument in sys.argv[1:])
    screenshots.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        browser = Browser(Path(folder, "profile"))
        try:
            for model, (flags, steps) in RUNS.items():
                check(browser, programs / f"throng-{model}", flags, steps, screenshots / f"{model}.png", folder)
                print(model, "works in the browser")
        finally:
            browser.process.terminate()
            browser.process.wait()


main()
