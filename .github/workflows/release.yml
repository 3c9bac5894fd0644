name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  native:
    strategy:
      matrix:
        include:
          # A program runs on no glibc older than the one that it was built with. This container has 2.28.
          - os: ubuntu-latest
            container: quay.io/pypa/manylinux_2_28_x86_64
          - os: macos-latest
          - os: windows-latest
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - if: ${{ matrix.container }}
        name: Set up Rust and Python in the container
        run: |
          curl --proto '=https' --silent --show-error --fail https://sh.rustup.rs | sh -s -- -y --profile minimal
          printf '%s\n' "$HOME/.cargo/bin" /opt/python/cp312-cp312/bin >>"$GITHUB_PATH"
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update stable
      - run: .ci/archive
      - run: .ci/python --profile dist
      - uses: actions/upload-artifact@v6
        with:
          name: release-${{ matrix.os }}
          path: |
            target/archives/*
            target/wheels/*

  web:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup update stable
      - run: web/build
      - run: npm pack ./web/dist/package
      - uses: actions/upload-artifact@v6
        with:
          name: release-npm
          path: cfdg-*.tgz

  draft:
    needs: [native, web]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: release-*
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" archives/* wheels/* ./*.tgz
        env:
          GH_TOKEN: ${{ github.token }}

  # GitHub deploys Pages only from the default branch, so the site's workflow is started there.
  site:
    needs: [native, web]
    runs-on: ubuntu-latest
    permissions:
      actions: write
    steps:
      - run: gh workflow run site.yml --repo "$GITHUB_REPOSITORY" --field "tag=$GITHUB_REF_NAME"
        env:
          GH_TOKEN: ${{ github.token }}
