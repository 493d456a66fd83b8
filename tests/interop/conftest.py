"""Starts the example servers on free loopback ports."""

import contextlib
import functools
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# Nothing here may leave this machine, by a proxy or by a default from the environment.
for name in list(os.environ):
    if name.upper().endswith("_PROXY") or name.startswith(("OPENAI_", "ANTHROPIC_")):
        del os.environ[name]


@functools.cache
def example(name):
    """Builds an example with the features that the Rust tests have, and gives its program."""
    command = ["cargo", "build", "--quiet", "--workspace", "--all-features", "--example", name]
    output = subprocess.check_output(
        [*command, "--message-format=json-render-diagnostics"], cwd=ROOT
    )
    return next(filter(None, (json.loads(line).get("executable") for line in output.splitlines())))


@pytest.fixture(scope="session")
def serve():
    """Returns a function that runs an example and gives the URL it listens on."""
    with contextlib.ExitStack() as servers:

        def start(name, *arguments):
            command = [example(name), *arguments]
            server = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
            servers.enter_context(server)
            servers.callback(server.kill)
            line = server.stdout.readline()
            assert line.startswith("listening on http://127.0.0.1:"), line
            return line.split()[-1]

        yield start


def rows(service):
    return json.loads((ROOT / "tests/data/catalogs" / f"{service}.json").read_text())


SERVICES = ("babysea", "beatra", "bluefly", "queue")
SCENARIOS = json.loads((ROOT / "tests/data/retry-scenarios.json").read_text())
CLIENTS = Path(__file__).parent / "generated/clients"


@pytest.fixture(scope="session")
def clients():
    """Writes the clients of the examples and of the Rust tests, and returns their folder."""
    shutil.rmtree(CLIENTS, ignore_errors=True)
    CLIENTS.mkdir(parents=True)
    command = "cargo test --quiet --workspace --all-features --test contract -- agreement clients"
    environment = {**os.environ, "APIFAULT_CLIENTS_FOLDER": str(CLIENTS)}
    subprocess.run(command.split(), cwd=ROOT, env=environment, check=True)
    for service in SERVICES:
        for name, ending in (("typescript-client", "ts"), ("python", "py")):
            command = [example("reference"), service, name]
            text = subprocess.check_output(command, cwd=ROOT)
            (CLIENTS / f"{service}_errors.{ending}").write_bytes(text)
    return CLIENTS


def check_codes(service, read):
    """`read` has what a client has made of each code's live response."""
    for row, error in zip(rows(service), read, strict=True):
        # The queue's envelope has no code, so only a fixed message tells it.
        is_told = service != "queue" or row["code"] in ("PROCESSING", "INTERNAL_ERROR")
        assert error.get("code") == (row["code"] if is_told else None)
        assert error["status"] == row["status"] and error["request_id"]
        assert not error["message"].startswith("HTTP ")
        assert row["retryable"] in (None, error["retryable"])
