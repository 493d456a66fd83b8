"""The generated TypeScript client sends what `fetch` would, and ends its waits, on any platform."""

import gzip
import json
import subprocess

import pytest
from conftest import BUSY, DATES, EARLIER, HERE, SOLD_OUT
from scripted import dripping, scripted, stalling, without_boundary

REFUSED = {"status": 503, "body": BUSY, "headers": {"retry-after-ms": 1}}
DONE = {"status": 200, "body": "{}"}
GONE = {"status": 409, "body": SOLD_OUT}
WITHOUT_NEWER_SIGNALS = "delete AbortSignal.any, delete AbortSignal.prototype.throwIfAborted"


def test_each_attempt_is_what_fetch_would_send(evaluate):
    with scripted([DONE, REFUSED, DONE, REFUSED, DONE] * 20) as server:
        names = evaluate(f"sending.inEachWay('{server.url}')")
    assert len(server.whole_requests) == 5 * len(names) > 0

    def parts(request):
        head, body = without_boundary(request).split(b"\r\n\r\n", 1)
        return sorted(head.split(b"\r\n")), body

    for number, name in enumerate(names):
        plain, *ours = server.whole_requests[5 * number : 5 * number + 5]
        assert [parts(one) for one in ours] == [parts(plain)] * 4, name
        assert ours[0] == ours[1] and ours[2] == ours[3], name


def test_a_signal_or_the_deadline_ends_the_reading_of_a_requests_body(evaluate):
    with scripted([DONE]) as server:
        send = f"sending.withEndlessBody('{server.url}',"
        both = f"{send} AbortSignal.timeout(50), {{}}), {send} null, {{ deadline: 0.2 }})"
        assert evaluate(f"Promise.all([{both}])") == ["TimeoutError", "RequestTimeout"]
    assert not server.requests


@pytest.mark.parametrize("platform", ["0", WITHOUT_NEWER_SIGNALS])
@pytest.mark.parametrize(
    "arguments",
    ["{ signal: AbortSignal.timeout(1500) }, { attemptTimeout: 60 }", "{}, { deadline: 1.5 }"],
)
def test_a_signal_or_the_deadline_ends_the_reading_of_a_success(evaluate, platform, arguments):
    with scripted([stalling(200)]) as server:
        start = f"() => shop.request('{server.url}', {arguments})"
        assert evaluate(f"({platform}, sending.readSuccess({start}, gc))") == "ended"


def test_a_distant_deadline_does_not_keep_the_process(evaluate):
    with scripted([DONE]) as server:
        call = f"shop.request('{server.url}', {{}}, {{ deadline: 9999 }})"
        assert evaluate(f"{call}.then((response) => response.json())") == {}


def test_an_abort_leaves_no_rejection_unhandled(evaluate):
    large = {"status": 409, "body": "x", "repeat": 2_000_000}
    with scripted([GONE]) as a, scripted([large]) as b, scripted([dripping(409)]) as c:
        jobs = json.dumps([[a.url, 3000], [b.url, 3000], [c.url, 3000], [c.url, 500]])
        seen = evaluate(f"Promise.all({jobs}.map((job) => sending.abortAround(...job)))")
    assert seen == [409, 409, 409, "AbortError"]


def test_a_packed_error_is_unpacked_only_to_the_limit(evaluate):
    body = gzip.compress(gzip.compress(SOLD_OUT.encode() + b" " * 300_000_000, 1))
    with scripted(
        [{**GONE, "body": body, "headers": {"content-encoding": "gzip, gzip"}}]
    ) as server:
        read = "(error) => [error.code, error.bodyText.length, process.memoryUsage().rss]"
        code, length, memory = evaluate(f"shop.request('{server.url}').catch({read})")
    assert (code, length) == ("sold_out", 1024 * 1024) and memory < 200_000_000


