"""The editor of the Problems page."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import streamlit as st

from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.source import MOST_CONSTRAINTS
from optlab.core.problem import Problem
from optlab.player.assets import join_modules
from optlab.player.scene import Scene, Staging
from optlab.problems.fields import FIELDS
from optlab.problems.problem_file import write_problem
from optlab.problems.spec import OWN, Formulas, ProblemSpec
from optlab.result import Result, scene_of
from optlab.ui.problems.cards import fitting_link, sample_box, size_of
from optlab.ui.problems.editor_state import (
    LISTS,
    LONGEST_LINK,
    STARTERS,
    Draft,
    draft_of,
    left_out_of,
    linked_draft,
    pasted_draft,
    rows_of,
    too_large_for_pages,
    trial_run,
    uploaded_draft,
)
from optlab.ui.shared.links import LinkReader, problem_query, query_text
from optlab.ui.widgets import forms
from optlab.ui.widgets.details import share_link
from optlab.ui.widgets.navigation import PAGES, page_file
from optlab.ui.widgets.player import show_player
from optlab.ui.widgets.running import remembered, run_on_page
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain, refuse

_PAUSE = "400ms"
_TYPESET_LINES, _TYPESET_CHARACTERS = 12, 2000
_STAGING = Staging(height="calc(100vh - 215px)", start="end")
#: What pasting.js puts for a line break.
_BREAK = "⏎"
_ROWS = {
    "constraints": ("constraint", "Subject to", "add a constraint, such as x + y >= 1"),
    "bounds": ("bound", "Bounds", "such as 0 <= z <= 1, or z free"),
    "constants": ("constant", "Constants", "such as b = 4, or c = [3, 1, 4]"),
}
_SMALL_FIELDS = (
    (("Title", "title", "optional"), ("Whole numbers", "integers", "such as x, y")),
    (("Start at", "x0", "optional, such as 1, 2"), ("Tolerance of =", "tolerance", "automatic")),
)
_EXERCISE = "maximise 3x + 5y\nsubject to x + 2y <= 14\n3x + 2y <= b\nx, y >= 0\nwhere b = 19"
_LINES = [key for key in FIELDS if key not in LISTS]
_HOW_TO_TYPE = """
| Type | For |
|---|---|
| `x^2`, `x²`, `2x`, `xy`, `3(x + 1)` | powers and products |
| `sin(x)`, `exp(x)`, `ln(x)`, `sqrt(x)`, `abs(x)`, `min(x, y)`, `pi`, `e` | functions and constants |
| `max 3x + 5y` | maximising |
| `<=`, `>=`, `=`, `1 <= x + y <= 3` | constraints |
| `sum(x_i^2, i = 1..n)`, `prod(…)` | sums and products |
| `x_i <= x_(i+1) for i = 1..n-1` | a family of constraints |
| `-5 <= x <= 5`, `y >= 0`, `z free`, `x_i binary` | bounds, for every variable or for none |
| `b = 4`, `b = 4 in [0, 10]`, `c = [3, 1, 4]` | constants; a number is a slider in Explore |
"""


@dataclass(frozen=True)
class _Preview:
    formulas: Formulas
    problem: Problem
    scene: Scene
    outcome: str


class Editor:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._values = settings, settings.values

    def load(self, link: LinkReader) -> None:
        try:
            self._put(linked_draft(link))
        except OptlabError as error:
            self._values["refusal"] = f"The link's problem was not used. {error}"
        self._values["kept"] = forms.own_formulas()

    def _put(self, draft: Draft) -> None:
        self._values |= {key: getattr(draft, key) for key in _LINES}
        for key, (name, _, _) in _ROWS.items():
            self._values |= {f"{name} {i}": "" for i in range(MOST_CONSTRAINTS)}
            self._values |= {f"{name} {i}": line for i, line in enumerate(getattr(draft, key))}
            self._values[f"{name} rows"] = 0

    def _lines(self, name: str) -> tuple[str, ...]:
        lines = [self._values[f"{name} {i}"] for i in range(MOST_CONSTRAINTS)]
        while lines and not lines[-1]:
            lines.pop()
        return tuple(lines)

    @property
    def _draft(self) -> Draft:
        lists: dict[str, Any] = {key: self._lines(name) for key, (name, _, _) in _ROWS.items()}
        return Draft(**lists, **{key: self._values[key] for key in _LINES})

    def _take_paste(self, key: str) -> None:
        """Several lines in one field are a whole exercise, or else more rows."""
        text, before = self._values[key].replace(_BREAK, "\n"), self._values["before typing"]
        if "\n" not in text:
            return
        rows = next((rows for rows, (name, _, _) in _ROWS.items() if key.startswith(name)), None)
        try:
            if rows and not re.search(r"(?im)^\W*(?:min|max)(?:imi|\s)", text):
                lines = "\n".join(getattr(self._draft, rows)).replace(_BREAK, "\n")
                after = replace(self._draft, **{rows: rows_of(lines)})  # type: ignore[arg-type]
            else:
                after = self._pasted(text)
                if not rows and after == Draft(after.objective):
                    after = replace(before, objective=after.objective)
        except OptlabError as error:
            self._values |= {key: " ; ".join(text.splitlines()), "refusal": str(error)}
        else:
            self._put(after)
            self._values["replaced"] = before

    def _pasted(self, text: str) -> Draft:
        draft = pasted_draft(text)
        self._values["left out"] = left_out_of(text)
        return draft

    def _read_exercise(self) -> None:
        try:
            self._replace(self._pasted(st.session_state["exercise"]))
            st.session_state["pasting"] = False
        except OptlabError as error:
            self._settings.set("refusal", str(error))

    def _replace(self, draft: Draft) -> None:
        self._settings.set("replaced", self._draft)
        self._put(draft)

    def _catch_up(self) -> None:
        """A link to another page may have brought another typed problem."""
        typed = forms.own_formulas()
        if "objective" not in self._values:
            self._put(draft_of(typed) if typed else next(iter(STARTERS.values())))
        elif typed and typed != self._values.get("kept"):
            self._values["replaced"] = self._draft
            self._put(draft_of(typed))
        self._values["kept"] = typed

    def show(self) -> None:
        self._catch_up()
        left, right = st.columns([1, 2], gap="medium")
        with left:
            self._sources()
            self._fields()
        self._values["before typing"] = self._draft
        query = self._draft.query()
        fits = len(query_text(query)) <= LONGEST_LINK
        self._settings.show_link(query if fits else {"problem": OWN})
        with right:
            actions = st.container(
                key="own-actions", horizontal=True, vertical_alignment="center", gap="small"
            )
            sound = self._preview()
        with actions:
            self._actions(sound, fits)

    def _sources(self) -> None:
        with st.container(horizontal=True, gap="xxsmall"):
            with st.popover("Examples"):
                for title, draft in STARTERS.items():
                    st.button(title, type="tertiary", on_click=self._replace, args=(draft,))
            with (
                st.popover("Paste", key="pasting", on_change="rerun"),
                st.form("exercise form", border=False),
            ):
                st.text_area(
                    "A whole exercise, as text or LaTeX",
                    key="exercise",
                    placeholder=_EXERCISE,
                    height=190,
                    width=420,
                )
                st.form_submit_button("Read it", on_click=self._read_exercise, type="primary")
            with st.popover("Open"):
                label = "A problem file (TOML), or an exercise as text"
                st.file_uploader(label, key="problem file", on_change=self._open_file, max_upload_size=1)
            st.popover("Help").markdown(_HOW_TO_TYPE)
            if replaced := self._values.get("replaced"):
                about = "Bring back what stood here before"
                st.button("Undo", on_click=self._replace, args=(replaced,), help=about, type="tertiary")
        if refusal := self._values.pop("refusal", None):
            refuse(OptlabError(refusal))
        for remark in self._values.pop("left out", ()):
            st.warning(plain(remark))

    def _open_file(self) -> None:
        if upload := st.session_state["problem file"]:
            try:
                self._replace(uploaded_draft(upload.getvalue(), upload.name))
            except OptlabError as error:
                self._settings.set("refusal", str(error))

    def _field(self, label: str, key: str, hint: str, shown: bool = True) -> None:
        visibility = "visible" if shown else "collapsed"
        options: dict[str, Any] = {"placeholder": hint, "label_visibility": visibility, "autocomplete": "off"}
        self._settings.widget(
            st.text_input, label, key, "", lambda: self._take_paste(key), live=_PAUSE, **options
        )

    def _rows(self, name: str, label: str, hint: str) -> None:
        # There is always an empty row, and none vanishes under the hand.
        wanted = min(len(self._lines(name)) + 1, MOST_CONSTRAINTS)
        rows = self._values[f"{name} rows"] = max(self._values[f"{name} rows"], wanted)
        for i in range(rows):
            self._field(f"{label}, line {i + 1}" if i else label, f"{name} {i}", hint, shown=not i)

    def _fields(self) -> None:
        with st.container(key="blackboard", gap="xxsmall"):
            self._field("Minimise (or begin with max)", "objective", "x^2 + y^2")
            for name, label, hint in _ROWS.values():
                with st.container(gap="xxsmall"):
                    self._rows(name, label, hint)
            st.components.v2.component("optlab_pasting", js=join_modules("live/pasting.js"))(
                key="keep lines", height=0
            )
        for pair in _SMALL_FIELDS:
            for column, field in zip(st.columns([3, 2], gap="xsmall", wrap=False), pair, strict=True):
                with column:
                    self._field(*field)

    def _preview(self) -> _Preview | None:
        """Show the draft, or its mistake above the last picture that worked."""
        words, draft, sound = st.container(key="typeset"), self._draft, None
        with words:
            try:
                sound = self._values["preview"] = remembered(("draft", draft), lambda: _try_out(draft))
            except OptlabError as error:
                refuse(error)
            else:
                forms.keep_own_formulas(sound.formulas)
                self._values["kept"] = sound.formulas
                _typeset(sound.problem)
                st.markdown(plain(sound.outcome))
                for doubt in sound.formulas.parts.doubts[:3]:
                    st.warning(plain(doubt))
        if shown := self._values.get("preview"):
            show_player(shown.scene, "editor-player", _STAGING)
        return sound

    def _actions(self, sound: _Preview | None, fits: bool) -> None:
        if not sound:
            if formulas := too_large_for_pages(self._draft):
                _save_button(formulas)
            else:
                st.caption("Mend the mistake to use or save the problem.")
            return
        _page_links(sound.formulas, sound.problem)
        _save_button(sound.formulas)
        share = st.popover("Share", icon=":material/qr_code:", key="share", on_change="rerun")
        if not fits:
            st.warning("These formulas are too long for a link, so a reload would lose them. Save the file.")
        elif share.open:
            with share:
                share_link(self._draft.query())


def _save_button(formulas: Formulas) -> None:
    name = re.sub(r"\W+", "-", formulas.title.lower()).strip("-")[:60] or "my-problem"
    text, icon = write_problem(formulas), ":material/download:"
    st.download_button("Save the file", text, f"{name}.toml", on_click="ignore", icon=icon)


def _try_out(draft: Draft) -> _Preview:
    formulas, problem = draft.read()
    result = run_on_page(trial_run(formulas), problem)
    sampled = problem.constrained and not problem.open
    facts = size_of(problem) + (f"; {sample_box(problem)}." if sampled else ".")
    if sliders := ", ".join(formulas.sliders):
        facts += f" Explore has a slider for {sliders}."
    return _Preview(formulas, problem, scene_of([result]), f"{facts} {_found(result)}{_beyond(result)}")


def _beyond(result: Result) -> str:
    low, high = result.problem.bounds.T
    if result.unbounded or ((low <= result.x) & (result.x <= high)).all():
        return ""
    return " That is outside the picture; give bounds, or a start near it."


def _found(result: Result) -> str:
    """With many variables, only those that are not 0."""
    problem = result.problem
    pairs = [(name, x) for name, x in zip(problem.variables, result.x, strict=True) if x or problem.dim <= 6]
    point = ", ".join(f"{name} = {x + 0:.5g}" for name, x in pairs[:8]) or "0"
    point += ", …" if len(pairs) > 8 else ", and 0 for the rest" * (0 < len(pairs) < problem.dim)
    if result.unbounded:
        moves = "grows" if problem.info.negated else "falls"
        return f"There is no optimum: f {moves} without limit. Is a bound or a constraint missing?"
    if not result.feasible:
        return f"A short run found no feasible point with a finite value; it came nearest at {point}."
    if problem.info.negated:
        return f"Largest value found in a short run: {result.value:.6g} at {point}."
    return f"Best found in a short run: f = {result.value:.6g} at {point}."


def _typeset(problem: Problem) -> None:
    lines = problem.info.formula
    shown = [line for line in lines[:_TYPESET_LINES] if len(line) <= _TYPESET_CHARACTERS]
    with st.container(horizontal=True, gap="medium", vertical_alignment="center", key="formulas"):
        for line in shown:
            st.latex(line, width="content")
        if len(shown) < len(lines):
            st.caption(f"{len(lines) - len(shown)} more not typeset", width="content")


def _page_links(formulas: Formulas, problem: Problem) -> None:
    spec = ProblemSpec(OWN, formulas=formulas)
    queries = {"explore": fitting_link(spec, problem)}
    if problem.constrained and problem.dim == 2:
        queries["boundary"] = problem_query(spec)
    queries |= dict.fromkeys(("compare", "tune", "benchmark"), problem_query(spec))
    with st.container(
        horizontal=True, gap="xsmall", vertical_alignment="center", key="own-links", width="content"
    ):
        st.markdown("Open in", width="content")
        for stem, query in queries.items():
            if Path(page_file(stem)).is_file():
                st.page_link(page_file(stem), label=PAGES[stem], query_params=query)
