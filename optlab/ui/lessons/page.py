"""The Lessons page: predict, try, and then read why."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from uuid import uuid4

import streamlit as st

from optlab.core.errors import OptlabError, match_name
from optlab.core.parameters import Value
from optlab.core.problem import Problem
from optlab.player.scene import Scene, Staging
from optlab.problems.cec2010.data import DataMissing
from optlab.problems.spec import ProblemSpec
from optlab.ui.lessons.catalogue import lessons
from optlab.ui.lessons.parser import Explanation, Lesson, Question
from optlab.ui.lessons.pictures import with_pictures
from optlab.ui.lessons.player_block import Experiment
from optlab.ui.live.drafts import DraftRequest
from optlab.ui.live.handles import shape_handles
from optlab.ui.live.runs import shared_problem
from optlab.ui.shared.links import LinkReader, as_text, on_page
from optlab.ui.widgets.details import share_link
from optlab.ui.widgets.navigation import page_file
from optlab.ui.widgets.player import Live, show_player
from optlab.ui.widgets.running import outcome_on_page
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain, refuse

_HEIGHT = "min(calc(100vh - 150px), 680px)"
# Streamlit keeps the scroll position, and runs a script again only if its text is new.
_TO_THE_TOP = """<script>document.querySelector('[data-testid="stMain"]').scrollTo(0, 0) // {}</script>"""


