"""One job of a server, in a process of its own. Its arguments are the folder, workers and niceness."""

import os
import sys
import threading
from pathlib import Path

from optlab.core.errors import OptlabError
from optlab.plugins import load_plugins
from optlab.studies.execution.runner import run_plan
from optlab.studies.folder import stored_plan
from optlab.studies.plan_file import plan_from_dict


def _end_with_the_server() -> None:
    """The server holds the other end of standard input, which closes however the server ends."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(1)


def main(folder: Path, workers: int, niceness: int) -> None:
    if sys.platform != "win32":
        os.nice(niceness)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    try:
        load_plugins()
        run_plan(plan_from_dict(stored_plan(folder)), folder, workers, fork=sys.platform == "linux")
    except OptlabError as error:
        # Visitors read this, and the server's paths are none of their business.
        sys.exit(str(error).replace(str(folder), "the job's folder"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
