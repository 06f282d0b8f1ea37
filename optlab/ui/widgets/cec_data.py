"""Obtaining the CEC 2010 constants from a page."""

import streamlit as st

from optlab.core.errors import OptlabError
from optlab.problems.cec2010 import data
from optlab.ui.widgets.text import refuse


def offer_data() -> None:
    st.subheader("This problem needs the CEC 2010 constants")
    st.markdown(
        "They are not shipped with optlab. Download them once with the button or, without a network, fetch "
        f"[the organisers' archive]({data.URL}) elsewhere and upload it. Most problems also exist with "
        "2 variables, which need nothing."
    )
    wanted = st.button("Download them now", type="primary")
    upload = st.file_uploader("Or give the organisers' archive, or cec2010.json, by hand")
    try:
        if wanted:
            with st.spinner("Downloading and checking the archive"):
                data.download()
        elif upload:
            data.store(upload.getvalue(), upload.name)
        else:
            return
    except OptlabError as error:
        refuse(error)
    else:
        st.rerun()
