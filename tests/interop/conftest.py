"""Starts the example servers on free loopback ports."""

import contextlib
import functools
import importlib
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]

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
CLIENTS = HERE / "generated/clients"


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


@pytest.fixture
def load(clients, monkeypatch):
    monkeypatch.syspath_prepend(clients)
    return importlib.import_module


@pytest.fixture
def shop(load):
    return load("shop")


SOLD_OUT = '{"error":{"code":"sold_out","message":"Gone.","details":{"left":0}}}'
BUSY = '{"error":{"code":"busy","message":"Later.","request_id":"r1"}}'
# One moment in each of HTTP's formats, and the time seven seconds before it.
DATES = [
    "Sun, 06 Nov 1994 08:49:37 GMT",
    "Sunday, 06-Nov-94 08:49:37 GMT",
    "Sun Nov  6 08:49:37 1994",
]
EARLIER = "Sun, 06 Nov 1994 08:49:30 GMT"


STRICT = (
    "--strict --noUncheckedIndexedAccess --erasableSyntaxOnly --exactOptionalPropertyTypes "
    "--noUnusedLocals --noImplicitOverride --lib es2022,dom --target es2022"
)
# What an error has, under the names that the Python client gives it.
MEMBERS = """
const members = (e) => (
    { ...e, message: e.message, request_id: e.requestId, retry_after: e.retryAfter,
      provider_errors: e.providerErrors }
);
"""


@pytest.fixture(scope="session")
def evaluate(clients):
    """Returns a function that evaluates an expression, beside `shop`, `calling` and `sending`."""
    page = (ROOT / "docs/generated_clients.md").read_text()
    imports, sample = re.search(r"(?s)```ts\n(.*?)\n\n(.*?)```", page).groups()
    sample = re.sub(r'"https://shop.example[^"]*"', "url", sample)
    sample = (
        f"{imports.replace('./', './clients/')} export async function run(url: string) {{{sample}}}"
    )
    (HERE / "generated/sample.ts").write_text(sample)
    output = "--module node16 --skipLibCheck --rootDir . --outDir generated/js"
    files = ["calling.ts", "sending.ts", "generated/sample.ts", *clients.glob("*.ts")]
    subprocess.run(
        [HERE / "node_modules/.bin/tsc", *STRICT.split(), *output.split(), *files],
        cwd=HERE,
        check=True,
    )

    def value_of(expression):
        script = "const calling = require('./calling'), sending = require('./sending');"
        script += f"const {{ inspect }} = require('util'); {MEMBERS}"
        script += "const shop = require('./generated/clients/shop');"
        script += (
            f"Promise.resolve({expression}).then((value) => console.log(JSON.stringify(value)))"
        )
        printed = subprocess.check_output(
            ["node", "--expose-gc", "-"],
            input=script.encode(),
            cwd=HERE / "generated/js",
            timeout=120,
        )
        return json.loads(printed)

    return value_of


def check_codes(service, read):
    """`read` has what a client has made of each code's live response."""
    for row, error in zip(rows(service), read, strict=True):
        # The queue's envelope has no code, so only a fixed message tells it.
        is_fixed = row["code"] in ("PROCESSING", "FORBIDDEN", "INTERNAL_ERROR")
        is_told = service != "queue" or is_fixed
        assert error.get("code") == (row["code"] if is_told else None)
        assert error["status"] == row["status"] and error["request_id"]
        assert not error["message"].startswith("HTTP ")
        assert row["retryable"] in (None, error["retryable"])
