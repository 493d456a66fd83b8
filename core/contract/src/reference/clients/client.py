"""Typed errors and retries for one API, with httpx or requests. All times are in seconds."""

# Either library may be missing.
# mypy: allow-subclassing-any

from __future__ import annotations

import contextlib
import dataclasses
import datetime
import email.utils
import functools
import importlib
import importlib.util
import io
import itertools
import json
import math
import random
import re
import socket
import ssl
import threading
import time
import typing
import urllib.parse
import zlib
from collections import abc

_HAS_HTTPX = importlib.util.find_spec("httpx") or importlib.util.find_spec("httpx2")

if typing.TYPE_CHECKING or _HAS_HTTPX:
    # httpx needs it too.
    import anyio  # type: ignore[import-not-found, unused-ignore]
if typing.TYPE_CHECKING or importlib.util.find_spec("httpx"):
    import httpx  # type: ignore[import-not-found, unused-ignore]
elif _HAS_HTTPX:
    import httpx2 as httpx
if typing.TYPE_CHECKING or importlib.util.find_spec("requests"):
    import requests  # type: ignore[import-not-found, import-untyped, unused-ignore]
    import urllib3  # type: ignore[import-not-found, unused-ignore]
if typing.TYPE_CHECKING:
    from typing_extensions import deprecated as _deprecated
else:

    def _deprecated(_message):
        """Only editors and type checkers are told."""
        return lambda error_class: error_class


_MAX_BODY_BYTES = 1024 * 1024
_MAX_READING_TIME = 10.0
_POLLING_DEADLINE = 300.0
_IDEMPOTENT_METHODS = ("GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE", "QUERY")


class RateLimitInfo(typing.NamedTuple):
    limit: int
    remaining: int
    reset: float
    """When the allowance is renewed, in Unix seconds."""


class _ProviderError(typing.TypedDict):
    """The failure of an upstream that the service has tried."""

    provider: str
    code: str
    type: str
    message: str
    retryable: bool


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
    param: str | None = None
    """The field of the request that is at fault."""
    provider_errors: list[_ProviderError] = dataclasses.field(default_factory=list)

    # Whether the server or its list of codes has called it retryable or not.
    _is_declared = False
    _is_pending = False

    def __post_init__(self) -> None:
        # Celery keeps only these, as JSON, and calls the class with them.
        self.args = tuple(getattr(self, field.name) for field in dataclasses.fields(ResponseError))
        if isinstance(self.rate_limit, list):
            self.rate_limit = RateLimitInfo(*self.rate_limit)

    def __repr__(self) -> str:
        # The body is left out of logs, since a proxy's page may repeat the URL.
        return f"{type(self).__name__}({self.status!r}, {self.message!r})"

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

# An error inside another body, such as a failed task, has this shape whatever the envelope.
_EMBEDDED = {
    "code": ["code"],
    "type": ["type"],
    "message": ["message"],
    "retryable": ["retryable"],
    "param": ["param"],
    "details": ["details"],
    "providerErrors": ["provider_errors"],
}


def error_from(
    body: object, status: int | None = None, headers: abc.Mapping[str, str] | None = None
) -> ResponseError:
    """Reads an error that is text or JSON already, such as a stream's event or a failed task.

    Without a status, it has the one that the code declares, or 0 for an unknown code.
    """
    headers = {"content-type": "text/plain"} if headers is None else headers
    headers = {name.lower(): value for name, value in headers.items()}
    status = int(status or 0)
    if isinstance(body, bytes | bytearray):
        body = body[:_MAX_BODY_BYTES].decode("utf-8-sig", errors="replace")
    if isinstance(body, str) and isinstance(parsed := _parse(body), dict | list):
        body = parsed
    envelope = (status <= 200 and _embedded_shape_of(body)) or _envelope_of(body, headers)

    def part(name: str) -> typing.Any:
        return _at(body, envelope[name]) if name in envelope else None

    message, sent_type = _as_text(part("message")), _as_text(part("type"))
    code = _as_code(part("code")) or _only_fitting_code(sent_type, message, status)
    row = _CODES.get(code or "")
    status = status or (row.status if row else 0)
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
    failures = part("providerErrors") or _parse(_as_text(part("providerErrorsAsText")) or "")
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
        param=part("param") if isinstance(part("param"), str) else None,
        provider_errors=failures if isinstance(failures, list) else [],
    )
    # A proxy cannot know what the origin has done with the request.
    is_from_proxy = _at(body, ["cloudflare_error"]) is True or (
        "cf-ray" in headers and (520 <= status <= 527 or status == 530)
    )
    error._is_declared = (declared is not None and not is_from_proxy) or status == 429
    error._is_pending = is_pending
    return error


