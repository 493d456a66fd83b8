"""Typed errors and retries for one API, with httpx or requests. All times are in seconds."""

# Either library may be missing.
# mypy: allow-subclassing-any

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import email.utils
import importlib.util
import itertools
import json
import math
import random
import re
import ssl
import sys
import threading
import time
import typing
import urllib.parse
from collections import abc

if typing.TYPE_CHECKING or importlib.util.find_spec("httpx"):
    import httpx  # type: ignore[import-not-found, unused-ignore]
if typing.TYPE_CHECKING or importlib.util.find_spec("requests"):
    import requests  # type: ignore[import-not-found, import-untyped, unused-ignore]
    import urllib3  # type: ignore[import-not-found, unused-ignore]

_MAX_BODY_BYTES = 1024 * 1024
_MAX_READING_TIME = 10.0
_POLLING_DEADLINE = 300.0
_IDEMPOTENT_METHODS = ("GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE", "QUERY")


class RateLimitInfo(typing.NamedTuple):
    limit: int
    remaining: int
    reset: float
    """When the allowance is renewed, in Unix seconds."""


@dataclasses.dataclass(eq=False, repr=False)
class ResponseError(Exception):
    """One failed response. A code that this file knows has a subclass."""

    status: int
    message: str
    retryable: bool = False
    code: str | None = None
    type: str | None = None
    details: typing.Any = None
    request_id: str | None = None
    retry_after: float | None = None
    rate_limit: RateLimitInfo | None = None
    body: typing.Any = None
    """The JSON, or else the text."""

    # Whether the server or its list of codes has called it retryable or not.
    _is_declared = False
    _is_pending = False

    def __post_init__(self) -> None:
        # pickle calls the class with these, and then restores the other members.
        self.args = (self.status, self.message)

    def __str__(self) -> str:
        if self.code is None and self.message == f"HTTP {self.status}":
            return self.message
        return f"HTTP {self.status}{f' {self.code}' if self.code else ''}: {self.message}"


class _Code(typing.NamedTuple):
    error: type[ResponseError]
    type: str
    status: int
    retry: str
    message: str | None = None
    """Only where the envelope has no code, and the message is always the same."""


# BEGIN TABLES
_CODES: dict[str, _Code] = {}
_ENVELOPES: list[dict[str, typing.Any]] = []
# END TABLES

# Reading an error. An envelope says where each part is in a body, as a list of keys and positions.


def _read_error(status: int, headers: abc.Mapping[str, str], content: bytes) -> ResponseError:
    text = content[:_MAX_BODY_BYTES].decode("utf-8-sig", errors="replace")
    parsed = _parse(text)
    body = parsed if isinstance(parsed, dict | list) else text
    envelope = _envelope_of(body, headers)

    def part(name: str) -> typing.Any:
        return _at(body, envelope[name]) if name in envelope else None

    message, sent_type = _as_text(part("message")), _as_text(part("type"))
    code = _as_code(part("code")) or _only_fitting_code(sent_type, message, status)
    row = _CODES.get(code or "")
    rate_limit = _rate_limit_of(headers)
    stated = _stated_wait(headers, part("retryAfterMs"))
    reset = _until(rate_limit.reset, headers) if rate_limit and not rate_limit.remaining else None

    declared = _as_flag(part("retryable"))
    if declared is None:
        declared = _as_flag(headers.get("x-should-retry"))
    if row:
        is_pending = row.retry == "pending"
    elif code:
        is_pending = declared is True
    else:
        is_pending = bool(envelope) and any(row.retry == "pending" for row in _CODES.values())
    is_pending = is_pending and status == 202
    if declared is None and row and row.retry != "conditional":
        declared = row.retry != "never"
    is_likely = is_pending or bool(stated) or _is_retryable_status(status)

    id_header = envelope.get("idHeader", "x-request-id")
    error = (row.error if row else ResponseError)(
        status=status,
        message=message or f"HTTP {status}",
        retryable=is_likely if declared is None else declared,
        code=code,
        type=sent_type or (row.type if row else None),
        details=_details_of(body, envelope),
        request_id=_as_text(part("requestId")) or _as_text(headers.get(id_header)),
        retry_after=stated or reset or None,
        rate_limit=rate_limit,
        body=body,
    )
    # A proxy cannot know what the origin has done with the request.
    is_from_proxy = _at(body, ["cloudflare_error"]) is True or (
        "cf-ray" in headers and (520 <= status <= 527 or status == 530)
    )
    error._is_declared = (declared is not None and not is_from_proxy) or status == 429
    error._is_pending = is_pending
    return error


