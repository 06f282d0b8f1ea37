import streamlit as st

from optlab.core.errors import OptlabError
from optlab.player.scene import Staging
from optlab.ui.compare.comparison import REPEATS
from optlab.ui.compare.page import ComparePage, draft, repeats_verdict, show_repeats
from optlab.ui.live.handles import shape_handles
from optlab.ui.widgets.details import share_link, show_formula
from optlab.ui.widgets.player import Live, show_player
from optlab.ui.widgets.running import outcome_on_page
from optlab.ui.widgets.text import plain, refuse

page = ComparePage()
settings, slot = page.settings, page.slot
with st.container(key="messages"):
    settings.show_notices()
    comparison, problem, example = page.choose()
    try:
        plan = comparison.plan()
        job = slot.of(plan)
        query = page.query(comparison, job)
        settings.show_link(query)
        scene = None if page.shows_repeats(job) else outcome_on_page(comparison.runs, problem).scene
    except OptlabError as error:
        refuse(error)
        st.stop()
    slot.show_refusal()

with st.container(key="headline", horizontal=True, vertical_alignment="center"):
    if job and job.status.active:
        slot.follow(job, doing=f"Repeating the race over {REPEATS} seeds")
    elif job and not scene:
        st.markdown(f"#### {plain(repeats_verdict(job))}", anchors=False)
    else:
        usual = "Every panel has spent the same number of evaluations. One race can be luck."
        with st.container(key="lead"):
            show_formula(problem)
            st.markdown(plain(example.note if example else usual))
    if not job:
        slot.button(
            f"Repeat over {REPEATS} seeds", plan, shared=example is not None, then=page.turn_to_repeats
        )
    elif job.status.done and not job.status.active:
        page.offer_switch(job)

with st.container(key="stopped"):
    if job and not job.status.active:
        slot.follow(job)
if scene:
    staging = Staging(height="calc(100vh - 146px)", wheel_zoom=True)
    view, opening = settings.values["view"], str(settings.values["opened"])
    live = Live(settings, draft, shape_handles(comparison.problem, problem, problem.info.axes))
    show_player(scene, "compare-player", staging, view, opening, live=live)
elif job:
    show_repeats(job, problem)
if (share := st.expander("Share", key="share", on_change="rerun")).open:
    with share:
        share_link(query)