def _embedded_shape_of(body: object) -> dict[str, typing.Any]:
    """The shapes that an error has only inside a stream or another body."""
    keys = set(body) if isinstance(body, dict) else set()
    if keys == {"message"} and any(envelope.get("message") == [] for envelope in _ENVELOPES):
        return {"message": ["message"]}
    whole = {key for [key] in _EMBEDDED.values()}
    is_whole = {"code", "type", "message", "retryable"} <= keys <= whole
    return _EMBEDDED if is_whole or keys == {"code", "message"} else {}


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
        if status in (row.status, 0)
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
    """Zero if it is none. HTTP's oldest format is in GMT without saying so."""
    if not text.endswith(" GMT") and not re.fullmatch(r"\w{3} \w{3} +\d+ \S+ \d{4}", text):
        return 0
    try:
        moment = email.utils.parsedate_to_datetime(text)
        return moment.replace(tzinfo=datetime.timezone.utc).timestamp()  # noqa: UP017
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
        await anyio.sleep(seconds)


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
    reraise: bool = False
    """Whether giving up on a response raises that response's own class, and no `RetryError`."""


_DEFAULT_POLICY = RetryPolicy()

StopReason = typing.Literal[
    "not_replayable", "exhausted", "budget_spent", "wait_too_long", "timeout", "transport"
]


class RetryError(Exception):
    """The call was given up, though another attempt might have helped."""

    def __init__(
        self, reason: StopReason, attempts: int, last_error: Exception | dict[str, typing.Any]
    ) -> None:
        # Celery and pickle call the class with its `args`: the text, the attempts and `stored`.
        if isinstance(last_error, dict):
            text, stored = str(reason), last_error
            reason, last_error = stored["reason"], _restored(stored["last_error"])
        else:
            # A library's own error may show the URL, or hold a socket, so only its name is kept.
            is_answer, name = isinstance(last_error, ResponseError), type(last_error).__name__
            text = f"gave up at attempt {attempts} ({reason}): {last_error if is_answer else name}"
            stored = {"reason": reason, "last_error": last_error.args if is_answer else name}
        super().__init__(text, attempts, stored)
        self.reason, self.attempts, self.last_error = reason, attempts, last_error

    def __str__(self) -> str:
        return str(self.args[0])

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def __reduce__(self) -> tuple[typing.Any, ...]:
        return type(self), self.args


def _restored(stored: str | abc.Sequence[typing.Any]) -> Exception:
    if isinstance(stored, str):
        return ConnectionError(stored)
    answer = ResponseError(*stored)
    row = _CODES.get(answer.code or "")
    return row.error(*stored) if row else answer


class RequestTimeout(RetryError):
    """The last attempt took too long, or the next would be after the deadline."""


# What became of a request that got no response. A hopeless one has a bad URL or certificate.
_Loss = typing.Literal["not_sent", "lost", "timed_out", "hopeless"]


def _target(method: str, url: object) -> tuple[str, str]:
    """Without the query, to which a client may add."""
    return method.upper(), urllib.parse.unquote(str(url).split("?")[0].split("#")[0]).rstrip("/")


class _Call:
    """The state of one call. It does no I/O."""

    def __init__(self, policy: RetryPolicy | None) -> None:
        self.policy = policy = policy or _DEFAULT_POLICY
        self._is_idempotent, self._can_replay = False, False
        self._target: tuple[str, str] | None = None
        self._start, self._attempts, self._retries = policy.clock.now(), 0, 0
        self.failure: Exception | None = None
        if policy.budget:
            policy.budget._deposit()

    def is_for(self, method: str, url: object, key: object, can_replay: bool) -> None:
        """Names the request. Until then, nothing is repeated."""
        has_key = isinstance(key, str | bytes) and bool(key.strip())
        by_default = has_key or method.upper() in _IDEMPOTENT_METHODS
        chosen = self.policy.idempotent
        self._is_idempotent = by_default if chosen is None else chosen
        self._target, self._can_replay = _target(method, url), can_replay

    def limit(self, timeout: float | None) -> float | None:
        """The shortest of `timeout`, the attempt's, and what is left until the deadline."""
        # requests refuses a timeout of zero.
        limits = (timeout, self.policy.attempt_timeout, max(self.left(), 0.001))
        shortest = min(limit for limit in limits if limit is not None)
        return shortest if shortest < math.inf else None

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
        error = error_from(content, response.status_code, response.headers)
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
        is_ours = failed is not None and _target(failed.method, failed.url) == self._target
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
        keeps_its_class = self.policy.reraise and not loss
        self.failure = error if keeps_its_class else kind(decision, self._attempts, error)
        return None

    def _next_wait(self, error: Exception) -> float | StopReason:
        policy = self.policy
        is_poll = isinstance(error, ResponseError) and error._is_pending
        if not is_poll and self._retries >= policy.max_retries:
            return "exhausted"
        left = self.left(_POLLING_DEADLINE if is_poll else None)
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

    def left(self, by_default: float | None = None) -> float:
        deadline = by_default if self.policy.deadline is None else self.policy.deadline
        return math.inf if deadline is None else self._start + deadline - self.policy.clock.now()

    def _between(self, shortest: float, longest: float, without_jitter: float) -> float:
        return random.uniform(shortest, longest) if self.policy.jitter else without_jitter


