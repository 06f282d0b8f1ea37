"""A folder for each page. In those, only the *page.py files import Streamlit."""
