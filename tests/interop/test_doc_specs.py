"""Each spec that a sample in the docs makes is valid OpenAPI."""

import json
import re
import subprocess

import openapi_spec_validator
from conftest import ROOT, example

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SOURCES = sorted([*ROOT.glob("core/src/spec/**/*.rs"), *ROOT.glob("core/contract/src/**/*.rs")])
PROGRAM = ROOT / "tests/examples/doc_specs.rs"


def samples():
    """Each one that makes a spec or describes a route, as rustdoc compiles it."""
    for file in PAGES + SOURCES:
        text = file.read_text()
        if file.suffix == ".rs":
            text = "\n".join(re.findall(r"(?m)^\s*//[/!] ?(.*)", text))
        for language, block in re.findall(r"(?ms)^```(\S*)\n(.*?)^```", text):
            if language in ("", "rust") and re.search(r"let mut spec\b|utoipa::path", block):
                yield file.relative_to(ROOT).as_posix(), re.sub(r"(?m)^#( |$)", "", block)


def printing_its_spec(name, sample):
    sample = re.sub(r"(?s)(?:fn main\(\)|#\[cfg\(\S+ = \S+\)\]) \{(.*)\}", r"\1", sample)
    # Such an assertion can move a part out of the spec.
    sample = re.sub(r"(?m)^(Ok::<.*|assert!\(spec\..*;)$", "", sample)
    if "let mut spec" not in sample:
        routes = ", ".join(re.findall(r"(?s)#\[utoipa::path.*?fn (\w+)", sample))
        sample += f"#[derive(utoipa::OpenApi)] #[openapi(paths({routes}))] struct Routes;"
        sample += "let spec = <Routes as utoipa::OpenApi>::openapi();"
    return f'{{ {sample}\nprintln!("{{}}", serde_json::json!(["{name}", spec])); }}\n'


def test_each_spec_in_the_docs_is_valid():
    # One sample shows what a misspelt path does, and the tutorial's needs the rest of its crate.
    left_out = re.compile("misspelt|crate::")
    blocks = [printing_its_spec(*sample) for sample in samples() if not left_out.search(sample[1])]
    main = f"fn main() -> Result<(), Box<dyn std::error::Error>> {{ {''.join(blocks)} Ok(()) }}"
    PROGRAM.parent.mkdir(exist_ok=True)
    PROGRAM.write_text(f"#![allow(unused, non_local_definitions)]\n{main}")
    try:
        lines = subprocess.check_output([example("doc_specs")], text=True).splitlines()
    finally:
        PROGRAM.unlink()

    specs = [json.loads(line) for line in lines]
    assert len(specs) == len(blocks) and [name for name, _ in specs].count("docs/openapi.md") >= 3
    for name, spec in specs:
        # A sample on plain JSON shows only the paths.
        whole = {"openapi": "3.1.0", "info": {"title": name, "version": "1"}} | spec
        errors = openapi_spec_validator.OpenAPIV31SpecValidator(whole).iter_errors()
        assert not [f"{name}: {error.message}" for error in errors]