# Sending

_Response = typing.TypeVar("_Response")
_Sent_co = typing.TypeVar("_Sent_co", covariant=True)


class _OtherClient(typing.Protocol[_Sent_co]):
    """Such as that of httpx2."""

    def send(self, request: typing.Any) -> _Sent_co: ...


def raise_for_error(response: _Response) -> _Response:
    """Raises a `ResponseError` for a status of 400 or more. Any other response is left unread.

    Call `await response.aread()` first on a failure that an `httpx.AsyncClient` streams.
    """
    own: typing.Any = response
    if own.status_code < 400:
        return response
    library = _Requests() if hasattr(own, "raw") else _Httpx(own)
    content = _finish(library.remembered_start(own, _MAX_READING_TIME))
    if content is None:
        advice = "give what was read to error_from, or read it whole first"
        raise TypeError(f"the body of this HTTP {own.status_code} cannot be read here; {advice}")
    raise error_from(content, own.status_code, own.headers)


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
@typing.overload
def request(  # type: ignore[overload-cannot-match, unused-ignore]
    client: _OtherClient[_Response],
    method: str,
    url: str,
    *,
    policy: RetryPolicy | None = None,
    **kwargs: typing.Any,
) -> _Response: ...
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
    call = _Call(policy or _policy_of(client))
    library = _Httpx(client) if hasattr(client, "build_request") else _Requests()
    send = library.prepare(call, client, method, url, kwargs)
    return _finish(_run_and_raise(call, library, send, is_stream))


@typing.overload
async def arequest(
    client: httpx.AsyncClient,
    method: str,
    url: str,
    *,
    policy: RetryPolicy | None = None,
    **kwargs: typing.Any,
) -> httpx.Response: ...
@typing.overload
async def arequest(  # type: ignore[overload-cannot-match, unused-ignore]
    client: _OtherClient[abc.Awaitable[_Response]],
    method: str,
    url: str,
    *,
    policy: RetryPolicy | None = None,
    **kwargs: typing.Any,
) -> _Response: ...
async def arequest(
    client: typing.Any,
    method: str,
    url: str,
    *,
    policy: RetryPolicy | None = None,
    **kwargs: typing.Any,
) -> typing.Any:
    """As `request`, on asyncio or trio."""
    is_stream = kwargs.pop("stream", False)
    call, library = _Call(policy or _policy_of(client)), _AsyncHttpx(client)
    send = library.prepare(call, client, method, url, kwargs)
    return await _run_and_raise(call, library, send, is_stream)


# The loop is written once, as a coroutine. With a blocking library it never has to be resumed.

_Send = abc.Callable[[], typing.Any]
# In a request's extensions: a `RetryClient` must not retry within each attempt of `request`.
_IS_ONE_ATTEMPT = "apifault_is_one_attempt"


def _finish(coroutine: abc.Coroutine[object, None, _Response]) -> _Response:
    try:
        coroutine.send(None)
    except StopIteration as end:
        return typing.cast(_Response, end.value)
    raise RuntimeError("a blocking call has waited for an event loop")


def _policy_of(client: object) -> RetryPolicy | None:
    own = getattr(client, "_retry_policy", None)
    return own if isinstance(own, RetryPolicy) else None


async def _run(call: _Call, library: _Library, send: _Send, reads_success: bool) -> typing.Any:
    """Gives the last response, or the library's last error."""
    while True:
        response = None
        try:
            response = outcome = await library.send(send)
            content = None
            if call.wants_to_read(response):
                seconds = call.limit(_MAX_READING_TIME) or _MAX_READING_TIME
                content = await library.remembered_start(response, seconds) or b""
            wait = call.after_response(response, content)
            if wait is None and call.failure is None and reads_success:
                await library.read(response, call.left())
            if wait is not None:
                await library.close(response)
        except BaseException as error:
            if response is not None:
                await library.close(response)
            if not isinstance(error, Exception) or (lost := library.loss(error)) is None:
                raise
            outcome, wait = error, call.after_loss(error, *lost)
        if wait is None:
            return outcome
        await library.sleep(call.policy.clock, wait)


