#!/usr/bin/env python3
"""Checks that the default build and the axum feature work on Rust 1.85, as the README says.

It runs Debian's rustc-web and cargo-web. darling declares 1.88, hence `--ignore-rust-version`.
"""

import os
import subprocess

from scratch import ROOT, require

VERSION = "1.85"
CARGO, RUSTC = "/usr/bin/cargo", "/usr/bin/rustc"


def main() -> None:
    installed = subprocess.check_output([RUSTC, "--version"], text=True)
    require(installed.startswith(f"rustc {VERSION}."), f"{RUSTC} is {installed}")
    environment = {**os.environ, "RUSTC": RUSTC, "CARGO_TARGET_DIR": str(ROOT / "target/old-rust")}
    test = [CARGO, "test", "--quiet", "--locked", "--ignore-rust-version"]
    for features in ("", "axum"):
        command = [*test, "--package", "apifault-smoke", "--features", features]
        status = subprocess.call(command, cwd=ROOT, env=environment)
        require(status == 0, f"the smoke test fails with the features [{features}]")
    print(f"Rust {VERSION}: the default build and the axum feature work")


if __name__ == "__main__":
    main()
