#!/bin/sh
# A C compiler and linker for the old glibc that ZIG_TARGET names, such as x86_64-linux-gnu.2.17.
# cargo-zigbuild must be on the PATH, and able to find Zig.
set -eu

# Zig would put an unwinder of its own in libgcc_s's place. But glibc ends a thread with libgcc_s's,
# and the two cannot share one stack. Every manylinux system has libgcc_s.
for argument; do
    shift
    case $argument in
    # What this machine's copy needs of glibc is no concern of the wheel's.
    -lgcc_s) set -- "$@" "$(cc -print-file-name=libgcc_s.so.1)" -Wl,--allow-shlib-undefined ;;
    *) set -- "$@" "$argument" ;;
    esac
done
exec cargo-zigbuild zig cc -- -target "$ZIG_TARGET" "$@"
