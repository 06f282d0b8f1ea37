import streamlit as st

from optlab.core.errors import OptlabError
from optlab.player.scene import Staging
from optlab.ui.explore.page import ExplorePage
from optlab.ui.widgets.details import run_details, show_formula
from optlab.ui.widgets.player import WINDOW_HEIGHT, show_player
from optlab.ui.widgets.running import outcome_on_page
from optlab.ui.widgets.text import plain, refuse

page = ExplorePage()
settings = page.settings
messages = st.container(key="messages")
with messages:
    settings.show_notices()
    choice = page.choose()
    try:
        query = page.query(choice)
        settings.show_link(query)
        outcome = outcome_on_page(choice.runs, choice.problem)
    except OptlabError as error:
        refuse(error)
        st.stop()

with st.container(key="lead"):
    has_formula = show_formula(choice.problem)
    st.markdown(plain(choice.note or choice.problem.info.title))
staging = Staging(
    height=f"calc({WINDOW_HEIGHT} - {2.2 * has_formula}rem)",
    start="still" if settings.values.pop("waits", False) else "play",
    wheel_zoom=True,
    # Whoever moves a constant wants to see the optimum travel through the box.
    follow=not (choice.setup.problem.formulas and choice.setup.problem.formulas.sliders),
)
view, opening = settings.values["view"], str(settings.values["opened"])
show_player(outcome.scene, "explore-player", staging, view, opening, live=page.live(choice))
run_details(choice.setup, outcome.results[0], query, choice.axes)
