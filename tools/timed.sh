#!/bin/sh
# Make's shell when TIMES is set: timed.sh TARGET -c LINE
target=$1 start=$(date +%s) times=$TIMES
shift
# A make that the line starts is already counted here.
unset TIMES
/bin/sh "$@"
status=$?
echo "$target $(($(date +%s) - start))" >> "$times"
exit $status