def _envelope_of(body: object, headers: abc.Mapping[str, str]) -> dict[str, typing.Any]:
    """An empty one if the body is not this API's."""

    def code_in(envelope: dict[str, typing.Any]) -> str | None:
        return _as_code(_at(body, envelope["code"])) if "code" in envelope else None

    def fits_without_code(envelope: dict[str, typing.Any]) -> bool:
        path = envelope.get("type", envelope.get("message"))
        if "code" in envelope or path is None:
            return False
        # An empty path means a plain-text body, which a proxy's page is not.
        is_plain = headers.get("content-type", "").lower().startswith("text/plain")
        return (bool(path) or is_plain) and _as_text(_at(body, path)) is not None

    known = [envelope for envelope in _ENVELOPES if code_in(envelope) in _CODES]
    return [*known, *filter(code_in, _ENVELOPES), *filter(fits_without_code, _ENVELOPES), {}][0]


def _only_fitting_code(sent_type: str | None, message: str | None, status: int) -> str | None:
    fitting = [
        code
        for code, row in _CODES.items()
        if row.status == status
        and (row.type == sent_type if sent_type else message and row.message == message)
    ]
    return fitting[0] if len(fitting) == 1 else None


def _details_of(body: object, envelope: dict[str, typing.Any]) -> object:
    if "details" in envelope:
        return _at(body, envelope["details"])
    if "detailsAsText" in envelope:
        return _parse(_as_text(_at(body, envelope["detailsAsText"])) or "")
    named = {key: _at(body, path) for key, path in envelope.get("namedDetails", [])}
    details = {key: value for key, value in named.items() if value is not None}
    if "flatDetails" in envelope:
        path, taken = envelope["flatDetails"]
        if isinstance(members := _at(body, path), dict):
            details |= {key: value for key, value in members.items() if key not in taken}
    return details or None


def _stated_wait(headers: abc.Mapping[str, str], millis_in_body: object) -> float:
    retry_after = headers.get("retry-after", "")
    return (
        (_as_number(headers.get("retry-after-ms")) or 0) / 1000
        or _as_number(retry_after)
        or _until(_as_date(retry_after), headers)
        or (_as_number(millis_in_body) or 0) / 1000
    )


def _rate_limit_of(headers: abc.Mapping[str, str]) -> RateLimitInfo | None:
    limit, remaining, reset = (
        _as_number(headers.get(f"x-ratelimit-{name}")) for name in RateLimitInfo._fields
    )
    if limit is None or remaining is None or reset is None or math.inf in (limit, remaining):
        return None
    return RateLimitInfo(int(limit), int(remaining), reset)


def _until(moment: float, headers: abc.Mapping[str, str]) -> float:
    """By the server's own clock, so that a skewed one here does not matter."""
    return max(moment - (_as_date(headers.get("date", "")) or time.time()), 0)


def _is_retryable_status(status: int) -> bool:
    return status in (408, 425, 429) or (status >= 500 and status not in (501, 505))


def _parse(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _at(value: object, path: list[str | int]) -> object:
    for step in path:
        if isinstance(value, dict):
            value = value.get(step)
        elif isinstance(value, list) and isinstance(step, int) and step < len(value):
            value = value[step]
        else:
            return None
    return value


def _as_text(value: object) -> str | None:
    return value if isinstance(value, str) and value else None


def _as_code(value: object) -> str | None:
    return str(value) if type(value) is int else _as_text(value)


def _as_flag(value: object) -> bool | None:
    if isinstance(value, bool):
        return value
    return {"true": True, "false": False}.get((_as_text(value) or "").lower())


def _as_number(value: object) -> float | None:
    text = str(value) if isinstance(value, str | int | float) else ""
    return float(text) if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) else None


