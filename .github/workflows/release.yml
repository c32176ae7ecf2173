# Builds the zip on Linux, tests it in the official Godot on every platform, and checks that the
# released Rust API is kept. A tag that starts with "v" also drafts a release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

defaults:
  run:
    shell: bash

jobs:
  zip:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@1.95.0
      - name: Install Wine
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends wine wine64
      - run: cargo xtask package --all-platforms
      - uses: actions/upload-artifact@v4
        with:
          name: starloom-addon
          path: dist/starloom-addon.zip
          if-no-files-found: error

  in-godot:
    needs: zip
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, windows-2025, windows-11-arm, macos-15, macos-15-intel]
        godot: ["4.5.1", "4.6.3"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@1.95.0
      - uses: actions/download-artifact@v4
        with:
          name: starloom-addon
          path: dist
      - name: Check the signature
        if: runner.os == 'macOS'
        run: |
          unzip -q dist/starloom-addon.zip -d dist/signed
          codesign --verify --verbose dist/signed/addons/starloom/bin/macos/libstarloom.dylib
      - name: Load the library, and run the suites that need no display
        run: cargo xtask test --addon dist/starloom-addon.zip --godot ${{ matrix.godot }} headless/ physics/
      - name: Golden hashes
        if: matrix.godot == '4.6.3'
        run: cargo xtask test golden

  crates:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the released commit is compared with this one, and cargo fetches from this clone
      # The pinned cargo-semver-checks cannot read the rustdoc of every later Rust.
      - uses: dtolnay/rust-toolchain@1.95.0
      - name: Check the released Rust API
        run: cargo xtask semver
      - name: Use the core crates as git dependencies
        run: cargo xtask examples
      - name: Check their reference
        env:
          RUSTDOCFLAGS: --deny warnings
        run: cargo doc --no-deps --locked --workspace --exclude starloom-godot --exclude starloom-xtask --exclude starloom-benches

  draft:
    if: github.ref_type == 'tag'
    needs: [in-godot, crates]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: starloom-addon
      - env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" starloom-addon.zip --repo "$GITHUB_REPOSITORY" --draft --generate-notes