async def _run_and_raise(call: _Call, library: _Library, send: _Send, is_stream: bool) -> object:
    outcome = await _run(call, library, send, reads_success=not is_stream)
    if call.failure is None:
        return outcome
    if not isinstance(outcome, Exception):
        await library.close(outcome)
    raise call.failure


async def _run_beneath(call: _Call, library: _Library, send: _Send, is_stream: bool) -> typing.Any:
    """For another client, which gets the last response or the library's own error."""
    outcome = await _run(call, library, send, reads_success=not is_stream)
    if isinstance(outcome, Exception):
        raise outcome
    if call.failure and not is_stream:
        try:
            await library.read(outcome, call.left())
        except BaseException:
            await library.close(outcome)
            raise
    return outcome


def _causes(error: object) -> list[object]:
    """Not through `__context__`, which leads on to whatever the caller was handling."""
    chain: list[object] = []
    while isinstance(error, Exception) and len(chain) < 8:
        chain.append(error)
        inner = [error.__cause__, getattr(error, "reason", None), *error.args]
        error = next((one for one in inner if isinstance(one, Exception)), None)
    return chain


def _is_caused_by(error: Exception, kind: type[Exception]) -> bool:
    return any(isinstance(cause, kind) for cause in _causes(error))


class _Start:
    """The first chunks of a body as they were sent, and the error that ended them, if one did."""

    def __init__(self, seconds: float) -> None:
        self.chunks: list[bytes] = []
        self.error: Exception | None = None
        self._size, self._end = 0, time.monotonic() + seconds

    def add(self, chunk: bytes) -> bool:
        """Returns whether to read on."""
        self.chunks.append(chunk)
        self._size += len(chunk)
        return self._size < _MAX_BODY_BYTES and time.monotonic() < self._end

    def again(self) -> abc.Iterator[bytes]:
        yield from self.chunks
        if self.error:
            raise self.error

    def unpacked(self, headers: abc.Mapping[str, str]) -> bytes:
        content = b"".join(self.chunks)
        for encoding in reversed(headers.get("content-encoding", "").lower().split(",")):
            try:
                content = _unpacked(content, encoding.strip())
            except Exception:  # noqa: BLE001
                # Each format's library has an error of its own. The status is still known.
                return b""
        return content


def _unpacked(packed: bytes, encoding: str) -> bytes:
    """Up to the limit. A library would unpack all of a chunk, though that may hold gigabytes."""

    def first_of(*names: str) -> typing.Any:
        for name in names:
            with contextlib.suppress(ImportError):
                return importlib.import_module(name)

    content: bytes = packed
    if encoding in ("gzip", "x-gzip", "deflate"):
        try:
            content = zlib.decompressobj(32 + zlib.MAX_WBITS).decompress(packed, _MAX_BODY_BYTES)
        except zlib.error:
            # Some servers send deflate without its header.
            content = zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, _MAX_BODY_BYTES)
    elif encoding == "zstd" and (zstd := first_of("compression.zstd", "backports.zstd")):
        content = zstd.ZstdDecompressor().decompress(packed, _MAX_BODY_BYTES)
    elif encoding == "zstd" and (zstd := first_of("zstandard")):
        content = zstd.ZstdDecompressor().stream_reader(packed).read(_MAX_BODY_BYTES)
    elif encoding == "br" and (brotli := first_of("brotli", "brotlicffi")):
        decoder = brotli.Decompressor()
        if hasattr(decoder, "can_accept_more_data"):
            return bytes(decoder.process(packed, output_buffer_limit=_MAX_BODY_BYTES))
        # Before version 1.2 it has no limit. One byte gives 16 MiB at most.
        grown = bytearray()
        for at in range(len(packed)):
            grown += decoder.process(packed[at : at + 1])
            if len(grown) >= _MAX_BODY_BYTES:
                break
        content = bytes(grown)
    return content


