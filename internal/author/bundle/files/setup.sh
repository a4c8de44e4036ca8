#!/usr/bin/env bash
# Installs and prepares the assignment's toolchains, so that grading needs no
# network. It runs as root while an Ubuntu or Debian image is built.
#
#   setup.sh [BUNDLE [USER]]
#
# BUNDLE is the unpacked bundle. USER is who will grade, if that is not root.
set -euo pipefail

bundle=$(realpath "${1:-${AUTOGRADER_ROOT:-/autograder}/source}")
user=${2:-}
grader=$bundle/mousegrade
oldest_go=23

packages=() need_scala=false need_go=false
# shellcheck source=/dev/null
source "$bundle/toolchains.sh"
# shellcheck source=/dev/null
source "$bundle/environment.sh"
: "${tools:?}"

install_packages() {
	DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends --no-upgrade "$@"
}

# The package golang-go is often too old, while a newer Go is there under a name with its version.
install_go() {
	local minor
	minor=$(go env GOVERSION 2>/dev/null | sed -n 's/^go1\.\([0-9]*\).*/\1/p') || true
	if ((${minor:-0} >= oldest_go)); then
		ln -sf "$(realpath "$(command -v go)")" "$tools/bin/go"
		return
	fi
	minor=$(apt-cache search --names-only '^golang-1\.[0-9]+-go$' | sed -n 's/^golang-1\.\([0-9]*\)-go .*/\1/p' | sort -n | tail -n 1)
	((${minor:-0} >= oldest_go)) && install_packages "golang-1.$minor-go" && ln -sf "/usr/lib/go-1.$minor/bin/go" "$tools/bin/go"
}

# One build compiles the standard packages and the grader's own Go, which every submission needs.
warm_go() (
	dir=$(mktemp -d)
	trap 'rm -rf "$dir"' EXIT
	cp "$bundle/warm-up.go.txt" "$dir/lexer.go"
	: >"$dir/empty.mouse"
	"$grader" lex --no-cache --lexer "$dir" "$dir/empty.mouse" >/dev/null
)

chmod 755 "$grader" # not every unzip keeps modes
"$grader" --version
mkdir -p "$tools/bin" "$MOUSEGRADE_CACHE"
apt-get update
if ((${#packages[@]} > 0)); then
	install_packages "${packages[@]}"
fi

if [[ -f $bundle/own-setup.sh ]]; then
	(cd "$bundle" && bash -e own-setup.sh)
fi

go_works=true
if $need_go; then
	install_go && warm_go || go_works=false
fi
if $need_scala; then
	"$grader" doctor --fetch
else
	"$grader" doctor
fi

chmod -R a+rX "$tools"
if [[ -n $user ]]; then
	chown -R "$user" "$MOUSEGRADE_CACHE"
fi
if ! $go_works; then
	echo "WARNING: this image has no working Go 1.$oldest_go or later, so Go submissions will get the status error and no score." >&2
	echo "Choose a newer base image, or take the Go form out of the rubric." >&2
fi
