# CPU-only runners: PoCL is the OpenCL device.
name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  ubuntu:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0} # tests/release builds the released commits
      - run: scripts/demo
      - run: scripts/test

  # Formatting and the other drivers depend on the tools' versions, which Debian 12 fixes.
  everything:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install -y git ca-certificates
      - uses: actions/checkout@v4
        with: {fetch-depth: 0} # tests/release builds the released commits
      - run: git config --global --add safe.directory "$PWD"
      - run: .ci/run
