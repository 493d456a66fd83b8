"""Starts the example servers on free loopback ports."""

import contextlib
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# Nothing here may leave this machine, by a proxy or by a default from the environment.
for name in list(os.environ):
    if name.upper().endswith("_PROXY") or name.startswith(("OPENAI_", "ANTHROPIC_")):
        del os.environ[name]


@pytest.fixture(scope="session")
def serve():
    """Returns a function that runs an example and gives the URL it listens on."""
    with contextlib.ExitStack() as servers:

        def start(example, *arguments):
            command = ["cargo", "run", "--quiet", "--example", example, "--", *arguments]
            server = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
            servers.enter_context(server)
            servers.callback(server.kill)
            line = server.stdout.readline()
            assert line.startswith("listening on http://127.0.0.1:"), line
            return line.split()[-1]

        yield start


def rows(service):
    return json.loads((ROOT / "tests/data/catalogs" / f"{service}.json").read_text())