class _Library:
    """What the loop needs of an HTTP library. These methods are for one that blocks."""

    body_error: type[Exception]

    async def send(self, send: _Send) -> typing.Any:
        return send()

    async def sleep(self, clock: Clock, seconds: float) -> None:
        clock.sleep(seconds)

    async def close(self, response: typing.Any) -> None:
        response.close()

    async def remembered_start(self, response: typing.Any, seconds: float) -> bytes | None:
        """As `peek`, but the response keeps it. Another client may use the body up later."""
        content: bytes | None = vars(response).get("_start_of_body")
        if content is None:
            content = response._start_of_body = await self.peek(response, seconds)
        return content

    async def read(self, response: typing.Any, seconds: float) -> None:
        raise NotImplementedError

    async def peek(self, response: typing.Any, seconds: float) -> bytes | None:
        """The start of the body, which stays readable. `None` if the body is used up."""
        raise NotImplementedError

    def loss(self, error: Exception) -> tuple[_Loss, object] | None:
        """What became of a request, and that request. `None` for any other kind of error."""
        raise NotImplementedError

    def timeout(self) -> Exception:
        raise NotImplementedError

    def socket_number(self, response: typing.Any) -> object:
        raise NotImplementedError

    def take_start(self, response: typing.Any, rest: abc.Iterator[bytes], seconds: float) -> _Start:
        start = _Start(seconds)
        try:
            with self.within(seconds, response):
                while (chunk := next(rest, None)) is not None and start.add(chunk):
                    pass
        except self.body_error as error:
            start.error = error
        return start

    @contextlib.contextmanager
    def within(self, seconds: float, response: typing.Any) -> abc.Iterator[None]:
        """Ends a read by shutting its socket. A library's timeout starts anew with each byte."""
        twin = None
        # A mock has no socket, and that of HTTP/2 is shared.
        with contextlib.suppress(AttributeError, LookupError, OSError, TypeError, ValueError):
            if (
                seconds < threading.TIMEOUT_MAX
                and type(number := self.socket_number(response)) is int
            ):
                twin = socket.fromfd(number, socket.AF_INET, socket.SOCK_STREAM)
        if twin is None:
            yield
            return
        has_expired = threading.Event()

        def shut() -> None:
            has_expired.set()
            with contextlib.suppress(OSError):
                twin.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(seconds, shut)
        timer.daemon = True
        timer.start()
        try:
            yield
        except Exception:
            if not has_expired.is_set():
                raise
        finally:
            timer.cancel()
            timer.join()
            twin.close()
        if has_expired.is_set():
            raise self.timeout()


class _Httpx(_Library):
    def __init__(self, value: object) -> None:
        """`value` is a client, a request or a response, and tells httpx from httpx2."""
        is_newer = any(kind.__module__.startswith("httpx2") for kind in type(value).__mro__)
        self.module: typing.Any = importlib.import_module("httpx2" if is_newer else "httpx")
        self.body_error = self.module.RequestError
        self._of_a_transport = value if isinstance(value, self.module.Request) else None

    def prepare(
        self, call: _Call, client: typing.Any, method: str, url: str, kwargs: dict[str, typing.Any]
    ) -> _Send:
        options = {
            name: kwargs.pop(name) for name in ("auth", "follow_redirects") if name in kwargs
        }
        built = client.build_request(method, url, **kwargs)
        built.extensions[_IS_ONE_ATTEMPT] = True
        return self.sender(call, built, lambda: client.send(built, stream=True, **options))

    def sender(self, call: _Call, built: typing.Any, send: _Send) -> _Send:
        can_replay = isinstance(built.stream, self.module.ByteStream)
        call.is_for(built.method, built.url, built.headers.get("idempotency-key"), can_replay)
        own = dict(built.extensions.get("timeout", {}))

        def send_in_time() -> typing.Any:
            steps = ("connect", "read", "write", "pool")
            built.extensions["timeout"] = {step: call.limit(own.get(step)) for step in steps}
            return send()

        return send_in_time

    def loss(self, error: Exception) -> tuple[_Loss, object] | None:
        own = self.module
        if not isinstance(error, own.RequestError):
            return None
        loss: _Loss = "hopeless"
        if _is_caused_by(error, ssl.SSLCertVerificationError):
            pass
        elif isinstance(
            error, own.ConnectError | own.ConnectTimeout | own.PoolTimeout | own.ProxyError
        ):
            loss = "not_sent"
        elif isinstance(error, own.TimeoutException):
            loss = "timed_out"
        elif isinstance(error, own.NetworkError | own.RemoteProtocolError):
            loss = "lost"
        try:
            return loss, error.request
        except RuntimeError:
            # The client adds the request later. Above a transport, this is a hook's own error.
            return loss, self._of_a_transport

    def timeout(self) -> Exception:
        return typing.cast(Exception, self.module.ReadTimeout("the body has taken too long"))

    def socket_number(self, response: typing.Any) -> object:
        if not response.http_version.startswith("HTTP/1") or response.is_closed:
            raise ValueError
        return response.extensions["network_stream"].get_extra_info("socket").fileno()

    async def read(self, response: typing.Any, seconds: float) -> None:
        with self.within(seconds, response):
            response.read()

    async def peek(self, response: typing.Any, seconds: float) -> bytes | None:
        with contextlib.suppress(self.module.ResponseNotRead):
            return bytes(response.content[:_MAX_BODY_BYTES])
        if response.is_closed or response.is_stream_consumed:
            return None
        start = await self.resume(response, seconds)
        return start.unpacked(response.headers) if start else None

    async def resume(self, response: typing.Any, seconds: float) -> _Start | None:
        """Reads the start of the body, and puts it back."""
        stream = response.stream
        if not isinstance(stream, self.module.SyncByteStream):
            return None
        rest = iter(stream)
        start = self.take_start(response, rest, seconds)
        response.stream = _as_a_stream(_Resumed, self.module.SyncByteStream)(start, rest, stream)
        return start


