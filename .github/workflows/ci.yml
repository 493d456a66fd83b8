name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  step:
    name: ${{ matrix.step }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        step: [lint, features, docs, test, policies, tour, recipes, tutorial, versions, editor, interop, oldest, compatibility, release, signatures]
    steps:
      - uses: actions/checkout@v5
        with:
          # Two of the steps build earlier commits.
          fetch-depth: 0
      - uses: mamba-org/setup-micromamba@v2
        if: contains(fromJSON('["policies", "editor", "oldest"]'), matrix.step)
        with:
          init-shell: none
      - uses: actions/setup-node@v5
        if: matrix.step == 'interop'
        with:
          node-version: 20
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
