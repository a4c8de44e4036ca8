# Runs the self-check on each push, and publishes the result as JUnit.
# Set the repository or organisation variable MOUSEGRADE_URL to the address at
# which your course offers the archive of mousegrade for linux-amd64.
name: mousegrade
on: [push]
permissions:
  contents: read
  checks: write
jobs:
  self-check:
    runs-on: ubuntu-latest
    env:
      MOUSEGRADE_URL: ${{ vars.MOUSEGRADE_URL }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version: stable, cache: false}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "17"}
      - name: Install the tools
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends PACKAGES
      - name: Install mousegrade
        run: |
          curl -fsSL "${MOUSEGRADE_URL:?set this variable to the address of the mousegrade archive}" |
            tar -xz --strip-components=1 -C "$RUNNER_TEMP"
      - name: Grade
        run: |
          "$RUNNER_TEMP/mousegrade" ARGUMENTS
          "$RUNNER_TEMP/mousegrade" ARGUMENTS --format junit --fail-under POINTS > junit.xml
      - uses: mikepenz/action-junit-report@v5
        if: always()
        with: {report_paths: junit.xml}
      - uses: actions/upload-artifact@v4
        if: always()
        with: {name: junit, path: junit.xml}