class _AsyncHttpx(_Httpx):
    async def send(self, send: _Send) -> typing.Any:
        return await send()

    async def sleep(self, clock: Clock, seconds: float) -> None:
        await clock.asleep(seconds)

    async def close(self, response: typing.Any) -> None:
        # A task that is being cancelled must still free its connection.
        with anyio.CancelScope(shield=True):
            await response.aclose()

    async def read(self, response: typing.Any, seconds: float) -> None:
        with anyio.move_on_after(seconds):
            await response.aread()
            return
        raise self.timeout()

    async def resume(self, response: typing.Any, seconds: float) -> _Start:
        stream = response.stream
        start, rest = _Start(seconds), aiter(stream)
        try:
            with anyio.move_on_after(seconds) as limit:
                while (chunk := await anext(rest, None)) is not None and start.add(chunk):
                    pass
            start.error = self.timeout() if limit.cancel_called else None
        except self.body_error as error:
            start.error = error
        resumed = _as_a_stream(_AsyncResumed, self.module.AsyncByteStream)
        response.stream = resumed(start, rest, stream)
        return start


@functools.cache
def _as_a_stream(ours: type, base: type) -> typing.Any:
    """httpx and httpx2 each accept only a subclass of their own."""
    return type(ours.__name__, (ours, base), {})


@dataclasses.dataclass
class _Resumed:
    start: _Start
    rest: abc.Iterator[bytes]
    whole: typing.Any

    def __iter__(self) -> abc.Iterator[bytes]:
        yield from self.start.again()
        yield from self.rest

    def close(self) -> None:
        self.whole.close()


@dataclasses.dataclass
class _AsyncResumed:
    start: _Start
    rest: abc.AsyncIterator[bytes]
    whole: typing.Any

    async def __aiter__(self) -> abc.AsyncIterator[bytes]:
        for chunk in self.start.again():
            yield chunk
        async for chunk in self.rest:
            yield chunk

    async def aclose(self) -> None:
        await self.whole.aclose()


