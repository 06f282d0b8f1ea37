import streamlit as st

from optlab.ui.lessons.page import LessonsPage

page = LessonsPage()
page.settings.show_link(page.query())
with st.sidebar:
    page.show_menu()
with st.container():
    page.settings.show_notices()
with st.container(key="lesson"):
    page.show_lesson()
    page.offer_next()
