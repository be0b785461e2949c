# A GitHub Actions workflow that runs on posegraph's own samples. See ci.md.
name: Pose graphs

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  GRAPH: data/building.txt
  TRUTH: data/building.truth.csv

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - run: dotnet publish src/PoseGraph.Cli -c Release -o bin
      - uses: actions/upload-artifact@v6
        with:
          name: program
          path: bin/posegraph

  accuracy:
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: program
          path: bin
      - run: chmod +x bin/posegraph
      - run: bin/posegraph optimize "$GRAPH" -o results/poses.csv --plot results/map.png
      - run: bin/posegraph plot "$TRUTH" results/poses.csv -o results/paths.svg
      - run: bin/posegraph evaluate results/poses.csv "$TRUTH" --max-ate 0.5 --plot results/errors.png
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: accuracy
          path: results

  sweep:
    needs: build
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: program
          path: bin
      - run: chmod +x bin/posegraph
      - run: >-
          bin/posegraph sweep "$GRAPH" --truth "$TRUTH" --gamma 0.01..100:5 --omega 1,1,1..100:3
          --shard ${{ matrix.shard }}/${{ strategy.job-total }} --out-dir shards
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: shards

  merge:
    needs: sweep
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: program
          path: bin
      - uses: actions/download-artifact@v7
        with:
          pattern: shard-*
          path: shards
      - run: chmod +x bin/posegraph
      - run: bin/posegraph sweep --merge shards --out-dir results
      - if: ${{ !cancelled() }}
        run: cat results/sweep.md >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: sweep
          path: results
