"""Ways to drive the board: by its requests, and as a planner does in the browser."""

import http.client
import json
import time
from itertools import permutations
from urllib.parse import parse_qs, urlencode, urlsplit

import blockshop
from blockshop import Instance, evaluate
from blockshop.board.plan import Plan
from blockshop.board.session import Step


def dairy(**changes):
    """Five jobs, for which finishing soonest and being on time pull apart."""
    return Instance(
        [[27, 36, 48], [36, 60, 24], [45, 22, 33], [51, 12, 21], [18, 27, 42]],
        [[0, 10, 12], [25, 5, 20], [60, 60, 5]],
        jobs=["Hazelnut", "Vanilla", "Berry", "Almond", "Natural"],
        machines=["Mixer", "Filler", "Packer"],
        families=["nut", "plain", "fruit", "nut", "plain"],
        family_names=["plain", "fruit", "nut"],
        due=[150, 400, 260, 140, 400],
        start="2027-01-04 06:00",
        unit="minutes",
        name="Dairy",
    ).replace(**changes)


def three_lines(**changes):
    """Two mixers feed three lines. Only A and B can fill cups."""
    machines = ["Mixer 1", "Mixer 2", "Filler A", "Filler B", "Filler C"]
    return Instance(
        [[20, 25, 60, 70, 90], [30, 30, 50, 55, None], [15, 20, 80, 65, 70], [25, 20, 45, 60, None]],
        jobs=["Tubs", "Cups", "Pails", "Pots"],
        machines=machines,
        stages=[machines[:2], machines[2:]],
        lines={name: [*machines[:2], f"Filler {name}"] for name in "ABC"},
        due=[100, 100, 120, 90],
        start="2027-01-04 06:00",
        unit="minutes",
    ).replace(**changes)


def order(state):
    return state["plan"]["schedule"]["order"]["names"]


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def least(instance, name="makespan"):
    """The best value, by trying every order."""
    free = [job for job in instance.jobs if job not in instance.pinned]
    return min(evaluate(instance, [*instance.pinned, *rest]).values[name] for rest in permutations(free))


class Api:
    def __init__(self, address, session=None):
        parts = urlsplit(address)
        self.address, self.session, self.port = address, session, parts.port
        self.origin, self.token = f"http://{parts.netloc}", parse_qs(parts.query)["token"][0]

    def send(self, method, target, body=None, **headers):
        """The response, with its body as `content` and `text`."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=30)
        connection.request(
            method, target, body, {key.replace("_", "-"): text for key, text in headers.items()}
        )
        response = connection.getresponse()
        response.content = response.read()
        response.text = response.content.decode(errors="replace")
        connection.close()
        return response

    def target(self, path, *query):
        return f"{path}?{urlencode([('token', self.token), *query])}"

    def state(self, *query):
        return json.loads(self.send("GET", self.target("/api/state", *query)).text)

    def do(self, action, **arguments):
        return json.loads(self.send("POST", self.target(f"/api/do/{action}"), json.dumps(arguments)).text)

    def drop(self, files, *query):
        """`files` maps names to text or bytes."""
        contents = [content.encode() if isinstance(content, str) else content for content in files.values()]
        parts = [*(("name", name) for name in files), *(("size", len(content)) for content in contents)]
        return json.loads(
            self.send("POST", self.target("/api/files", *parts, *query), b"".join(contents)).text
        )

    def download(self, kind):
        return self.send("GET", self.target(f"/api/download/{kind}")).content

    def hold(self, instance):
        """Puts an instance on the board, as if it had been read."""
        self.drop({"plan.csv": "Job,M1,M2\nA,1,2\nB,2,1\n"})
        self.session.step = Step(self.session.step.inputs, Plan.of(instance))
        self.session.mark_saved(self.session.plan)

    def settled(self):
        """The view, once the search has ended."""
        while (state := self.state())["search"]:
            time.sleep(0.02)
        return state

    def solve(self):
        self.do("solve", seconds=20)
        return self.settled()


class Board:
    def __init__(self, page, api, folder, downloads=None):
        """`downloads` is the folder to watch, for a browser whose driver does not report them."""
        self.downloads = downloads
        self.page, self.api, self.folder, self.problems = page, api, folder, []

    def open(self, instance=None):
        if instance is not None:
            blockshop.write(instance, path := self.folder / "dairy.json")
            self.api.drop({path.name: path.read_bytes()})
        self.page.goto(self.api.address)
        self.page.wait_for_selector("body[data-ready]")
        return self.page

    def wait(self):
        """Until every request is answered, and no search runs."""
        self.page.wait_for_selector("body[aria-busy=false]:has(#stop[hidden], #board[hidden])")

    def click(self, name):
        """Presses the button or the tab of this name."""
        self.page.get_by_role("button", name=name, exact=True).or_(
            self.page.get_by_role("tab", name=name)
        ).click()
        self.wait()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.wait()

    def type(self, label, text):
        """Clicks the field, and replaces its text key by key."""
        self.page.get_by_label(label, exact=True).locator("visible=true").click()
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(text)
        self.wait()

    def tab_to(self, selector, key="Tab"):
        for _ in range(80):
            if self.has_focus(selector):
                return
            self.page.keyboard.press(key)
        raise AssertionError(f"{key} does not reach {selector}")

    def has_focus(self, selector):
        return self.page.evaluate("selector => document.activeElement.matches(selector)", selector)

    def drop(self, files):
        """Drops text files, by name, on the page."""
        script = """files => {
            const transfer = new DataTransfer();
            for (const [name, text] of files) transfer.items.add(new File([text], name));
            return transfer;
        }"""
        transfer = self.page.evaluate_handle(script, [list(pair) for pair in files.items()])
        for event in ("dragover", "drop"):
            self.page.dispatch_event("main", event, {"dataTransfer": transfer})
        self.wait()

    def download(self, label):
        self.page.click("#download")
        return self.fetched(self.page.locator("#downloads").get_by_role("button", name=label).click)

    def fetched(self, press):
        """The file that a press downloads."""
        if self.downloads:
            press()
            self.wait()
            self.page.wait_for_timeout(3000)
            (path,) = self.downloads.iterdir()
            return path.replace(self.folder / path.name)
        with self.page.expect_download() as started:
            press()
        started.value.save_as(path := self.folder / started.value.suggested_filename)
        self.wait()
        return path

    def row(self, job):
        return self.page.locator("#rows > *").filter(has=self.page.get_by_text(job, exact=True))

    @property
    def order(self):
        return self.page.locator("#rows .name").all_text_contents()

    @property
    def values(self):
        script = "all => all.map(({dataset}) => [dataset.name, Number(dataset.value)])"
        return dict(self.page.eval_on_selector_all("#result [data-value]", script))

    @property
    def compared(self):
        """The first row of before and after."""
        return self.page.locator("#comparison tr").nth(1).locator("td").all_text_contents()

    def check_values(self, instance, routes=None):
        """The figures on the page are those of `evaluate` for the order on the page. Gives them all."""
        shown, true = self.values, evaluate(instance, self.order, routes).values
        shown.pop("bound", None)
        assert "makespan" in shown
        assert shown == {name: true[name] for name in shown}
        return true
