"""The generated TypeScript client, compiled strictly and run on Node.js."""

import contextlib
import json

import pytest
from conftest import SCENARIOS, SERVICES, check_codes, rows
from scripted import check, scripted


@pytest.fixture(scope="module")
def outcomes(evaluate):
    with contextlib.ExitStack() as stack:
        servers = [stack.enter_context(scripted(scenario["replies"])) for scenario in SCENARIOS]
        jobs = json.dumps(
            [[scenario, server.url] for scenario, server in zip(SCENARIOS, servers, strict=True)]
        )
        seen = evaluate(f"Promise.all({jobs}.map(([row, url]) => calling.run(row, url, inspect)))")
    return list(zip(servers, seen, strict=True))


@pytest.mark.parametrize("number", range(len(SCENARIOS)), ids=[row["name"] for row in SCENARIOS])
def test_request_ends_as_the_table_says(outcomes, number):
    check(SCENARIOS[number] | SCENARIOS[number].get("with_fetch", {}), *outcomes[number])


def test_each_envelope_is_read_as_it_was_sent(clients, evaluate):
    samples = {file.stem: json.loads(file.read_text()) for file in clients.glob("*.json")}
    parsed = f"JSON.parse({json.dumps(json.dumps(samples))})"
    read = evaluate(f"""Object.entries({parsed}).map(([name, all]) => {{
        const {{ ResponseError }} = require(`./generated/clients/${{name}}`);
        const read = (one) => new ResponseError(one.status, new Headers(one.headers), one.body);
        return all.map(read).map(members);
    }})""")
    assert len(read) == 11 + 24 + 5
    for (name, sent), errors in zip(samples.items(), read, strict=True):
        for sample, error in zip(sent, errors, strict=True):
            assert {key: error.get(key) for key in sample["expected"]} == as_doubles(
                sample["expected"]
            ), name


def as_doubles(value):
    """JavaScript rounds a large integer."""
    return json.loads(json.dumps(value), parse_int=lambda text: pytest.approx(int(text), rel=1e-15))


@pytest.mark.parametrize("service", SERVICES)
def test_each_live_code_is_thrown(serve, evaluate, service):
    url = serve("serve", service, "--port", "0")
    urls = json.dumps([f"{url}/errors/{row['code']}" for row in rows(service)])
    policy = "{ maxRetries: 0, pollPending: true, pollInterval: [999, 999] }"
    request = f"require('./generated/clients/{service}_errors').request(url, {{}}, {policy})"
    check_codes(
        service,
        evaluate(
            f"Promise.all({urls}.map((url) => {request}.catch((e) => members(e.lastError ?? e))))"
        ),
    )


def test_it_retries_a_request_object_beneath_openapi_fetch(evaluate):
    sold_out = {"error": {"code": "sold_out"}}
    with scripted([{"status": 429}, {"status": 409, "body": json.dumps(sold_out)}]) as server:
        seen = evaluate(f"calling.beneathOpenApiFetch('{server.url.split('/?')[0]}')")
    assert seen == {"waits": [1], "error": sold_out}
    assert [b"content-length: 10" in request for request in server.requests] == [True, True]


def test_a_request_object_keeps_its_settings(evaluate):
    with scripted([{"status": 200}]) as server:
        given = f"new Request('{server.url}', {{ method: 'DELETE', referrer: '{server.url}' }})"
        fetch = "(globalThis.fetch = require('./generated/clients/shop').retryingFetch())"
        assert evaluate(f"{fetch}({given}).then((response) => response.status)") == 200
    assert server.requests[0].startswith(b"delete ") and b"referer: " in server.requests[0]


def test_a_signal_ends_a_wait(evaluate):
    with scripted([{"status": 429, "headers": {"retry-after": "9999"}}]) as server:
        assert evaluate(f"calling.abortedWhileWaiting('{server.url}')") == "enough"
    assert len(server.requests) == 1


def test_an_endless_error_is_closed_and_an_endless_success_is_handed_over(evaluate):
    endless = {"body": "x", "missing_bytes": 1, "stalls": True}
    with scripted(
        [{"status": 503, "repeat": 1_100_000, **endless}, {"status": 200, **endless}]
    ) as server:
        # Node.js would not exit while either connection was open.
        assert evaluate(f"calling.firstChunk('{server.url}')") == "x"


def test_a_bad_url_or_header_is_not_shown(evaluate):
    with_a_header = ["http://127.0.0.1/", {"headers": {"a": "secret\0"}}]
    calls = json.dumps([["http://user:secret@127.0.0.1/"], with_a_header])
    request = "require('./generated/clients/shop').request(...call)"
    shown = evaluate(f"Promise.all({calls}.map((call) => {request}.catch(inspect)))")
    assert all("is not valid" in text and "secret" not in text for text in shown)