def _as_date(text: str) -> float:
    """Zero if it is none."""
    try:
        return email.utils.parsedate_to_datetime(text).timestamp() if text.endswith(" GMT") else 0
    except (ValueError, OverflowError):
        return 0


# Deciding whether to try again


class Budget:
    """An allowance of retries that calls share, so that an outage does not multiply the load.

    It holds up to `reserve` retries, and earns `percent` of a retry with each call.
    """

    _lock = threading.Lock()

    def __init__(self, reserve: int = 100, percent: int = 20) -> None:
        # In hundredths of a retry.
        self._balance, self._capacity = reserve * 100, max(reserve, 1) * 100
        self._earned_per_call = percent

    def _deposit(self) -> None:
        with self._lock:
            self._balance = min(self._balance + self._earned_per_call, self._capacity)

    def _withdraw(self) -> bool:
        with self._lock:
            if self._balance < 100:
                return False
            self._balance -= 100
            return True


class Clock:
    """The real time. A test can give the policy a subclass."""

    def now(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    async def asleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)


class RetryEvent(typing.NamedTuple):
    attempt: int
    wait: float
    error: Exception


@dataclasses.dataclass(frozen=True, kw_only=True)
class RetryPolicy:
    """How often and how long to try. The calls that use one policy share its budget."""

    max_retries: int = 2
    """Retries after the first attempt. Polls do not count."""
    backoff: tuple[float, float] = (1, 30)
    """The first wait, which then doubles up to the second number."""
    jitter: bool = True
    max_wait: float = 120
    """The longest wait that a server may ask for. A longer one ends the call."""
    poll_pending: bool = False
    """Whether to ask again after a 202 that says the work is pending."""
    poll_interval: tuple[float, float] = (0.5, 2)
    attempt_timeout: float | None = None
    """The library's timeout for connecting, and for each read or write, unless that is shorter."""
    deadline: float | None = None
    """The time that the whole call may take. Without one, polling ends after five minutes."""
    budget: Budget | None = dataclasses.field(default_factory=Budget)
    idempotent: bool | None = None
    """Whether the request is safe to repeat. By default its method or `Idempotency-Key` says."""
    on_retry: abc.Callable[[RetryEvent], object] | None = None
    clock: Clock = dataclasses.field(default_factory=Clock)


_DEFAULT_POLICY = RetryPolicy()

StopReason = typing.Literal[
    "not_replayable", "exhausted", "budget_spent", "wait_too_long", "timeout", "transport"
]


class RetryError(Exception):
    """The call was given up, though another attempt might have helped."""

    def __init__(self, reason: StopReason, attempts: int, last_error: Exception) -> None:
        # A library's own text may show the URL, so only the name of its error is used.
        is_answer = isinstance(last_error, ResponseError)
        last = str(last_error) if is_answer else type(last_error).__name__
        super().__init__(f"gave up at attempt {attempts} ({reason}): {last}")
        self.reason, self.attempts, self.last_error = reason, attempts, last_error

    def __reduce__(self) -> tuple[typing.Any, ...]:
        # A library's error may hold a socket or a generator.
        last = self.last_error
        if not isinstance(last, ResponseError):
            last = ConnectionError(type(last).__name__)
        return type(self), (self.reason, self.attempts, last), {"args": self.args}


class RequestTimeout(RetryError):
    """The last attempt took too long, or the next would be after the deadline."""


# What became of a request that got no response. A hopeless one has a bad URL or certificate.
_Loss = typing.Literal["not_sent", "lost", "timed_out", "hopeless"]


def _target(method: str, url: object) -> tuple[str, str]:
    """Without the query, to which a client may add."""
    return method.upper(), urllib.parse.unquote(str(url).split("?")[0].split("#")[0]).rstrip("/")


