name: Check
on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

concurrency:
  group: check-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          # The oldest that the README promises.
          node-version: 20
          cache: npm
      - uses: actions/cache@v4
        with:
          path: ~/.cache/clawtray-dev
          key: parts-${{ hashFiles('scripts/pins/*/package-lock.json', 'scripts/tools.ts', 'scripts/*-parts.ts', 'electron-builder.yml') }}
      - name: Allow the user namespaces that Electron's sandbox needs
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: screenshots
          path: .cache/screenshots
          include-hidden-files: true

  # Here `npm test` is the unit tests and the smoke test with a real gateway.
  other-systems:
    name: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: macos-latest
            shell: bash
          # Git's bash would lend it Unix tools, and PowerShell 7 would hand its modules to Windows PowerShell.
          - os: windows-latest
            shell: cmd
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: ${{ matrix.shell }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - uses: actions/cache@v4
        with:
          path: ~/.cache/clawtray-dev
          # OpenClaw has native packages.
          key: openclaw-${{ runner.os }}-${{ runner.arch }}-${{ hashFiles('scripts/pins/openclaw/package-lock.json') }}
      - run: npm test
