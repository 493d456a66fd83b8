#!/usr/bin/env python3
"""Checks what a user gets: the packages, the default build's weight, and the README's steps."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import tarfile
import tempfile
import time
import tomllib
import urllib.error
import urllib.request
from collections.abc import Iterator
from pathlib import Path

from scratch import PACKAGES, ROOT, require

README = (ROOT / "README.md").read_text()
TARGET = ROOT / "target/release-check"
MAX_DEFAULT_CRATES = 22
# How the README's install line names the checkout.
README_SOURCE = "--path ../apifault/core"


def run(folder: Path, *command: str | Path) -> str:
    environment = {**os.environ, "CARGO_TARGET_DIR": str(TARGET)}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def readme_block(language: str, containing: str) -> str:
    blocks: list[str] = re.findall(rf"```{language}[^\n]*\n(.*?)```", README, re.DOTALL)
    return next(block for block in blocks if containing in block)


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
    shutil.rmtree(TARGET / "doc", ignore_errors=True)
    run(package, *shlex.split("cargo doc --quiet --no-deps --all-features"))
    front = TARGET / "doc/apifault/index.html"
    pages = {page: page.read_text() for page in front.parent.rglob("*.html")}
    dead = [f"{page}: {link}" for page, html in pages.items() for link in dead_links(page, html)]
    require(not dead, "rustdoc has dead links:\n" + "\n".join(dead))
    for topic in (page.stem for page in (ROOT / "docs").glob("*.md")):
        link = "derive.ApiError.html" if topic == "attributes" else f"manual/{topic}/"
        require(link in pages[front], f"rustdoc does not lead to {topic}.md")
    print("rustdoc: the manual is there, with no dead link")


def new_crate(folder: Path, patch: str) -> None:
    run(folder.parent, "cargo", "new", "--quiet", "--vcs", "none", folder.name)
    with (folder / "Cargo.toml").open("a") as manifest:
        manifest.write(patch)


def use_the_runtime_alone(folder: Path, source: str, patch: str = "") -> None:
    """Runs the sample in the runtime's README."""
    new_crate(folder, patch)
    run(folder, *shlex.split(f"cargo add --quiet apifault-runtime {source}"))
    sample = (ROOT / "core/runtime/README.md").read_text().split("```")[1].removeprefix("rust")
    (folder / "src/main.rs").write_text(f"fn main() {{{sample}}}")
    run(folder, "cargo", "run", "--quiet")
    print(f"{folder.name}: the runtime works alone")


def follow_readme(folder: Path, source: str, patch: str = "") -> None:
    """Makes a new crate as the README says, with apifault from `source`, and asks its server."""
    new_crate(folder, patch)
    install = readme_block("sh", README_SOURCE).replace(README_SOURCE, source)
    for line in install.splitlines():
        run(folder, *shlex.split(line), "--quiet")

    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    program = readme_block("rust", "fn main").replace("127.0.0.1:3000", address)
    (folder / "src/main.rs").write_text(program)
    run(folder, "cargo", "build", "--quiet")
    with subprocess.Popen([TARGET / "debug" / folder.name]) as server:
        try:
            check_answers(address)
        finally:
            server.kill()
    print(f"{folder.name}: answers as the README says")


def ask(url: str) -> tuple[int, str]:
    """Waits for the server to start, and gives the status and body of its error."""
    for _ in range(100):
        try:
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=10)
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()
        except urllib.error.URLError:
            time.sleep(0.1)
    raise SystemExit("check_release: the README's server gave no error response")


def check_answers(address: str) -> None:
    for exchange in readme_block("http", "GET").split("\n\n"):
        path, status, shown = re.findall(r"(?s)GET (\S+) → (\d+)\n(.*)", exchange)[0]
        body = re.escape(re.sub(r"\n *", "", shown))
        got, sent = ask(f"http://{address}{path}")
        is_as_shown = got == int(status) and re.fullmatch(
            re.sub(r"req_\w+…", "req_.{32}", body), sent
        )
        require(bool(is_as_shown), f"the README shows {status} {shown}, but got {got} {sent}")


def main() -> None:
    check_default_build()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        packages = unpack_packages(folder / "packages")
        main_package = packages.pop("apifault")
        paths = (f"{name}.path = '{path}'\n" for name, path in packages.items())
        patch = "".join(["[patch.crates-io]\n", *paths])
        follow_readme(folder / "from_packages", f"--path '{main_package}'", patch)
        runtime = f"--path '{packages['apifault-runtime']}'"
        use_the_runtime_alone(folder / "library_from_packages", runtime, patch)
        check_rustdoc(main_package, patch)

        run(folder, "git", "clone", "--quiet", ROOT, "apifault")
        follow_readme(folder / "from_checkout", README_SOURCE)
        from_git = f"--git {(folder / 'apifault').as_uri()}"
        follow_readme(folder / "from_git", from_git)
        use_the_runtime_alone(folder / "library_from_git", from_git)


if __name__ == "__main__":
    main()
