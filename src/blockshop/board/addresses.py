"""The addresses of the board.

A step that the planner can mend, such as a shift that adds nothing, is answered with status 200 and an
`error` to show. A request for another revision than the session's, from a tab that is behind, gets 409. Other
statuses are for requests that the page never makes.
"""

import json
import logging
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
from blockshop.board.actions import ACTIONS, drop, fits
from blockshop.board.guards import STATIC_PATH, UPLOAD_PATH
from blockshop.board.messages import explained
from blockshop.board.session import Session
from blockshop.board.view import view
from blockshop.reports.web_chart import chart_css, chart_script

_LOG = logging.getLogger(__name__)
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
#: A plan has a few kinds of table. More files than this are a folder dropped by mistake.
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
        Route("/api/state", partial(_look, session)),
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


def _is_behind(session: Session, request: Request) -> bool:
    return request.query_params.get("at") not in (None, str(session.revision))


def _view(session: Session, request: Request, error: str | None = None, said: str | None = None) -> Response:
    query = request.query_params
    return _json(view(session, query.get("have", ""), query.get("job", "")) | {"error": error, "said": said})


def _look(session: Session, request: Request) -> Response:
    """Gives the view; if only `news` is asked for, only to a tab that lacks some."""
    with session.lock:
        session.collect()
        if "news" in request.query_params and not session.search and not _is_behind(session, request):
            return Response(status_code=204)
        return _view(session, request)


def _answer(
    session: Session, request: Request, step: Callable[[], str | None], always: bool = False
) -> Response:
    """Takes the step after ending any search. Gives the view, with what the step had to say."""
    with session.lock:
        if _is_behind(session, request) and not always:
            raise HTTPException(409)
        session.failure = None
        session.stop()
        try:
            said = step()
        except Exception as problem:  # The plan is as it was, and the planner is told why.
            return _view(session, request, error=explained(problem))
        return _view(session, request, said=said)


async def _act(session: Session, request: Request) -> Response:
    name = request.path_params["action"]
    try:
        arguments = json.loads(await request.body())
    except (ValueError, RecursionError):
        arguments = None
    if not isinstance(arguments, dict) or not fits(name, arguments):
        raise HTTPException(400, "There is no such action, or these are not its arguments.")
    _LOG.debug("%s %s", name, arguments)
    step = partial(ACTIONS[name], session, **arguments)
    return await run_in_threadpool(_answer, session, request, step, always=name == "stop")


async def _receive(session: Session, request: Request) -> Response:
    """The body is the files end to end. The query has the `name` and `size` of each, and their use `as`."""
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

    def step() -> str | None:
        spans = zip(names, pairwise(edges), strict=True)
        uploads = [session.store(name, body[begin:end]) for name, (begin, end) in spans]
        return drop(session, uploads, query.get("as"))

    return await run_in_threadpool(_answer, session, request, step)


def _download(session: Session, request: Request) -> Response:
    if (kind := request.path_params["kind"]) not in downloads.KINDS:
        raise HTTPException(404)
    with session.lock:
        if _is_behind(session, request):
            raise HTTPException(409)
        try:
            session.collect()
            content, note = downloads.make(kind, session)
        except Exception as problem:  # Even a fault in a drawing library leaves the other downloads.
            return _json({"error": explained(problem)})
    headers = {
        "Content-Disposition": f'attachment; filename="{kind}"',
        "Blockshop-Note": quote(note, errors="replace"),
    }
    return Response(content, media_type="application/octet-stream", headers=headers)
