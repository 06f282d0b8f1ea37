import streamlit as st

from optlab.core.errors import OptlabError
from optlab.problems.cec2010.data import DataMissing
from optlab.ui.benchmark.page import OPEN, SOURCES, BenchmarkPage
from optlab.ui.widgets.cec_data import offer_data
from optlab.ui.widgets.text import refuse

page = BenchmarkPage()
source, plan = page.source(), None
with st.container(key="messages"):
    page.settings.show_notices()
    try:
        if source == OPEN:
            page.show_uploaded_results()
        elif source != SOURCES and (plan := page.plan(source)):
            page.offer_run(plan)
    except DataMissing:
        offer_data()
    except OptlabError as error:
        refuse(error)
    page.slot.show_refusal()

if source == SOURCES:
    page.show_sources()
else:
    job = page.slot.latest()
    page.show_link(job)
    if job and source != OPEN:
        page.show_job(job, plan)
