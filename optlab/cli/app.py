"""`optlab app`: start the pages."""

import argparse
import ipaddress
import os
import socket
import sys

from optlab.cli.common import Commands, add_plugin_option
from optlab.core.errors import OptlabError
from optlab.core.parameters import Parameter

_PORT = Parameter(8501, low=1, high=65535, name="--port")
_EVERYWHERE = ("0.0.0.0", "::")


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("app", help="start the app (the default)")
    parser.add_argument("--port", help="default: 8501, or the next free one")
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 shares the app; default: this machine only"
    )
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
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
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
    print(f"optlab is at {_address(own, port)} (Ctrl+C stops it)", flush=True)
    if not _is_private(host):
        shared = [_address(each, port) for each in (network_hosts() if host in _EVERYWHERE else [host])]
        os.environ[SHARED_ADDRESS_VARIABLE] = shared[0]
        print(f"Hand out {' or '.join(shared)}; anyone on this network can use it", flush=True)
    options = {
        "server.address": host,
        "server.port": port,
        # Without this Streamlit asks an outside service for the machine's address.
        "browser.serverAddress": own,
        "server.fileWatcherType": "none",
        "logger.hideWelcomeMessage": "true",
    } | ({"server.headless": "true"} if arguments.no_browser else {})
    sys.argv = ["streamlit", "run", str(APP_ROOT / "app.py"), *(f"--{k}={v}" for k, v in options.items())]
    cli.main()
