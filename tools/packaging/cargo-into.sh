#!/bin/sh
# Runs cargo, and copies what it built for one crate into a folder, with its header if it has one.
#
#     cargo-into.sh FOLDER CRATE CARGO-COMMAND...
#
# Many settings move cargo's files, and an older file may lie in the usual place. So each path
# comes from cargo's own messages.
set -eu

folder=$1 crate=$2
shift 2

wrapper=$(cd "$(dirname "$0")" && pwd)/rustc-wrapper.sh
export MINILIST_NEXT_WRAPPER="${RUSTC_WRAPPER-${CARGO_BUILD_RUSTC_WRAPPER-}}"
messages=$(RUSTC_WRAPPER=$wrapper "$@" --message-format json-render-diagnostics)

# Prints each string of the field $2, from the messages that match $1.
strings_of() {
    string='"([^"\\]|\\.)*"'
    printf '%s\n' "$messages" | grep -E "$1" | grep -oE "\"$2\":\[?($string,?)*" | cut -d: -f2- |
        grep -oE "$string" | sed -e 's/^"//' -e 's/"$//' -e 's/\\\(.\)/\1/g'
}

files=$(strings_of "\"name\":\"$crate\"" filenames)
[ -n "$files" ] || { echo "$0: cargo named no file of $crate" >&2; exit 1; }
out_dir=$(strings_of "#$crate@|/$crate#" out_dir | head -n 1)

rm -rf "$folder"
mkdir -p "$folder"
printf '%s\n' "$files" | while IFS= read -r file; do cp -RL "$file" "$folder"; done
if [ -n "$out_dir" ]; then cp "$out_dir/$crate.h" "$folder"; fi
