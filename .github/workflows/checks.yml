name: checks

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
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # Debian, because Ubuntu's chromium is a snap, which cannot open the pages that the tests write to /tmp.
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  versions:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          # Some of the lowest releases have no wheel for a later Python, and some of the newest none for 3.11.
          - {target: lowest, python: "3.11"}
          - {target: newest, python: "3.13"}
    container: python:${{ matrix.python }}-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: make ${{ matrix.target }}
