"""The draft route, on a server of the test's own."""

import json
import socket
import threading
import time
from contextlib import closing

import pytest
import uvicorn
from starlette.applications import Starlette
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

import optlab
from optlab.player.packing import unpack
from optlab.ui.explore import page
from optlab.ui.live import drafts, priority
from optlab.ui.live.route import draft_route, may_connect

LINK = "problem=g24&algorithm=de&population=20&budget=400"
DRAFT, BAND = drafts.register(page.draft), drafts.register(page.band, drafts.BAND)


@pytest.fixture(scope="module")
def route():
    with closing(socket.create_server(("127.0.0.1", 0))) as listener:
        server = uvicorn.Server(uvicorn.Config(Starlette(routes=[draft_route("/a/b/")]), log_config=None))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        yield f"ws://127.0.0.1:{listener.getsockname()[1]}/a/b/_optlab/drafts"
        server.should_exit = True
        thread.join()


@pytest.fixture
def line(route):
    with connect(route, proxy=None) as opened:
        yield opened


def ask(line, **given):
    line.send(json.dumps({"n": 7, "function": DRAFT, "link": LINK} | given))
    return unpack(line.recv(30)[4:])


def test_a_draft_is_the_links_run_with_the_changes_up_to_the_playhead(line):
    frames = ask(line, set={"de.F": "0.3"}, upto=110)["panels"][0]["frames"]
    run = optlab.minimize("g24", "de", budget=100, seed=1, options={"population": 20, "F": 0.3})
    assert (frames["evaluations"][-1], frames["bestF"][-1]) == (100, run.fun)


def test_the_band_spans_the_next_twelve_seeds(line):
    band = ask(line, function=BAND)
    runs = [
        optlab.minimize("g24", "de", budget=400, seed=k, options={"population": 20}) for k in range(2, 14)
    ]
    assert (band["low"][-1], band["high"][-1]) == (min(run.fun for run in runs), max(run.fun for run in runs))


@pytest.mark.parametrize(
    "message",
    ["", "[]", "[" * 5000, b"\xff", '{"n": "1"}']
    + [
        json.dumps({"n": 1, "function": DRAFT, "link": LINK} | wrong)
        for wrong in ({"set": {"F": 1}}, {"set": []}, {"upto": 1.5}, {"range": [1, 0, 0, 1]}, {"link": None})
    ],
    ids=range(10),
)
def test_a_malformed_message_is_refused_and_the_line_stays_open(line, message):
    line.send(message)
    assert unpack(line.recv(30)[4:]) == {"refused": "malformed"}
    assert ask(line)["panels"]


@pytest.mark.parametrize(
    "wrong", [{"function": "print"}, {"set": {"population": "5000"}}, {"set": {"x": "1"}}]
)
def test_a_draft_has_the_limits_of_a_page(line, wrong):
    assert ask(line, **wrong) == {"refused": "invalid"}


def test_an_oversized_message_ends_the_connection(line):
    with pytest.raises(ConnectionClosed, match="1009"):
        ask(line, link="a" * drafts.MOST_CHARACTERS)


def test_a_slow_draft_is_given_up(line):
    slow = "problem=g07&algorithm=nelder-mead&restart=true&budget=100000"
    assert ask(line, link=slow)["refused"] in ("slow", "busy")  # on a loaded machine the wall clock wins


def test_a_draft_gives_way_to_pages(line):
    with priority.PAGES.running():
        assert ask(line) == {"refused": "busy"}
    assert ask(line)["panels"]


def test_a_draft_stops_at_its_processor_time(monkeypatch):
    request = drafts.DraftRequest(json.dumps({"n": 1, "function": DRAFT, "link": LINK}))
    monkeypatch.setattr(time, "thread_time", iter(range(1000)).__next__)
    assert unpack(drafts.answer(request)[4:]) == {"refused": "slow"}


def test_another_origin_cannot_connect(route):
    with pytest.raises(InvalidStatus, match="403"):
        connect(route, proxy=None, origin="http://other.example")
    with connect(route, proxy=None, origin="http://" + route.split("/")[2]) as line:
        assert ask(line)["panels"]


@pytest.mark.parametrize(
    ("origin", "origins", "hosts", "allowed"),
    [
        ("http://lab.example:9000", [], [], False),
        ("null", [], [], False),
        ("http://[", [], [], False),
        ("https://maths.example", ["https://maths.example"], [], True),
        ("http://lab.example:8501", [], ["*.example"], True),
        ("http://lab.example:8501", [], ["localhost"], False),
    ],
)
def test_who_may_connect(origin, origins, hosts, allowed):
    assert may_connect(origin, "lab.example:8501", origins, hosts) is allowed
