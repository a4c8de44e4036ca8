# shellcheck shell=bash
# Says where setup.sh keeps what it prepares. Student code may run as another
# user, so this place is open to all, and holds nothing of the assignment.
tools=${MOUSEGRADE_TOOLS:-/opt/mousegrade}
export MOUSEGRADE_CACHE=$tools/cache
export PATH=$tools/bin:$PATH
umask 022
