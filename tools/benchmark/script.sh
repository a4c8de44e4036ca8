#!/bin/sh
# What an instructor would write without mousegrade: one cold compile, and then
# one JVM for each case, on all cores, with a time-out for hangs.
set -eu
case $1 in
compile)
	mkdir classes
	java -cp "$COMPILER" scala.tools.nsc.Main -usejavacp -d classes ./*.scala
	;;
cases)
	# shellcheck disable=SC2016 # the inner shell expands these
	find "$CASES" -name '*.mouse' -print0 | xargs -0 -n 1 -P "$JOBS" sh -c '
		stem=${1%.mouse}
		case $stem in
		*-lex) main=LexicalAnalyzer ;;
		*-parse) main=SyntaxAnalyzer ;;
		*) main=MouseInterpreter ;;
		esac
		got=$(timeout 5 java -cp "classes:$LIBRARY" $main "$1" <"$stem.in" 2>/dev/null)
		code=$?
		if [ $code = 124 ]; then
			echo hung
		elif [ -f "$stem.want" ] && [ "$got" = "$(cat "$stem.want")" ] || { [ ! -f "$stem.want" ] && [ $code != 0 ]; }; then
			echo passed
		else
			echo failed
		fi' one-case | sort | uniq -c | xargs
	;;
esac
