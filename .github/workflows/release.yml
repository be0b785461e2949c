name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # The native program can be compiled only on its own kind of system. The oldest Ubuntu keeps the need for glibc low.
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x64, runtime: linux-x64, os: ubuntu-22.04 }
          - { name: linux-x64-v2, runtime: linux-x64, os: ubuntu-22.04, options: "-p:IlcInstructionSet=x86-64-v2" }
          - { name: linux-arm64, runtime: linux-arm64, os: ubuntu-22.04-arm }
          - { name: win-x64, runtime: win-x64, os: windows-latest }
          - { name: osx-arm64, runtime: osx-arm64, os: macos-latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    env:
      FOLDER: posegraph-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.401
      - run: dotnet publish src/PoseGraph.Cli -c Release -r ${{ matrix.runtime }} ${{ matrix.options }} -o "$FOLDER"
      - name: Solve a graph, draw it and compare it with its truth
        run: |
          "$FOLDER/posegraph" optimize data/building.txt --out-dir results
          test -s results/building.png
          "$FOLDER/posegraph" evaluate results/building.poses.csv data/building.truth.csv --max-ate 0.5
      - name: Hold the need for glibc that docs/install.md states
        if: runner.os == 'Linux'
        run: test "$(objdump -T "$FOLDER/posegraph" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -1)" = GLIBC_2.34
      - name: Pack it with its notices
        run: |
          packages=$(dotnet nuget locals global-packages --list | sed 's/^global-packages: //' | tr -d '\r')
          cp LICENSE THIRD-PARTY-NOTICES.md "$FOLDER"
          cp "$packages"/skiasharp.nativeassets.linux.nodependencies/*/THIRD-PARTY-NOTICES.txt "$FOLDER/SKIA-NOTICES.txt"
          cp "$packages"/microsoft.dotnet.ilcompiler/*/THIRD-PARTY-NOTICES.TXT "$FOLDER/DOTNET-NOTICES.txt"
          tar -czf "$FOLDER.tar.gz" "$FOLDER"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.name }}
          path: posegraph-*.tar.gz

  draft:
    needs: build
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: sha256sum posegraph-*.tar.gz >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes posegraph-*.tar.gz SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
