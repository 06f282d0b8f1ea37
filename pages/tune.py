from functools import partial

import streamlit as st

from optlab.core.errors import OptlabError
from optlab.studies.jobs.store import estimate_seconds
from optlab.ui.tune.page import Tuner, show_sweep
from optlab.ui.tune.sweep_form import MEASURE
from optlab.ui.widgets.details import share_link
from optlab.ui.widgets.jobs import duration
from optlab.ui.widgets.running import remembered
from optlab.ui.widgets.text import plain, refuse

tuner = Tuner()
settings, slot = tuner.settings, tuner.slot
with st.container(key="messages"):
    settings.show_notices()
    tuning, example = tuner.choose()
    try:
        sweep = tuning.sweep()
        plan = remembered(repr(sweep), sweep.plan)
        job = slot.of(plan, start=example is not None, shared=True)
        seconds = 0.0 if job else remembered(("estimate", repr(plan)), lambda: estimate_seconds(plan))
    except OptlabError as error:
        refuse(error)
        st.stop()
    slot.show_refusal()

with st.container(key="headline", horizontal=True, vertical_alignment="center"):
    size = f"{len(plan.methods)} cells × {plan.runs} seeds: {plan.total:,} runs"
    st.markdown(
        plain(example.note if example else f"{size}." if job else f"{size}, about {duration(seconds)}.")
    )
    if not job:
        slot.button("Run the sweep", plan)

with st.container(key="outcome"):
    fresh = tuner.recheck(sweep, job) if job and job.status.state == "finished" else None
query = tuning.query() | {MEASURE.name: tuner.measure} | slot.query(job) | tuner.recheck_slot.query(fresh)
settings.show_link(query)
draw = partial(show_sweep, tuning, sweep, tuner.measure, job)
if job:
    slot.follow(job, draw, "Sweeping")
else:
    draw()
if (share := st.expander("Share", key="share", on_change="rerun")).open:
    with share:
        share_link(query)
