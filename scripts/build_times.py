#!/usr/bin/env python3
"""Measures what the derive adds to a build. docs/performance.md has the method."""

import os
import resource
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Variants, and how often to time them. A short run is the more easily disturbed.
RUNS = {100: 61, 1000: 15, 5000: 5}


def variant(number: int, thiserror: bool, apifault: bool) -> str:
    """A third each: no fields, a message with a detail, and a hidden source."""
    fields, display, api = (
        ("", "failed", "status = 409"),
        ("{{ {detail} id: u64 }}", "no item {id}", 'status = 404, message = "No item {id}."'),
        ("({source} std::io::Error)", "storage failed", "status = 503, retryable"),
    )[number % 3]
    detail, source = "#[api(detail)]" * apifault, "#[source]" * thiserror
    return (
        f"/// The description of error {number}.\n"
        + f'#[error("{display}")]\n' * thiserror
        + f'#[api(code = "E{number:04}", {api})]\n' * apifault
        + f"Variant{number} {fields.format(detail=detail, source=source)},\n"
    )


def enum(size: int, thiserror: bool, apifault: bool) -> str:
    derives = "Debug" + ", thiserror::Error" * thiserror + ", apifault::ApiError" * apifault
    variants = "".join(variant(number, thiserror, apifault) for number in range(size))
    return f"#[derive({derives})]\npub enum Error {{\n{variants}}}\n"


def cpu_seconds(crate: Path, *arguments: str) -> float:
    """Runs cargo, and returns the CPU time of it and all that it started."""
    environment = {
        **os.environ,
        "CARGO_INCREMENTAL": "0",
        "CARGO_TARGET_DIR": str(crate / "target"),
    }
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["cargo", *arguments, "--quiet"], cwd=crate, env=environment, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def new_crate(folder: Path, dependencies: str) -> Path:
    (folder / "src").mkdir(parents=True)
    (folder / "src/lib.rs").touch()
    manifest = f'[package]\nname = "sample"\nedition = "2024"\n[dependencies]\n{dependencies}\n'
    (folder / "Cargo.toml").write_text(manifest)
    shutil.copy(ROOT / "Cargo.lock", folder)
    cpu_seconds(folder, "fetch")
    return folder


def million_instructions(crate: Path) -> float:
    """Checks the crate with its own rustc under valgrind, whose count no other process disturbs."""
    wrapper, counts = crate / "count", crate / "counts"
    valgrind = f"valgrind -q --tool=cachegrind --cache-sim=no --cachegrind-out-file='{counts}'"
    wrapper.write_text(
        f'#!/bin/sh\nexec {valgrind} --log-file=/dev/null --trace-children=yes "$@"\n'
    )
    wrapper.chmod(0o755)
    cpu_seconds(crate, "check", "--config", f"build.rustc-workspace-wrapper='{wrapper}'")
    return int(counts.read_text().rsplit("summary:")[-1]) / 1e6


def added(crate: Path, size: int, measure: Callable[[Path], float]) -> tuple[float, float]:
    """What thiserror adds to a plain enum, and what apifault adds on top of that."""
    costs = []
    for thiserror, apifault in ((False, False), (True, False), (True, True)):
        (crate / "src/lib.rs").write_text(enum(size, thiserror, apifault))
        costs.append(measure(crate))
    return costs[1] - costs[0], costs[2] - costs[1]


def report(size: int, unit: str, rounds: list[tuple[float, float]]) -> None:
    theirs, ours = (statistics.median(column) for column in zip(*rounds, strict=True))
    print(f"{size:8} {theirs:14.0f} {ours:14.0f} {ours / theirs:6.2f}  {unit}", flush=True)


def main() -> None:
    apifault = f"apifault = {{ path = '{ROOT / 'core'}' }}"
    with tempfile.TemporaryDirectory() as temporary:
        for name, line in (("apifault", apifault), ("thiserror", 'thiserror = "2"')):
            seconds = cpu_seconds(new_crate(Path(temporary, name), line), "build")
            print(f"cold build with {name} alone: {seconds:.1f} s of CPU")

        crate = new_crate(Path(temporary, "both"), f'{apifault}\nthiserror = "2"')
        cpu_seconds(crate, "check")
        print("variants thiserror adds  apifault adds  ratio")
        for size, runs in RUNS.items():
            rounds = [
                added(crate, size, lambda at: cpu_seconds(at, "check") * 1000) for _ in range(runs)
            ]
            report(size, "ms of CPU", rounds)
            # valgrind would take many minutes over the largest enum.
            if shutil.which("valgrind") and size < max(RUNS):
                report(size, "million instructions", [added(crate, size, million_instructions)])


if __name__ == "__main__":
    main()
