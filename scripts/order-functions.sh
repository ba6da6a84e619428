#!/bin/sh
# Prints packaging/function-order.txt: the library's functions, those that most programs use first.
# The system maps code 64 KB at a time, so keeping them together saves resident memory.
# A name that goes out of date does no harm.
#
# usage: order-functions.sh HOST PROGRAM...
# HOST is a Lua interpreter with a release of Perilune linked in, not stripped.
set -eu

host=$1
shift
profile=$(mktemp)
trap 'rm -f "$profile"' EXIT
for program; do
    # The first moments of a program are enough to show what it uses.
    timeout "${SECONDS_EACH:-4}" valgrind -q --tool=callgrind --demangle=no --compress-strings=no \
        --callgrind-out-file="$profile" "$host" "$program" >/dev/null 2>&1 || true
    sed -n "s/^fn=\([^']*\).*/\1/p" "$profile" | sed 's/17h[0-9a-f]\{16\}E.*/17h*/' |
        grep -E '^(_ZN|_R|__udiv|lua|shim_)' | sort -u
done | sort | uniq -c | sort -k1,1nr -k2 | awk '$1 > 1 { print $2 }'
