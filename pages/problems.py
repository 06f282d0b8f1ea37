import streamlit as st

from optlab.problems.spec import OWN
from optlab.ui.problems.editor_page import Editor
from optlab.ui.problems.gallery_page import load_gallery, show_gallery
from optlab.ui.shared.links import LinkReader
from optlab.ui.widgets.settings import Settings

GALLERY, EDITOR = "Gallery", "Your own problem"

settings = Settings("problems")
editor = Editor(settings)


def load(link: LinkReader) -> None:
    name = link.take("problem", str, "")
    typed = any(link.has(key) for key in ("objective", "constraints", "bounds", "constants"))
    settings.values["part"] = EDITOR if typed or name == OWN else GALLERY
    load_gallery(settings, link, "" if name == OWN else name)
    if typed:
        editor.load(link)


settings.follow_link(load)
with st.container():
    settings.show_notices()
part = settings.widget(
    st.segmented_control,
    "Gallery or editor",
    "part",
    GALLERY,
    options=[GALLERY, EDITOR],
    required=True,
    label_visibility="collapsed",
)
if part == EDITOR:
    editor.show()
else:
    show_gallery(settings)
