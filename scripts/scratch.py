"""What the checks share: a scratch copy of the workspace, and a way to fail."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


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
    """Runs cargo in `folder`. It finds subcommands in `tools` too."""
    environment = {**os.environ, "CARGO_TARGET_DIR": str(target)}
    if tools:
        environment["PATH"] = f"{tools}{os.pathsep}{environment['PATH']}"
    status = subprocess.call(["cargo", *arguments], cwd=folder, env=environment)
    require(status == 0, f"`cargo {' '.join(arguments)}` failed in {folder}")


def install_tool(crate: str, version: str) -> Path:
    """Installs a cargo subcommand under `target`, and gives the folder that has its program."""
    tools = ROOT / "target/tools"
    install = ["--locked", "--debug", "--root", str(tools), f"{crate}@{version}"]
    cargo(ROOT, tools / "build", "install", "--quiet", *install)
    return tools / "bin"
