"""Opening a page of the app without a browser."""

import json

from streamlit.testing.v1 import AppTest

from optlab.player.assets import APP_ROOT
from optlab.player.packing import unpack


def visit(stem, **query):
    app = AppTest.from_file(str(APP_ROOT / "app.py"), default_timeout=90)
    app.switch_page(f"pages/{stem}.py")
    app.query_params.update(query)
    app.run()
    assert not app.exception
    return app


def scenes(app):
    parts = [each.proto for each in app.get("bidi_component")]
    return [unpack(part.bytes) for part in parts if part.component_name == "optlab_player"]


def sliders(app):
    """What each slider is told, by its key in the link."""
    told = [
        json.loads(each.proto.bytes)
        for each in app.get("bidi_component")
        if "slider" in each.proto.component_name
    ]
    return {data["key"]: data for data in told}


def slide(app, page, key, value):
    """Set a slider's value, as its release does; AppTest cannot work a component."""
    app.session_state[f"settings of {page}"] |= {key: value, "by widget": True, "by hand": {key}}
    return app.run()


def words(elements):
    """Their text as it is read, without Markdown's escapes."""
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def page_links(app):
    return {link.proto.label: link.proto.query_string for link in app.get("page_link")}