def test_a_body_that_is_used_up_keeps_its_code_or_says_so(evaluate):
    with scripted([GONE]) as server:
        read = f"(send) => sending.afterReading(send, '{server.url}')"
        each = f"[shop.retryingFetch(), fetch].map({read})"
        assert evaluate(f"Promise.all({each})") == ["sold_out", "TypeError"]


def test_a_retry_gets_past_a_fetch_that_memoizes_as_that_of_nextjs_does(evaluate):
    memoizing = """((inner, first) => globalThis.fetch = async (url, init) =>
        init?.signal ? inner(url, init) : (await (first ??= inner(url, init))).clone())(fetch)"""
    with scripted([REFUSED, DONE]) as server:
        twice = f"[1, 2].map(() => shop.request('{server.url}').then((own) => own.status))"
        assert evaluate(f"({memoizing}, Promise.all({twice}))") == [200, 200]
    # The two first attempts are still one request.
    assert len(server.requests) == 3


def test_what_nextjs_throws_on_purpose_passes_through(evaluate):
    throwing = "globalThis.fetch = () => Promise.reject({ digest: 'DYNAMIC_SERVER_USAGE' })"
    thrown = evaluate(f"({throwing}, shop.request('http://127.0.0.1/').catch((error) => error))")
    assert thrown == {"digest": "DYNAMIC_SERVER_USAGE"}


def test_it_works_on_the_fetch_of_react_native(evaluate):
    """That has no streams, and no `redirected`."""
    script = f"""(async () => {{
        const {{ Request, Response, Headers }} = require("whatwg-fetch"), sent = [];
        const fetch = async (input, init) => {{
            const request = new Request(input, init);
            sent.push(await request.text());
            const url = request.url.replace("/moved", "/receipt");
            const [status, body] = sent.length === 2 ? [409, '{SOLD_OUT}'] : [503, '{BUSY}'];
            return new Response(body, {{ status, url }});
        }};
        Object.assign(globalThis, {{ Request, Response, Headers, FormData, fetch }});
        delete globalThis.ReadableStream, delete globalThis.TextDecoder, {WITHOUT_NEWER_SIGNALS};
        const post = (path) => shop.request(
            new Request(`http://127.0.0.1${{path}}`, {{ method: "POST", body: "text" }}),
            {{}},
            {{ backoff: [0, 0], attemptTimeout: 60 }},
        ).catch((error) => error.reason ?? error.code);
        return [await post("/"), await post("/moved"), sent];
    }})()"""
    assert evaluate(script) == ["sold_out", "not_replayable", ["text"] * 3]


def test_it_compiles_for_cloudflare_workers(clients):
    options = "--strict --noEmit --skipLibCheck --lib es2022 --target es2022 --module preserve"
    command = [HERE / "node_modules/.bin/tsc", *options.split(), clients / "shop.ts"]
    subprocess.run([*command, "--types", "@cloudflare/workers-types"], cwd=HERE, check=True)


def test_a_retry_error_has_the_last_answers_members_and_json_has_its_message(evaluate):
    with scripted([REFUSED]) as server:
        read = (
            "(e) => [shop.isError(e, 'busy'), shop.isError(e, 'sold_out'), e, e.lastError, e.body]"
        )
        is_busy, is_other, error, last, body = evaluate(
            f"shop.request('{server.url}').catch({read})"
        )
    assert is_busy and not is_other and body == json.loads(BUSY)
    assert (last["name"], last["message"], last["requestId"]) == ("ResponseError", "Later.", "r1")
    own = {"name": "RetryError", "message": "gave up at attempt 3 (exhausted, HTTP 503)"}
    assert error == last | own | {"reason": "exhausted", "attempts": 3}


