"""The addresses of the board.

A step that the planner can mend, such as a shift that adds nothing, is answered with status 200 and an
`error` to show. Other statuses are for requests that the page never makes.
"""

import json
from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from blockshop.board import downloads
from blockshop.board.actions import ACTIONS, fits
from blockshop.board.guards import STATIC_PATH, UPLOAD_PATH
from blockshop.board.search import explained
from blockshop.board.session import Session
from blockshop.board.view import view
from blockshop.formats.template import template_bytes
from blockshop.reports.web_chart import chart_css, chart_script

_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
#: A plan has five kinds of table. More files than this are a folder dropped by mistake.
_MOST_FILES = 20


def application(session: Session) -> Starlette:
    parts = {path.name: path.read_bytes() for path in Path(__file__).with_name("static").iterdir()}
    parts |= {"chart.js": chart_script().encode(), "chart.css": chart_css().encode()}
    routes = [
        Route(
            "/" if name == "index.html" else STATIC_PATH + name,
            Response(content, media_type=kind),
            methods=["GET"],
        )
        for name, content in parts.items()
        if (kind := _MEDIA_TYPES.get(Path(name).suffix))
    ]
    routes += [
        Route("/api/state", partial(_answer, session)),
        Route("/api/do/{action}", partial(_act, session), methods=["POST"]),
        Route(UPLOAD_PATH, partial(_receive, session), methods=["POST"]),
        Route("/api/download/{kind}", partial(_download, session)),
    ]
    return Starlette(
        routes=routes, exception_handlers={ClientDisconnect: lambda *_: Response(status_code=400)}
    )


def _json(content: object) -> Response:
    # Starlette's own class fails on the lone surrogates that a name may hold.
    return Response(json.dumps(content, separators=(",", ":")), media_type="application/json")


def _answer(session: Session, request: Request, step: Callable[[], None] | None = None) -> Response:
    """Takes the step, if there is one, after ending any search. Gives the view."""
    with session.lock:
        error = None
        if step:
            session.failure = None
            session.stop()
            try:
                step()
            except Exception as problem:  # The plan is as it was, and the planner is told why.
                error = explained(problem)
        return _json(view(session, request.query_params.get("have", "")) | {"error": error})


async def _act(session: Session, request: Request) -> Response:
    name = request.path_params["action"]
    try:
        arguments = json.loads(await request.body())
    except (ValueError, RecursionError):
        arguments = None
    if not isinstance(arguments, dict) or not fits(name, arguments):
        raise HTTPException(400, "There is no such action, or these are not its arguments.")
    return await run_in_threadpool(_answer, session, request, partial(ACTIONS[name], session, **arguments))


async def _receive(session: Session, request: Request) -> Response:
    """The body is the files end to end. The query has a `name` and a `size` for each."""
    query = request.query_params
    names, sizes = query.getlist("name"), query.getlist("size")
    if any(not name or "/" in name or "\\" in name for name in names):
        raise HTTPException(400, "A file is named without its folder.")
    if not 0 < len(names) == len(sizes) <= _MOST_FILES:
        raise HTTPException(400, f"Drop from 1 to {_MOST_FILES} files at a time.")
    body = await request.body()
    edges = [0, *accumulate(int(size) for size in sizes if size.isdecimal() and len(size) < 10)]
    if len(edges) != len(names) + 1 or edges[-1] != len(body):
        raise HTTPException(400, "The sizes of the files do not add up to what was sent.")

    def step() -> None:
        spans = zip(names, pairwise(edges), strict=True)
        uploads = [session.store(name, body[begin:end]) for name, (begin, end) in spans]
        session.open(session.step.inputs.adding(uploads, to_this_plan="add" in query))

    return await run_in_threadpool(_answer, session, request, step)


def _download(session: Session, request: Request) -> Response:
    kind, lost = request.path_params["kind"], list[str]()
    if kind not in (*downloads.KINDS, "template.xlsx"):
        raise HTTPException(404)
    with session.lock:
        try:
            if kind in downloads.KINDS:
                session.collect()
                content, lost = downloads.make(kind, session.plan, session.scratch)
                session.mark_saved(session.plan, with_line=kind == downloads.PLAN)
            else:
                content = template_bytes()
        except Exception as problem:  # Even a fault in a drawing library leaves the other downloads.
            return _json({"error": explained(problem)})
    headers = {
        "Content-Disposition": f'attachment; filename="{kind}"',
        "Blockshop-Lost": quote("; ".join(lost), errors="replace"),
    }
    return Response(content, media_type="application/octet-stream", headers=headers)