class _Call:
    """The state of one call. It does no I/O."""

    def __init__(
        self, policy: RetryPolicy | None, method: str, url: object, key: object, can_replay: bool
    ) -> None:
        self.policy = policy = policy or _DEFAULT_POLICY
        self._is_idempotent = policy.idempotent
        if self._is_idempotent is None:
            has_key = isinstance(key, str | bytes) and bool(key.strip())
            self._is_idempotent = has_key or method.upper() in _IDEMPOTENT_METHODS
        self._target, self._can_replay = _target(method, url), can_replay
        self._start, self._attempts, self._retries = policy.clock.now(), 0, 0
        self.failure: Exception | None = None
        if policy.budget:
            policy.budget._deposit()

    def limit(self, timeout: float | None) -> float | None:
        """The shortest of `timeout`, the attempt's, and what is left until the deadline."""
        # requests refuses a timeout of zero.
        left = None if self.policy.deadline is None else max(self._left(None), 0.001)
        limits = (timeout, self.policy.attempt_timeout, left)
        return min((limit for limit in limits if limit is not None), default=None)

    def wants_to_read(self, response: typing.Any) -> bool:
        if response.status_code != 202 or not self.policy.poll_pending:
            return bool(response.status_code >= 400)
        content_type = response.headers.get("content-type", "").lower()
        return re.search(r"[/+]json *(;|$)", content_type) is not None

    def after_response(self, response: typing.Any, content: bytes | None) -> float | None:
        """The wait before the next attempt. Without one, `failure` says how the call has ended."""
        self.failure = None
        if content is None:
            return None
        error = _read_error(response.status_code, response.headers, content)
        if error.status < 400 and not error._is_pending:
            return None
        if not error.retryable:
            self.failure = error
            return None
        # After such a redirect, the refusal is of a later request, and the first has done its work.
        was_acted_on = any(hop.status_code in (301, 302, 303) for hop in response.history)
        return self._decide(error, error._is_declared and not was_acted_on, None)

    def after_loss(self, error: Exception, loss: _Loss, failed: typing.Any) -> float | None:
        """`failed` is the request, if known. A redirect or a hook may have sent it after ours."""
        is_ours = failed is None or _target(failed.method, failed.url) == self._target
        return self._decide(error, loss == "not_sent" and is_ours, loss)

    def _decide(self, error: Exception, was_refused: bool, loss: _Loss | None) -> float | None:
        self._attempts += 1
        may_repeat = (self._is_idempotent or was_refused) and self._can_replay
        decision = self._next_wait(error) if may_repeat and loss != "hopeless" else "not_replayable"
        if not isinstance(decision, str):
            if self.policy.on_retry:
                self.policy.on_retry(RetryEvent(self._attempts, decision, error))
            return decision
        if loss:
            decision = "timeout" if loss == "timed_out" else "transport"
        kind = RequestTimeout if decision == "timeout" else RetryError
        self.failure = kind(decision, self._attempts, error)
        return None

    def _next_wait(self, error: Exception) -> float | StopReason:
        policy = self.policy
        is_poll = isinstance(error, ResponseError) and error._is_pending
        if not is_poll and self._retries >= policy.max_retries:
            return "exhausted"
        left = self._left(_POLLING_DEADLINE if is_poll else None)
        stated = (error.retry_after or 0) if isinstance(error, ResponseError) else 0
        if stated > policy.max_wait or (stated and not is_poll and stated >= left):
            return "wait_too_long"

        if is_poll:
            shortest, longest = policy.poll_interval
            wait = max(self._between(shortest, max(shortest, longest), shortest), stated)
        elif stated:
            spread = self._between(stated, stated * 1.1, stated)
            wait = spread if spread < left else stated
        else:
            full = min(policy.backoff[0] * 2 ** min(self._retries, 100), policy.backoff[1])
            wait = self._between(0, full, full)
        if wait >= left:
            return "timeout"
        if not is_poll:
            if policy.budget and not policy.budget._withdraw():
                return "budget_spent"
            self._retries += 1
        return wait

    def _left(self, by_default: float | None) -> float:
        deadline = by_default if self.policy.deadline is None else self.policy.deadline
        return math.inf if deadline is None else self._start + deadline - self.policy.clock.now()

    def _between(self, shortest: float, longest: float, without_jitter: float) -> float:
        return random.uniform(shortest, longest) if self.policy.jitter else without_jitter


