name: test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-24.04, python: "3.11" }
          - { system: ubuntu-24.04, python: "3.14" }
          - { system: ubuntu-24.04-arm, python: "3.12" }
          - { system: windows-2025, python: "3.13" }
          - { system: macos-15, python: "3.13" }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Install with no compiler
        run: python -m pip install --only-binary ":all:" -e ".[test]"
      - name: Check that native code runs, and not only the TAC machine
        run: python -m cipl.engines.self_test
      - name: Test, and skip what needs a browser if the machine has none
        run: python -m pytest -n auto
        env:
          CI: ""
