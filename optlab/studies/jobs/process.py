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


def _take_standard_input() -> int:
    """A duplicate of its descriptor; the null device takes its place.

    On Windows a blocked read of descriptor 0 stalls the loading of SciPy's libraries, and the start of
    any child that inherits it.
    """
    duplicate, null = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    return duplicate


def _end_with_the_server(pipe: int) -> None:
    """The server holds the other end of the pipe, which closes however the server ends."""
    while os.read(pipe, 1):
        pass
    os._exit(1)


def main(folder: Path, workers: int, niceness: int) -> None:
    if sys.platform != "win32":
        os.nice(niceness)
    threading.Thread(target=_end_with_the_server, args=(_take_standard_input(),), daemon=True).start()
    try:
        load_plugins()
        run_plan(plan_from_dict(stored_plan(folder)), folder, workers, fork=sys.platform == "linux")
    except OptlabError as error:
        # Visitors read this, and the server's paths are none of their business.
        sys.exit(str(error).replace(str(folder), "the job's folder"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
