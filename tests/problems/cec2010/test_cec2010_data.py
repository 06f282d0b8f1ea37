"""Obtaining the constants, with made-up numbers in an archive of the organisers' layout."""

import gzip
import hashlib
import io
import json
import os
import socket
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import numpy as np
import pytest

import optlab
from optlab.cli import main
from optlab.problems.cec2010 import constants, data


def made_up():
    """The text of a C file, and its numbers in the order of the digest."""
    rng, lines, numbers = np.random.default_rng(0), ["#include <math.h>"], []
    for problem in range(1, 19):
        lines += ["void", f"C{problem:02} (double *x, double *f, int nx)", "{", "  double M[nx][nx];"]
        matrices = {"M1[10][10]": 100, "M2[30][30]": 900} if problem in (6, 8, 10, 11, 15) else {}
        for array, size in {"o[30]": 30, **matrices}.items():
            drawn = rng.normal(size=size).tolist()
            lines += [f"  double {array} = {{", ",\t".join(map(repr, drawn)), "  };"]
            numbers += drawn
        lines += ["  for (j = 0; j < nx; j++) { e[j] = x[j] - o[j]; }", "}"]
    return "\r\n".join(lines).encode(), np.array(numbers, dtype="<f8")


def tar_of(content, name=constants.MEMBER):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for member, body in [("eDEa-2010.0430/README", b"text"), (name, content)]:
            header = tarfile.TarInfo(member)
            header.size = len(body)
            archive.addfile(header, io.BytesIO(body))
    return buffer.getvalue()


