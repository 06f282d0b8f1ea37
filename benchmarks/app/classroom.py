"""A class that drags and a lecture hall, on a server of this script's own on loopback."""

import argparse
import asyncio
import json
import random
import tempfile
import time
from collections import Counter
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed

from benchmarks.app.report import publish
from optlab.player.packing import unpack
from optlab.ui.live.route import PATH
from optlab.ui.shared.examples import examples
from tests.browser.driving import served

_LONGEST_ANSWER = 60
#: As in assets/live/drafting.js: a draft for each frame at most, and a pause after a refusal.
_FRAME, _BUSY_PAUSE, _RESTING_TIME = 1 / 60, 0.25, 0.9


@dataclass
class Lesson:
    address: str
    end: float
    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    drafts: Counter[str] = field(default_factory=Counter)
    dragging_seconds: float = 0.0
    megabytes: float = 0.0

    def join(self, path: str, **options: Any) -> connect:
        address = f"{self.address.replace('http', 'ws')}/{path}"
        return connect(
            address, max_size=None, proxy=None, open_timeout=_LONGEST_ANSWER, ping_interval=None, **options
        )

    async def lasts(self, pause: float) -> bool:
        await asyncio.sleep(min(pause, self.end - time.monotonic()))
        return time.monotonic() < self.end


class Student:
    """Speaks to Streamlit and to the draft route as a browser does, without drawing."""

    def __init__(self, lesson: Lesson, page: ClientConnection, drafts: ClientConnection, seed: int) -> None:
        self.lesson, self.rng = lesson, random.Random(seed)
        self._page, self._drafts = page, drafts
        self._query = ""
        self._scene: dict[str, Any] = {}
        self._sliders: dict[str, dict[str, Any]] = {}
        self._cached: set[str] = set()
        self._count = 0
        self._answers: dict[int, asyncio.Future[dict[str, Any]]] = {}

    async def open(self, query: str) -> None:
        self._query, self._sliders = query, {}
        await self._rerun()
        self._usual = dict(self._sliders)

    async def _rerun(self, **widget: Any) -> None:
        request = BackMsg()
        request.rerun_script.query_string = self._query
        request.rerun_script.cached_message_hashes.extend(self._cached)
        if widget:
            request.rerun_script.widget_states.widgets.add(**widget)
        await self._page.send(request.SerializeToString())
        async with asyncio.timeout(_LONGEST_ANSWER):
            while not self._note(ForwardMsg.FromString(await self._page.recv(decode=False))):
                pass

    def _note(self, message: Any) -> bool:
        """Whether the script has finished."""
        element, component = message.delta.new_element, message.delta.new_element.bidi_component
        if message.metadata.cacheable and not component.bytes:
            self._cached.add(message.hash)
        if message.HasField("page_info_changed"):
            self._query = message.page_info_changed.query_string
        elif component.component_name == "optlab_slider":
            self._sliders[component.id] = json.loads(component.bytes)
        elif component.bytes:
            self._scene = unpack(component.bytes)
        elif element.HasField("exception") or element.alert.format == element.alert.ERROR:
            self.lesson.errors.append(element.exception.message or element.alert.body)
        return message.HasField("script_finished") and not message.script_finished

    async def listen(self) -> None:
        async for answer in self._drafts:
            assert isinstance(answer, bytes)
            self._answers.pop(int.from_bytes(answer[:4], "little")).set_result(unpack(answer[4:]))

    async def _ask(self, kind: str, **message: Any) -> Awaitable[dict[str, Any]]:
        self._count += 1
        live, answer = self._scene["live"], asyncio.get_running_loop().create_future()
        self._answers[self._count] = answer
        await self._drafts.send(
            json.dumps({"n": self._count, "function": live[kind], "link": live["link"], **message})
        )
        return answer

    def pick_slider(self) -> str:
        return self.rng.choice(list(self._usual))

    def _change(self, widget: str) -> dict[str, str]:
        """To within two fifths of the example's value, or two steps, either way."""
        slider = self._usual[widget]
        if stops := slider.get("stops"):
            place = stops.index(slider["value"])
            value = self.rng.choice(stops[max(0, place - 2) : place + 3])
        else:
            reach = max(2, round(0.4 * abs(slider["value"]) / slider["step"]))
            moved = slider["value"] + self.rng.randint(-reach, reach) * slider["step"]
            value = round(min(slider["high"], max(slider["low"], moved)), 10)
        return {slider["key"]: str(value)}

    async def drag(self, widget: str, seconds: float) -> None:
        began = time.monotonic()
        upto = self.rng.randrange(int(dict(parse_qsl(self._query))["budget"]))
        ground = self._scene["ground"]
        while (asked := time.monotonic()) < began + seconds:
            answer = await self._ask("draft", set=self._change(widget), upto=upto, ground=ground)
            left = began + seconds - asked
            if not (await asyncio.wait([asyncio.ensure_future(answer)], timeout=left))[0]:
                break
            draft = await answer
            ground = draft.get("ground", ground)
            self.lesson.drafts[draft.get("refused", "drawn")] += 1
            await asyncio.sleep(_BUSY_PAUSE if "refused" in draft else asked + _FRAME - time.monotonic())
        self.lesson.dragging_seconds += seconds

    async def release(self, widget: str) -> None:
        changes, before, number = self._change(widget), dict(parse_qsl(self._query)), time.time_ns() // 10**6
        began = time.perf_counter()
        await self._rerun(id=widget, json_value=json.dumps({"release": {"n": number, "changes": changes}}))
        self.lesson.seconds.append(time.perf_counter() - began)
        shown = dict(parse_qsl(self._scene["live"]["link"]))
        own = all(shown[key] == before[key] for key in ("problem", "algorithm", "seed"))
        ((key, text),) = changes.items()
        if not (own and float(shown[key.removeprefix(f"{shown['algorithm']}.")]) == float(text)):
            self.lesson.errors.append(f"{changes} on {before} gave {shown}")

    async def rest(self, seconds: float) -> bool:
        """Whether the lesson goes on afterwards. A resting hand asks for the band of other seeds."""
        if await self.lesson.lasts(_RESTING_TIME) and self._scene["live"]["band"]:
            await self._ask("band")
        return await self.lesson.lasts(seconds - _RESTING_TIME)


