#!/bin/sh
# Turns Cargo's static archive into libNAME.a and libNAME.so.0, which offer the C API and nothing else.
#
# usage: link-library.sh ARCHIVE LUA-VERSION NAME DIRECTORY LINKER [LINKER-ARGUMENT]...
#
# A cdylib would not do: rustc passes its own version script, which has no LUA_5.x node.
set -eu

archive=$1 version=$2 name=$3 directory=$4 linker=$5
shift 5
work=$directory/$name.work
mkdir -p "$work"

# One object in which only the API is global. Rust's runtime stays private to it, so it links
# into programs that have a Rust runtime of their own.
${READELF:-readelf} --wide --syms "$archive" |
    awk '$5 == "GLOBAL" && $7 != "UND" && $8 ~ /^(lua|luaL|luaopen|perilune)_/ { print $8 }' |
    sort -u >"$work/exports"
sed 's/^/--undefined=/' "$work/exports" >"$work/roots"
${LD:-ld} -r --gc-sections --force-group-allocation --strip-debug "@$work/roots" "$archive" \
    -o "$work/perilune.o"
${OBJCOPY:-objcopy} --keep-global-symbols="$work/exports" \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$work/perilune.o"
rm -f "$directory/lib$name.a"
${AR:-ar} rcsD "$directory/lib$name.a" "$work/perilune.o"

sed "s/@LUA@/$version/" "$(dirname "$0")/../packaging/exports.map" >"$work/exports.map"
$linker -shared -o "$directory/lib$name.so.0" "$work/perilune.o" "-Wl,-soname,lib$name.so.0" \
    "-Wl,--version-script=$work/exports.map" -Wl,--gc-sections,--as-needed,--no-undefined \
    -Wl,-Bsymbolic-functions,-z,relro,-z,now,-z,noexecstack "$@"
ln -sf "lib$name.so.0" "$directory/lib$name.so"
rm -r "$work"
