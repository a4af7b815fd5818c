name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-latest, flags: --zig --compatibility manylinux2014 }
          - { runner: ubuntu-24.04-arm, flags: --zig --compatibility manylinux2014 }
          - { runner: macos-latest, flags: --target universal2-apple-darwin }
          - { runner: windows-latest, flags: "" }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - run: rustup update stable && rustup default stable
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - name: Build
        run: |
          pip install "maturin[zig]>=1.9.4,<2"
          maturin build --release --locked --out dist ${{ matrix.flags }}
      - name: Install, and count with the package and with the program
        run: |
          pip install --no-index --find-links dist hypertide
          python -c 'import hypertide; assert hypertide.read("examples/recipes.txt").motifs().total == 1134'
          hypertide motifs examples/recipes.txt --json | grep '"total":1134,'
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.runner }}
          path: dist/*.whl
