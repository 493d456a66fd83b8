"""The generated Python client sends what the library would, and ends its waits."""

import contextlib
import gzip
import io
import tracemalloc
import zlib
from unittest import mock

import anyio
import brotli
import httpx
import httpx2
import pytest
import requests
import urllib3
import zstandard
from conftest import BUSY, SOLD_OUT
from scripted import dripping, scripted, stalling, without_boundary

REFUSED = {"status": 503, "body": BUSY, "headers": {"set-cookie": "later=1"}}
DONE = {"status": 200, "body": "{}"}
LIBRARIES = pytest.mark.parametrize("library", ["httpx", "httpx2", "asyncio", "trio", "requests"])


def quick(shop, **settings):
    return shop.RetryPolicy(backoff=(0, 0), **settings)


def call(shop, library, method, url, policy, proxy=None):
    """No timeout of the library's own helps here."""

    async def in_a_task():
        async with httpx.AsyncClient(timeout=None, proxy=proxy) as client:
            return await shop.arequest(client, method, url, policy=policy)

    if library in ("asyncio", "trio"):
        return anyio.run(in_a_task, backend=library)
    if library == "requests":
        client = requests.Session()
        client.proxies = {"all": proxy} if proxy else {}
    else:
        client = {"httpx": httpx, "httpx2": httpx2}[library].Client(timeout=None, proxy=proxy)
    with client:
        return shop.request(client, method, url, policy=policy)


def outcome(shop, *arguments, **options):
    try:
        return call(shop, *arguments, **options).status_code
    except shop.RetryError as error:
        return f"{error.reason} after {error.attempts}"
    except shop.ResponseError as error:
        return error.code


class OwnSession(requests.Session):
    def request(self, *arguments, **options):
        return super().request(*arguments, **{"auth": ("own", "way"), **options})


# Each is a function, since an iterator serves only once.
FOR_BOTH = [
    lambda: {"params": {"id": ["1", "é"], "none": ""}},
    lambda: {"params": [("id", "1"), ("id", "2")]},
    lambda: {"params": "id=1&raw=%2F"},
    lambda: {"headers": {"X-Own": "1", "Cookie": "own=1"}},
    lambda: {"auth": ("user", "word")},
    lambda: {"json": {"item": "é"}},
    lambda: {"data": {"id": ["1", "2"]}},
]
FOR_REQUESTS = [
    lambda: {"params": {"id": map(str, [1, 2])}},
    lambda: {"params": iter([("id", "1")])},
    lambda: {"data": {"id": map(str, [1, 2])}},
    lambda: {"params": [], "data": bytearray()},
    lambda: {"data": "text"},
    lambda: {"data": b"\xff"},
    lambda: {"files": {"file": ("a.txt", io.BytesIO(b"data"))}, "data": {"id": "1"}},
    lambda: {"cookies": {"own": "1"}, "headers": {"Accept": None}},
]
FOR_HTTPX = [lambda: {"content": "text"}, lambda: {"content": b"\xff"}]
WAYS = [
    *((requests.Session, way, 2) for way in FOR_BOTH + FOR_REQUESTS),
    *((httpx.Client, way, 2) for way in FOR_BOTH + FOR_HTTPX),
    *((httpx2.Client, way, 2) for way in FOR_BOTH),
    (requests.Session, lambda: {"data": iter([b"a", b"b"])}, 1),
    (requests.Session, lambda: {"data": io.BytesIO(b"data")}, 1),
    (httpx.Client, lambda: {"content": iter([b"a", b"b"])}, 1),
    (httpx.Client, lambda: {"files": {"file": io.BytesIO(b"data")}}, 1),
    (OwnSession, lambda: {"params": {"id": ["1"]}, "headers": {"Cookie": "own=1"}}, 2),
    (OwnSession, lambda: {"params": {"id": map(str, [1, 2])}}, 1),
]


@pytest.mark.parametrize(("new_client", "options", "attempts"), WAYS)
def test_each_attempt_is_what_the_library_would_send(shop, new_client, options, attempts):
    def with_settings():
        client = new_client()
        client.headers["X-Client"], client.params = "1", {"all": "1"}
        client.cookies.set("session", "1")
        return client

    with scripted([DONE, REFUSED, DONE]) as server:
        url = server.url.replace("/?", "/a b/é?")
        with with_settings() as client:
            client.request("POST", url, **options())
        with with_settings() as client, contextlib.suppress(shop.RetryError):
            shop.request(client, "POST", url, policy=quick(shop), **options())
    plain, *ours = server.whole_requests
    assert [without_boundary(one) for one in ours] == [without_boundary(plain)] * attempts
    assert len(set(ours)) == 1


