"""Each guard refuses, and the same request passes without its fault."""

import json
import socket

import psutil
import pytest
from board.driving import dairy

from blockshop.board.guards import MAX_ACTION_BYTES, MAX_UPLOAD_BYTES
from blockshop.model.limits import MAX_MACHINES

REQUESTS = [
    ("GET", "/", None),
    ("GET", "/api/state", None),
    ("GET", "/api/download/schedule.csv", None),
    ("POST", "/api/do/pin", b'{"count": 1}'),
    ("POST", "/api/files", b"Job,M1\nA,1\n"),
]
FILE = (("name", "a.csv"), ("size", 11))


def test_it_listens_on_loopback_only(api):
    sockets = [one for one in psutil.Process().net_connections() if one.laddr.port == api.port]
    assert [one.laddr.ip for one in sockets if one.status == "LISTEN"] == ["127.0.0.1"]


@pytest.mark.parametrize(("method", "path", "body"), REQUESTS)
def test_token_host_and_origin(api, method, path, body):
    api.hold(dairy())
    before, target = api.state(), api.target(path, *FILE)
    refused = [
        *(
            api.send(method, target.replace(api.token, token), body)
            for token in ("", api.token[:-1], "%C3%A9")
        ),
        api.send(method, path, body),
        api.send(method, target, body, Host=f"other.invalid:{api.port}"),
        api.send(method, target, body, Host="127.0.0.1"),
        *(api.send(method, target, body, Origin=origin) for origin in ("http://other.invalid", "null")),
        api.send(method, target, body, Origin=f"{api.origin}0"),
    ]
    assert {response.status for response in refused} == {403}
    assert not any("Hazelnut" in response.text or api.token in response.text for response in refused)
    assert api.state() == before
    assert api.send(method, target, body, Origin=api.origin).status == 200
    assert api.send(method, target, body, Host=f"localhost:{api.port}").status == 200


def test_the_policy_allows_only_the_board_itself(api):
    for response in (
        api.send("GET", api.target("/")),
        api.send("GET", "/static/main.js"),
        api.send("GET", "/"),
    ):
        rules = [rule.split() for rule in response.getheader("Content-Security-Policy").split(";")]
        assert ["default-src", "'none'"] in rules
        assert {source for _, *sources in rules for source in sources} == {"'none'", "'self'"}


def test_no_request_names_a_path(api, tmp_path):
    (other := tmp_path / "other.csv").write_text("from/to,A,B\nA,0,7\nB,7,0\n")
    api.drop({"jobs.csv": "Job,M1,M2\nA,1,2\nB,2,1\n"})
    for target in ("/static/../routes.py", "/static/%2e%2e/routes.py", api.target("/api/download/other.csv")):
        assert api.send("GET", target).status == 404
    for name in (str(other), "../other.csv", "..\\other.csv"):
        assert api.send("POST", api.target("/api/files", ("name", name), ("size", 1)), b"x").status == 400
    for option in ("source", "setups", "products", "shifts", "closed"):
        state = api.do("option", option=option, value=str(other))
        assert "no such reading option" in state["error"]
        assert "no setups" in state["plan"]["summary"]
    assert api.drop({"taillard:ta001": "Job,M1,M2\nA,1,2\n"})["plan"]["schedule"]["order"]["names"] == ["A"]


@pytest.mark.parametrize(
    ("path", "header", "status"),
    [
        ("/api/files", f"Content-Length: {MAX_UPLOAD_BYTES + 1}", b"413"),
        ("/api/do/stop", f"Content-Length: {MAX_ACTION_BYTES + 1}", b"413"),
        ("/api/files", "Transfer-Encoding: chunked", b"411"),
    ],
)
def test_a_large_body_is_refused_before_it_is_sent(api, path, header, status):
    with socket.create_connection(("127.0.0.1", api.port), timeout=10) as connection:
        head = f"POST {api.target(path, *FILE)} HTTP/1.1\r\nHost: 127.0.0.1:{api.port}\r\n{header}\r\n\r\n"
        connection.sendall(head.encode())
        assert connection.recv(100).split()[1] == status


def test_the_readers_limits_hold(api):
    machines = range(MAX_MACHINES + 1)
    rows = [
        ["Job", *(f"M{k}" for k in machines)],
        *([job, *(str(k % 7 + 1) for k in machines)] for job in "AB"),
    ]
    state = api.drop({"wide.csv": "\n".join(map(",".join, rows))})
    assert state["plan"] is None
    assert f"from 1 to {MAX_MACHINES}" in " ".join(state["reading"]["problems"])


def test_malformed_requests_change_nothing(api):
    api.hold(dairy())
    before = api.state()
    for action, body in [
        ("pin", "{"),
        ("pin", "[1]"),
        ("pin", "[" * 50_000),
        ("pin", '{"count": "1"}'),
        ("pin", '{"count": 1, "more": 1}'),
        ("store", "{}"),
    ]:
        assert api.send("POST", api.target(f"/api/do/{action}"), body).status == 400
    assert api.send("POST", api.target("/api/files", *FILE), b"short").status == 400
    for action, arguments in [
        ("move", {"job": 0, "place": 5}),
        ("move", {"job": -1, "place": 0}),
        ("pin", {"count": 6}),
        ("goal", {"goal": "profit"}),
        ("solve", {"seconds": 0}),
        ("pick", {"point": 0}),
        ("answer", {"choice": 0}),
        ("role", {"file": 3, "role": "jobs"}),
        ("buffer", {"after": "Packer", "places": 1}),
        ("buffer", {"after": "Mixer", "places": -1}),
        ("downtime", {"machine": "Oven", "begins": "2027-01-04T08:00", "hours": 1}),
        ("downtime", {"machine": "Mixer", "begins": "soon", "hours": 1}),
        ("downtime", {"machine": "Mixer", "begins": "2027-01-04T08:00", "hours": 1e300}),
    ]:
        error = json.loads(api.send("POST", api.target(f"/api/do/{action}"), json.dumps(arguments)).text)[
            "error"
        ]
        assert error
        assert "Error" not in error
    assert api.state() == before
