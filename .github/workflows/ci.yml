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
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with:
          # The lock files name this SDK's compiler packages.
          dotnet-version: 10.0.401
      # Tests that need the public data skip here, since it may not be redistributed.
      - run: .ci/run