SOURCE, NUMBERS = made_up()
ARCHIVE = gzip.compress(tar_of(SOURCE))


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    """An empty data folder, the made-up hashes, and an address on which nothing listens."""
    monkeypatch.setenv("OPTLAB_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(constants, "DIGEST", hashlib.sha256(NUMBERS.tobytes()).hexdigest())
    monkeypatch.setattr(data, "ARCHIVE_SHA256", hashlib.sha256(ARCHIVE).hexdigest())
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        monkeypatch.setattr(data, "URL", f"http://127.0.0.1:{reserved.getsockname()[1]}/{data.ARCHIVE}")
        yield tmp_path / "data"


@pytest.fixture
def serve(monkeypatch):
    """Answers one request on loopback."""

    def start(body, status=200, length=None):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(status)
                self.send_header("Content-Length", str(length or len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        server = HTTPServer(("127.0.0.1", 0), Handler)
        server.timeout = 10
        monkeypatch.setattr(data, "URL", f"http://127.0.0.1:{server.server_port}/{data.ARCHIVE}")

        def answer():
            with server:
                server.handle_request()

        threading.Thread(target=answer, daemon=True).start()

    return start


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_missing_data_says_what_to_do(folder):
    assert not data.available()
    with pytest.raises(data.DataMissing) as refusal:
        optlab.minimize("c01", "de", budget=100)
    for part in (str(folder), "'optlab data cec2010'", "--from", data.URL):
        assert part in str(refusal.value)


def test_the_cache_folder_is_the_default(monkeypatch):
    monkeypatch.delenv("OPTLAB_DATA")
    assert data.location().is_absolute() and "optlab" in data.location().parts


def test_a_download_stores_the_numbers_and_unpacks_nothing(serve, folder):
    serve(ARCHIVE)
    assert data.download() == folder / "cec2010.json"
    assert list(contents(folder)) == ["cec2010.json"] and data.available()
    c06 = data.load()["c06"]
    assert c06.shift.tolist() == NUMBERS[150:180].tolist()
    assert c06.matrices[10][2, 3] == NUMBERS[180 + 2 * 10 + 3]
    assert optlab.get_problem("c07").best_x.tolist() == NUMBERS[1180:1190].tolist()


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (None, "could not be made"),
        ((b"", 404), "error 404"),
        ((b"<html>Please sign in</html>",), "SHA-256 differs"),
        ((ARCHIVE[:5000], 200, len(ARCHIVE)), "broke off|SHA-256 differs"),
        ((bytes(400_000),), "far more"),
    ],
    ids=["no network", "not found", "login page", "cut off", "huge"],
)
def test_a_failed_download_is_explained_and_changes_nothing(answer, words, serve, folder, monkeypatch):
    data.store(ARCHIVE)
    before = contents(folder)
    monkeypatch.setattr(data, "LARGEST_ARCHIVE", 200_000)
    if answer:
        serve(*answer)
    with pytest.raises(optlab.OptlabError, match=f"({words}).*--from"):
        data.download()
    assert contents(folder) == before


@pytest.mark.parametrize("form", ["tar", "c", "utf-8", "utf-8-sig", "utf-16"])
def test_every_form_given_by_hand_stores_the_same_file(form):
    path = data.store(ARCHIVE)
    expected = path.read_text()
    path.unlink()
    given = {"tar": tar_of(SOURCE), "c": SOURCE}.get(form) or expected.encode(form)
    assert data.store(given).read_text() == expected


WRONG = {
    "cut off": (lambda: ARCHIVE[:-3], "cut-off"),
    "flipped": (lambda: ARCHIVE[:999] + bytes([ARCHIVE[999] ^ 1]) + ARCHIVE[1000:], "damaged"),
    "cut-off tar": (lambda: tar_of(SOURCE)[:9000], "cut-off"),
    "no tar": (lambda: gzip.compress(b"text"), "damaged"),
    "other archive": (lambda: gzip.compress(tar_of(SOURCE, "other.c")), "wrong archive"),
    "other numbers": (lambda: tar_of(SOURCE.replace(b"0.1", b"0.2", 1)), "differ"),
    "huge": (lambda: bytes(constants.LARGEST_ARCHIVE + 1), "too large"),
    "huge once decompressed": (lambda: gzip.compress(bytes(constants.LARGEST_ARCHIVE + 1), 1), "too large"),
    "huge member": (lambda: tar_of(bytes(3_000_000)), "too large"),
    "empty": (lambda: b"", "not a complete"),
    "rar": (lambda: b"Rar!\x1a\x07\x00" + bytes(range(256)), "not a complete"),
    "cut-off json": (lambda: b'{"problems": {"C01"', "cut-off JSON, at line 1"),
    "other json": (lambda: b'{"problems": [1, 2]}', "not a complete"),
    "deep json": (lambda: b'{"a":' * 100_000, "not a complete"),
    "short shift": (lambda: json.dumps({"problems": {"C01": {"shift": [1]}}}).encode(), "not a complete"),
}


@pytest.mark.parametrize("case", WRONG)
def test_a_wrong_file_is_explained_and_changes_nothing(case, folder):
    make, words = WRONG[case]
    data.store(ARCHIVE)
    before = contents(folder)
    with pytest.raises(optlab.OptlabError, match=f"{words}.*Nothing was stored"):
        data.store(make())
    assert contents(folder) == before


@pytest.mark.parametrize("damage", [lambda text: text[:999], lambda text: text.replace("0.1", "0.2", 1)])
def test_a_damaged_stored_file_is_noticed_and_can_be_replaced(damage):
    path = data.store(ARCHIVE)
    path.write_text(damage(path.read_text()))
    with pytest.raises(data.DataMissing, match=r"The stored file .*optlab data cec2010"):
        optlab.get_problem("c01")
    data.store(ARCHIVE)
    assert data.available()


def test_a_write_that_fails_is_explained_and_leaves_no_trace(folder, monkeypatch):
    data.store(ARCHIVE)
    before = contents(folder)

    def refuse(*_):
        raise PermissionError(13, os.strerror(13))

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(optlab.OptlabError, match=r"Cannot write .*Set OPTLAB_DATA"):
        data.store(ARCHIVE)
    assert contents(folder) == before


def test_a_file_in_place_of_the_folder_is_explained(folder):
    folder.write_text("mine")
    assert not data.available()
    with pytest.raises(optlab.OptlabError, match="Set OPTLAB_DATA to a folder"):
        data.store(ARCHIVE)
    assert folder.read_text() == "mine"


def test_the_command_downloads_once(serve, folder, capsys):
    serve(ARCHIVE)
    assert main(["data", "cec2010"]) == 0
    assert "Downloading" in capsys.readouterr().err
    assert main(["data", "CEC-2010"]) == 0
    again = capsys.readouterr()
    assert str(folder) in again.out and not again.err


def test_the_command_takes_a_file(tmp_path, capsys):
    given = tmp_path / data.ARCHIVE
    assert main(["data", "cec2010", "--from", str(given)]) == 2
    assert capsys.readouterr().err.startswith("optlab: Cannot read")
    given.write_bytes(ARCHIVE)
    assert main(["data", "cec2010", "--from", str(given)]) == 0
    assert data.available()
