name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  everything:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup component add clippy rustfmt
      - run: .ci/run

  system:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup update stable
      - run: cargo test --locked

  # A job to copy into a project that has designs and goldens of its own.
  goldens:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - run: cargo install --locked --path .
      - run: cfdg test goldens --goldens goldens --strict --report report --junit report/results.xml
      - if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: golden-report
          path: report
