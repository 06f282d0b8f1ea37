import streamlit as st

from optlab.core.errors import OptlabError
from optlab.problems.cec2010.data import DataMissing
from optlab.ui.benchmark.page import OPEN, BenchmarkPage
from optlab.ui.widgets.cec_data import offer_data
from optlab.ui.widgets.navigation import start_page
from optlab.ui.widgets.text import refuse

start_page()
page = BenchmarkPage()
source, plan = page.source(), None
with st.container(key="messages"):
    page.settings.show_notices()
    try:
        if source == OPEN:
            page.show_uploaded_results()
        elif plan := page.plan(source):
            page.offer_run(plan)
    except DataMissing:
        offer_data()
    except OptlabError as error:
        refuse(error)
    page.slot.show_refusal()

job = page.slot.latest()
page.show_link(job)
if job and source != OPEN:
    page.show_job(job, plan)
