"""The generated specs against a validator, the live responses and client generators."""

import json
import os
import shutil
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

import jsonschema
import openapi_spec_validator
import pytest
from conftest import ROOT, rows

HERE = Path(__file__).parent
GENERATOR = ".venv/bin/openapi-generator-cli"
OPENAPI_TYPESCRIPT = "node_modules/.bin/openapi-typescript"
TSC = "node_modules/.bin/tsc"


def get(url):
    try:
        response = urllib.request.urlopen(url, timeout=30)
    except urllib.error.HTTPError as error:
        response = error
    with response:
        return response.status, response.headers, json.load(response)


@pytest.fixture(scope="module", params=["babysea", "beatra", "bluefly", "queue"])
def service(request, serve):
    url = serve("serve", request.param, "--port", "0")
    return request.param, url, get(f"{url}/openapi.json")[2]


def known_codes_spec(url):
    return get(f"{url}/openapi-known-codes.json")[2]


def test_the_spec_is_valid(service):
    _, url, spec = service
    for form in (spec, known_codes_spec(url)):
        openapi_spec_validator.validate(form, cls=openapi_spec_validator.OpenAPIV31SpecValidator)


def test_what_the_json_functions_write_into_a_3_0_spec_is_valid(tmp_path):
    command = "cargo test --quiet --workspace --all-features --test contract -- version_3_0"
    environment = {**os.environ, "APIFAULT_SPECS_FOLDER": str(tmp_path)}
    subprocess.run(command.split(), cwd=ROOT, env=environment, check=True)
    specs = [json.loads(file.read_text()) for file in tmp_path.iterdir()]
    assert len(specs) == 4
    for spec in specs:
        openapi_spec_validator.validate(spec, cls=openapi_spec_validator.OpenAPIV30SpecValidator)


def resolved(spec, value):
    if "$ref" not in value:
        return value
    _, _, section, name = value["$ref"].split("/")
    return spec["components"][section][name]


def test_every_live_body_and_example_fits_its_schema(service):
    name, url, _ = service
    # Without the open choice, a code that has typed details must fit those.
    spec = known_codes_spec(url)
    responses, closed = spec["paths"]["/errors/{code}"]["get"]["responses"], spec["components"]
    for row in rows(name):
        status, headers, body = get(f"{url}/errors/{row['code']}")
        content = resolved(spec, responses[str(status)])["content"][headers["content-type"]]
        validator = jsonschema.Draft202012Validator({**content["schema"], "components": closed})
        validator.validate(body)
        validator.validate(resolved(spec, content["examples"][row["code"]])["value"])
        assert not validator.is_valid({**body, "error": 7})


def test_a_generated_python_client_reads_live_errors_and_newer_ones(serve, tmp_path, monkeypatch):
    url = serve("serve", "babysea", "--port", "0")
    (tmp_path / "spec.json").write_text(json.dumps(get(f"{url}/openapi.json")[2]))
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = "--path spec.json --config config.json --meta none --output-path sea"
    command = [HERE / ".venv/bin/openapi-python-client", "generate", "--fail-on-warning"]
    subprocess.run([*command, *options.split()], cwd=tmp_path, check=True)

    monkeypatch.syspath_prepend(tmp_path)
    from sea import Client
    from sea.api.default import sample_error

    with Client(url) as client:
        bodies = {
            row["code"]: sample_error.sync(row["code"], client=client) for row in rows("babysea")
        }
    for code, body in bodies.items():
        assert body.error.code == code
    credits = bodies["BSE1004"]
    assert credits.error.details.required > credits.error.details.available

    newer = credits.to_dict()
    newer["error"] |= {"code": "BSE9999", "details": [1]}
    assert type(credits).from_dict(newer).error.code == "BSE9999"


def run(tool, arguments):
    subprocess.run([HERE / tool, *arguments.split()], cwd=HERE, check=True)


def test_a_typescript_switch_compiles(serve):
    spec = get(f"{serve('serve', 'babysea', '--port', '0')}/openapi.json")[2]
    (HERE / "generated").mkdir(exist_ok=True)
    (HERE / "generated/babysea.json").write_text(json.dumps(spec))
    run(OPENAPI_TYPESCRIPT, "generated/babysea.json --output generated/babysea.d.ts")
    run(TSC, "--strict --noEmit --target es2022 --module preserve client.ts")


def test_known_codes_narrow_in_openapi_typescript_and_typescript_fetch_takes_both_forms(serve):
    url = serve("serve", "babysea", "--port", "0")
    (HERE / "generated").mkdir(exist_ok=True)
    forms = {"fetch": get(f"{url}/openapi.json")[2], "fetch-known-codes": known_codes_spec(url)}
    for name, spec in forms.items():
        (HERE / f"generated/{name}.json").write_text(json.dumps(spec))
        shutil.rmtree(HERE / "generated" / name, ignore_errors=True)
        run(GENERATOR, f"generate -g typescript-fetch -i generated/{name}.json -o generated/{name}")
    run(OPENAPI_TYPESCRIPT, "generated/fetch-known-codes.json --output generated/known-codes.d.ts")
    output = "--target es2022 --module commonjs --rootDir . --outDir generated/js"
    run(TSC, f"--strict {output} narrowing.ts")

    script = f"require('./narrowing').check('{url}').then((all) => console.log(all.join()))"
    shown = subprocess.check_output(["node", "-e", script], cwd=HERE / "generated/js", text=True)
    missing_id, shortfall, newer = shown.strip().split(",")
    assert missing_id == "g7" and int(shortfall) > 0 and newer == "BSE9999"


def test_a_generated_java_client_has_room_for_a_large_integer(serve, tmp_path):
    spec = get(f"{serve('serve', 'babysea', '--port', '0')}/openapi.json")[2]
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    only_models = "--global-property models,modelDocs=false,modelTests=false"
    run(GENERATOR, f"generate -g java -i {tmp_path}/spec.json -o {tmp_path} {only_models}")
    details = next(tmp_path.rglob("BSE1004ErrorDetails.java")).read_text()
    assert "private Long required;" in details
