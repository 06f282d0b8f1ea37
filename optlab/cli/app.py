"""`optlab app`: start the pages."""

import argparse
import errno
import ipaddress
import os
import re
import socket
import sys
import tomllib
from contextlib import suppress
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

from optlab.cli.common import Commands, add_plugin_option
from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter

_PORT = Parameter(8501, low=1, high=65535, name="--port")
_EVERYWHERE = ("0.0.0.0", "::")
_IN_USE, _FORBIDDEN = "another program is using it", "the system reserves it, or another program holds it"
_NOT_HERE = "this machine has no such address"
#: Windows has numbers of its own for socket errors, which `os.strerror` does not know.
_REASONS = {
    errno.EADDRINUSE: _IN_USE,
    10048: _IN_USE,
    errno.EACCES: _FORBIDDEN,
    10013: _FORBIDDEN,
    errno.EADDRNOTAVAIL: _NOT_HERE,
    10049: _NOT_HERE,
    11001: "unknown host",
}


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("app", help="start the app (the default)")
    parser.add_argument("--port", help="default: 8501, or the next free one")
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 shares the app; default: this machine only"
    )
    parser.add_argument("--url", help="behind a reverse proxy: the address that visitors use, with its path")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--lessons", metavar="DIR", help="a folder of your own lessons, as Markdown files")
    add_plugin_option(parser)
    parser.set_defaults(run=run)


def _free_port(host: str, wanted: str | None) -> int:
    reason = ""
    for port in range(8501, 8521) if wanted is None else [_PORT.read(wanted)]:
        try:
            socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ).close()
        except OSError as error:
            number = error.errno or -1
            reason = _REASONS.get(number) or (str(error.strerror) if number > 0 else "unknown host")
        else:
            return port
    raise OptlabError(f"Cannot listen on {host}, port {port}: {reason}. Choose another --port or --host.")


def _is_private(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _address(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _public_url(text: str) -> SplitResult:
    with suppress(ValueError):
        url = urlsplit(text.strip())
        plain = re.fullmatch(r"[\w./~-]*", url.path, re.ASCII) and not (url.query or url.fragment)
        if url.scheme in ("http", "https") and url.hostname and url.port != 0 and plain:
            return url
    raise OptlabError(f"--url takes a whole address such as https://example.edu/optlab, not {text!r}.")


def _configured_path() -> str:
    """Streamlit's `server.baseUrlPath`, which it reads itself only after the address has been printed."""
    path = ""
    for folder in (Path.home(), Path.cwd()):
        with suppress(OSError, ValueError, KeyError, TypeError):
            path = str(
                tomllib.loads((folder / ".streamlit/config.toml").read_text("utf-8"))["server"]["baseUrlPath"]
            )
    return os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", path)


def run(arguments: argparse.Namespace) -> None:
    from streamlit.web import cli

    from optlab.player.assets import APP_ROOT
    from optlab.ui.lessons.catalogue import add_folder
    from optlab.ui.shared.network_address import SHARED_ADDRESS_VARIABLE, network_hosts

    if arguments.lessons is not None:
        for fault in add_folder(arguments.lessons):
            print("optlab:", fault, file=sys.stderr)
    host = arguments.host
    port = _free_port(host, arguments.port)
    own = "localhost" if host in _EVERYWHERE else host
    url = None if arguments.url is None else _public_url(arguments.url)
    base = (url.path if url else _configured_path()).strip("/")
    path = f"/{base}/" if base else ""
    print(f"optlab is at {_address(own, port)}{path} (Ctrl+C stops it)", flush=True)
    if url:
        os.environ[SHARED_ADDRESS_VARIABLE] = origin = f"{url.scheme}://{url.netloc}"
        print(f"Hand out {origin}{path}", flush=True)
    elif not _is_private(host):
        shared = [_address(each, port) for each in (network_hosts() if host in _EVERYWHERE else [host])]
        os.environ[SHARED_ADDRESS_VARIABLE] = shared[0]
        addresses = " or ".join(each + path for each in shared)
        print(f"Hand out {addresses}; anyone on this network can use it", flush=True)
    options = {
        "server.address": host,
        "server.port": port,
        # Without this Streamlit asks an outside service for the machine's address.
        "browser.serverAddress": own,
        "server.fileWatcherType": "none",
        "logger.hideWelcomeMessage": "true",
        "server.baseUrlPath": base,
    }
    if url:
        options["server.corsAllowedOrigins"] = origin
    if url or arguments.no_browser:
        options["server.headless"] = "true"
    sys.argv = ["streamlit", "run", str(APP_ROOT / "app.py"), *(f"--{k}={v}" for k, v in options.items())]
    cli.main()
