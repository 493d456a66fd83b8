#!/usr/bin/env python3
"""Measures what the derive adds to a build. docs/performance.md has the method."""

import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The source of a crate, given whether it uses thiserror and apifault.
Source = Callable[[bool, bool], str]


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


def enum(name: str, numbers: range, thiserror: bool, apifault: bool, nested: str = "") -> str:
    derives = "Debug" + ", thiserror::Error" * thiserror + ", apifault::ApiError" * apifault
    variants = "".join(variant(number, thiserror, apifault) for number in numbers)
    if nested:
        variants += "#[error(transparent)]" * thiserror + "#[api(transparent)]" * apifault
        variants += f"{nested}({'#[from]' * thiserror} {nested}),\n"
    keys = "#[api(axum)]" * (apifault and bool(nested))
    return f"#[derive({derives})]\n{keys}\npub enum {name} {{\n{variants}}}\n"


def many_enums(thiserror: bool, apifault: bool) -> str:
    """Each has three variants of its own, and a fourth around one shared enum."""
    own = (
        enum(f"Route{at}", range(at * 3, at * 3 + 3), thiserror, apifault, nested="Shared")
        for at in range(200)
    )
    return enum("Shared", range(9000, 9009), thiserror, apifault) + "".join(own)


# Each case, and how often to time it. A short run is the more easily disturbed.
CASES: dict[str, tuple[Source, int]] = {
    "200 small enums": (many_enums, 9),
    "100 variants": (partial(enum, "Error", range(100)), 61),
    "1,000 variants": (partial(enum, "Error", range(1000)), 15),
    "5,000 variants": (partial(enum, "Error", range(5000)), 5),
}


def cpu_seconds(crate: Path, *arguments: str, incremental: bool = False) -> float:
    """Runs cargo, and returns the CPU time of it and all that it started."""
    environment = {
        **os.environ,
        "CARGO_INCREMENTAL": str(int(incremental)),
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


def check_ms(crate: Path) -> float:
    return cpu_seconds(crate, "check") * 1000


def build_ms(crate: Path) -> float:
    return cpu_seconds(crate, "build") * 1000


def rebuild_ms(crate: Path) -> float:
    """An incremental check, after one field of one enum has changed its type."""
    source = crate / "src/lib.rs"
    cpu_seconds(crate, "check", incremental=True)
    source.write_text("u32".join(source.read_text().rsplit("u64", 1)))
    return cpu_seconds(crate, "check", incremental=True) * 1000


def added(crate: Path, source: Source, measure: Callable[[Path], float]) -> tuple[float, float]:
    """What thiserror adds to a plain enum, and what apifault adds on top of that."""
    costs = []
    for thiserror, apifault in ((False, False), (True, False), (True, True)):
        (crate / "src/lib.rs").write_text(source(thiserror, apifault))
        costs.append(measure(crate))
    return costs[1] - costs[0], costs[2] - costs[1]


def report(name: str, unit: str, rounds: list[tuple[float, float]]) -> None:
    theirs, ours = (statistics.median(column) for column in zip(*rounds, strict=True))
    print(f"{name:16} {theirs:14.0f} {ours:14.0f} {ours / theirs:6.2f}  {unit}", flush=True)


def main() -> None:
    """An argument picks the cases whose name has it."""
    wanted = "".join(sys.argv[1:])
    apifault = f"apifault = {{ path = '{ROOT / 'core'}' }}"
    with tempfile.TemporaryDirectory() as temporary:
        for name, line in (("apifault", apifault), ("thiserror", 'thiserror = "2"')):
            seconds = cpu_seconds(new_crate(Path(temporary, name), line), "build")
            print(f"cold build with {name} alone: {seconds:.1f} s of CPU")

        with_axum = apifault.replace(" }", ", features = ['axum'] }")
        crate = new_crate(Path(temporary, "both"), f'{with_axum}\nthiserror = "2"')
        cpu_seconds(crate, "check")
        cpu_seconds(crate, "build")
        print("case             thiserror adds  apifault adds  ratio")
        for name, (source, runs) in CASES.items():
            if wanted not in name:
                continue
            report(name, "ms of CPU", [added(crate, source, check_ms) for _ in range(runs)])
            if source is many_enums:
                rounds = [added(crate, source, rebuild_ms) for _ in range(runs)]
                report(name, "ms of CPU, after one edit", rounds)
                rounds = [added(crate, source, build_ms) for _ in range(runs)]
                report(name, "ms of CPU, in a debug build", rounds)
            # valgrind would take many minutes over the largest enum.
            if shutil.which("valgrind") and runs > 5:
                report(name, "million instructions", [added(crate, source, million_instructions)])


if __name__ == "__main__":
    main()
