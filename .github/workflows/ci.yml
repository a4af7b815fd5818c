name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # Each Rust release brings new lints, so this is the one that the code is kept clean for.
      - run: rustup toolchain install 1.95 --profile default && rustup default 1.95
      - run: .ci/run
