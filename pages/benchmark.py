import streamlit as st

from optlab.core.errors import OptlabError
from optlab.problems.cec2010.data import DataMissing
from optlab.ui.benchmark.page import OPEN, Bench
from optlab.ui.widgets.cec_data import offer_data
from optlab.ui.widgets.navigation import start_page
from optlab.ui.widgets.text import refuse

start_page()
bench = Bench()
source, plan = bench.source(), None
with st.container(key="messages"):
    bench.settings.show_notices()
    try:
        if source == OPEN:
            bench.show_uploaded_results()
        elif plan := bench.plan(source):
            bench.offer_run(plan)
    except DataMissing:
        offer_data()
    except OptlabError as error:
        refuse(error)
    bench.slot.show_refusal()

job = bench.slot.latest()
bench.show_link(job)
if job and source != OPEN:
    bench.show_job(job, plan)
