#!/bin/sh
# Make's shell when MINILIST_TIMES is set: timed.sh TARGET -c LINE
target=$1 start=$(date +%s) times=$MINILIST_TIMES
shift
# A make that the line starts is already counted here.
unset MINILIST_TIMES
/bin/sh "$@"
status=$?
echo "$target $(($(date +%s) - start))" >> "$times"
exit $status
