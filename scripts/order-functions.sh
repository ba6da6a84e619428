#!/bin/sh
# Prints packaging/function-order.txt: the library's functions, those that most programs use first.
# The system maps code 64 KB at a time, so keeping them together saves resident memory.
# A name that goes out of date costs only that.
#
# usage: order-functions.sh HOST PROGRAM...
# HOST is an x86-64 Lua interpreter with a release of Perilune linked in statically, not stripped.
# The programs are the benchmarks' kernels and applications, and tests/scripts/, which count for less.
set -eu

host=$1
shift
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
${CC:-cc} -O2 -Wall -Wextra -Werror -shared -fPIC "$(dirname "$0")/first-calls.c" -o "$work/first-calls.so"
export LC_ALL=C
nm "$host" | grep -i ' t ' | sort >"$work/functions"
for program; do
    case $program in *tests/*) weight=1 ;; *) weight=25 ;; esac
    # A program that fails has still shown what it uses.
    LD_PRELOAD=$work/first-calls.so "$host" "$program" </dev/null 3<"$work/functions" 4>"$work/called" \
        >/dev/null 2>&1 || true
    # A name's hash differs from build to build.
    sort "$work/called" | join - "$work/functions" | cut -d ' ' -f 3 | sed 's/17h[0-9a-f]\{16\}E.*/17h*/' |
        grep -E '^(_ZN|_R|__[a-z]*[td]i3|lua|shim_)' | sort -u | sed "s/\$/ $weight/"
done | awk '{ uses[$1] += $2; if (uses[$1] > most) most = uses[$1] } END {
    # Of the rarer functions, those of a library go together: a program uses several, or none.
    for (name in uses) {
        group = name ~ /stdlib[0-9.]*table/ ? 2 : name ~ /stdlib[0-9.]*string|pattern/ ? 3 : name ~ /stdlib/ ? 4 : 1
        if (uses[name] >= 25) print (uses[name] * 4 >= most ? 0 : group), uses[name], name
    }
}' | sort -k1,1n -k2,2nr -k3 | cut -d ' ' -f 3
