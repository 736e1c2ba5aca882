"""What every request must pass, so that no other site and no other user can use the board."""

from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

#: For all the files of one drop. A workbook of 20,000 jobs on 20 machines is a twentieth of it.
MAX_UPLOAD_BYTES = 50_000_000
MAX_ACTION_BYTES = 65_536
UPLOAD_PATH, STATIC_PATH = "/api/files", "/static/"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


class Guards:
    """ASGI middleware. It decides from the head of a request, before any of the body is read."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app, self.token = app, token
        endings = [f":{port}", *([""] if port == 80 else [])]  # Browsers leave out the default port.
        self.hosts = {name + ending for name in ("127.0.0.1", "localhost") for ending in endings}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(Request(scope))
        app = self.app if refusal is None else PlainTextResponse(refusal[1], refusal[0])
        await app(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> tuple[int, str] | None:
        headers, path = request.headers, request.scope["path"]
        host, token = headers.get("host", "").lower(), request.query_params.get("token", "")
        if host not in self.hosts:
            return 403, "The board answers only at the address that `blockshop serve` printed."
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "The board answers only its own page."
        if not path.startswith(STATIC_PATH) and not compare_digest(token.encode(), self.token.encode()):
            return 403, "Open the whole address that `blockshop serve` printed, with its token."
        if "transfer-encoding" in headers:
            return 411, "A request must state its length."
        most = MAX_UPLOAD_BYTES if path == UPLOAD_PATH else MAX_ACTION_BYTES
        if int(headers.get("content-length", 0)) > most:
            return 413, f"The request passes the limit of {most:,} bytes."
        return None
