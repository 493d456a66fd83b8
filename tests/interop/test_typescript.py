"""The generated TypeScript module, compiled strictly and run against live servers."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT, example, rows

HERE = Path(__file__).parent


def compile_module(service, name, *others):
    command = [example("reference"), service, "typescript"]
    (HERE / "generated").mkdir(exist_ok=True)
    (HERE / f"generated/{name}.ts").write_bytes(subprocess.check_output(command, cwd=ROOT))
    options = "--strict --noUnusedLocals --noUncheckedIndexedAccess --exactOptionalPropertyTypes"
    output = "--target es2022 --module commonjs --rootDir . --outDir generated/js"
    files = [f"generated/{name}.ts", *others]
    tsc = [HERE / "node_modules/.bin/tsc", *options.split(), *output.split(), *files]
    subprocess.run(tsc, cwd=HERE, check=True)


def evaluate(expression):
    script = f"Promise.resolve({expression}).then((value) => console.log(JSON.stringify(value)))"
    return json.loads(subprocess.check_output(["node", "-e", script], cwd=HERE / "generated/js"))


def test_narrowing_compiles_and_reads_every_live_body(serve):
    compile_module("babysea", "errors", "reading.ts")
    url = serve("serve", "babysea", "--port", "0")
    shown = evaluate(f"require('./reading').check('{url}')")
    assert sorted(shown) == sorted(row["code"] for row in rows("babysea"))
    assert int(shown["BSE1004"].removeprefix("short of ")) > 0


@pytest.mark.parametrize("service", ["beatra", "bluefly"])
def test_a_newer_code_is_told_from_no_code(service):
    compile_module(service, service)
    error = {"code": "constructor"}
    bodies = [{**error, "error": error}, "<html>", None, [], {"error": "text"}]
    read = evaluate(f"{json.dumps(bodies)}.map(require('./generated/{service}').readError)")
    assert (read[0]["known"], read[0]["code"], read[1:]) == (False, "constructor", [None] * 4)


def test_an_envelope_without_a_code_still_gives_the_list():
    compile_module("queue", "queue")
    codes = evaluate("require('./generated/queue').ERROR_CODES.map((row) => row.code)")
    assert sorted(codes) == sorted(row["code"] for row in rows("queue"))


def test_every_body_of_the_agreement_test_fits_its_types(tmp_path):
    command = "cargo test --quiet --workspace --all-features --test contract agreement"
    environment = {**os.environ, "APIFAULT_TYPESCRIPT_FOLDER": str(tmp_path)}
    subprocess.run(command.split(), cwd=ROOT, env=environment, check=True)
    modules = sorted(tmp_path.glob("*.ts"))
    assert len(modules) == 11 + 24 and "error({" in (tmp_path / "Google.ts").read_text()
    options = "--strict --noEmit --target es2022 --module preserve"
    tsc = [HERE / "node_modules/.bin/tsc", *options.split(), *modules]
    subprocess.run(tsc, cwd=HERE, check=True)
