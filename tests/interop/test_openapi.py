"""The generated specs against a validator, the live responses and a TypeScript generator."""

import json
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

import jsonschema
import openapi_spec_validator
import pytest
from conftest import rows

HERE = Path(__file__).parent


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


def test_every_live_body_and_example_fits_its_schema(service):
    name, url, spec = service
    responses = spec["paths"]["/errors/{code}"]["get"]["responses"]
    for row in rows(name):
        status, headers, body = get(f"{url}/errors/{row['code']}")
        content = responses[str(status)]["content"][headers["content-type"]]
        validator = jsonschema.Draft202012Validator(content["schema"])
        validator.validate(body)
        validator.validate(content["examples"][row["code"]]["value"])
        assert not validator.is_valid({**body, "error": 7})


def test_a_typescript_switch_compiles(serve):
    spec = get(f"{serve('serve', 'babysea', '--port', '0')}/openapi.json")[2]
    (HERE / "generated").mkdir(exist_ok=True)
    (HERE / "generated/babysea.json").write_text(json.dumps(spec))
    for tool, *arguments in (
        ["openapi-typescript", "generated/babysea.json", "--output", "generated/babysea.d.ts"],
        ["tsc", "--strict", "--noEmit", "--target", "es2022", "--module", "preserve", "client.ts"],
    ):
        subprocess.run([HERE / "node_modules/.bin" / tool, *arguments], cwd=HERE, check=True)
