"""What stands below the player: explanations, downloads, code and the link."""

import io
import os
from collections.abc import Mapping
from itertools import accumulate
from urllib.parse import urlsplit

import segno
import streamlit as st

from optlab.core.parameters import Part
from optlab.core.problem import Problem
from optlab.result import Result, result_page, summary_rows
from optlab.setups import Setup
from optlab.ui.shared.links import query_text
from optlab.ui.shared.network_address import SHARED_ADDRESS_VARIABLE
from optlab.ui.shared.python_snippet import python_code
from optlab.ui.widgets.text import plain

#: Of LaTeX, which is about as much as a projector's line holds.
_MOST_CHARACTERS = 260


def explain_parts(parts: list[Part]) -> None:
    for part in parts:
        st.markdown(f"**{part.title}.** {part.about}")
        if part.citation:
            st.caption(part.citation)


def show_formula(problem: Problem) -> bool:
    """The problem on one line, if it has a formula. What does not fit is under "The problem"."""
    lines = [line for line in problem.info.formula if r"\begin" not in line]
    ends = accumulate(len(line) + 8 for line in lines)
    shown = lines[: max(2, sum(end <= _MOST_CHARACTERS for end in ends))]
    if lines:
        dots = [r"\dots"] * (len(shown) < len(problem.info.formula))
        st.latex(r"\textstyle " + r"\qquad ".join(shown + dots))
    return bool(lines)


def explain_problem(problem: Problem) -> None:
    info = problem.info
    st.markdown(f"**{plain(info.title)}.** {info.about}")
    for line in info.formula:
        st.latex(line)
    if info.negated:
        st.markdown("The formula is **maximised**: the methods minimise its negative.")
    limits = dict.fromkeys(f"[{low:g}, {high:g}]" for low, high in problem.limits)
    each = ", ".join(
        f"{name} in [{a:g}, {b:g}]" for name, (a, b) in zip(problem.variables, problem.limits, strict=True)
    )
    facts = [f"Bounds: {each if len(limits) > 1 else f'every variable in {next(iter(limits))}'}."]
    if problem.integers.size:
        facts.append(f"Whole numbers: {', '.join(problem.variables[i] for i in problem.integers)}.")
    if problem.best_f is not None:
        facts.append(f"Best known f: {info.as_written(problem.best_f):.10g}.")
    st.markdown(plain(" ".join(facts)))
    if info.citation:
        st.caption(info.citation)


def share_link(query: Mapping[str, str]) -> None:
    """This page's link, to copy or to scan."""
    here = urlsplit(st.context.url or "http://localhost:8501/")
    private = here.hostname in ("localhost", "127.0.0.1", "::1")
    shared = os.environ.get(SHARED_ADDRESS_VARIABLE) if private else None
    link = f"{shared or f'{here.scheme}://{here.netloc}'}{here.path or '/'}?{query_text(query)}"
    picture, words = st.columns([2, 3])
    words.code(link, language=None, wrap_lines=True)
    if private and not shared:
        words.caption(
            "This address works on this machine only. For a class, start `optlab app --host 0.0.0.0`."
        )
    try:
        image = io.BytesIO()
        segno.make(link, error="l", micro=False).save(image, kind="png", scale=8, border=3)
        picture.image(image, width="stretch", caption="Scan to open this set-up")
    except segno.DataOverflowError:
        picture.caption("The link is too long for a QR code; copy it instead.")


def _downloads(setup: Setup, axes: tuple[int, int] | None) -> None:
    # The seed decides the run, so each file is made on demand and nothing large is kept meanwhile.
    def page() -> str:
        result = setup.run(trace=True)
        return result_page(result, axes)

    def members() -> str:
        trace = setup.run(trace=True).trace
        assert trace is not None
        return trace.to_frame().to_csv(index=False)

    def history() -> str:
        result = setup.run()
        as_written = result.problem.info.as_written
        rows = [
            f"{count},{as_written(f)!r},{violation!r},{violation == 0}"
            for count, f, violation in result.history
        ]
        return "\n".join(["evaluations,f,violation,feasible", *rows, ""])

    stem = f"{setup.problem.name}-{setup.method.algorithm}-seed{setup.seed}"
    with st.container(horizontal=True):
        for label, make, name, kind in [
            ("Offline player (HTML)", page, f"{stem}.html", "text/html"),
            ("Every member (CSV)", members, f"{stem}-members.csv", "text/csv"),
            ("Best so far (CSV)", history, f"{stem}-best.csv", "text/csv"),
        ]:
            st.download_button(label, make, name, kind, on_click="ignore", icon=":material/download:")
    st.caption("For slides, **Save** beside the picture gives the frame or the whole animation.")


def _show_answer(result: Result) -> None:
    rows = summary_rows(result, most_variables=None)
    lines = [f"**f = {plain(rows['f'])}** at {plain(rows['x'])}", ""]
    if result.feasible and result.problem.constrained and result.problem.n_objectives == 1:
        for state in (state for state in result.constraints if state.active):
            weight = "" if state.multiplier is None else f", with the multiplier {state.multiplier:.4g}"
            lines.append(f"- {plain(state.name)} is active{weight}.")
    st.markdown("\n".join(lines))
    st.caption(plain(result.message))


def run_details(setup: Setup, result: Result, query: Mapping[str, str], axes: tuple[int, int] | None) -> None:
    titles = ["How it works", "The problem", "Data and downloads", "As Python code", "Share"]
    how, what, data, code, share = st.tabs(titles, key="details", on_change="rerun")
    if how.open:
        method = setup.method.build()
        with how:
            explain_parts(
                [method.algorithm, *([method.handler] if setup.method.handler else []), *method.operators]
            )
    if what.open:
        with what:
            explain_problem(result.problem)
    if data.open:
        with data:
            _show_answer(result)
            _downloads(setup, axes)
    if code.open:
        code.code(python_code(setup), language="python")
    if share.open:
        with share:
            share_link(query)
