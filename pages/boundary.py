import streamlit as st

from optlab.core.errors import OptlabError
from optlab.ui.boundary_lab.page import PARTS, lab_settings, lay_out
from optlab.ui.widgets.details import explain_problem, share_link
from optlab.ui.widgets.text import refuse

settings = lab_settings()
with st.container(key="messages"):
    settings.show_notices()
try:
    page = lay_out(settings)
    with st.container(key=f"lab-part-{page.part}"):
        PARTS[page.part].show(page)
except OptlabError as error:
    refuse(error)
    st.stop()

# Closed until asked for, since all that is open is drawn again after each click.
what, share = (
    st.expander(title, key=f"lab {title}", on_change="rerun") for title in ("The problem", "Share")
)
if what.open:
    with what:
        explain_problem(page.problem)
if share.open:
    with share:
        share_link(settings.values["link"])