class LessonsPage:
    """A slider's key holds its lesson and the number of its player; a link leaves out the lesson."""

    def __init__(self) -> None:
        self._lessons = lessons()
        self.settings = Settings("lessons")
        self._values = self.settings.values
        self.settings.follow_link(self._load)
        if self._values["lesson"] not in self._lessons:
            self._values["lesson"] = next(iter(self._lessons))
        self._id: str = self._values["lesson"]
        self._lesson = self._lessons[self._id]

    def _load(self, link: LinkReader) -> None:
        first = next(iter(self._lessons))
        lesson = link.take("lesson", lambda text: match_name("lesson", text, self._lessons), first)
        self._values["lesson"] = lesson
        for number, experiment in _experiments(self._lessons[lesson]).items():
            for slider in experiment.sliders:
                key = f"{number}.{slider.key}"
                self._values[f"{lesson} {key}"] = link.value(on_page(slider.parameter), slider.start, key)

    def query(self) -> dict[str, str]:
        query = {"lesson": self._id}
        for number, experiment in _experiments(self._lesson).items():
            for slider in experiment.sliders:
                value = self._values.get(f"{self._id} {number}.{slider.key}", slider.start)
                if value != slider.start:
                    query[f"{number}.{slider.key}"] = as_text(value)
        return query

    def show_menu(self) -> None:
        titles = {
            key: plain(f"{place}. {lesson.title}{' (faulty)' if lesson.fault else ''}")
            for place, (key, lesson) in enumerate(self._lessons.items(), 1)
        }
        with st.container(key="lesson-menu"):
            options: dict[str, Any] = {"options": list(titles), "format_func": titles.__getitem__}
            self.settings.widget(st.radio, "Lesson", "lesson", self._id, **options)
        share = st.popover("Share", icon=":material/qr_code:", key="share lesson", on_change="rerun")
        if share.open:
            with share:
                share_link(self.query())

    def show_lesson(self) -> None:
        st.title(plain(self._lesson.title), anchor=False)
        if self._lesson.fault:
            refuse(OptlabError(self._lesson.fault))
        lesson, faults = with_pictures(self._lesson)
        for fault in faults:
            st.warning(plain(fault), icon=":material/hide_image:")
        question, answer, number = None, None, 0
        for place, block in enumerate(lesson.blocks):
            if isinstance(block, Question):
                question, answer = block, self._ask(block, place)
            elif isinstance(block, Experiment):
                number += 1
                with st.container():
                    self._offer(block, number, waiting=question is not None and answer is None)
            elif isinstance(block, Explanation):
                with st.expander("Explanation", icon=":material/lightbulb:", key=f"why {self._id} {place}"):
                    if question:
                        _verdict(question, answer)
                    st.markdown(block.text)
                question = None
            else:
                st.markdown(block)

    def _ask(self, question: Question, place: int) -> int | None:
        key = f"{self._id} answer {place}"
        if (self._values.get(key) or 0) >= len(question.answers):
            del self._values[key]  # the teacher has removed that answer meanwhile
        with st.container(border=True, key=f"question-{place}"):
            options: dict[str, Any] = {
                "options": range(len(question.answers)),
                "format_func": question.answers.__getitem__,
            }
            return self.settings.widget(
                st.radio, f"**Predict.** {question.text}", key, None, index=None, **options
            )

    def _offer(self, experiment: Experiment, number: int, waiting: bool) -> None:
        name = f"{self._id} {number}"
        values = self._sliders(experiment, number)
        try:
            runs = experiment.runs(values)
            setups, problem = list(runs.setups), shared_problem(runs.spec)
            scene = outcome_on_page(runs, problem).scene
        except OptlabError as error:
            refuse(error)
            setups = list(experiment.starts) if isinstance(error, DataMissing) else []
        else:
            staging = Staging(_HEIGHT, start="still" if waiting else "play", follow=experiment.follow)
            # Before the prediction a draft would give the answer away.
            live = None if waiting else self._live(experiment, number, runs.spec, problem)
            show_player(
                scene, f"lesson-player-{number}", staging, experiment.view, f"{name} {waiting}", live=live
            )
        with st.container(horizontal=True, key=f"lesson-links-{number}"):
            for title, setup in zip(experiment.titles, setups, strict=False):
                label = f"Open “{plain(title)}” in Explore" if setups[1:] else "Open in Explore"
                st.page_link(page_file("explore"), label=label, query_params=experiment.explore_query(setup))

    def _live(self, experiment: Experiment, number: int, spec: ProblemSpec, problem: Problem) -> Live:
        prefix, offered = f"{number}.", [slider.key for slider in experiment.sliders]
        handles = [
            replace(handle, prefix=prefix, movable=offered)
            for handle in shape_handles(spec, problem, experiment.axes)
        ]
        link = {"player": str(number)}
        return Live(self.settings, draft, handles, link=link, prefix=prefix, scope=f"{self._id} ")

    def _sliders(self, experiment: Experiment, number: int) -> Mapping[str, Value]:
        name = f"{self._id} {number}"
        starts = {f"{name}.{slider.key}": slider.start for slider in experiment.sliders}
        if not starts:
            return {}

        def reset() -> None:
            for key, start in starts.items():
                self.settings.set(key, start)

        values = {}
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            for key, slider in zip(starts, experiment.sliders, strict=True):
                with st.container(width=260):
                    values[slider.key] = self.settings.parameter(
                        slider.parameter, key, slider.start, f"{number}.{slider.key}"
                    )
            unmoved = list(values.values()) == list(starts.values())
            st.button("Reset", key=f"reset {name}", on_click=reset, disabled=unmoved)
        return values

    def offer_next(self) -> None:
        ids = list(self._lessons)
        for following in ids[ids.index(self._id) + 1 :][:1]:
            label = f"Next: {plain(self._lessons[following].title)}"
            st.button(label, type="primary", on_click=self.settings.set, args=("lesson", following))
        if self._values.get("on screen", self._id) != self._id:
            st.html(_TO_THE_TOP.format(uuid4()), unsafe_allow_javascript=True)
        self._values["on screen"] = self._id


def _experiments(lesson: Lesson) -> dict[int, Experiment]:
    return dict(enumerate((block for block in lesson.blocks if isinstance(block, Experiment)), 1))


def draft(link: LinkReader, request: DraftRequest) -> Scene:
    """The player that the link's `player` numbers."""
    known = lessons()
    experiments = _experiments(known[match_name("lesson", link.take("lesson", str, ""), known)])
    values = {
        number: {
            slider.key: link.value(on_page(slider.parameter), slider.start, f"{number}.{slider.key}")
            for slider in each.sliders
        }
        for number, each in experiments.items()
    }
    number = int(match_name("player", link.take("player", str, ""), [str(each) for each in experiments]))
    link.check()
    return request.scene(experiments[number].runs(values[number]))


def _verdict(question: Question, answer: int | None) -> None:
    right = " Or: ".join(question.answers[place] for place in question.right)
    if answer in question.right:
        st.success(f"You predicted it: {right}", icon=":material/check:")
    elif right:
        chosen = "" if answer is None else f"You predicted: {question.answers[answer]}  \n"
        st.info(f"{chosen}The answer: {right}")