@LIBRARIES
@pytest.mark.parametrize("slow", [stalling, dripping])
def test_a_slow_body_ends_at_its_limit(shop, library, slow, monkeypatch):
    with scripted([slow(409, SOLD_OUT)]) as error, scripted([slow(200)]) as success:
        assert outcome(shop, library, "GET", error.url, quick(shop, deadline=1)) == "sold_out"
        ended = outcome(shop, library, "POST", success.url, quick(shop, deadline=1))
        assert ended == "timeout after 1"
        monkeypatch.setattr(shop, "_MAX_READING_TIME", 0.2)
        assert outcome(shop, library, "GET", error.url, quick(shop)) == "sold_out"


def raw_deflate(data):
    return zlib.compress(data, wbits=-zlib.MAX_WBITS)


PACKERS = {
    "gzip": gzip.compress,
    "deflate": raw_deflate,
    "gzip, deflate": lambda data: zlib.compress(gzip.compress(data)),
    "br": lambda data: brotli.compress(data, quality=4),
    "zstd": zstandard.compress,
}


@pytest.mark.parametrize("encoding", PACKERS)
def test_a_packed_error_is_unpacked_only_to_the_limit(shop, encoding):
    body = PACKERS[encoding](SOLD_OUT.encode() + b" " * 50_000_000)
    reply = {"status": 409, "headers": {"content-encoding": encoding}, "body": body}
    with scripted([reply]) as server:
        for library in ("httpx", "asyncio", "requests"):
            # The first call also imports modules.
            outcome(shop, library, "GET", server.url, None)
            tracemalloc.start()
            code = outcome(shop, library, "GET", server.url, None)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            assert code == "sold_out" and peak < 8_000_000, library


@LIBRARIES
def test_each_library_has_the_same_outcome(shop, library):
    impatient = quick(shop, attempt_timeout=0.3)
    with (
        scripted([]) as dead,
        scripted([{"status": 503}]) as busy,
        scripted(["hang up"]) as rude,
        scripted([stalling(200)]) as stalled,
    ):
        secure = dead.url.replace("http", "https")
        assert outcome(shop, library, "GET", stalled.url, impatient) == "timeout after 3"
        for proxy, url, attempts in ((dead, busy.url, 3), (busy, secure, 3), (rude, dead.url, 1)):
            ended = outcome(shop, library, "POST", url, quick(shop), proxy=proxy.url.split("/?")[0])
            assert ended == f"transport after {attempts}"


def test_a_timeout_is_one_under_the_settings_of_urllib3(shop):
    with scripted(["stall"]) as server, requests.Session() as session:
        session.mount("http://", requests.adapters.HTTPAdapter(max_retries=urllib3.Retry(1)))
        policy, own = quick(shop, attempt_timeout=0.1), urllib3.Timeout(read=999)
        with pytest.raises(shop.RequestTimeout):
            shop.request(session, "GET", server.url, policy=policy, timeout=own)


def test_the_error_of_a_hook_reaches_the_caller(shop):
    hooks = {"response": [lambda response, **_: response.raise_for_status()]}
    session = requests.Session()
    session.hooks = hooks
    clients = {httpx.HTTPStatusError: httpx.Client(event_hooks=hooks), requests.HTTPError: session}
    for kind, client in clients.items():
        with scripted([REFUSED]) as server, client, pytest.raises(kind):
            shop.request(client, "GET", server.url, policy=quick(shop))
        assert len(server.requests) == 1


@pytest.mark.parametrize("from_the_environment", [False, True])
def test_a_retry_client_keeps_its_proxy(shop, from_the_environment, monkeypatch):
    with scripted([]) as origin, scripted([REFUSED, DONE]) as proxy:
        settings = {"proxy": proxy.url.split("/?")[0]}
        if from_the_environment:
            monkeypatch.setenv("HTTP_PROXY", settings.pop("proxy"))
        with shop.RetryClient(policy=quick(shop), **settings) as client:
            assert client.get(origin.url).json() == {}
    assert len(proxy.requests) == 2


