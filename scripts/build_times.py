#!/usr/bin/env python3
"""Measures what the derive adds to a build. docs/performance.md has the method."""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from sample_crates import (
    chain_of_sets,
    enum,
    enums_with_a_wait,
    handlers,
    many_enums,
    sets_of_one_enum,
    small_enums_that_are_sent,
)

ROOT = Path(__file__).resolve().parents[1]
DEPENDENCIES = f"""
apifault = {{ path = '{ROOT / "core"}', features = ["axum"] }}
axum = {{ version = "0.8", default-features = false }}
serde_json = "1"
thiserror = "2"
"""
# The source of a crate, given whether it uses thiserror and apifault.
Source = Callable[[bool, bool], str]


# Each case, and how often to time it. A short run is the more easily disturbed.
CASES: dict[str, tuple[Source, int]] = {
    "200 small enums": (many_enums, 9),
    "200 with a wait": (enums_with_a_wait, 5),
    "200 shared codes": (partial(many_enums, shared_codes=200), 5),
    "100 variants": (partial(enum, "Error", range(100)), 21),
    "1,000 variants": (partial(enum, "Error", range(1000)), 9),
    "5,000 variants": (partial(enum, "Error", range(5000)), 3),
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


def least_costs(
    crate: Path, sources: list[str], measure: Callable[[Path], float], rounds: int
) -> list[float]:
    """Times the sources in turns. A busy host only ever adds time, so the least of each counts."""

    def cost(source: str) -> float:
        (crate / "src/lib.rs").write_text(source)
        return measure(crate)

    all_rounds = [[cost(source) for source in sources] for _ in range(rounds)]
    return [min(costs) for costs in zip(*all_rounds, strict=True)]


def report(name: str, unit: str, theirs: float, ours: float) -> None:
    print(f"{name:16} {theirs:14.0f} {ours:14.0f} {ours / theirs:6.2f}  {unit}", flush=True)


def report_added(crate: Path, name: str, unit: str, measure: Callable[[Path], float]) -> None:
    """What thiserror adds to a plain enum, and what apifault adds on top of that."""
    source, rounds = CASES[name]
    sources = [source(False, False), source(True, False), source(True, True)]
    plain, thiserror, both = least_costs(crate, sources, measure, rounds)
    report(name, unit, thiserror - plain, both - thiserror)


def report_cold_builds(folder: Path) -> None:
    dependencies = {
        "apifault": f"{{ path = '{ROOT / 'core'}' }}",
        "apifault-runtime": f"{{ path = '{ROOT / 'core/runtime'}' }}",
        "thiserror": '"2"',
    }
    for name, source in dependencies.items():
        seconds = cpu_seconds(new_crate(folder / name, f"{name} = {source}"), "build")
        print(f"cold build with {name} alone: {seconds:.1f} s of CPU", flush=True)


def report_sets(crate: Path) -> None:
    sources = ["", many_enums(True, True, 100), sets_of_one_enum()]
    empty, enums, sets = least_costs(crate, sources, check_ms, 9)
    report("100 sets", "ms of CPU, beside 100 small enums", enums - empty, sets - empty)


def report_chains(crate: Path) -> None:
    lengths = (40, 120)
    empty, *costs = least_costs(crate, ["", *map(chain_of_sets, lengths)], check_ms, 3)
    for length, cost in zip(lengths, costs, strict=True):
        pairs = length * (length - 1) // 2
        print(f"chain of {length} sets: {cost - empty:.0f} ms of CPU, for {pairs} conversions")


def report_handlers(folder: Path) -> None:
    """In a crate of its own, since utoipa's feature changes what the derive expands to."""
    dependencies = DEPENDENCIES.replace('["axum"]', '["axum", "utoipa"]') + 'utoipa = "6"'
    crate, errors = new_crate(folder / "handlers", dependencies), "#[apifault::utoipa::errors"
    sources = map(handlers, ["", f"{errors}]", f"{errors}(Error(Variant0, Variant1))]"])
    cpu_seconds(crate, "check")
    plain, returned, listed = least_costs(crate, list(sources), check_ms, 9)
    each = [f"{(cost - plain) / 200:.1f} ms" for cost in (returned, listed)]
    print(f"handlers: the attribute adds {each[0]} of CPU to each, and {each[1]} with a list")


def report_binary_size(crate: Path) -> None:
    def size(count: int, apifault: bool) -> int:
        (crate / "src/main.rs").write_text(small_enums_that_are_sent(count, apifault))
        cpu_seconds(crate, "build", "--release", "--config", "profile.release.strip=true")
        return (crate / "target/release/sample").stat().st_size

    (crate / "src/lib.rs").write_text("")
    by_hand, ours = ((size(110, derived) - size(10, derived)) / 100 for derived in (False, True))
    report("binary size", "bytes for each enum, beside a hand-written impl", by_hand, ours)


def main() -> None:
    """Arguments pick the cases whose name has one of them."""

    def is_wanted(name: str) -> bool:
        return any(part in name for part in sys.argv[1:] or [""])

    with tempfile.TemporaryDirectory() as temporary:
        if is_wanted("cold build"):
            report_cold_builds(Path(temporary))
        if is_wanted("handlers"):
            report_handlers(Path(temporary))
        crate = new_crate(Path(temporary, "both"), DEPENDENCIES)
        cpu_seconds(crate, "check")
        print("case             thiserror adds  apifault adds  ratio")
        for name in filter(is_wanted, CASES):
            report_added(crate, name, "ms of CPU", check_ms)
            if name == "200 small enums":
                report_added(crate, name, "ms of CPU, after one edit", rebuild_ms)
            if name in ("200 small enums", "200 with a wait"):
                report_added(crate, name, "ms of CPU, in a debug build", build_ms)
        if is_wanted("100 sets"):
            report_sets(crate)
        if is_wanted("chain of sets"):
            report_chains(crate)
        if is_wanted("binary size"):
            report_binary_size(crate)


if __name__ == "__main__":
    main()
