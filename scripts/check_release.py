#!/usr/bin/env python3
"""Checks what a user gets: the packages, the default build's weight, and the README's steps."""

import os
import re
import shlex
import shutil
import subprocess
import tarfile
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

from reader import README, install_as_the_readme_says, new_reader, run_the_readmes_server
from scratch import PACKAGES, ROOT, require

TARGET = ROOT / "target/release-check"
MAX_DEFAULT_CRATES = 22
# How the README's install line names the checkout.
README_SOURCE = "--path ../apifault/core"


def run(folder: Path, *command: str | Path, target: Path = TARGET) -> str:
    environment = {**os.environ, "CARGO_TARGET_DIR": str(target)}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def check_default_build() -> None:
    tree = run(ROOT, *shlex.split("cargo tree -p apifault -e normal,build --prefix none"))
    names = [name for name, _ in {tuple(line.split()[:2]) for line in tree.splitlines()}]
    require(len(names) <= MAX_DEFAULT_CRATES, f"the default build has {len(names)} crates")
    require(names.count("syn") == 1, "the default build needs exactly one syn")
    require(not {"tokio", "async-std", "smol"} & set(names), "the default build has a runtime")
    print(f"default build: {len(names)} crates")


def unpack_packages(folder: Path) -> dict[str, Path]:
    """Packages each crate, and returns where each is unpacked."""
    shutil.rmtree(TARGET / "package", ignore_errors=True)
    # The consumers below build what is in them.
    selection = [f"--package={name}" for name in PACKAGES]
    run(ROOT, *shlex.split("cargo package --quiet --allow-dirty --no-verify"), *selection)
    for archive in (TARGET / "package").glob("*.crate"):
        with tarfile.open(archive) as package:
            package.extractall(folder, filter="data")
    unpacked = {name: next(folder.glob(f"{name}-[0-9]*")) for name in PACKAGES}
    for name, crate in unpacked.items():
        for file in ("README.md", "LICENSE-MIT", "LICENSE-APACHE"):
            require(len((crate / file).read_bytes()) > 100, f"{name} has no real {file}")
        manifest = tomllib.loads((crate / "Cargo.toml").read_text())
        pin = f"={manifest['package']['version']}"
        for other in PACKAGES.keys() & manifest["dependencies"].keys():
            require(manifest["dependencies"][other]["version"] == pin, f"{name} must pin {other}")
    return unpacked


def dead_links(page: Path, html: str) -> Iterator[str]:
    # The rest of a page is other crates' text, on the traits that a type implements.
    ours = re.split(r'<h2 id="(?:trait|synthetic|blanket)-implementations"', html)[0]
    for link in re.findall(r'<(?:a|img) [^>]*?(?:href|src)="([^":]+)"', ours.split("<main>")[-1]):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        # An anchor in a source file is a range of lines.
        needs_anchor = bool(anchor) and not file.endswith(".rs.html")
        if not target.exists() or (needs_anchor and f'id="{anchor}"' not in target.read_text()):
            yield link


def check_rustdoc(package: Path, patch: str) -> None:
    """Builds the documentation, and so every feature of each package. Follows each link."""
    with (package / "Cargo.toml").open("a") as manifest:
        manifest.write(patch)
    # With the workspace's versions, the `docs` step has checked the dependencies already.
    shutil.copy(ROOT / "Cargo.lock", package)
    shutil.rmtree(ROOT / "target/doc", ignore_errors=True)
    run(package, *shlex.split("cargo doc --quiet --no-deps --all-features"), target=ROOT / "target")
    front = ROOT / "target/doc/apifault/index.html"
    pages = {page: page.read_text() for page in front.parent.rglob("*.html")}
    dead = [f"{page}: {link}" for page, html in pages.items() for link in dead_links(page, html)]
    require(not dead, "rustdoc has dead links:\n" + "\n".join(dead))
    for topic in (page.stem for page in (ROOT / "docs").glob("*.md")):
        link = "derive.ApiError.html" if topic == "attributes" else f"manual/{topic}/"
        require(link in pages[front], f"rustdoc does not lead to {topic}.md")
    print("rustdoc: the manual is there, with no dead link")


def use_the_runtime_alone(source: str, patch: str, command: str) -> None:
    """`command` is run on the sample in the runtime's README."""
    sample = (ROOT / "core/runtime/README.md").read_text().split("```")[1].removeprefix("rust")
    with new_reader() as reader:
        reader.enter("cargo new domain", "")
        reader.enter("cd domain", "")
        with (reader.folder / "Cargo.toml").open("a") as manifest:
            manifest.write(patch)
        reader.enter(f"cargo add apifault-runtime {source}", "")
        reader.follow("src/main.rs", "rust", f"fn main() {{{sample}}}")
        reader.enter(command, "")


def use_the_packages(folder: Path) -> None:
    packages = unpack_packages(folder)
    main_package = packages.pop("apifault")
    paths = (f"{name}.path = '{path}'\n" for name, path in packages.items())
    patch = "".join(["[patch.crates-io]\n", *paths])
    with new_reader() as reader:
        readme = README.replace(README_SOURCE, f"--path '{main_package}'")
        install_as_the_readme_says(reader, readme, patch)
        run_the_readmes_server(reader)
    use_the_runtime_alone(f"--path '{packages['apifault-runtime']}'", patch, "cargo run --quiet")
    print("packages: the README's server answers as shown, and the runtime works alone")
    check_rustdoc(main_package, patch)


def use_the_repository(folder: Path) -> None:
    """These sources have the files that the packages were built from, so they are only resolved."""
    run(folder.parent, "git", "clone", "--quiet", ROOT, folder.name)
    from_git = f"--git {folder.as_uri()}"
    for source in (f"--path '{folder / 'core'}'", from_git):
        with new_reader() as reader:
            install_as_the_readme_says(reader, README.replace(README_SOURCE, source))
            reader.enter("cargo tree --prefix none", f"apifault-macros v…{folder}…")
    use_the_runtime_alone(from_git, "", "cargo tree")
    print("repository: the README's install lines work with a checkout and with a URL")


def main() -> None:
    check_default_build()
    with tempfile.TemporaryDirectory() as temporary:
        use_the_packages(Path(temporary, "packages"))
        use_the_repository(Path(temporary, "clone"))


if __name__ == "__main__":
    main()
