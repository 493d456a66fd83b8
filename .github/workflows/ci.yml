name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  step:
    name: ${{ matrix.step }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        step: [lint, features, docs, test, policies, tour, recipes, tutorial, versions, editor, interop, oldest, compatibility, release]
    steps:
      - uses: actions/checkout@v5
        with:
          # `compatibility` builds earlier commits.
          fetch-depth: 0
      - uses: mamba-org/setup-micromamba@v2
        if: contains(fromJSON('["policies", "editor", "oldest"]'), matrix.step)
        with:
          init-shell: none
      - uses: actions/setup-node@v5
        if: matrix.step == 'interop'
        with:
          node-version: 20
      - uses: actions/cache@v4
        if: contains(fromJSON('["policies", "editor", "oldest", "interop"]'), matrix.step)
        with:
          path: |
            ~/.cache/apifault
            ~/.cache/pip
            ~/.npm
          key: tools-${{ matrix.step }}-${{ hashFiles('Cargo.toml', 'scripts/*.py', 'tests/interop/requirements.txt', 'tests/interop/package-lock.json') }}
      - run: .ci/run ${{ matrix.step }}

  thorough:
    name: ${{ matrix.step }}
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        step: [all_releases, newest]
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/cache@v4
        if: matrix.step == 'all_releases'
        with:
          path: ~/.cache/apifault
          key: tools-${{ matrix.step }}-${{ hashFiles('scripts/check_compatibility.py') }}
      - run: .ci/run ${{ matrix.step }}

  other-systems:
    name: test on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    defaults:
      run:
        shell: bash
    steps:
      # `core` has symbolic links to the README and the manual.
      - run: git config --global core.symlinks true
      - uses: actions/checkout@v5
      # The tests under load open more sockets than macOS allows by default.
      - run: |
          if [ "$RUNNER_OS" = macOS ]; then ulimit -n 4096; fi
          .ci/run test