class _Requests(_Library):
    def __init__(self) -> None:
        self.body_error = urllib3.exceptions.HTTPError

    def prepare(
        self, call: _Call, client: typing.Any, method: str, url: str, kwargs: dict[str, typing.Any]
    ) -> _Send:
        timeout = kwargs.pop("timeout", None)
        code = getattr(getattr(client.request, "__func__", None), "__code__", None)
        if (
            getattr(code, "co_filename", None)
            != requests.Session.prepare_request.__code__.co_filename
        ):
            # An overridden or patched `request` may do anything, so it has to make each attempt.
            headers = requests.structures.CaseInsensitiveDict(getattr(client, "headers", {}))
            headers.update(kwargs.get("headers") or {})
            parts = [kwargs.get("params"), kwargs.get("data")]
            can_replay = _can_be_read_again(parts) and not kwargs.get("files")
            call.is_for(method, url, headers.get("idempotency-key"), can_replay)
            return lambda: client.request(
                method, url, stream=True, timeout=self.limit(call, timeout), **kwargs
            )

        # In the first attempt, so that a bad URL ends the call as it does with httpx.
        sender = functools.cache(
            lambda: self.prepare_once(call, client, method, url, timeout, kwargs)
        )
        return lambda: sender()()

    def prepare_once(
        self,
        call: _Call,
        session: typing.Any,
        method: str,
        url: str,
        timeout: object,
        kwargs: dict[str, typing.Any],
    ) -> _Send:
        """What `Session.request` does, with the credentials left for each attempt to add."""
        proxies, verify, cert = (kwargs.pop(name, None) for name in ("proxies", "verify", "cert"))
        follows, auth = (
            kwargs.pop("allow_redirects", True),
            kwargs.pop("auth", None) or session.auth,
        )
        kwargs |= {name: kwargs.get(name) or {} for name in ("params", "data")}
        unsigned = requests.Request(method.upper(), url, auth=lambda built: built, **kwargs)
        built = session.prepare_request(unsigned)
        own = session.merge_environment_settings(built.url, proxies or {}, True, verify, cert)
        if not auth and session.trust_env:
            auth = requests.utils.get_netrc_auth(built.url)

        def send(timeout: object) -> object:
            # Credentials can hold a nonce, or expire.
            signed = built.copy()
            signed.hooks = requests.hooks.default_hooks()
            signed.prepare_auth(auth)
            signed.prepare_hooks(built.hooks)
            return session.send(signed, timeout=timeout, allow_redirects=follows, **own)

        return self.sender(call, built, timeout, send)

    def sender(
        self, call: _Call, built: typing.Any, timeout: object, send: abc.Callable[..., object]
    ) -> _Send:
        can_replay = built.body is None or isinstance(built.body, str | bytes)
        call.is_for(built.method, built.url, built.headers.get("idempotency-key"), can_replay)
        return lambda: send(timeout=self.limit(call, timeout))

    @staticmethod
    def limit(call: _Call, timeout: typing.Any) -> typing.Any:
        if isinstance(timeout, tuple):
            return tuple(map(call.limit, timeout))
        if not isinstance(timeout, urllib3.Timeout):
            return call.limit(timeout)
        limited: typing.Any = timeout.clone()
        limited.total = call.limit(limited.total)
        return limited

    def loss(self, error: Exception) -> tuple[_Loss, object] | None:
        own, inner = requests.exceptions, urllib3.exceptions
        # A hook raises these about a response, and with httpx they would be the caller's too.
        is_about_a_response = isinstance(error, own.HTTPError | own.InvalidJSONError)
        if not isinstance(error, requests.RequestException) or is_about_a_response:
            return None
        # urllib3 also blames the proxy if that hangs up after the request, so this takes more.
        has_no_tunnel = isinstance(error, own.ProxyError) and any(
            str(cause).startswith("Tunnel connection failed") for cause in _causes(error)
        )
        loss: _Loss = "hopeless"
        if _is_caused_by(error, ssl.SSLCertVerificationError):
            pass
        elif (
            isinstance(error, own.ConnectTimeout)
            or _is_caused_by(error, inner.ConnectTimeoutError)
            or _is_caused_by(error, inner.NewConnectionError)
            or has_no_tunnel
        ):
            loss = "not_sent"
        elif isinstance(error, own.Timeout) or _is_caused_by(error, inner.ReadTimeoutError):
            loss = "timed_out"
        elif isinstance(error, own.ConnectionError | own.ChunkedEncodingError):
            loss = "lost"
        return loss, error.request

    def timeout(self) -> Exception:
        no_pool: typing.Any = None
        timeout = urllib3.exceptions.ReadTimeoutError(no_pool, "", "the body has taken too long")
        return typing.cast(Exception, timeout)  # type: ignore[redundant-cast, unused-ignore]

    def socket_number(self, response: typing.Any) -> object:
        return response.raw.fileno()

    async def read(self, response: typing.Any, seconds: float) -> None:
        try:
            with self.within(seconds, response):
                _ = response.content
        except urllib3.exceptions.ReadTimeoutError as error:
            raise requests.ConnectionError(error) from None

    async def peek(self, response: typing.Any, seconds: float) -> bytes | None:
        raw = response.raw
        is_real = isinstance(raw, urllib3.HTTPResponse)
        if not is_real or raw.closed:
            try:
                content = bytes((response.content or b"")[:_MAX_BODY_BYTES])
            except (RuntimeError, requests.RequestException):
                return None
            # The caller may have read `raw` itself.
            return None if not content and is_real and raw.tell() else content
        if raw.tell():
            return None
        # `read` would wait until it has all that it was asked for. urllib3 1 has nothing else.
        read = getattr(raw, "read1", raw.read)
        rest = iter(lambda: read(8192, decode_content=False) or b"", b"")
        start = self.take_start(response, rest, seconds)
        response.raw = _ResumedRaw(itertools.chain(start.again(), rest), raw)
        return start.unpacked(response.headers)


def _can_be_read_again(value: object) -> bool:
    if isinstance(value, abc.Mapping):
        return all(map(_can_be_read_again, value.values()))
    if isinstance(value, list | tuple | set):
        return all(map(_can_be_read_again, value))
    is_a_stream = isinstance(value, abc.Iterable) or hasattr(value, "read")
    return isinstance(value, str | bytes) or not is_a_stream


