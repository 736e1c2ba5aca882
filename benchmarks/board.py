"""How quickly the planning board answers, in headless Chromium against `blockshop serve`.

The goals at 200 x 6 are 1 s from Solve to the search's first schedule, and 0.2 s from a move to its chart.
Times are taken in the page, from the click or key to the frame that shows the outcome.
"""

import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from common import Settings, heading, main, row
from playwright.sync_api import Page, sync_playwright

import blockshop

#: Does something, and gives the seconds until a frame has been painted in which the condition holds.
TIMED = """async () => {{
    const frame = () => new Promise(requestAnimationFrame), byId = (id) => document.getElementById(id);
    const chart = () => byId("chart").querySelector(".gantt-plot")?.innerHTML;
    const [drawn, began] = [chart(), {began}];
    {action};
    while (!({condition})) {{
        if (performance.now() - began > 60000) throw new Error("The page did not answer.");
        await frame();
    }}
    await frame();
    await new Promise(setTimeout);
    return (performance.now() - began) / 1000;
}}"""
ANSWERED = "document.body.ariaBusy === 'false'"
MOVE = "byId('order').dispatchEvent(new KeyboardEvent('keydown', {key: 'PageDown', shiftKey: true}))"


def timed(page: Page, action: str, condition: str, began: str = "performance.now()") -> float:
    return float(page.evaluate(TIMED.format(action=action, condition=condition, began=began)))


@contextmanager
def served(instance: blockshop.Instance) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        blockshop.write(instance, path := Path(folder, "plan.json"))
        command = [sys.executable, "-m", "blockshop", "serve", str(path), "--no-browser"]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server:
            try:
                yield server.stdout.readline().strip()
            finally:
                server.terminate()


def plan(jobs: int, machines: int, dated: bool) -> blockshop.Instance:
    instance = blockshop.generate(jobs, machines, families=min(jobs, 12))
    if not dated:
        return instance
    shifts = [{"days": "Mon-Fri", "from": "06:00", "to": "22:00"}]
    due = [150 * (job * 37 % jobs + machines) for job in range(jobs)]
    return instance.replace(
        start="2027-01-04 06:00", unit="minutes", shifts=shifts, due=due, objective="tardiness"
    )


def measure(page: Page, address: str, moves: int) -> list[float]:
    page.goto(address, wait_until="commit")
    page.wait_for_selector("#chart", state="attached")
    opened = timed(page, "", "document.body.dataset.ready", began="0")
    first = timed(
        page, "byId('solve').click()", "document.querySelector('#figures .better') && chart() !== drawn"
    )
    stopped = timed(page, "byId('stop').click()", f"byId('stop').hidden && {ANSWERED}")
    page.locator("#rows > *").first.click()
    redrawn = [timed(page, MOVE, ANSWERED) for _ in range(moves)]
    assert int(page.input_value("#position")) == 1 + 10 * moves
    return [opened, first, stopped, statistics.median(redrawn), max(redrawn)]


def answers(settings: Settings) -> None:
    """Seconds to open the page, to show a better order after Solve, to stop, and to redraw after a move."""
    sizes = [(40, 3)] if settings.quick else [(200, 6), (5000, 6)]
    names = (os.environ.get("BLOCKSHOP_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    heading("size", "plan", "open", "first schedule", "stop", "move, median", "move, worst")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=next(filter(None, map(shutil.which, names)), None)
        )
        for jobs, machines in (size for size in sizes if re.search(settings.only, f"{size[0]}x{size[1]}")):
            for dated in (False,) if settings.quick else (False, True):
                with served(plan(jobs, machines, dated)) as address:
                    page = browser.new_page(viewport={"width": 1366, "height": 768})
                    seconds = measure(page, address, 2 if settings.quick else 15)
                    page.close()
                row(f"{jobs} x {machines}", "shifts, on time first" if dated else "finish soonest", *seconds)


if __name__ == "__main__":
    main(__doc__, [answers])
