"""The gallery of the Problems page."""

import base64
from collections.abc import Sequence
from itertools import groupby

import streamlit as st

from optlab.core.errors import match_name
from optlab.problems.catalogue import PROBLEMS, Entry
from optlab.ui.problems.cards import Card, card_of, search
from optlab.ui.problems.thumbnails import DARK, LIGHT
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.details import explain_problem
from optlab.ui.widgets.navigation import page_file
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import plain

_ALL = "All"
_IN_A_ROW = 4
_LONGEST_SEARCH = 100


def _families() -> list[str]:
    return [_ALL, *dict.fromkeys(entry.family for entry in PROBLEMS)]


def load_gallery(settings: Settings, link: LinkReader, wanted: str) -> None:
    settings.values["family"] = link.take(
        "family", lambda text: match_name("family", text, _families()), _ALL
    )
    settings.values["search"] = link.take("search", str, wanted)[:_LONGEST_SEARCH]


def show_gallery(settings: Settings) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text = settings.widget(
            st.text_input,
            "Search",
            "search",
            "",
            then=lambda: settings.set("family", _ALL),
            type="search",
            live=True,
            max_chars=_LONGEST_SEARCH,
            placeholder="Search: g06, valley, equality …",
            label_visibility="collapsed",
            width=300,
        )
        family = settings.widget(
            st.pills,
            "Family",
            "family",
            _ALL,
            options=_families(),
            required=True,
            label_visibility="collapsed",
        )
    settings.show_link(({"family": family} if family != _ALL else {}) | ({"search": text} if text else {}))
    entries = [entry for entry in PROBLEMS if family in (_ALL, entry.family)]
    if text.strip():
        found = search(entries, text)
        st.markdown(
            f"{len(found)} of {len(entries)} problems match." + ("" if found else " Try fewer words.")
        )
        _cards(found, "found")
    elif family == _ALL:
        _overview(settings, entries)
    else:
        _cards(entries, "family")
    st.caption(
        "Pale ground is low, hatched ground is infeasible, and a pink ring is the best known point. With "
        "more than two variables, the picture is a plane through that point, or a drawing of it. Feasible "
        "shares come from random points in the whole box; a region too thin to be hit is still there."
    )


def _overview(settings: Settings, entries: Sequence[Entry]) -> None:
    for place, (family, grouped) in enumerate(groupby(entries, lambda entry: entry.family)):
        members = list(grouped)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(plain(family), anchor=False, width="content")
            if len(members) > _IN_A_ROW:
                label = f"Show all {len(members)}"
                st.button(label, key=f"all of {family}", on_click=settings.set, args=("family", family))
        _cards(members[:_IN_A_ROW], str(place))


def _cards(entries: Sequence[Entry], key: str) -> None:
    palette = DARK if st.context.theme.type == "dark" else LIGHT
    with st.container(key=f"cards-{key}"):
        for entry in entries:
            with st.container(border=True, height="stretch", gap="xsmall"):
                _card(card_of(entry, palette))


def _card(card: Card) -> None:
    info = card.info
    picture = (
        f"![A picture of {plain(info.name)}](data:image/png;base64,{base64.b64encode(card.png).decode()})"
    )
    st.markdown(f"{picture if card.png else ''}**{plain(info.title)}**  \n{plain(card.facts)}")
    if info.formula:
        st.latex(info.formula[0])
    st.caption(info.about)
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.page_link(
            page_file("explore"),
            label="Open in Explore",
            icon=":material/play_arrow:",
            query_params=card.link,
        )
        details = st.popover("Formulas", type="tertiary", key=f"formulas of {info.name}", on_change="rerun")
    if details.open:
        with details:
            if card.problem:
                explain_problem(card.problem)
            else:
                for line in info.formula:
                    st.latex(line)
