# Runs the self-check on each push, and publishes the result as JUnit.
# Set the project or group variable MOUSEGRADE_REPOSITORY to the git address of
# your course's copy of mousegrade.
self-check:
  image: golang:1.26
  before_script:
    - apt-get update && apt-get install -y --no-install-recommends default-jdk-headless maven
    - git clone --depth 1 "${MOUSEGRADE_REPOSITORY:?set this variable to the git address of mousegrade}" /tmp/source
    - go build -C /tmp/source -o /usr/local/bin/mousegrade ./cmd/mousegrade
  script:
    - mousegrade .
    - mousegrade . --format junit --fail-under 100 > junit.xml
  artifacts:
    when: always
    reports:
      junit: junit.xml
