import streamlit as st

from optlab.ui.lessons.page import Classroom
from optlab.ui.widgets.navigation import start_page

start_page()
classroom = Classroom()
classroom.settings.show_link(classroom.query())
with st.sidebar:
    classroom.show_menu()
with st.container():
    classroom.settings.show_notices()
with st.container(key="lesson"):
    classroom.show_lesson()
    classroom.offer_next()