def test_an_event_and_a_failed_task_are_read_in_each_envelope(clients, evaluate):
    samples = [
        (file.stem, sample)
        for file in clients.glob("*.json")
        for sample in json.loads(file.read_text())
        if "embedded" in sample
    ]
    read = evaluate(f"""JSON.parse({json.dumps(json.dumps(samples))}).map(([name, sample]) => {{
        const {{ errorFrom }} = require(`./generated/clients/${{name}}`);
        const task = errorFrom(sample.embedded);
        const same = JSON.stringify(task.details) === JSON.stringify(sample.embedded.details);
        return [members(task), same, members(errorFrom(sample.body))];
    }})""")
    assert len(read) > 1000
    for (name, sample), (task, has_the_details, event) in zip(samples, read, strict=True):
        expected = {key: value for key, value in sample["embedded"].items() if key != "details"}
        assert {key: task[key] for key in expected} == expected and has_the_details, name
        assert task["status"] == (sample["declared_status"] or 0)
        assert event["message"] == sample["expected"]["message"], name
        assert event.get("code") == sample["expected"].get("code", event.get("code")), name


def test_the_text_of_a_body_has_its_large_integers(evaluate):
    text = SOLD_OUT.replace("0", str(2**53 + 1))
    assert evaluate(f"shop.errorFrom('{text}').bodyText") == text


def test_each_format_of_a_date_is_read(evaluate):
    headers = f"new Headers({{ 'retry-after': date, date: '{EARLIER}' }})"
    error = f"shop.errorFrom('', {{ status: 429, headers: {headers} }})"
    waits = f"{DATES}.map((date) => {error}.retryAfter)"
    assert evaluate(f"(process.env.TZ = 'Asia/Tokyo', {waits})") == [7, 7, 7]


def test_an_editor_marks_only_a_deprecated_code(clients, evaluate):
    caller = HERE / "generated/deprecated.ts"
    caller.write_text(
        'import { isError } from "./clients/retired";\n'
        'isError(0, "retry_client");\nisError(0, "withdrawn");\n'
    )
    script = f"""(() => {{
        const ts = require("typescript"), file = {json.dumps(str(caller))};
        const service = ts.createLanguageService({{
            ...ts.sys,
            useCaseSensitiveFileNames: () => true,
            getCompilationSettings: () => ({{ target: ts.ScriptTarget.ES2022, types: [] }}),
            getScriptFileNames: () => [file],
            getScriptVersion: () => "1",
            getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name)),
            getDefaultLibFileName: ts.getDefaultLibFilePath,
        }});
        const marks = service.getSuggestionDiagnostics(file).filter((one) => one.reportsDeprecated);
        return marks.map((one) => one.file.getLineAndCharacterOfPosition(one.start).line);
    }})()"""
    assert evaluate(script) == [2]


def test_the_manuals_first_sample_catches_both_kinds_of_code(evaluate):
    for reply, printed in ((GONE, "Only 0"), (REFUSED, "busy")):
        with scripted([reply]) as server:
            script = f"""(async (log, lines = []) => {{
                console.log = (line) => lines.push(line);
                await require("./generated/sample").run("{server.url}");
                console.log = log;
                return lines.join();
            }})(console.log)"""
            assert printed in evaluate(script)


def test_a_request_object_keeps_its_dispatcher(evaluate):
    script = """(async (used = []) => {
        const dispatcher = { dispatch() { used.push(1); throw new Error(); } };
        const given = new Request(URL_OF_THE_SERVER, { dispatcher });
        await shop.request(given, {}, { backoff: [0, 0] }).catch(() => {});
        return used;
    })()"""
    with scripted([]) as server:
        assert evaluate(script.replace("URL_OF_THE_SERVER", json.dumps(server.url))) == [1, 1, 1]


def test_the_caller_can_cancel_an_endless_error(evaluate):
    with scripted([stalling(409, "x" * 2_000_000)]) as server:
        cancel = "async (own) => [own.status, own.url, await own.body.cancel()]"
        assert evaluate(f"shop.retryingFetch()('{server.url}').then({cancel})") == [
            409,
            server.url,
            None,
        ]