def test_request_takes_the_policy_of_a_retry_client_and_applies_it_once(shop):
    client = shop.RetryClient(quick(shop, max_retries=1))
    with scripted([REFUSED]) as server, client, pytest.raises(shop.RetryError):
        shop.request(client, "GET", server.url)
    assert len(server.requests) == 2


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_each_asynchronous_way_retries_on_each_event_loop(shop, backend):
    async def main(url):
        policy = shop.RetryPolicy(backoff=(0.01, 0.01))
        for client in (
            shop.AsyncRetryClient(policy),
            httpx.AsyncClient(transport=shop.AsyncRetryTransport(policy)),
            httpx2.AsyncClient(transport=shop.AsyncRetryTransport(policy)),
        ):
            async with client:
                assert (await client.get(url)).json()["error"]["code"] == "busy"
        async with httpx2.AsyncClient() as client:
            with pytest.raises(shop.RetryError):
                await shop.arequest(client, "GET", url, policy=policy)

    with scripted([REFUSED]) as server:
        anyio.run(main, server.url, backend=backend)
    assert len(server.requests) == 4 * 3


def test_a_body_that_is_used_up_keeps_its_code_or_says_so(shop):
    retrying = requests.Session()
    retrying.mount("http://", shop.RetryAdapter())
    with scripted([{"status": 409, "body": SOLD_OUT}]) as server:
        for client, kind in ((shop.RetryClient(), shop.SoldOut), (httpx.Client(), TypeError)):
            with client, client.stream("GET", server.url) as response, pytest.raises(kind):
                list(response.iter_bytes())
                shop.raise_for_error(response)
        for session, kind in ((retrying, shop.SoldOut), (requests.Session(), TypeError)):
            for use_up in (lambda own: list(own.iter_content(9)), lambda own: own.raw.read()):
                with session.get(server.url, stream=True) as response, pytest.raises(kind):
                    use_up(response)
                    shop.raise_for_error(response)


def test_credentials_are_made_for_each_attempt(shop):
    nonces = iter("012")

    def sign(request):
        request.headers["nonce"] = next(nonces)
        return request

    challenge = {"status": 401, "headers": {"www-authenticate": 'Digest realm="r", nonce="n"'}}
    for auth, replies, expected in (
        (sign, [REFUSED, DONE], b"nonce: 1"),
        (
            requests.auth.HTTPDigestAuth("a", "b"),
            [challenge, REFUSED, DONE],
            b"authorization: digest",
        ),
    ):
        with scripted(replies) as server, requests.Session() as session:
            shop.request(session, "GET", server.url, policy=quick(shop), auth=auth)
        assert expected in server.requests[-1]


def test_a_mock_or_a_subclass_is_not_gone_around(shop):
    class Signing(shop.RetryClient):
        def send(self, request, **options):
            request.headers["signed"] = "1"
            return super().send(request, **options)

    client, answer = mock.MagicMock(spec=httpx.Client), mock.MagicMock(status_code=200)
    client.send.return_value = answer
    with scripted([DONE]) as server:
        assert shop.request(client, "POST", server.url, policy=quick(shop, deadline=9)) is answer
        with mock.patch.object(requests.Session, "request", autospec=True, return_value=answer):
            assert shop.request(requests.Session(), "POST", server.url) is answer
        shop.request(Signing(), "POST", server.url)
    assert [b"signed: 1" in request for request in server.requests] == [True]


def test_a_hooks_own_connection_error_does_not_repeat_a_post(shop):
    def raising(error):
        return {"response": [mock.Mock(side_effect=error)]}

    session = requests.Session()
    session.hooks = raising(requests.ConnectTimeout())
    for client in (session, httpx.Client(event_hooks=raising(httpx.ConnectError("own")))):
        with scripted([DONE]) as server, client, pytest.raises(shop.RetryError):
            shop.request(client, "POST", server.url, policy=quick(shop))
        assert len(server.requests) == 1


def test_the_deadline_ends_a_slow_success_beneath_another_client(shop):
    policy, session = quick(shop, deadline=0.5), requests.Session()
    session.mount("http://", shop.RetryAdapter(policy))
    for client in (session, shop.RetryClient(policy)):
        with (
            scripted([dripping(200)]) as server,
            client,
            pytest.raises(Exception, match="too long"),
        ):
            client.post(server.url)