# Sending. Each library's class has what the loops need of it.

_Response = typing.TypeVar("_Response")


def raise_for_error(response: _Response) -> _Response:
    """Raises a `ResponseError` for a status of 400 or more. Any other response is left unread.

    Call `await response.aread()` first on a failure that an `httpx.AsyncClient` streams.
    """
    own: typing.Any = response
    if own.status_code >= 400:
        library = _Requests if hasattr(own, "raw") else _Httpx
        raise _read_error(own.status_code, own.headers, library.peek(own))
    return response


@typing.overload
def request(
    client: httpx.Client,
    method: str,
    url: str,
    *,
    policy: RetryPolicy | None = None,
    **kwargs: typing.Any,
) -> httpx.Response: ...
@typing.overload
def request(  # type: ignore[overload-cannot-match, unused-ignore]
    client: requests.Session,
    method: str,
    url: str,
    *,
    policy: RetryPolicy | None = None,
    **kwargs: typing.Any,
) -> requests.Response: ...
def request(
    client: typing.Any,
    method: str,
    url: str,
    *,
    policy: RetryPolicy | None = None,
    **kwargs: typing.Any,
) -> typing.Any:
    """`client.request` with retries. `stream=True` leaves a success's body unread, with httpx too.

    It raises a `ResponseError` if that is not retryable, and else a `RetryError` or
    `RequestTimeout` when it gives up.
    """
    is_stream = kwargs.pop("stream", False)
    library = _Httpx if hasattr(client, "build_request") else _Requests
    call, send = library.prepare(client, method, url, policy, kwargs)
    response = _run(call, library, send, reads_success=not is_stream)
    if call.failure is None:
        return response
    if not isinstance(response, Exception):
        response.close()
    raise call.failure


async def arequest(
    client: httpx.AsyncClient,
    method: str,
    url: str,
    *,
    policy: RetryPolicy | None = None,
    **kwargs: typing.Any,
) -> httpx.Response:
    """As `request`, on asyncio."""
    is_stream = kwargs.pop("stream", False)
    call, send = _Httpx.prepare(client, method, url, policy, kwargs)
    response = await _arun(call, send, reads_success=not is_stream)
    if not isinstance(response, Exception):
        if call.failure is None:
            return response
        await response.aclose()
    raise call.failure or typing.cast(Exception, response)


def _run(
    call: _Call,
    library: type[_Httpx | _Requests],
    send: abc.Callable[[], typing.Any],
    reads_success: bool,
) -> typing.Any:
    """Gives the last response, or the library's last error."""
    while True:
        outcome = None
        try:
            outcome = send()
            content = library.peek(outcome, call) if call.wants_to_read(outcome) else None
            wait = call.after_response(outcome, content)
            if wait is None and call.failure is None and reads_success:
                library.read(outcome)
        except BaseException as error:
            if outcome is not None:
                outcome.close()
            if not isinstance(error, Exception) or (lost := library.loss(error)) is None:
                raise
            outcome, wait = error, call.after_loss(error, *lost)
        if wait is None:
            return outcome
        if not isinstance(outcome, Exception):
            outcome.close()
        call.policy.clock.sleep(wait)


async def _arun(
    call: _Call, send: abc.Callable[[], abc.Awaitable[httpx.Response]], reads_success: bool
) -> httpx.Response | Exception:
    while True:
        response = None
        try:
            response = await send()
            content = await _Httpx.apeek(response, call) if call.wants_to_read(response) else None
            wait = call.after_response(response, content)
            if wait is None:
                if call.failure is None and reads_success:
                    await response.aread()
                return response
            await response.aclose()
        except BaseException as error:
            if response is not None:
                await response.aclose()
            if not isinstance(error, Exception) or (lost := _Httpx.loss(error)) is None:
                raise
            if (wait := call.after_loss(error, *lost)) is None:
                return error
        await call.policy.clock.asleep(wait)


