#!/bin/sh
# The recipe of `make install` and `make uninstall`, which set DESTDIR, PREFIX, LIBDIR and
# INCLUDEDIR. It writes nothing in the checkout, so running it as root leaves no root files there.
set -eu
umask 022

action=$1 version=$2 shared=$3 soname=$4

# `private` is what the static library needs, beyond what a C compiler links anyway.
case $shared in
*.dylib) versioned=libminilist.$version.dylib private='-liconv' ;;
*) versioned=$shared.$version private='-lpthread -ldl -lm' ;;
esac

for folder in "${PREFIX:-/}" "$LIBDIR" "$INCLUDEDIR"; do
    case $folder in
    /*) ;;
    *)
        echo "PREFIX, LIBDIR and INCLUDEDIR must be absolute paths, and '$folder' is not." >&2
        exit 1
        ;;
    esac
done

lib=$DESTDIR$LIBDIR
include=$DESTDIR$INCLUDEDIR
cmake=$lib/cmake/minilist

# A library that is installed outside the prefix takes its licences and its printer with it.
case $LIBDIR in
"$PREFIX"/*) licences=$DESTDIR$PREFIX/share/doc/minilist data=$DESTDIR$PREFIX/share/minilist ;;
*) licences=$lib/minilist data=$lib/minilist ;;
esac

for_sed() {
    printf '%s\n' "$1" | sed 's/[\\&|]/\\&/g'
}

# A folder as pkg-config spells it: from ${prefix} if it is inside, so that the prefix can move.
for_pkg_config() {
    case $1 in
    "$PREFIX"/?*) set -- "\${prefix}${1#"$PREFIX"}" ;;
    esac
    for_sed "$(printf '%s\n' "$1" | sed "s/[\\\\ '\"#]/\\\\&/g")"
}

# Fills in the template of the file $1, and puts it in the folder $2.
configure() {
    rm -f "$2/$1"
    sed -e "s|@VERSION@|$version|g" -e "s|@MAJOR@|${version%%.*}|g" \
        -e "s|@VERSIONED@|$versioned|g" -e "s|@SONAME@|$soname|g" -e "s|@PRIVATE@|$private|g" \
        -e "s|@LIBDIR@|$(for_sed "$LIBDIR")|g" -e "s|@INCLUDEDIR@|$(for_sed "$INCLUDEDIR")|g" \
        -e "s|@PC_PREFIX@|$(for_pkg_config "$PREFIX")|g" \
        -e "s|@PC_LIBDIR@|$(for_pkg_config "$LIBDIR")|g" \
        -e "s|@PC_INCLUDEDIR@|$(for_pkg_config "$INCLUDEDIR")|g" \
        "tools/packaging/$1.in" > "$2/$1"
}

case $action in
install)
    mkdir -p "$include/minilist" "$lib/pkgconfig" "$cmake" "$licences" "$data"
    install -m 644 tools/packaging/minilist-gdb.py "$data/"
    install -m 644 LICENSE NOTICES "$licences/"
    install -m 644 include/minilist.h include/minilist.hpp include/minilist_ffi.h "$include/"
    install -m 644 include/minilist/*.hpp "$include/minilist/"
    install -m 644 build/libminilist.a "$lib/"
    install -m 755 "build/$soname" "$lib/$versioned"
    ln -sf "$versioned" "$lib/$soname"
    ln -sf "$soname" "$lib/$shared"
    configure minilist.pc "$lib/pkgconfig"
    configure minilistConfig.cmake "$cmake"
    configure minilistConfigVersion.cmake "$cmake"
    echo "Installed minilist $version in $lib and $include."
    ;;
uninstall)
    for file in include/minilist*.* include/minilist/*.hpp; do
        rm -f "$include/${file#include/}"
    done
    rm -f "$lib/libminilist.a" "$lib/$versioned" "$lib/$soname" \
        "$lib/$shared" "$lib/pkgconfig/minilist.pc" "$cmake/minilistConfig.cmake" \
        "$cmake/minilistConfigVersion.cmake" "$licences/LICENSE" "$licences/NOTICES" \
        "$data/minilist-gdb.py"
    # The other folders are shared with other packages.
    for folder in "$cmake" "$include/minilist" "$licences" "$data"; do
        if [ -d "$folder" ] && [ -z "$(ls -A "$folder")" ]; then rmdir "$folder"; fi
    done
    echo "Removed minilist $version from $lib and $include."
    ;;
esac
