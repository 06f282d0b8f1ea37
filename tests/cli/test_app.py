import socket

import pytest

from optlab.cli import main


def test_a_busy_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["app", "--port", str(taken.getsockname()[1])]) == 2
    assert "another program" in capsys.readouterr().err


def test_so_is_one_on_windows(capsys, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(10048, "Unknown error")

    monkeypatch.setattr(socket, "create_server", refuse)
    assert main(["app", "--port", "8501"]) == 2
    assert "port 8501: another program is using it" in capsys.readouterr().err


@pytest.mark.parametrize("url", ["example.edu/optlab", "https://example.edu/a b", "https://example.edu:x/"])
def test_a_public_address_must_be_whole(url, capsys):
    assert main(["app", "--url", url]) == 2
    assert "--url takes a whole address" in capsys.readouterr().err