def _is_a_bad_certificate(error: object) -> bool:
    # Not through `__context__`, which leads on to whatever the caller was handling.
    for _ in range(8):
        if isinstance(error, ssl.SSLCertVerificationError) or not isinstance(error, Exception):
            break
        error = error.__cause__ or getattr(error, "reason", None) or next(iter(error.args), None)
    return isinstance(error, ssl.SSLCertVerificationError)


class _Start:
    """The first chunks of a body, and the error that ended them, if one did."""

    def __init__(self, call: _Call | None) -> None:
        self.chunks: list[bytes] = []
        self.error: Exception | None = None
        self._size = 0
        limit = call.limit(_MAX_READING_TIME) if call else None
        self._end = time.monotonic() + (limit or _MAX_READING_TIME)

    def add(self, chunk: bytes) -> bool:
        """Returns whether to read on."""
        self.chunks.append(chunk)
        self._size += len(chunk)
        return self._size < _MAX_BODY_BYTES and time.monotonic() < self._end

    def read(self, rest: abc.Iterator[bytes], breaks: type[Exception]) -> None:
        try:
            for chunk in rest:
                if not self.add(chunk):
                    break
        except breaks as error:
            self.error = error

    def again(self) -> abc.Iterator[bytes]:
        yield from self.chunks
        if self.error:
            raise self.error


class _Httpx:
    @staticmethod
    def prepare(
        client: typing.Any,
        method: str,
        url: str,
        policy: RetryPolicy | None,
        kwargs: dict[str, typing.Any],
    ) -> tuple[_Call, abc.Callable[[], typing.Any]]:
        options = {
            name: kwargs.pop(name) for name in ("auth", "follow_redirects") if name in kwargs
        }
        built = client.build_request(method, url, **kwargs)
        return _Httpx.sender(built, policy, lambda: client.send(built, stream=True, **options))

    @staticmethod
    def sender(
        built: httpx.Request, policy: RetryPolicy | None, send: abc.Callable[[], typing.Any]
    ) -> tuple[_Call, abc.Callable[[], typing.Any]]:
        can_replay = isinstance(built.stream, httpx.ByteStream)
        call = _Call(
            policy, built.method, built.url, built.headers.get("idempotency-key"), can_replay
        )
        own = built.extensions.get("timeout", {})

        def send_in_time() -> typing.Any:
            steps = ("connect", "read", "write", "pool")
            built.extensions["timeout"] = {step: call.limit(own.get(step)) for step in steps}
            return send()

        return call, send_in_time

    @staticmethod
    def loss(error: Exception) -> tuple[_Loss, object] | None:
        """`None` for an error that is not the library's."""
        if not isinstance(error, httpx.RequestError):
            return None
        loss: _Loss = "hopeless"
        if _is_a_bad_certificate(error):
            pass
        elif isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.PoolTimeout):
            loss = "not_sent"
        elif isinstance(error, httpx.TimeoutException):
            loss = "timed_out"
        elif isinstance(error, httpx.NetworkError | httpx.RemoteProtocolError):
            loss = "lost"
        try:
            return loss, error.request
        except RuntimeError:
            # The client adds the request later. A transport sees no redirect.
            return loss, None

    @staticmethod
    def read(response: httpx.Response) -> None:
        response.read()

    @staticmethod
    def peek(response: httpx.Response, call: _Call | None = None) -> bytes:
        """The start of the body, which stays readable."""
        with contextlib.suppress(httpx.ResponseNotRead):
            return bytes(response.content)
        if response.is_closed or not isinstance(stream := response.stream, httpx.SyncByteStream):
            return b""
        start, rest = _Start(call), iter(stream)
        start.read(rest, httpx.RequestError)
        response.stream = _Resumed(start, rest, stream)
        return _Httpx.decoded(response, start)

    @staticmethod
    async def apeek(response: httpx.Response, call: _Call) -> bytes:
        with contextlib.suppress(httpx.ResponseNotRead):
            return bytes(response.content)
        if not isinstance(stream := response.stream, httpx.AsyncByteStream):
            return b""
        start, rest = _Start(call), aiter(stream)
        try:
            async for chunk in rest:
                if not start.add(chunk):
                    break
        except httpx.RequestError as error:
            start.error = error
        response.stream = _AsyncResumed(start, rest, stream)
        return _Httpx.decoded(response, start)

    @staticmethod
    def decoded(response: httpx.Response, start: _Start) -> bytes:
        """It unpacks small pieces, since gzip can grow each a thousandfold."""
        raw, unpacked = b"".join(start.chunks), _Start(None)
        pieces = (raw[at : at + 1024] for at in range(0, len(raw), 1024))
        copy = httpx.Response(response.status_code, headers=response.headers, content=pieces)
        unpacked.read(copy.iter_bytes(), httpx.DecodingError)
        return b"".join(unpacked.chunks)


