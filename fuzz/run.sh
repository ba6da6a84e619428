#!/bin/sh
# Fuzzes under AddressSanitizer: run.sh SECONDS [TARGET...]. With no target, each in turn.
set -eu
cd "$(dirname "$0")/.."

seconds=${1:?usage: fuzz/run.sh SECONDS [TARGET...]}
shift
targets="source chunk patterns formats api"
# shellcheck disable=SC2086 # One word per target.
[ $# -gt 0 ] || set -- $targets
version=lua$(echo "${LUA:-5.5}" | tr -d .)
cargo +nightly fuzz --version >/dev/null 2>&1 || {
    echo "fuzzing needs a nightly toolchain and \`cargo install cargo-fuzz\`" >&2
    exit 1
}

corpus=fuzz/corpus/$version
for target in $targets; do mkdir -p "$corpus/$target"; done
cargo run --quiet --no-default-features --features "$version,cli" --bin lua -- \
    fuzz/seeds.lua "$corpus" tests/scripts/*/*.lua

for target; do
    PERILUNE_JIT=${PERILUNE_JIT:-eager} cargo +nightly fuzz run --no-default-features \
        --features "$version,engine" "$target" "$corpus/$target" -- \
        -max_total_time="$seconds" -max_len=4096 -len_control=0 -timeout=10
done
