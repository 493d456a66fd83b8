#!/usr/bin/env python3
"""Measures what the derive adds to a build. docs/performance.md has the method."""

import os
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Variants, and how often to time them. A short run is the more easily disturbed.
RUNS = {100: 40, 1000: 12, 5000: 5}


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


def check_seconds(crate: Path, sources: list[str], runs: int) -> list[float]:
    """The least time for each source, taking them in turns."""
    best = [float("inf")] * len(sources)
    for _ in range(runs):
        for at, source in enumerate(sources):
            (crate / "src/lib.rs").write_text(source)
            best[at] = min(best[at], cpu_seconds(crate, "check"))
    return best


def main() -> None:
    apifault = f"apifault = {{ path = '{ROOT / 'core'}' }}"
    with tempfile.TemporaryDirectory() as temporary:
        for name, line in (("apifault", apifault), ("thiserror", 'thiserror = "2"')):
            seconds = cpu_seconds(new_crate(Path(temporary, name), line), "build")
            print(f"cold build with {name} alone: {seconds:.1f} s of CPU")

        crate = new_crate(Path(temporary, "both"), f'{apifault}\nthiserror = "2"')
        cpu_seconds(crate, "check")
        print("variants  thiserror adds  apifault adds  ratio  apifault for each variant")
        for size, runs in RUNS.items():
            sources = [enum(size, False, False), enum(size, True, False), enum(size, True, True)]
            plain, with_thiserror, with_both = check_seconds(crate, sources, runs)
            theirs, ours = (with_thiserror - plain) * 1000, (with_both - with_thiserror) * 1000
            ratio, each = ours / theirs, ours / size
            print(f"{size:8} {theirs:12.0f} ms {ours:11.0f} ms {ratio:6.2f} {each:10.2f} ms")


if __name__ == "__main__":
    main()
