"""The generated Python client, with httpx and with requests."""

import asyncio
import gzip
import json
import pickle
import subprocess
import sys
import traceback
from pathlib import Path

import httpx
import pytest
import requests
from conftest import SCENARIOS, SERVICES, SOLD_OUT, check_codes, rows
from scripted import check, scripted

TOOLS = Path(sys.executable).parent
EACH_SCENARIO = pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda row: row["name"])


def policy_of(shop, settings, waits):
    class Clock(shop.Clock):
        def now(self):
            return sum(waits)

        def sleep(self, seconds):
            waits.append(seconds)

        async def asleep(self, seconds):
            waits.append(seconds)

    settings = {"jitter": False, **settings}
    budget = shop.Budget(*settings.pop("budget", []))
    return shop.RetryPolicy(**settings, budget=budget, clock=Clock())


def send(shop, library, scenario, url, policy):
    """Through `request` or `arequest`, or as the second word of `library` says."""
    method = scenario.get("method", "GET")
    options = {"headers": {"Idempotency-Key": scenario["key"]} if "key" in scenario else {}}
    library, _, way = library.partition(" ")
    is_beneath = bool(way)

    async def chunks():
        yield b"data"

    async def send_async():
        transport = shop.AsyncRetryTransport(policy) if is_beneath else None
        client = httpx.AsyncClient(follow_redirects=True, transport=transport)
        if way == "subclass":
            client = shop.AsyncRetryClient(policy, follow_redirects=True)
        async with client:
            content = chunks() if scenario.get("stream") else None
            if is_beneath:
                return await client.request(method, url, content=content, **options)
            return await shop.arequest(
                client, method, url, policy=policy, content=content, **options
            )

    if library == "async":
        return asyncio.run(send_async())
    if library == "httpx":
        transport = shop.RetryTransport(policy) if is_beneath else None
        client = httpx.Client(follow_redirects=True, transport=transport)
        if way == "subclass":
            client = shop.RetryClient(policy, follow_redirects=True)
    else:
        client = requests.Session()
        if is_beneath:
            client.mount("http://", shop.RetryAdapter(policy))
    if scenario.get("stream"):
        options["content" if library == "httpx" else "data"] = iter([b"data"])
    with client:
        if is_beneath:
            return client.request(method, url, **options)
        return shop.request(client, method, url, policy=policy, **options)


@EACH_SCENARIO
@pytest.mark.parametrize("library", ["httpx", "async", "requests"])
def test_request_ends_as_the_table_says(shop, library, scenario):
    seen = {"waits": [], "code": None}
    policy = policy_of(shop, scenario.get("policy", {}), seen["waits"])
    with scripted(scenario["replies"]) as server:
        try:
            response = send(shop, library, scenario, server.url, policy)
            seen |= {"outcome": "ok", "status": response.status_code}
            assert response.json()
        except (shop.ResponseError, shop.RetryError) as raised:
            seen["text"] = "".join(traceback.format_exception(raised)) + repr(raised)
            error = pickle.loads(pickle.dumps(raised))
            assert (type(error), str(error)) == (type(raised), str(raised))
            seen["outcome"] = "not_retryable"
            if isinstance(error, shop.RetryError):
                assert isinstance(error, shop.RequestTimeout) == (error.reason == "timeout")
                seen |= {"outcome": error.reason, "attempts": error.attempts}
                error = error.last_error
            seen |= {name: getattr(error, name, None) for name in ("status", "code")}
        check(scenario, server, seen)


