#!/usr/bin/env python3
"""Follows docs/tutorial.md, and checks what each step prints and that it ends in examples/library.

With `--update`, the example is written from the result.

With `--older`, it follows the README and the tutorial in a crate that pins the older version of
each integration. Only names are changed. It then checks that the crate builds none of the newer
versions, and that a wrong version gives the messages that docs/checks.md shows.
"""

import re
import subprocess
import sys

from reader import (
    ADDRESS,
    EXAMPLE,
    README,
    Reader,
    follow_the_tutorial,
    install_as_the_readme_says,
    new_reader,
    run_the_readmes_server,
)
from scratch import ROOT, require

TUTORIAL = (ROOT / "docs/tutorial.md").read_text()
FILES = (
    "src/contract.rs",
    "src/error.rs",
    "src/lib.rs",
    "src/main.rs",
    "examples/client.rs",
    "tests/contract.rs",
    "errors.lock",
)

PINS = {
    "axum": "0.7",
    "reqwest": "0.12",
    "reqwest-middleware": "0.4",
    "schemars": "1",
    "utoipa": "5",
    "validator": "0.20",
}
ALSO_PINNED = {"axum-core": "0.4"}

NEW_NAMES = {
    r"--features axum\b": "--features axum07",
    r"--features reqwest\b": "--features reqwest012",
    r"cargo add axum\b": "cargo add axum@0.7",
    r"cargo add reqwest reqwest-middleware": "cargo add reqwest@0.12 reqwest-middleware@0.4",
    r"#\[api\(axum\b": "#[api(axum07",
    r"apifault::reqwest\b": "apifault::reqwest012",
    r"--features utoipa\b": "--features utoipa5",
    r"cargo add utoipa\b": "cargo add utoipa@5",
    r"apifault::utoipa\b": "apifault::utoipa5",
    r'(route\("[^"]*)\{id\}': r"\1:id",
}

# For each newer feature, a program on the older version that uses it by mistake.
MISTAKES = {
    "axum": """
        #[derive(Debug, apifault::ApiError)] #[api(axum, status = 404)] struct AppError;
        async fn show() -> Result<(), AppError> { Ok(()) }
        fn main() { let _: axum::routing::MethodRouter = axum::routing::get(show); }
    """,
    "utoipa": """
        #[derive(Debug, apifault::ApiError)] #[api(status = 404)] struct AppError;
        #[apifault::utoipa::errors(AppError)] #[utoipa::path(get, path = "/")] fn main() {}
    """,
    "reqwest": """
        use apifault::reqwest::{ResponseExt, RetryMiddleware};
        async fn check(response: reqwest::Response) { response.error_for_api().await; }
        fn add(client: reqwest_middleware::ClientBuilder) {
            client.with(RetryMiddleware::default());
        }
        fn main() {}
    """,
    "validator": """
        fn convert(report: validator::ValidationErrors) -> apifault::validation::Violations {
            report.into()
        }
        fn main() {}
    """,
}


def renamed(text: str) -> str:
    for old, new in NEW_NAMES.items():
        text = re.sub(old, new, text)
    return text


def pin_the_rest(reader: Reader) -> None:
    """Neither text uses these, but a service that does must not get the newer ones."""
    reader.enter("cargo add utoipa@5 validator@0.20 schemars@1", "")
    reader.enter("cargo add reqwest@0.12 reqwest-middleware@0.4 --no-default-features", "")
    features = "reqwest012,schemars1,utoipa5,validator020"
    reader.enter(f"cargo add apifault --path ../apifault/core --features {features}", "")


def require_only_pinned_versions(reader: Reader) -> None:
    tree = reader.run("cargo tree --prefix none --edges normal,build").stdout
    for name, pin in (PINS | ALSO_PINNED).items():
        versions = set(re.findall(rf"(?m)^{name} v(\S+)", tree))
        is_as_pinned = [version.startswith(f"{pin}.") for version in versions] == [True]
        require(is_as_pinned, f"a crate that pins {name} {pin} builds {sorted(versions)}")


def make_the_mistakes(reader: Reader) -> None:
    page = (ROOT / "docs/checks.md").read_text()
    section = page.split("## The wrong version")[1].split("\n## ")[0]
    (reader.folder / "src/main.rs").write_text(MISTAKES["axum"])
    output = reader.run("cargo check").stderr
    require(output.count("\nerror") == 2, f"a key without its feature gives:\n{output}")

    reader.enter("cargo remove apifault", "")
    reader.enter(f"cargo add apifault --path ../apifault/core --features {','.join(MISTAKES)}", "")
    for program in MISTAKES.values():
        (reader.folder / "src/main.rs").write_text(program)
        output += reader.run("cargo check").stderr
    messages = re.findall(r"(?m)^\| `` ?(.*?) ?`` \|", section)
    require(len(messages) > len(MISTAKES), "docs/checks.md does not have the messages")
    for message in messages:
        pattern = ".*".join(map(re.escape, message.split("…")))
        require(re.search(pattern, output) is not None, f"no `{message}` in:\n{output}")


def on_the_older_versions() -> None:
    with new_reader() as reader:
        install_as_the_readme_says(reader, renamed(README))
        pin_the_rest(reader)
        run_the_readmes_server(reader, renamed(README))
        require_only_pinned_versions(reader)
        make_the_mistakes(reader)
    with new_reader() as reader:
        follow_the_tutorial(reader, renamed(TUTORIAL))
        pin_the_rest(reader)
        reader.enter("cargo test", "")
        require_only_pinned_versions(reader)
    print("versions: the README and the tutorial work on the older versions, and on those alone")


def on_the_current_versions() -> None:
    with new_reader() as reader:
        follow_the_tutorial(reader, TUTORIAL)
        sources = [reader.folder / name for name in FILES if name.endswith(".rs")]
        subprocess.check_call(["rustfmt", "--edition=2024", f"--config-path={ROOT}", *sources])
        for name in FILES:
            written = (reader.folder / name).read_text().replace(reader.address, ADDRESS)
            if sys.argv[1:] == ["--update"]:
                (EXAMPLE / name).parent.mkdir(exist_ok=True)
                (EXAMPLE / name).write_text(written)
            require(written == (EXAMPLE / name).read_text(), f"the example's {name} differs")
    print("tutorial: each step prints what it shows")


if __name__ == "__main__":
    if sys.argv[1:] == ["--older"]:
        on_the_older_versions()
    else:
        on_the_current_versions()
