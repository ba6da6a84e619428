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
    awk '$5 == "GLOBAL" { print $8 }' | sort -u >"$work/symbols"
grep -E '^(lua|luaL|luaopen|perilune)_' "$work/symbols" >"$work/exports"
sed 's/^/--undefined=/' "$work/exports" >"$work/options"
# Puts a function of src/capi/panic.rs in place of the runtime's whose symbols end in $1.
replace() {
    sed -n "s/.*$1\$/--wrap=& --defsym=__wrap_&=$2 --undefined=$2/p" "$work/symbols" >>"$work/options"
}
replace rust_begin_unwind shim_panic
replace rust_alloc_error_handler shim_allocation_failed
case $name in *++) ;; *) replace '_Unwind_[A-Za-z_]*' shim_unwinding ;; esac
# The functions that most programs use go together, so that fewer pages become resident. Under the
# names .text.hot and .text.unlikely, a final link would put code between them and the host's own.
{
    echo 'SECTIONS { .text : {'
    sed 's/.*/*(.text.& .text.unlikely.&)/' "$(dirname "$0")/../packaging/function-order.txt"
    echo '*(.text) } .text.rare : { *(.text.unlikely .text.unlikely.*) }'
    # A script of our own must keep the unwinding tables, which nothing refers to.
    echo '.eh_frame : { KEEP(*(.eh_frame)) } }'
} >"$work/order.ld"
${LD:-ld} -r -T "$work/order.ld" --gc-sections --force-group-allocation --strip-debug "@$work/options" "$archive" \
    -o "$work/perilune.o"
# What only the discarded code needed would still be pulled into static programs.
${READELF:-readelf} --wide --syms "$work/perilune.o" | awk '$7 == "UND" && $8 { print $8 }' >"$work/needed"
${OBJCOPY:-objcopy} --keep-global-symbols="$work/exports" --strip-unneeded-symbols="$work/needed" \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$work/perilune.o"
rm -f "$directory/lib$name.a"
${AR:-ar} rcsD "$directory/lib$name.a" "$work/perilune.o"

sed "s/@LUA@/$version/" "$(dirname "$0")/../packaging/exports.map" >"$work/exports.map"
# Packed relocations are a twentieth of the size, where the C library's loader reads them.
if grep -qs GLIBC_ABI_DT_RELR "$($linker -print-file-name=libc.so.6)"; then
    set -- -Wl,-z,pack-relative-relocs "$@"
fi
$linker -shared -o "$directory/lib$name.so.0" "$work/perilune.o" "-Wl,-soname,lib$name.so.0" \
    "-Wl,--version-script=$work/exports.map" -Wl,--gc-sections,--as-needed,--no-undefined \
    -Wl,-Bsymbolic-functions,-z,relro,-z,now,-z,noexecstack "$@"
ln -sf "lib$name.so.0" "$directory/lib$name.so"
rm -r "$work"
