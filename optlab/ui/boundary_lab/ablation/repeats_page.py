"""Below part 3's panels: the same comparison over many seeds."""

import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

import streamlit as st

from optlab.setups import MethodSpec
from optlab.ui.boundary_lab.ablation.charts import trial_charts
from optlab.ui.boundary_lab.ablation.trials import Trial, checkpoints, conclusion, trial
from optlab.ui.boundary_lab.layout_page import LabPage
from optlab.ui.widgets.charts import show_chart
from optlab.ui.widgets.running import Pacer, remembered

#: No further seed is started once one comparison has had this much of the processor.
_MOST_SECONDS = 20
_FEWEST_SEEDS = 5


@dataclass
class _Tally:
    """The seeds done so far. Visitors who ask for one comparison share the work, and it outlives a rerun."""

    pairs: list[list[Trial]] = field(default_factory=list)
    seconds: float = 0.0
    lock: threading.Lock = field(default_factory=threading.Lock)

    def enough(self, seeds: int) -> bool:
        return len(self.pairs) >= seeds or self.seconds > _MOST_SECONDS


def show_many_seeds(
    page: LabPage, sides: Mapping[str, MethodSpec], name: str, budget: int, seeds: int
) -> str:
    """It gives the conclusion in short, if there is one."""
    with st.container():
        pairs = _run_seeds(page, list(sides.values()), budget, seeds)
    if len(pairs) < seeds:
        st.info(
            f"Only {len(pairs)} of {seeds} seeds fitted into the {_MOST_SECONDS} s that this page allows. "
            "Lower the budget, or run a study on the Benchmark page."
        )
    if len(pairs) < _FEWEST_SEEDS:
        return ""
    plain, helped = zip(*pairs, strict=True)
    headline, figures = conclusion(page.problem, plain, helped, name)
    st.markdown(f"#### Over {len(pairs)} seeds\n**{headline}** {figures}")
    charts = trial_charts(
        dict(zip(sides, (plain, helped), strict=True)), checkpoints(budget), page.problem.best_f
    )
    for place, (column, (title, figure)) in enumerate(
        zip([*st.columns(2), *st.columns(2)], charts.items(), strict=True)
    ):
        with column:
            st.markdown(f"**{title}**")
            show_chart(figure, title, key=f"lab-seeds-{place}")
    return f"**{headline}** {figures.partition('. ')[0]}. The charts are below."


def _run_seeds(page: LabPage, methods: list[MethodSpec], budget: int, seeds: int) -> list[list[Trial]]:
    key = repr(("seeds", page.spec, methods, budget))
    tally = remembered(key, _Tally)
    with Pacer(key, quick_seconds=0) as pacer:

        def progress() -> tuple[float, str]:
            return min(1, len(tally.pairs) / seeds), f"Running many seeds: {len(tally.pairs)} of {seeds} done"

        while not tally.enough(seeds):
            if not tally.lock.acquire(blocking=False):
                pacer.wait(*progress())
                time.sleep(0.05)
                continue
            try:
                seed, began = len(tally.pairs) + 1, pacer.seconds
                tally.pairs.append(
                    [
                        trial(page.problem, method, budget, seed, lambda: pacer.pause(*progress()))
                        for method in methods
                    ]
                )
                tally.seconds += pacer.seconds - began
            finally:
                tally.lock.release()
    return tally.pairs[:seeds]
