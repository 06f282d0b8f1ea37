"""Showing text that may have come from a user."""

import re

import streamlit as st


def plain(text: object) -> str:
    """Escaped, so that Streamlit's Markdown shows it as it is."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))
    # Streamlit finds addresses, emoji codes and arrows even in escaped text; a word joiner hides them.
    return re.sub(r"(\\[:@<>~-]|www)(?=\S)", "\\1\u2060", escaped) if _ACTIVE.search(str(text)) else escaped


_ACTIVE = re.compile(r"://|www\.|\w@\w|:[\w/+-]+[:\[]|->|<-|--|[<>~]=")


def refuse(error: Exception) -> None:
    st.error(plain(error), icon=":material/error:")


def in_group(title: str, group: str) -> str:
    """A list's entry. The style sheet widens the tab, so that a closed list shows the title alone."""
    return f"{title}\t\u2002· {group}"
