"""The WebSocket beside the pages on which browsers ask for drafts."""

import asyncio
import logging
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext, suppress
from fnmatch import fnmatchcase
from urllib.parse import urlsplit

from starlette.routing import WebSocketRoute
from starlette.websockets import WebSocket, WebSocketDisconnect

from optlab.ui.live.drafts import BAND, DRAFT, MOST_CHARACTERS, DraftRequest, Refusal, answer, refusal
from optlab.ui.live.priority import DRAFTS

PATH = "_optlab/drafts"
_POLICY_VIOLATION, _TOO_BIG = 1008, 1009
#: A browser has a draft and a band under way at most, and perhaps a band that it has withdrawn.
_MOST_PER_CONNECTION = 3


class _Worker:
    """One thread with a short queue: more threads would only pass the interpreter back and forth."""

    def __init__(self, most_waiting: int) -> None:
        self._thread = ThreadPoolExecutor(1, "optlab-drafts")
        self._room = most_waiting

    async def answer(self, request: DraftRequest) -> bytes:
        if not self._room:
            return refusal(request.number, "busy")
        self._room -= 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, _answer, request)
        finally:
            self._room += 1


def _answer(request: DraftRequest) -> bytes:
    try:
        with DRAFTS.running() if request.allowance is DRAFT else nullcontext():
            return answer(request)
    except Exception:
        # A plug-in's fault, say. The page reports it to its user on release.
        logging.getLogger(__name__).debug("A draft failed", exc_info=True)
        return refusal(request.number, "invalid")


def may_connect(origin: str | None, host: str, origins: Collection[str], hosts: Collection[str]) -> bool:
    """Pages of this server may, and those of `origins`. If there are `hosts`, the server is one of them.

    Streamlit's own check would ask an outside service for this machine's address.
    """
    try:
        name = (urlsplit(f"//{host}").hostname or "").rstrip(".")
        if hosts and not any(fnmatchcase(name, pattern.strip().lower()) for pattern in hosts):
            return False
        # Only programs other than browsers send no origin.
        if origin is None:
            return True
        named = {urlsplit(each if "//" in each else f"//{each}").netloc.lower() for each in origins}
        return urlsplit(origin).netloc.lower() in {host.lower(), *named} - {""}
    except ValueError:
        return False


def draft_route(
    base_path: str = "", origins: Collection[str] = (), hosts: Collection[str] = ()
) -> WebSocketRoute:
    workers = {DRAFT: _Worker(most_waiting=8), BAND: _Worker(most_waiting=2)}

    async def reply(socket: WebSocket, request: DraftRequest) -> None:
        payload = await workers[request.allowance].answer(request)
        with suppress(WebSocketDisconnect, RuntimeError):  # the browser has left meanwhile
            await socket.send_bytes(payload)

    async def serve(socket: WebSocket) -> None:
        if not may_connect(socket.headers.get("origin"), socket.headers.get("host", ""), origins, hosts):
            await socket.close(_POLICY_VIOLATION)
            return
        await socket.accept()
        under_way: dict[asyncio.Task[None], DraftRequest] = {}
        with suppress(WebSocketDisconnect):
            while (message := await socket.receive())["type"] == "websocket.receive":
                text = message.get("text") or ""
                if len(text or message.get("bytes") or b"") > MOST_CHARACTERS:
                    await socket.close(_TOO_BIG, f"A message has {MOST_CHARACTERS} characters at most.")
                    break
                try:
                    request = DraftRequest(text)
                except Refusal as reason:
                    await socket.send_bytes(refusal(0, str(reason)))
                    continue
                for earlier in under_way.values():
                    earlier.withdrawn |= earlier.allowance is BAND
                if len(under_way) >= _MOST_PER_CONNECTION:
                    await socket.send_bytes(refusal(request.number, "busy"))
                    continue
                task = asyncio.create_task(reply(socket, request))
                under_way[task] = request
                task.add_done_callback(under_way.pop)
        for request in under_way.values():
            request.withdrawn = True
        await asyncio.gather(*under_way)

    return WebSocketRoute("/".join(["", *filter(None, base_path.split("/")), PATH]), serve)
