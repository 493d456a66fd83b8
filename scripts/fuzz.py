#!/usr/bin/env python3
"""Runs each target in `fuzz/` for ten minutes, or the named ones: `scripts/fuzz.py decoder`.

An input that fails is saved in `fuzz/artifacts`. The corpus grows in `target/fuzz`.
"""

import argparse
import gzip
import json
from collections.abc import Iterator

from scratch import ROOT, cargo, install_tool

CARGO_FUZZ = "0.13.2"
FOLDER = ROOT / "target/fuzz"
DATA = ROOT / "tests/data"
MEMORY_CAP_MB = 1024
JSON = {"content-type": "application/json"}


def message(first_line: object, headers: dict[str, str], body: str | bytes = "") -> bytes:
    """The form that `Message::read` takes."""
    lines = [str(first_line), *(f"{name}:{value}" for name, value in headers.items())]
    return "\n".join([*lines, "\n"]).encode() + (body.encode() if isinstance(body, str) else body)


def responses() -> Iterator[bytes]:
    for file in DATA.glob("*responses.json"):
        for row in json.loads(file.read_text()):
            yield message(row.get("status", "error"), row.get("headers", {}), row.get("body", ""))
    kind = b"type.googleapis.com/google.rpc.ErrorInfo"
    detail = b"\x0a%c%s\x12\x06\x0a\x04BUSY" % (len(kind), kind)
    yield message(14, {"grpc-retry-pushback-ms": "20"}, b"\x1a%c%s" % (len(detail), detail))


def lock_files() -> Iterator[bytes]:
    for file in DATA.glob("*.lock"):
        yield file.read_bytes()
        yield file.read_text().encode("utf-16")


def rejections() -> Iterator[bytes]:
    for fault in (
        '"rows":[{"count":300}]',
        '"tags":{"a.b: [0]":[true,"xy"]}',
        '"payment":{"type":"Card"}',
        '"payment":{"type":"Cash"},"other":1',
    ):
        yield message("/json", JSON, f'{{"count":1,{fault}}}')
    yield message("/form", {"content-type": "application/x-www-form-urlencoded"}, "count=x&count=1")
    yield message("/path/1/maybe", {"x-request-id": "r1"})
    yield message("/path/1/true?count=-1", {"idempotency-key": "k"})
    yield message(429, {"content-type": "text/plain", "retry-after": "2"}, "Slow down.")
    yield message(502, {"content-encoding": "gzip", "cache-control": "public"}, gzip.compress(b"a"))


SEEDS = {"decoder": responses, "lock": lock_files, "rejections": rejections}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", default=list(SEEDS))
    parser.add_argument("--seconds", type=int, default=600)
    arguments = parser.parse_args()

    tools = install_tool("cargo-fuzz", CARGO_FUZZ)
    for target in arguments.targets:
        corpus = FOLDER / "corpus" / target
        corpus.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(SEEDS[target]()):
            (corpus / f"seed-{number}").write_bytes(seed)
        # A sanitizer would need a nightly compiler, and the code under test is safe Rust.
        run = ["fuzz", "run", "--sanitizer=none", "--codegen-units=16", target, str(corpus), "--"]
        limits = [f"-max_total_time={arguments.seconds}", f"-rss_limit_mb={MEMORY_CAP_MB}"]
        cargo(ROOT, FOLDER, *run, *limits, "-timeout=10", "-max_len=16384", tools=tools)


if __name__ == "__main__":
    main()