class _Requests:
    @staticmethod
    def prepare(
        client: typing.Any,
        method: str,
        url: str,
        policy: RetryPolicy | None,
        kwargs: dict[str, typing.Any],
    ) -> tuple[_Call, abc.Callable[[], typing.Any]]:
        headers = requests.structures.CaseInsensitiveDict(getattr(client, "headers", {}))
        headers.update(kwargs.get("headers") or {})
        is_whole = isinstance(kwargs.get("data") or b"", str | bytes | dict | list | tuple)
        can_replay = is_whole and not kwargs.get("files")
        call = _Call(policy, method, url, headers.get("idempotency-key"), can_replay)
        timeout = kwargs.pop("timeout", None)

        def send() -> typing.Any:
            limited = _Requests.limit(call, timeout)
            return client.request(method, url, stream=True, timeout=limited, **kwargs)

        return call, send

    @staticmethod
    def limit(call: _Call, timeout: typing.Any) -> typing.Any:
        if isinstance(timeout, tuple):
            return tuple(map(call.limit, timeout))
        return timeout if isinstance(timeout, urllib3.Timeout) else call.limit(timeout)

    @staticmethod
    def loss(error: Exception) -> tuple[_Loss, object] | None:
        if not isinstance(error, requests.RequestException):
            return None
        errors = requests.exceptions
        loss: _Loss = "hopeless"
        if _is_a_bad_certificate(error):
            pass
        elif isinstance(error, errors.ConnectTimeout) or _Requests.has_not_connected(error):
            loss = "not_sent"
        elif isinstance(error, errors.Timeout):
            loss = "timed_out"
        elif isinstance(error, errors.ConnectionError | errors.ChunkedEncodingError):
            loss = "lost"
        return loss, error.request

    @staticmethod
    def has_not_connected(error: Exception) -> bool:
        reason = getattr(error.args[0] if error.args else None, "reason", None)
        return isinstance(reason, urllib3.exceptions.NewConnectionError)

    @staticmethod
    def read(response: requests.Response) -> None:
        _ = response.content

    @staticmethod
    def peek(response: typing.Any, call: _Call | None = None) -> bytes:
        raw = response.raw
        if not hasattr(raw, "stream") or raw.closed:
            # The caller may have used the body up, or found it broken.
            with contextlib.suppress(RuntimeError, requests.RequestException):
                return bytes(response.content or b"")
            return b""
        start, rest = _Start(call), raw.stream(8192, decode_content=True)
        start.read(rest, urllib3.exceptions.HTTPError)
        response.raw = _ResumedRaw(start, rest, raw)
        return b"".join(start.chunks)


