#!/bin/sh
# Cargo's RUSTC_WRAPPER. It keeps the builder's folders out of the file names in panic messages.
# RUSTFLAGS could do that too, but would replace the flags in the builder's own configuration.
set -eu

# Without a package, cargo is only asking about the compiler.
if [ -n "${CARGO_PKG_NAME-}" ]; then
    # Our own files have relative names already.
    if [ -z "${CARGO_PRIMARY_PACKAGE-}" ]; then
        set -- "$@" "--remap-path-prefix=$CARGO_MANIFEST_DIR=$CARGO_PKG_NAME-$CARGO_PKG_VERSION"
    fi
    # The compiler names the standard library's source by its real path, if it is installed.
    if sysroot=$("$1" --print sysroot 2> /dev/null); then
        set -- "$@" "--remap-path-prefix=$sysroot/lib/rustlib/src/rust=rust"
    fi
fi
exec ${MINILIST_NEXT_WRAPPER:+"$MINILIST_NEXT_WRAPPER"} "$@"
