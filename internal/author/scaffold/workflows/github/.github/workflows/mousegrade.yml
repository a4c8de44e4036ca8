# Runs the self-check on each push, and publishes the result as JUnit.
# Set the repository or organisation variable MOUSEGRADE_REPOSITORY to the git
# address of your course's copy of mousegrade.
name: mousegrade
on: [push]
permissions:
  contents: read
  checks: write
jobs:
  self-check:
    runs-on: ubuntu-latest
    env:
      MOUSEGRADE_REPOSITORY: ${{ vars.MOUSEGRADE_REPOSITORY }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: {go-version: stable, cache: false}
      - uses: actions/setup-java@v4
        with: {distribution: temurin, java-version: "17"}
      - name: Install mousegrade
        run: |
          git clone --depth 1 "${MOUSEGRADE_REPOSITORY:?set this variable to the git address of mousegrade}" "$RUNNER_TEMP/source"
          go build -C "$RUNNER_TEMP/source" -o "$RUNNER_TEMP/mousegrade" ./cmd/mousegrade
      - name: Grade
        run: |
          "$RUNNER_TEMP/mousegrade" .
          "$RUNNER_TEMP/mousegrade" . --format junit --fail-under 100 > junit.xml
      - uses: mikepenz/action-junit-report@v5
        if: always()
        with: {report_paths: junit.xml}
      - uses: actions/upload-artifact@v4
        if: always()
        with: {name: junit, path: junit.xml}