class _ResumedRaw:
    """urllib3's response, with what has been read put back. It is always unpacked."""

    def __init__(self, start: _Start, rest: abc.Iterator[bytes], raw: object) -> None:
        self._chunks, self._raw = itertools.chain(start.again(), rest), raw
        self._unread = bytearray()

    def read(self, amt: int | None = None, *_: object, **__: object) -> bytes:
        size = sys.maxsize if amt is None or amt < 0 else amt
        while len(self._unread) < size and (chunk := next(self._chunks, None)) is not None:
            self._unread += chunk
        taken = bytes(self._unread[:size])
        del self._unread[:size]
        return taken

    def stream(self, amt: int | None = 8192, *_: object, **__: object) -> abc.Iterator[bytes]:
        return iter(lambda: self.read(amt), b"")

    def __getattr__(self, name: str) -> object:
        return getattr(self._raw, name)


def _last_response(outcome: _Response | Exception) -> _Response:
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


if typing.TYPE_CHECKING or importlib.util.find_spec("httpx"):

    @dataclasses.dataclass
    class _Resumed(httpx.SyncByteStream):
        start: _Start
        rest: abc.Iterator[bytes]
        whole: httpx.SyncByteStream

        def __iter__(self) -> abc.Iterator[bytes]:
            yield from self.start.again()
            yield from self.rest

        def close(self) -> None:
            self.whole.close()

    @dataclasses.dataclass
    class _AsyncResumed(httpx.AsyncByteStream):
        start: _Start
        rest: abc.AsyncIterator[bytes]
        whole: httpx.AsyncByteStream

        async def __aiter__(self) -> abc.AsyncIterator[bytes]:
            for chunk in self.start.again():
                yield chunk
            async for chunk in self.rest:
                yield chunk

        async def aclose(self) -> None:
            await self.whole.aclose()

    class RetryTransport(httpx.BaseTransport):
        """Retries beneath an `httpx.Client`, and gives it the last response."""

        def __init__(
            self, policy: RetryPolicy | None = None, transport: httpx.BaseTransport | None = None
        ) -> None:
            self._policy, self._inner = policy, transport or httpx.HTTPTransport()

        def handle_request(self, request: httpx.Request) -> httpx.Response:
            call, send = _Httpx.sender(
                request, self._policy, lambda: self._inner.handle_request(request)
            )
            response: httpx.Response = _last_response(_run(call, _Httpx, send, False))
            return response

        def close(self) -> None:
            self._inner.close()

    class AsyncRetryTransport(httpx.AsyncBaseTransport):
        """Retries beneath an `httpx.AsyncClient`, and gives it the last response."""

        def __init__(
            self,
            policy: RetryPolicy | None = None,
            transport: httpx.AsyncBaseTransport | None = None,
        ) -> None:
            self._policy, self._inner = policy, transport or httpx.AsyncHTTPTransport()

        async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
            call, send = _Httpx.sender(
                request, self._policy, lambda: self._inner.handle_async_request(request)
            )
            return _last_response(await _arun(call, send, False))

        async def aclose(self) -> None:
            await self._inner.aclose()


if typing.TYPE_CHECKING or importlib.util.find_spec("requests"):

    class RetryAdapter(requests.adapters.HTTPAdapter):
        """Retries beneath a `requests.Session`, and gives it the last response."""

        # What pickle keeps.
        __attrs__ = [*requests.adapters.HTTPAdapter.__attrs__, "_policy"]  # noqa: RUF012

        def __init__(self, policy: RetryPolicy | None = None, **kwargs: typing.Any) -> None:
            super().__init__(**kwargs)
            self._policy = policy

        def send(
            self, request: requests.PreparedRequest, *args: typing.Any, **kwargs: typing.Any
        ) -> requests.Response:
            can_replay = isinstance(request.body or b"", str | bytes)
            key = request.headers.get("idempotency-key")
            call = _Call(self._policy, request.method or "", request.url, key, can_replay)
            send_once, timeout = super().send, kwargs.get("timeout")

            def send() -> typing.Any:
                limited = {**kwargs, "timeout": _Requests.limit(call, timeout)}
                return send_once(request, *args, **limited)

            response: requests.Response = _last_response(_run(call, _Requests, send, False))
            return response
