"""Python's gRPC and Google libraries against the gRPC example."""

import json

import grpc
import pytest
import requests
from conftest import rows
from google.api_core import exceptions
from google.protobuf import json_format
from google.rpc import error_details_pb2, status_pb2
from grpc_status import rpc_status

RAISE = "/apifault.examples.Errors/Raise"
ROWS = rows("babysea")
RETRIED = ["ABORTED", "DEADLINE_EXCEEDED", "INTERNAL", "RESOURCE_EXHAUSTED", "UNAVAILABLE"]


@pytest.fixture(scope="module")
def url(serve):
    return serve("grpc", "--port", "0")


def field(number, text):
    data, head = text.encode(), bytearray([number << 3 | 2])
    length = len(data)
    while length > 127:
        head.append(length & 127 | 128)
        length >>= 7
    return bytes(head) + bytes([length]) + data


def failure(url, code, name="", options=(), timeout=30):
    with (
        grpc.insecure_channel(url.removeprefix("http://"), options) as channel,
        pytest.raises(grpc.RpcError) as raised,
    ):
        channel.unary_unary(RAISE)(field(1, code) + field(2, name), timeout=timeout)
    return raised.value


def info_of(status):
    info = error_details_pb2.ErrorInfo()
    assert status.details[0].Unpack(info)
    return info


def test_every_code_is_read_alike_from_grpc_and_from_json(url):
    assert len(ROWS) == 36
    for row in ROWS:
        error = failure(url, row["code"])
        status = rpc_status.from_call(error)
        by_google = exceptions.from_grpc_error(error)
        assert (by_google.reason, by_google.domain) == (row["code"], "babysea.example")

        response = requests.get(f"{url}/errors/{row['code']}", timeout=30)
        as_json = exceptions.from_http_response(response)
        body = response.json()["error"]
        assert (as_json.code, body["status"]) == (row["status"], error.code().name)
        parsed = json_format.ParseDict({"details": body["details"]}, status_pb2.Status())
        assert info_of(parsed) == info_of(status)
        assert [one.type_url for one in parsed.details] == [one.type_url for one in status.details]


def test_a_stock_client_retries_or_stops_as_declared(url):
    policy = {
        "maxAttempts": 2,
        "initialBackoff": "0.02s",
        "maxBackoff": "0.02s",
        "backoffMultiplier": 1,
        "retryableStatusCodes": RETRIED,
    }
    config = json.dumps({"methodConfig": [{"name": [{}], "retryPolicy": policy}]})
    options = [("grpc.service_config", config)]
    for row in ROWS:
        first = dict(failure(url, row["code"]).trailing_metadata())
        if int(first.get("grpc-retry-pushback-ms", 0)) > 2000:
            # The client is still waiting, as it was told to, when its deadline comes.
            error = failure(url, row["code"], options=options, timeout=1)
            assert row["retryable"] and error.code() == grpc.StatusCode.DEADLINE_EXCEEDED
        else:
            trailers = dict(failure(url, row["code"], options=options).trailing_metadata())
            assert trailers["x-attempt"] == ("2" if row["retryable"] else "1"), row["code"]


def test_a_100_kb_message_arrives_with_its_own_code(url):
    for _ in range(40):
        error = failure(url, "BSE3001", "é x" * 25_000)
        assert error.code() == grpc.StatusCode.NOT_FOUND
        assert info_of(rpc_status.from_call(error)).reason == "BSE3001"
