#!/bin/sh
# Turns cargo's static library into one whose only global symbols are the mini_* functions.
#
#     seal-archive.sh INPUT OUTPUT
#
# Cargo's archive also exports Rust's runtime and copies of libm's functions, which clash with other
# Rust libraries and replace the host's own. So the members that the exports need are linked into
# one object, and all its other symbols are made local.
#
# For a cross build, set LD, OBJCOPY, AR and NM to the target's tools. OBJECT_FORMAT is elf or
# macho, and defaults to this system's.
set -eu

[ $# -eq 2 ] || { echo "usage: $0 INPUT OUTPUT" >&2; exit 2; }
input=$1 output=$2
: "${LD:=ld}" "${OBJCOPY:=objcopy}" "${AR:=ar}" "${NM:=nm}"
[ "$(uname -s)" = Darwin ] && native=macho || native=elf

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# nm complains of members that have no symbols, so its messages are shown only if it finds nothing.
$NM -g "$input" 2> "$work/complaints" | sed -n 's/.* T \(_\{0,1\}mini_[a-z0-9_]*\)$/\1/p' > "$work/exports"
[ -s "$work/exports" ] || {
    cat "$work/complaints" >&2
    echo "$0: $input defines no mini_* function" >&2
    exit 1
}
roots=$(sed 's/^/-u /' "$work/exports")

case ${OBJECT_FORMAT:-$native} in
elf)
    $LD -r $roots "$input" -o "$work/minilist.o"
    # A linker keeps one COMDAT group of each name, even if its symbols are local, and another Rust
    # library has the same names. Without .group, the members are plain sections of our own.
    $OBJCOPY --keep-global-symbols="$work/exports" --remove-section=.group \
        --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.llvm_addrsig \
        "$work/minilist.o"
    ;;
macho)
    $LD -r $roots -exported_symbols_list "$work/exports" "$input" -o "$work/minilist.o"
    ;;
*)
    echo "$0: OBJECT_FORMAT must be elf or macho" >&2
    exit 2
    ;;
esac

$AR rcs "$work/sealed.a" "$work/minilist.o"
mv -f "$work/sealed.a" "$output"