async def in_a_class(student: Student) -> None:
    while await student.rest(student.rng.uniform(6, 10)):
        widget = student.pick_slider()
        await student.drag(widget, 2)
        await student.release(widget)


async def in_a_hall(student: Student) -> None:
    while await student.rest(student.rng.uniform(2, 8)):
        await student.release(student.pick_slider())


ROOMS = {"class": (30, in_a_class), "hall": (100, in_a_hall)}


async def attend(lesson: Lesson, number: int, link: str, work: Callable[[Student], Awaitable[None]]) -> None:
    """Each has a seed of their own, so that nobody is served from another's run."""
    await asyncio.sleep(random.Random(-number).uniform(0, 10))
    stream = lesson.join("_stcore/stream", subprotocols=["streamlit"])
    async with stream as page, lesson.join(PATH) as drafts:
        student = Student(lesson, page, drafts, number)
        listening = asyncio.create_task(student.listen())
        try:
            await student.open(urlencode(dict(parse_qsl(link)) | {"seed": 1000 + number}))
            await work(student)
        except (TimeoutError, ConnectionClosed) as error:
            lesson.errors.append(f"{error!r} on {link}")
        listening.cancel()


async def hold(room: str, address: str, server: psutil.Process, seconds: float) -> dict[str, str]:
    (size, work), links = ROOMS[room], [example.link for example in examples().values()]
    lesson = Lesson(address, time.monotonic() + seconds)

    async def watch_memory() -> None:
        while await lesson.lasts(1):
            used = sum(each.memory_info().rss for each in [server, *server.children(recursive=True)])
            lesson.megabytes = max(lesson.megabytes, used / 1e6)

    # Spread evenly from the first example to the last.
    chosen = np.linspace(0, len(links) - 1, size).round().astype(int)
    await asyncio.gather(watch_memory(), *(attend(lesson, k, links[at], work) for k, at in enumerate(chosen)))
    print(*set(lesson.errors), sep="\n")
    milliseconds = 1000 * np.percentile(lesson.seconds, [50, 95, 100])
    refused = lesson.drafts.total() - lesson.drafts["drawn"]
    return {
        "Clients": str(size),
        "Releases": f"{len(lesson.seconds):,}",
        "Errors": str(len(lesson.errors)),
        "Answer, ms: median, 95%, longest": ", ".join(f"{ms:,.0f}" for ms in milliseconds),
        "Drafts a second for each hand": f"{lesson.drafts['drawn'] / lesson.dragging_seconds:.1f}, "
        f"with {refused / lesson.drafts.total():.0%} refused"
        if lesson.drafts
        else "–",
        "Most MB, all processes": f"{lesson.megabytes:.0f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("room", choices=ROOMS)
    parser.add_argument("--seconds", type=float, default=90)
    parser.add_argument("--write", action="store_true", help="put the table into the docs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as jobs, served(env={"OPTLAB_JOBS": jobs}) as (address, server):
        process = psutil.Process(server.pid)
        figures = asyncio.run(hold(arguments.room, address, process, arguments.seconds))
        for each in [process, *process.children(recursive=True)]:
            print(f"Process {each.pid} used {sum(each.cpu_times()[:2]):.1f} s of processor time.")
    publish(arguments.room, [list(figures), list(figures.values())], arguments.write)


if __name__ == "__main__":
    main()
