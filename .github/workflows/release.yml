# Builds the library for every platform, checks that each makes the same worlds and that the
# released Rust API is kept, and zips them.
# A tag that starts with "v" also drafts a release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

defaults:
  run:
    shell: bash

jobs:
  library:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, windows-2025, windows-11-arm, macos-15]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
      - name: Golden hashes
        run: cargo xtask test golden
      - name: Build
        run: cargo xtask package
      - name: Add Intel Macs to the library, and check their hashes
        if: runner.os == 'macOS'
        env:
          INTEL: x86_64-apple-darwin
        run: |
          rustup target add "$INTEL"
          softwareupdate --install-rosetta --agree-to-license
          CARGO_BUILD_TARGET=$INTEL cargo xtask test golden
          cargo build --release --package starloom-godot --target "$INTEL"
          library=godot_project/addons/starloom/bin/macos/libstarloom.dylib
          lipo -create -output "$library" "$library" "target/$INTEL/release/libstarloom.dylib"
          codesign --force --sign - "$library"
      - uses: actions/upload-artifact@v4
        with:
          name: bin-${{ matrix.os }}
          path: godot_project/addons/starloom/bin/
          if-no-files-found: error

  semver:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the released commit is compared with this one
      # The pinned cargo-semver-checks cannot read the rustdoc of every later Rust.
      - uses: dtolnay/rust-toolchain@1.95.0
      - name: Check the released Rust API
        run: cargo xtask semver

  zip:
    needs: [library, semver]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # cargo fetches the crates from this clone
      - uses: dtolnay/rust-toolchain@stable
      - uses: actions/download-artifact@v4
        with:
          pattern: bin-*
          merge-multiple: true
          path: godot_project/addons/starloom/bin/
      - name: Zip, with every library that the addon names
        run: cargo xtask package --all-platforms
      - name: Use the core crates as git dependencies
        run: cargo xtask examples
      - name: Check their reference
        env:
          RUSTDOCFLAGS: --deny warnings
        run: cargo doc --no-deps --locked --workspace --exclude starloom-godot --exclude starloom-xtask --exclude starloom-benches
      - uses: actions/upload-artifact@v4
        with:
          name: starloom-addon
          path: dist/starloom-addon.zip
      - name: Draft the release
        if: github.ref_type == 'tag'
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/starloom-addon.zip --draft --generate-notes
