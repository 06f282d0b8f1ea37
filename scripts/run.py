"""Sets up if need be, and starts the app. Arguments are those of the `optlab` command."""

import sys

from environment import prepare, run_module

prepare("requirements.txt")
run_module("optlab", *sys.argv[1:])