class _Chunks(io.RawIOBase):
    def __init__(self, chunks: abc.Iterator[bytes]) -> None:
        self._chunks, self._unread = chunks, b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: typing.Any) -> int:
        self._unread = self._unread or next(self._chunks, b"")
        taken, self._unread = self._unread[: len(buffer)], self._unread[len(buffer) :]
        buffer[: len(taken)] = taken
        return len(taken)


class _ResumedRaw:
    """urllib3's response, with what has been read put back."""

    def __init__(self, chunks: abc.Iterator[bytes], raw: typing.Any) -> None:
        packing = {"content-encoding": raw.headers.get("content-encoding", "identity")}
        body = io.BufferedReader(_Chunks(chunks))
        again = urllib3.HTTPResponse(body, packing, preload_content=False)
        self.read, self.stream, self._raw = again.read, again.stream, raw

    def __getattr__(self, name: str) -> object:
        return getattr(self._raw, name)


if typing.TYPE_CHECKING or _HAS_HTTPX:

    class RetryClient(httpx.Client):
        """An `httpx.Client` that retries, and gives the last response."""

        def __init__(self, policy: RetryPolicy | None = None, **settings: typing.Any) -> None:
            super().__init__(**settings)
            self._retry_policy = policy

        def send(
            self, request: httpx.Request, *, stream: bool = False, **options: typing.Any
        ) -> httpx.Response:
            if _IS_ONE_ATTEMPT in request.extensions:
                return super().send(request, stream=stream, **options)
            call, library = _Call(self._retry_policy), _Httpx(self)
            once = functools.partial(super().send, request, stream=True, **options)
            run = _run_beneath(call, library, library.sender(call, request, once), stream)
            response: httpx.Response = _finish(run)
            return response

    class AsyncRetryClient(httpx.AsyncClient):
        """An `httpx.AsyncClient` that retries, and gives the last response."""

        def __init__(self, policy: RetryPolicy | None = None, **settings: typing.Any) -> None:
            super().__init__(**settings)
            self._retry_policy = policy

        async def send(
            self, request: httpx.Request, *, stream: bool = False, **options: typing.Any
        ) -> httpx.Response:
            if _IS_ONE_ATTEMPT in request.extensions:
                return await super().send(request, stream=stream, **options)
            call, library = _Call(self._retry_policy), _AsyncHttpx(self)
            once = functools.partial(super().send, request, stream=True, **options)
            run = _run_beneath(call, library, library.sender(call, request, once), stream)
            response: httpx.Response = await run
            return response

    class RetryTransport(httpx.BaseTransport):
        """Retries beneath an `httpx.Client`. Unlike `RetryClient`, it has no proxy or `verify`."""

        def __init__(
            self, policy: RetryPolicy | None = None, transport: httpx.BaseTransport | None = None
        ) -> None:
            self._policy, self._inner, self._lock = policy, transport, threading.Lock()

        def handle_request(self, request: httpx.Request) -> httpx.Response:
            call, library = _Call(self._policy), _Httpx(request)
            with self._lock:
                inner = self._inner = self._inner or library.module.HTTPTransport()
            send = library.sender(call, request, lambda: inner.handle_request(request))
            response: httpx.Response = _finish(_run_beneath(call, library, send, is_stream=True))
            return response

        def close(self) -> None:
            if self._inner:
                self._inner.close()

    class AsyncRetryTransport(httpx.AsyncBaseTransport):
        """As `RetryTransport`, for an `httpx.AsyncClient`."""

        def __init__(
            self,
            policy: RetryPolicy | None = None,
            transport: httpx.AsyncBaseTransport | None = None,
        ) -> None:
            self._policy, self._inner = policy, transport

        async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
            call, library = _Call(self._policy), _AsyncHttpx(request)
            inner = self._inner = self._inner or library.module.AsyncHTTPTransport()
            send = library.sender(call, request, lambda: inner.handle_async_request(request))
            response: httpx.Response = await _run_beneath(call, library, send, is_stream=True)
            return response

        async def aclose(self) -> None:
            if self._inner:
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
            call, library = _Call(self._policy), _Requests()
            timeout = kwargs.pop("timeout", None)
            once = functools.partial(super().send, request, *args, **kwargs)
            send = library.sender(call, request, timeout, once)
            # The session would read the body without the deadline.
            is_stream = kwargs.get("stream", True) or call.policy.deadline is None
            response: requests.Response = _finish(_run_beneath(call, library, send, is_stream))
            return response
