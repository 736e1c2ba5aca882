"""How long the page takes to write, and to open in headless Chromium. The goal at 500 x 20 is 3 s.

python benchmarks/page.py [--jobs 500] [--machines 20] [--runs 5] [--chromium PATH]
"""

import argparse
import os
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import blockshop

#: Resolves once the browser has painted a frame.
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=500)
    parser.add_argument("--machines", type=int, default=20)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument(
        "--chromium", default=os.environ.get("BLOCKSHOP_CHROMIUM") or shutil.which("chromium")
    )
    parser.add_argument("--quick", action="store_true", help="one run of 6 x 3, to try the script")
    arguments = parser.parse_args()
    if arguments.quick:
        arguments.jobs, arguments.machines, arguments.runs = 6, 3, 1
    instance = blockshop.generate(arguments.jobs, arguments.machines, families=min(30, arguments.jobs))
    result = blockshop.solve(instance, time_limit=1)

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path, began = Path(folder, "page.html"), time.perf_counter()
        blockshop.save(result, path)
        print(f"written in {time.perf_counter() - began:.2f} s, {path.stat().st_size / 1e6:.2f} MB")
        browser, seconds = playwright.chromium.launch(executable_path=arguments.chromium), []
        for _ in range(arguments.runs):
            page = browser.new_page()  # Each has its own context, so nothing is cached.
            began = time.perf_counter()
            page.goto(path.as_uri())
            page.wait_for_selector("#chart[data-ready]")
            page.evaluate(PAINTED)
            seconds.append(time.perf_counter() - began)
            page.close()
    print(f"opened in {statistics.median(seconds):.2f} s (median), {max(seconds):.2f} s at worst")


if __name__ == "__main__":
    main()
