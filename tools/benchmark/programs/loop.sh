#!/bin/sh
# The bare loop: one unconfined process for each case, one after another, with no
# limits. It compares within the shell, so that it starts nothing else.
# Usage: loop.sh FOLDER COMMAND...
cases=$1
shift
passed=0
for program in "$cases"/*.calc; do
	read -r want <"${program%.calc}.want"
	if [ "$("$@" "$program")" = "$want" ]; then
		passed=$((passed + 1))
	fi
done
echo "Passed: $passed"
