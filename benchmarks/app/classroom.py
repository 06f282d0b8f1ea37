"""Thirty students on one server of this script's own, on loopback: answer times, memory and privacy."""

import argparse
import asyncio
import random
import tempfile
import time
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.sections import markdown_table
from optlab.player.packing import unpack
from optlab.ui.shared.examples import examples
from tests.browser.driving import served

_LONGEST_ANSWER = 60
#: More work than the lesson has time for.
_BENCHMARK = "suite=cec2006&runs=100&budget=100000&a.algorithm=de&b.algorithm=mbso&c.algorithm=ipaes"


@dataclass
class Answer:
    """What one run of a page's script sent."""

    sliders: list[Any] = field(default_factory=list)
    buttons: dict[str, str] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    scene: bytes = b""
    progress: str = ""
    #: What the page asks the browser to rerun by itself, and how often.
    poll: tuple[str, float] = ("", 1.0)


class Student:
    """Speaks Streamlit's protocol as a browser does, without drawing."""

    def __init__(self, socket: ClientConnection, page: str, query: str) -> None:
        self._socket, self._page, self.query = socket, page, query

    async def ask(self, fragment: str = "", **widget: Any) -> Answer:
        request = BackMsg()
        request.rerun_script.query_string, request.rerun_script.page_name = self.query, self._page
        request.rerun_script.fragment_id, request.rerun_script.is_auto_rerun = fragment, bool(fragment)
        if widget:
            request.rerun_script.widget_states.widgets.add(**widget)
        await self._socket.send(request.SerializeToString())
        answer = Answer()
        async with asyncio.timeout(_LONGEST_ANSWER):
            while True:
                message = ForwardMsg.FromString(await self._socket.recv())
                if message.HasField("page_info_changed"):
                    self.query = message.page_info_changed.query_string
                elif message.HasField("auto_rerun"):
                    answer.poll = message.auto_rerun.fragment_id, message.auto_rerun.interval
                elif message.HasField("delta"):
                    _note(message.delta.new_element, answer)
                elif (
                    message.HasField("script_finished")
                    and message.script_finished != message.FINISHED_EARLY_FOR_RERUN
                ):
                    return answer


def _note(element: Any, answer: Answer) -> None:
    kind = element.WhichOneof("type")
    if kind == "slider" and not element.slider.options:
        answer.sliders.append(element.slider)
    elif kind == "button":
        answer.buttons[element.button.label] = element.button.id
    elif kind == "bidi_component":
        answer.scene = element.bidi_component.bytes
    elif kind == "progress":
        answer.progress = element.progress.text
    elif kind == "exception":
        answer.errors.append(element.exception.message)
    elif kind == "alert" and element.alert.format == element.alert.ERROR:
        answer.errors.append(element.alert.body)


@dataclass
class Lesson:
    address: str
    end: float
    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    megabytes: list[tuple[float, float]] = field(default_factory=list)
    benchmark: str = ""

    def join(self) -> connect:
        stream = f"{self.address.replace('http', 'ws')}/_stcore/stream"
        return connect(stream, subprotocols=["streamlit"], max_size=None, proxy=None, compression=None)

    async def explore(self, number: int, link: str) -> None:
        """Each student has a seed of their own, so that nobody is served from another's cached run."""
        rng, own = random.Random(number), dict(parse_qsl(link)) | {"seed": str(1000 + number)}
        await asyncio.sleep(rng.uniform(0, 8))
        async with self.join() as socket:
            student = Student(socket, "", urlencode(own))
            slider = (await student.ask()).sliders[0]
            usual = slider.value[0] if slider.value else slider.default[0]
            while await asyncio.sleep(rng.uniform(2, 8), time.monotonic() < self.end):
                steps = round(usual * rng.uniform(0.6, 1.4) / slider.step)
                value = min(slider.max, max(slider.min, steps * slider.step))
                started = time.perf_counter()
                answer = await student.ask(id=slider.id, double_array_value={"data": [value]})
                self.seconds.append(time.perf_counter() - started)
                self.errors += answer.errors
                shown = dict(parse_qsl(student.query))
                mine = all(shown[key] == own[key] for key in ("problem", "algorithm", "seed"))
                if not (
                    mine and answer.scene and unpack(answer.scene)["plane"]["id"].startswith(own["problem"])
                ):
                    self.errors.append(f"Student {number} did not get their own run.")

    async def run_benchmark(self) -> None:
        """Keeps a job running for the whole lesson, and polls it as the page does."""
        async with self.join() as socket:
            student = Student(socket, "benchmark", _BENCHMARK)
            fragment, interval = (
                await student.ask(id=(await student.ask()).buttons["Run"], trigger_value=True)
            ).poll
            while await asyncio.sleep(interval, time.monotonic() < self.end):
                answer = await student.ask(fragment)
                self.errors += answer.errors
                self.benchmark = answer.progress or "ended early"
                if not answer.progress:
                    return

    async def watch_memory(self, server: psutil.Process) -> None:
        while await asyncio.sleep(2, time.monotonic() < self.end):
            workers = sum(child.memory_info().rss for child in server.children(recursive=True))
            self.megabytes.append((server.memory_info().rss / 1e6, workers / 1e6))


async def hold(lesson: Lesson, server: psutil.Process, students: int) -> None:
    # The engineering examples are slow by design, and Nelder-Mead has no linear slider to move.
    usual = [example for example in examples().values() if example.group != "Engineering"]
    links = [example.link for example in usual if "algorithm=nelder-mead" not in example.link]
    chosen = [links[number * len(links) // students] for number in range(students)]
    explorers = [lesson.explore(number, link) for number, link in enumerate(chosen)]
    await asyncio.gather(*explorers, lesson.run_benchmark(), lesson.watch_memory(server))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--students", type=int, default=30)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as jobs, served(env={"OPTLAB_JOBS": jobs}) as (address, server):
        lesson = Lesson(address, time.monotonic() + 60 * arguments.minutes)
        asyncio.run(hold(lesson, psutil.Process(server.pid), arguments.students))
    own, workers = np.transpose(lesson.megabytes)
    rows = {
        "slider changes": f"{len(lesson.seconds):,}",
        "errors, or answers that were not the student's own": str(len(lesson.errors)),
        "answer in ms: median, 95%, longest": ", ".join(
            f"{1000 * s:.0f}" for s in np.percentile(lesson.seconds, [50, 95, 100])
        ),
        "server's MB in each fifth of the lesson": ", ".join(
            f"{part.max():.0f}" for part in np.array_split(own, 5)
        ),
        "the benchmark's processes, most MB": f"{workers.max():.0f}",
        "the benchmark at the end": lesson.benchmark,
    }
    print(markdown_table([("Figure", "Measured"), *rows.items()]), *set(lesson.errors), sep="\n")


if __name__ == "__main__":
    main()