@EACH_SCENARIO
@pytest.mark.parametrize(
    "library",
    ["httpx subclass", "async subclass", "httpx beneath", "async beneath", "requests beneath"],
)
def test_another_client_gets_the_last_response_whole(shop, library, scenario):
    if "redirects" in scenario and library.endswith("beneath"):
        pytest.skip("a transport sees each hop of a redirect as a request of its own")
    seen = {"waits": []}
    policy = policy_of(shop, scenario.get("policy", {}), seen["waits"])
    with scripted(scenario["replies"]) as server:
        try:
            response = send(shop, library, scenario, server.url, policy)
            last = scenario["replies"][-1]
            assert response.text == last.get("body", "") * last.get("repeat", 1)
            seen["status"] = response.status_code
        except (httpx.TransportError, requests.RequestException):
            assert "status" not in scenario or "missing_bytes" in scenario["replies"][-1]
        check(scenario, server, seen)


@pytest.mark.parametrize("library", ["httpx", "async", "requests"])
def test_a_packed_error_is_read(shop, library):
    reply = {
        "status": 409,
        "headers": {"content-encoding": "gzip"},
        "body": gzip.compress(SOLD_OUT.encode()),
    }
    with scripted([reply]) as server:
        with pytest.raises(shop.SoldOut) as raised:
            send(shop, library, {}, server.url, None)
        assert raised.value.details == {"left": 0}
        assert send(shop, f"{library} beneath", {}, server.url, None).text == SOLD_OUT


@pytest.mark.parametrize("new_client", [httpx.Client, requests.Session])
def test_an_endless_error_is_closed_and_an_endless_success_is_handed_over(shop, new_client):
    endless = {"body": "x", "missing_bytes": 1, "stalls": True}
    replies = [{"status": 503, "repeat": 1_100_000, **endless}, {"status": 200, **endless}]
    with scripted(replies) as server, new_client() as client:
        response = shop.request(
            client, "GET", server.url, policy=policy_of(shop, {}, []), stream=True
        )
        assert shop.raise_for_error(response).status_code == 200
        assert server.closed.acquire(timeout=30)
        response.close()


@pytest.mark.parametrize("new_client", [httpx.Client, requests.Session])
def test_a_post_is_not_repeated_when_its_redirect_leads_nowhere(shop, new_client):
    with (
        scripted([]) as dead,
        scripted([{"status": 303, "headers": {"location": dead.url}}]) as server,
    ):
        options = {"follow_redirects": True} if new_client is httpx.Client else {}
        with new_client() as client, pytest.raises(shop.RetryError, match="transport"):
            shop.request(client, "POST", server.url, policy=policy_of(shop, {}, []), **options)
        assert len(server.requests) == 1


def test_a_post_is_not_repeated_when_a_hook_cannot_connect(shop):
    with scripted([]) as dead, scripted([{"status": 201}]) as server:
        hooks = {"response": [lambda _: httpx.post(dead.url)]}
        with httpx.Client(event_hooks=hooks) as client, pytest.raises(shop.RetryError):
            shop.request(client, "POST", server.url, policy=policy_of(shop, {}, []))
        assert len(server.requests) == 1


def test_an_adapter_survives_pickling_and_leaves_the_raw_body_readable(shop):
    with scripted([{"status": 409, "body": SOLD_OUT}]) as server, requests.Session() as session:
        session.mount("http://", pickle.loads(pickle.dumps(shop.RetryAdapter(shop.RetryPolicy()))))
        assert session.get(server.url, stream=True).raw.read() == SOLD_OUT.encode()


def test_each_envelope_is_read_as_it_was_sent(clients, load):
    files = sorted(clients.glob("*.json"))
    assert len(files) == 11 + 24 + 5
    for file in files:
        module = load(file.stem)
        for sample in json.loads(file.read_text()):
            response = httpx.Response(
                sample["status"], headers=sample["headers"], content=sample["body"].encode()
            )
            if sample["status"] < 400:
                assert module.raise_for_error(response) is response
                continue
            with pytest.raises(module.ResponseError) as raised:
                module.raise_for_error(response)
            error = pickle.loads(pickle.dumps(raised.value))
            assert {name: getattr(error, name) for name in sample["expected"]} == sample[
                "expected"
            ], file.name


