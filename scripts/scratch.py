"""What the checks share: a scratch copy of the workspace, their tools, and a way to fail."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Each published package and its folder, after those that it depends on.
PACKAGES = {
    "apifault-macros": "macros",
    "apifault-runtime": "core/runtime",
    "apifault-client": "core/client",
    "apifault-contract": "core/contract",
    "apifault": "core",
}
# Outside the checkout, so that `cargo clean` and a second checkout do not build them again.
TOOLS = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "apifault")


def require(condition: bool, problem: str) -> None:
    if not condition:
        raise SystemExit(f"{Path(sys.argv[0]).stem}: {problem}")


def replace_in(file: Path, old: str, new: str) -> None:
    text = file.read_text()
    require(old in text, f"{file} does not hold {old!r}")
    file.write_text(text.replace(old, new))


def export(revision: str, folder: Path) -> None:
    """Makes `folder` hold the files of a commit, and nothing else."""
    shutil.rmtree(folder, ignore_errors=True)
    archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def copy_working_tree(folder: Path) -> None:
    """Makes `folder` hold the files that git does not ignore, as they are now."""
    shutil.rmtree(folder, ignore_errors=True)
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(command, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, folder / name)


def cargo(folder: Path, target: Path, *arguments: str, tools: Path | None = None) -> None:
    """Runs cargo in `folder`. The programs in `tools` come before all others."""
    environment = {**os.environ, "CARGO_TARGET_DIR": str(target)}
    if tools:
        environment["PATH"] = f"{tools}{os.pathsep}{environment['PATH']}"
    status = subprocess.call(["cargo", *arguments], cwd=folder, env=environment)
    require(status == 0, f"`cargo {' '.join(arguments)}` failed in {folder}")


def install_tool(crate: str, version: str) -> Path:
    """Builds a cargo subcommand, and gives the folder that has its program."""
    install = ["--locked", "--debug", "--root", str(TOOLS / "cargo"), f"{crate}@{version}"]
    plain = ["--config", "profile.dev.debug=false"]
    cargo(ROOT, ROOT / "target/tools", "install", "--quiet", *plain, *install)
    return TOOLS / "cargo/bin"


def install_from_conda(*packages: str) -> Path:
    """Installs conda-forge's packages, each as `name=version`, and gives their programs' folder."""
    prefix = TOOLS / "-".join(packages).replace("=", "-")
    is_complete = prefix / "complete"
    if not is_complete.exists():
        require(shutil.which("micromamba") is not None, f"install micromamba, to get {packages}")
        shutil.rmtree(prefix, ignore_errors=True)
        create = ["micromamba", "create", "--yes", "--quiet", "--prefix", str(prefix)]
        subprocess.check_call([*create, "--override-channels", "-c", "conda-forge", *packages])
        is_complete.touch()
    return prefix / "bin"
