"""The official OpenAI and Anthropic packages against the example servers."""

import anthropic
import openai
import pytest
from conftest import rows

HELLO = [{"role": "user", "content": "hello"}]


@pytest.fixture(scope="module")
def beatra(serve):
    return serve("serve", "beatra", "--port", "0")


def counting(sdk):
    """An HTTP client for the SDK, and the list that its requests are added to."""
    requests = []
    return sdk.DefaultHttpxClient(event_hooks={"request": [requests.append]}), requests


@pytest.mark.parametrize("row", rows("beatra"), ids=lambda row: row["code"])
def test_openai_retries_exactly_the_retryable_codes(beatra, row):
    http, requests = counting(openai)
    url = f"{beatra}/errors/{row['code']}"
    client = openai.OpenAI(base_url=url, api_key="demo", http_client=http)
    with pytest.raises(openai.APIStatusError) as caught:
        client.chat.completions.create(model="echo", messages=HELLO)

    assert (caught.value.status_code, caught.value.code) == (row["status"], row["code"])
    assert len(requests) == (3 if row["retryable"] else 1)


def test_openai_reads_code_message_param_and_request_id(beatra):
    client = openai.OpenAI(base_url=f"{beatra}/v1", api_key="demo")
    answer = client.chat.completions.create(model="echo", messages=HELLO)
    assert answer.choices[0].message.content == "hello"

    with pytest.raises(openai.BadRequestError) as caught:
        client.chat.completions.create(model="nope", messages=HELLO)
    error = caught.value
    assert (error.code, error.param) == ("unsupported_model", "/model")
    assert "No model is called nope." in error.message
    assert error.request_id.startswith("req_")
    assert error.request_id == error.body["request_id"]


def test_openai_raises_on_an_error_in_mid_stream(beatra):
    client = openai.OpenAI(base_url=f"{beatra}/v1", api_key="demo")
    stream = client.chat.completions.create(model="flaky", messages=HELLO, stream=True)
    assert next(stream).choices[0].delta.content == "hello"
    with pytest.raises(openai.APIError, match="The model failed while answering") as caught:
        next(stream)
    assert caught.value.code == "model_request_failed"


def test_anthropic_reads_the_custom_envelope(serve):
    http, requests = counting(anthropic)
    url = serve("custom_envelope")
    client = anthropic.Anthropic(base_url=url, api_key="demo", http_client=http)
    with pytest.raises(anthropic.APIStatusError) as caught:
        client.messages.create(model="any", max_tokens=1, messages=HELLO)

    error = caught.value
    assert (error.status_code, error.type, len(requests)) == (529, "overloaded_error", 3)
    assert error.request_id.startswith("req_")
    assert error.body == {
        "type": "error",
        "error": {"type": "overloaded_error", "message": "The model is too busy right now."},
        "request_id": error.request_id,
    }


@pytest.fixture(scope="module")
def envelopes(serve):
    return serve("sdk_envelopes")


def test_openai_reads_its_own_envelope(envelopes):
    http, requests = counting(openai)
    client = openai.OpenAI(base_url=f"{envelopes}/v1", api_key="demo", http_client=http)
    create = client.chat.completions.create
    with pytest.raises(openai.BadRequestError, match="No model is called nope") as caught:
        create(model="nope", messages=HELLO)
    error = caught.value
    assert (error.type, error.code) == ("invalid_request_error", "model_not_found")
    assert (error.param, len(requests)) == ("model", 1)

    with pytest.raises(openai.APIStatusError) as caught:
        create(model="busy", messages=HELLO)
    assert (caught.value.code, caught.value.param, len(requests)) == ("overloaded", None, 4)

    with pytest.raises(openai.APIError, match="too busy") as caught:
        list(create(model="flaky", messages=HELLO, stream=True))
    assert caught.value.code == "overloaded"


def test_anthropic_reads_its_own_envelope(envelopes):
    http, requests = counting(anthropic)
    create = anthropic.Anthropic(
        base_url=envelopes, api_key="demo", http_client=http
    ).messages.create
    with pytest.raises(anthropic.BadRequestError, match="No model is called nope") as caught:
        create(model="nope", max_tokens=1, messages=HELLO)
    error = caught.value
    assert (error.type, len(requests)) == ("invalid_request_error", 1)
    assert error.request_id == error.body["request_id"]

    with pytest.raises(anthropic.APIStatusError) as caught:
        create(model="busy", max_tokens=1, messages=HELLO)
    assert (caught.value.status_code, len(requests)) == (529, 4)

    with pytest.raises(anthropic.APIStatusError) as caught:
        list(create(model="flaky", max_tokens=1, messages=HELLO, stream=True))
    assert caught.value.body["error"]["type"] == "overloaded_error"
