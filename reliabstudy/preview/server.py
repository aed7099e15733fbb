"""Serves one study's page to this computer alone, and follows its files."""

import socket
import threading
from collections.abc import Callable
from pathlib import Path

import uvicorn
import watchfiles
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from reliabstudy.errors import Problem, StudyError
from reliabstudy.preview.editions import Editions
from reliabstudy.study.files import read_named_file

_LOOPBACK = "127.0.0.1"
_PRIVATE = {
    "Cache-Control": "no-store",
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
}


def serve(study: Path, port: int, ready: Callable[[str], None]) -> None:
    """Until interrupted. `ready` is given the address."""
    read_named_file(study)
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        message = f"port {port} cannot be used ({error.strerror}). Choose another with --port."
        raise StudyError(Problem(message)) from None
    editions, stop = Editions(study), threading.Event()
    editions.refresh()
    follower = threading.Thread(target=_follow, args=(editions, stop), daemon=True)
    follower.start()
    ready(f"http://{_LOOPBACK}:{listener.getsockname()[1]}/")
    try:
        uvicorn.Server(uvicorn.Config(_application(editions), log_level="error")).run([listener])
    finally:
        stop.set()
        follower.join(2)


def _application(editions: Editions) -> Starlette:
    async def page(_: Request) -> Response:
        latest = editions.latest
        # The page learns its edition from this header, and so is the same as its file would be.
        return HTMLResponse(
            latest.page, headers={**_PRIVATE, "Server-Timing": f"edition;desc={latest.name}"}
        )

    async def state(_: Request) -> Response:
        latest = editions.latest
        return JSONResponse({"edition": latest.name, "problems": latest.problems}, headers=_PRIVATE)

    # Another site could give its own name this computer's address, and then read the report.
    hosts = Middleware(TrustedHostMiddleware, allowed_hosts=[_LOOPBACK, "localhost"])
    return Starlette(routes=[Route("/", page), Route("/state", state)], middleware=[hosts])


def _follow(editions: Editions, stop: threading.Event) -> None:
    """Folders are watched and not files, since an editor saves by replacing the file."""
    while not stop.is_set():
        folders = {each for each in editions.folders if each.is_dir()}
        saves = watchfiles.watch(
            *folders,
            recursive=False,
            stop_event=stop,
            step=20,
            rust_timeout=300,
            yield_on_timeout=True,
        )
        for turn, changed in enumerate(saves):
            # On the first turn, for what was saved before the watch began.
            if changed or not turn:
                editions.refresh()
            if not editions.folders <= folders:
                editions.folders = {each for each in editions.folders if each.is_dir()}
                break
