#!/usr/bin/env bash
# Grades the handin in the current folder. Autolab reads the last line that this prints.
set -euo pipefail

bundle=$(realpath "$(dirname "$0")")
# shellcheck source=/dev/null
source "$bundle/environment.sh"

# On an image that setup.sh has not prepared for this user, each job prepares for itself.
if [[ ! -w $MOUSEGRADE_CACHE ]]; then
	MOUSEGRADE_CACHE=$(mktemp -d)
	trap 'rm -rf "$MOUSEGRADE_CACHE"' EXIT
	chmod 755 "$MOUSEGRADE_CACHE"
fi

# Tango counts threads against its limit on processes, and Go starts some for each core.
export GOMAXPROCS=2
chmod 700 .
"$bundle/mousegrade" bundle grade autolab "$bundle" .
