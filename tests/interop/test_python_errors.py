"""The generated Python client gives a code its class, wherever the error comes from."""

import json
import pickle
import re
import runpy

import celery
import httpx
import pytest
from conftest import BUSY, DATES, EARLIER, ROOT, SOLD_OUT
from scripted import scripted


def raised_by(shop, replies, **settings):
    policy = shop.RetryPolicy(backoff=(0, 0), **settings)
    kinds = (shop.ResponseError, shop.RetryError)
    with scripted(replies) as server, httpx.Client() as client, pytest.raises(kinds) as raised:
        shop.request(client, "GET", server.url, policy=policy)
    return raised.value


def test_reraise_gives_the_last_answers_own_class(shop):
    assert type(raised_by(shop, [{"status": 503, "body": BUSY}], reraise=True)) is shop.Busy
    assert type(raised_by(shop, [], reraise=True)) is shop.RetryError


def test_an_event_and_a_failed_task_are_read_in_each_envelope(clients, load):
    count = 0
    for file in clients.glob("*.json"):
        module = load(file.stem)
        for sample in (one for one in json.loads(file.read_text()) if "embedded" in one):
            embedded, expected = sample["embedded"], sample["expected"]
            for body in (embedded, json.dumps(embedded), json.dumps(embedded).encode()):
                error = module.error_from(body)
                assert {name: getattr(error, name) for name in embedded} == embedded, file.name
                assert error.status == (sample["declared_status"] or 0)
            event = module.error_from(sample["body"])
            assert event.message == expected["message"], file.name
            assert event.code == expected.get("code", event.code), file.name
            count += 1
    assert count > 1000
    assert type(load("shop").error_from({"code": "busy", "message": "Brief."})) is load("shop").Busy
    assert load("old").error_from('{"message":"404"}').code == "text"


@pytest.mark.parametrize("date", DATES)
def test_each_format_of_a_date_is_read(shop, date):
    assert shop.error_from("", 429, {"Retry-After": date, "Date": EARLIER}).retry_after == 7


def test_an_error_keeps_its_class_and_members_through_celery_and_pickle(shop):
    backend = celery.Celery(broker="memory://", backend="cache+memory://").backend

    def through_celery(error):
        backend.mark_as_failure("task", error)
        stored = backend.get_task_meta("task", cache=False)["result"]
        backend.forget("task")
        return stored

    def members(error):
        own = {name: value for name, value in vars(error).items() if not name.startswith("_")}
        last = own.pop("last_error", None)
        return type(error), str(error), own, isinstance(last, shop.ResponseError) and members(last)

    limit = {f"x-ratelimit-{name}": 1 for name in ("limit", "remaining", "reset")}
    answers = [{"status": 409, "body": SOLD_OUT, "headers": limit}, {"status": 503, "body": BUSY}]
    for replies in (answers[:1], answers[1:], []):
        error = raised_by(shop, replies)
        for copy in (through_celery(error), pickle.loads(pickle.dumps(error))):
            assert members(copy) == members(error)


def test_the_manuals_first_sample_catches_both_kinds_of_code(shop, tmp_path, capsys):
    page = (ROOT / "docs/generated_clients.md").read_text()
    sample = re.search(r"(?s)```python\n(.*?)```", page)[1]
    busy = {"status": 503, "body": BUSY, "headers": {"retry-after-ms": 1}}
    for reply, printed in (({"status": 409, "body": SOLD_OUT}, "Only 0"), (busy, "busy")):
        with scripted([reply]) as server:
            (tmp_path / "sample.py").write_text(sample.replace("https://shop.example", server.url))
            runpy.run_path(tmp_path / "sample.py")
        assert printed in capsys.readouterr().out