@pytest.mark.parametrize("library", [httpx, requests])
@pytest.mark.parametrize("service", SERVICES)
def test_each_live_code_raises_its_own_class(serve, load, service, library):
    module, url = load(f"{service}_errors"), serve("serve", service, "--port", "0")
    policy = module.RetryPolicy(poll_pending=True, max_wait=0, poll_interval=(999, 999))
    errors = []
    for row in rows(service):
        with pytest.raises((module.ResponseError, module.RetryError)) as raised:
            module.raise_for_error(library.get(f"{url}/errors/{row['code']}"))
            module.request(requests, "GET", f"{url}/errors/{row['code']}", policy=policy)
        errors.append(getattr(raised.value, "last_error", raised.value))
    check_codes(service, map(vars, errors))
    assert len(set(map(type, errors))) == (4 if service == "queue" else len(errors))


def test_it_retries_beneath_openapi_python_client(serve, load, tmp_path, monkeypatch):
    errors, url = load("babysea_errors"), serve("serve", "babysea", "--port", "0")
    (tmp_path / "spec.json").write_text(httpx.get(f"{url}/openapi.json").text)
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = "generate --path spec.json --config config.json --meta none --output-path above"
    subprocess.run([TOOLS / "openapi-python-client", *options.split()], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    from above import Client
    from above.api.default import sample_error

    waits = []
    policy = policy_of(errors, {}, waits)
    for client in (
        Client(url).set_httpx_client(errors.RetryClient(policy, base_url=url)),
        Client(url, httpx_args={"transport": errors.RetryTransport(policy)}),
    ):
        with client:
            assert sample_error.sync("BSE4003", client=client).error.code == "BSE4003"
    assert waits == [1, 2, 1, 2]


@pytest.mark.parametrize(
    "missing",
    [
        ["httpx"],
        ["httpx", "httpx2", "anyio"],
        ["requests", "urllib3"],
        ["httpx", "httpx2", "anyio", "requests", "urllib3"],
    ],
)
def test_it_works_with_a_library_missing(clients, missing):
    script = f"import sys; sys.modules.update(dict.fromkeys({missing})); import shop\n"
    with scripted([{"status": 409, "body": SOLD_OUT}]) as server:
        for library, client in (("httpx", "Client"), ("httpx2", "Client"), ("requests", "Session")):
            if library not in missing:
                script += f"import {library}; client = {library}.{client}()\n"
                script += f"try: shop.request(client, 'GET', '{server.url}')\n"
                script += "except shop.SoldOut as error: assert error.details['left'] == 0\n"
        script += "print(hasattr(shop, 'RetryTransport'), hasattr(shop, 'RetryAdapter'))"
        printed = subprocess.check_output([sys.executable, "-c", script], cwd=clients, text=True)
    assert printed.split() == [str(name not in missing) for name in ("httpx2", "requests")]


def test_each_file_passes_ruff_and_mypy_and_has_typed_details(clients):
    (clients / "caller.py").write_text(
        "import retired\nimport shop\n\n"
        "OLD = retired.Withdrawn  # type: ignore[deprecated]\n\n\n"
        "def left(error: shop.SoldOut) -> int:\n"
        '    error.details["lfet"]  # type: ignore[typeddict-item]\n'
        '    return error.details["left"] + len(error.details.get("next", ""))\n'
    )
    files = [file.name for file in clients.glob("*.py")]
    subprocess.run([TOOLS / "ruff", "check", *files], cwd=clients, check=True)
    mypy = [TOOLS / "mypy", "--strict", "--python-version", "3.10", "--cache-dir", "/dev/null"]
    mypy += ["--enable-error-code", "deprecated"]
    # The others differ from `Standard.py` only in their envelopes.
    distinct = [
        "caller.py",
        "awkward.py",
        "nothing.py",
        "old.py",
        "Standard.py",
        "babysea_errors.py",
    ]
    subprocess.run([*mypy, *distinct], cwd=clients, check=True)
    subprocess.run([*mypy, "--no-site-packages", "caller.py"], cwd=clients, check=True)
