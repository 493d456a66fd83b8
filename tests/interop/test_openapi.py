"""The generated specs against a validator, the live responses and client generators."""

import copy
import json
import shutil
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

import jsonschema
import openapi_spec_validator
import pytest
from conftest import rows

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


def test_the_spec_is_valid(service):
    name, _, spec = service
    openapi_spec_validator.validate(spec, cls=openapi_spec_validator.OpenAPIV31SpecValidator)
    known = spec["components"]["schemas"]["ErrorCode"]["enum"]
    assert sorted(known) == sorted(row["code"] for row in rows(name))


def resolved(spec, value):
    if "$ref" not in value:
        return value
    _, _, section, name = value["$ref"].split("/")
    return spec["components"][section][name]


def test_every_live_body_and_example_fits_its_schema(service):
    name, url, spec = service
    responses = spec["paths"]["/errors/{code}"]["get"]["responses"]
    # Without the open choice, a code that has typed details must fit those.
    closed = copy.deepcopy(spec["components"])
    if union := closed["schemas"].get("ApiError"):
        mapping = union["discriminator"]["mapping"]
        untyped = [code for code, target in mapping.items() if target.endswith("/OtherApiError")]
        key = union["discriminator"]["propertyName"]
        closed["schemas"]["OtherApiError"]["properties"][key]["enum"] = untyped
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
    assert len(list((tmp_path / "sea/models").glob("*.py"))) < 100

    monkeypatch.syspath_prepend(tmp_path)
    from sea import Client, models
    from sea.api.default import sample_error

    with Client(url) as client:
        bodies = {
            row["code"]: sample_error.sync(row["code"], client=client) for row in rows("babysea")
        }
    for code, body in bodies.items():
        assert isinstance(body, models.ErrorBody) and body.error.code == code
    credits = bodies["BSE1004"]
    assert credits.error.details.required > credits.error.details.available

    newer = credits.to_dict()
    newer["error"] |= {"code": "BSE9999", "details": [1]}
    assert models.ErrorBody.from_dict(newer).error.code == "BSE9999"


def run(tool, arguments):
    subprocess.run([HERE / tool, *arguments.split()], cwd=HERE, check=True)


def test_a_typescript_switch_compiles(serve):
    spec = get(f"{serve('serve', 'babysea', '--port', '0')}/openapi.json")[2]
    (HERE / "generated").mkdir(exist_ok=True)
    (HERE / "generated/babysea.json").write_text(json.dumps(spec))
    run(OPENAPI_TYPESCRIPT, "generated/babysea.json --output generated/babysea.d.ts")
    run(TSC, "--strict --noEmit --target es2022 --module preserve client.ts")


def test_the_one_of_form_narrows_in_openapi_typescript_and_typescript_fetch(serve):
    url = serve("serve", "babysea", "--port", "0")
    spec = get(f"{url}/openapi-one-of.json")[2]
    openapi_spec_validator.validate(spec, cls=openapi_spec_validator.OpenAPIV31SpecValidator)
    (HERE / "generated").mkdir(exist_ok=True)
    (HERE / "generated/one-of.json").write_text(json.dumps(spec))
    run(OPENAPI_TYPESCRIPT, "generated/one-of.json --output generated/one-of.d.ts")
    shutil.rmtree(HERE / "generated/fetch", ignore_errors=True)
    run(GENERATOR, "generate -g typescript-fetch -i generated/one-of.json -o generated/fetch")
    output = "--target es2022 --module commonjs --rootDir . --outDir generated/js"
    run(TSC, f"--strict {output} narrowing.ts")

    script = f"require('./narrowing').check('{url}').then((all) => console.log(all.join()))"
    shown = subprocess.check_output(["node", "-e", script], cwd=HERE / "generated/js", text=True)
    shortfall, newer = shown.strip().split(",")
    assert int(shortfall) > 0 and newer == "BSE9999"


def test_a_generated_java_client_has_room_for_a_large_integer(serve, tmp_path):
    spec = get(f"{serve('serve', 'babysea', '--port', '0')}/openapi.json")[2]
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    only_models = "--global-property models,modelDocs=false,modelTests=false"
    run(GENERATOR, f"generate -g java -i {tmp_path}/spec.json -o {tmp_path} {only_models}")
    details = next(tmp_path.rglob("BSE1004ErrorDetails.java")).read_text()
    assert "private Long required;" in details
