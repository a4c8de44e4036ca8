# Runs the self-check on each push, and publishes the result as JUnit.
# Set the project or group variable MOUSEGRADE_URL to the address at which your
# course offers the archive of mousegrade for linux-amd64.
self-check:
  image: golang:1.26
  variables:
    # The job runs as root and your code as another user, to whom /root is closed.
    MOUSEGRADE_CACHE: /var/cache/mousegrade
  before_script:
    - apt-get update && apt-get install -y --no-install-recommends PACKAGES
    - mkdir -p /opt/mousegrade "$MOUSEGRADE_CACHE"
    - curl -fsSL "${MOUSEGRADE_URL:?set this variable to the address of the mousegrade archive}" | tar -xz --strip-components=1 -C /opt/mousegrade
  script:
    - /opt/mousegrade/mousegrade ARGUMENTS
    - /opt/mousegrade/mousegrade ARGUMENTS --format junit --fail-under POINTS > junit.xml
  artifacts:
    when: always
    reports:
      junit: junit.xml
