import streamlit as st

from optlab.core.errors import OptlabError
from optlab.player.scene import Staging
from optlab.ui.explore.page import Explorer, scene_and_outcome
from optlab.ui.widgets.details import run_details
from optlab.ui.widgets.navigation import start_page
from optlab.ui.widgets.player import WINDOW_HEIGHT, show_player
from optlab.ui.widgets.text import plain, refuse

start_page()
explorer = Explorer()
settings = explorer.settings
messages = st.container(key="messages")
with messages:
    settings.show_notices()
    choice = explorer.choose()
    try:
        query = explorer.query(choice)
        settings.show_link(query)
        scene, outcome = scene_and_outcome(choice)
    except OptlabError as error:
        refuse(error)
        st.stop()

with st.container(key="lead"):
    st.markdown(plain(choice.note or choice.problem.info.title))
staging = Staging(height=WINDOW_HEIGHT, wheel_zoom=True)
view, opening = settings.values["view"], str(settings.values["opened"])
show_player(scene, "explore-player", staging, view, opening, live=explorer.live(choice))
run_details(choice.setup, choice.problem, outcome, query, choice.axes)
