#!/bin/bash
# Uses an installed Perilune as its users do, from directories outside the checkout.
#
# usage: run.sh DESTDIR PREFIX [CHECK]...
#
# Both versions must be installed there. `make test` does that, then runs every check.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
checkout=$(cd "$here/../.." && pwd)
destdir=$(realpath "$1") prefix=$2
shift 2
root=$destdir$prefix
# Builds made from other directories keep their dependencies here between runs.
builds=$(dirname "$destdir")/packaging
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

export PKG_CONFIG_LIBDIR=$root/lib/pkgconfig PKG_CONFIG_SYSROOT_DIR=$destdir LC_ALL=C
unset PKG_CONFIG_PATH MAKEFLAGS LUA_INIT LUA_PATH LUA_CPATH
strict=(-Wall -Wextra -Werror)

# Runs a command, which must print exactly the first argument on its two outputs together.
expect() {
    local found
    found=$("${@:2}" 2>&1) || found+=$'\n'"(status $?)"
    diff -u --label expected --label "${*:2}" <(echo "$1") <(echo "$found")
}

installed() { LD_LIBRARY_PATH=$root/lib "$@"; }
expect_host() { expect "Lua $version"$'\trefused 7\nenum: 0' "$@"; }
flags() { pkg-config "$@" --cflags --libs; }
needed() { objdump -p "$1" | awk '$1 == "NEEDED" { print $2 }'; }
run_make() { make -C "$checkout" "PREFIX=$prefix" "$@"; }

# The versioned names that the headers promise.
promised() {
    sed -nE 's/^(LUA_API|extern) [^(]*[ *]((lua|luaL|luaopen|perilune)_\w+)[[(].*/\2/p' \
        "$root/include/lua$version"/*.h | sed "s/$/@@LUA_$version/" | sort -u
}
exported() { nm -D --defined-only "$1" | awk '$2 != "A" { print $3 }' | sort; }

expect_module_loads() {
    cc "${strict[@]}" -shared -fPIC "-I$root/include/lua$version" "$here/rock/twice.c" -o twice.so
    expect "Lua $version"$'\t42' "$1" -e 'print(_VERSION, require "twice" (21))'
}

check_exports() {
    # The reference's symbols and the three enum functions.
    local -A count=([5.4]=158 [5.5]=160)
    expect "${count[$version]}" grep -cv ^perilune_ <(promised)
    for file in "lib/liblua$version.so.0" "lib/liblua$version-c++.so.0" "bin/lua$version"; do
        expect "$(promised)" exported "$root/$file"
    done
    expect "$(promised | sed 's/@.*//' | sort)" \
        sort <(nm -g --defined-only "$root/lib/liblua$version.a" | awk 'NF == 3 { print $3 }')
}

check_footprint() {
    local library=$root/lib/liblua$version.so.0
    expect "liblua$version.so.0" awk '$1 == "SONAME" { print $2 }' <(objdump -p "$library")
    expect "" sed -E '/^(libc|libm|libdl|libpthread|ld-linux.*)\.so/d' <(needed "$library")
    strip -o stripped "$library"
    stat -c '%s bytes' stripped
    [ "$(stat -c %s stripped)" -lt 1200000 ]
}

check_module_paths() {
    "$root/bin/lua$version" -e 'print(package.path)' | grep -F "$prefix/share/lua/$version/?.lua"
    "$root/bin/lua$version" -e 'print(package.cpath)' | grep -F "$prefix/lib/lua/$version/?.so"
    expect_module_loads "$root/bin/lua$version"
}

check_pkg_config_shared() {
    cc "${strict[@]}" "$here/host.c" $(flags "lua$version") -o host
    needed host | grep -Fx "liblua$version.so.0"
    expect_host installed ./host
}

check_pkg_config_static() {
    cc "${strict[@]}" -static "$here/host.c" $(flags --static "lua$version") -o host
    expect "" needed host
    expect_host ./host
}

# Only an optimised library has sibling calls, and the frames that hosts with small stacks will meet.
check_small_stacks() {
    for program in hosting/threads perilune/sibling_calls; do
        cc "${strict[@]}" -D_GNU_SOURCE -pthread "$checkout/c-tests/$program.c" $(flags "lua$version") -o host
        installed ./host
    done
}

check_cxx() {
    c++ "${strict[@]}" "$here/exceptions.cpp" $(flags "lua$version-c++") -o shared
    expect "$(cat "$here/exceptions-$version.txt")" installed ./shared
    c++ "${strict[@]}" -static "$here/exceptions.cpp" $(flags --static "lua$version-c++") -o static
    expect "$(cat "$here/exceptions-$version.txt")" ./static
}

check_cmake() {
    cmake -S "$here/cmake" -B . "-DWANTED=$version" "-DCMAKE_PREFIX_PATH=$root"
    cmake --build .
    expect_host ./host
}

check_luarocks() {
    cp "$here"/rock/* .
    luarocks "--lua-version=$version" "--lua-dir=$root" --tree=tree make twice-1.0-1.rockspec |
        grep -F -- "-I$root/include/lua$version"
    rm twice.so
    LUA_CPATH="tree/lib/lua/$version/?.so" expect 42 "$root/bin/lua$version" -l twice -e 'print(twice(21))'
}

check_mlua() {
    cp -R "$here"/mlua/{Cargo.*,src} .
    cargo build --locked --features "lua${version/./}" --target-dir "$builds"
    expect_host installed "$builds/debug/mlua-host"
}

# Each `c` or `cpp` block that starts by naming a file is saved, and each `console` block replayed.
check_documented_examples() {
    awk '/^```/ { kind = open ? "" : substr($0, 4); open = !open; file = ""; first = 1; next }
         first && kind ~ /^(c|cpp)$/ && $2 ~ /^[a-z]+\.(c|cpp)$/ { file = $2 }
         { first = 0 }
         file { print >file }
         kind == "console" && /^\$ / { print substr($0, 3) >"session"; next }
         kind == "console" { print >"expected" }' <(sed "s/5\.5/$version/g" "$checkout/docs/embedding.md")
    PATH=$root/bin:$PATH expect "$(cat expected)" installed sh -e session
}

check_manual_pages() {
    for page in "lua$version" "luac$version" perilune-run; do
        MANWIDTH=80 man --warnings -M "$root/share/man" "$page" 2>warnings | grep -F "$page"
        expect "" cat warnings
    done
}

# The files of the checkout that are not ignored, as a repository of their own.
snapshot() {
    mkdir source
    tar -C "$checkout" --exclude=./.git --exclude=./target --exclude-caches-all -c . | tar -C source -x
    git -C source init -q
    git -C source add -A
    git -C source -c user.name=test -c user.email=test@example.com commit -qm snapshot
}

# Unoptimised, to be quick: what is under test here is the manifest and the build script.
cargo_install() {
    local features=()
    [ "$version" = 5.5 ] || features=(--no-default-features --features lua54,cli)
    # Cargo would take the build of an earlier run's copy, whose files are unchanged, for this one's.
    rm -rf "$builds"/debug/.fingerprint/perilune-*
    cargo install --locked --debug --root . --target-dir "$builds" "${features[@]}" "$@"
    expect_module_loads bin/lua
}

check_cargo_install_git() {
    snapshot
    cargo_install --git "file://$PWD/source" perilune
}

once_cargo_package() {
    snapshot
    (cd source && cargo package --locked --no-verify --target-dir ../packed)
    tar -xf packed/package/perilune-*.crate
    cargo_install --path perilune-*/
}

once_deb() {
    run_make deb
    local deb=("$(dirname "$destdir")"/perilune_*.deb)
    dpkg-deb --extract "${deb[-1]}" unpacked
    # Each file is in the package's own directory or bears its name, so it replaces nothing.
    (cd unpacked && find . ! -type d | cut -c 2-) >files
    expect "" sed -E '\,^/opt/perilune/,d; \,^/usr/(bin|share/man/man1|share/doc)/perilune,d' files
    for version in 5.4 5.5; do
        expect_module_loads "unpacked/usr/bin/perilune-lua$version"
    done
}

once_uninstall() {
    cp -R "$destdir" copy
    run_make uninstall LUA=5.4 "DESTDIR=$PWD/copy"
    expect "" find copy -name '*5.4*'
    expect 2 "copy$prefix/bin/lua5.5" -e 'print(1 + 1)'
    [ -x "copy$prefix/bin/perilune-run" ]
    run_make uninstall LUA=5.5 "DESTDIR=$PWD/copy"
    expect "" find copy ! -type d
}

failures=0
# Runs one check in an empty directory, and shows its output only if it fails.
run() {
    local work=$scratch/$1-$version start=$SECONDS status
    mkdir "$work"
    set +e
    (set -e; cd "$work"; "$1") >"$work.log" 2>&1
    status=$?
    set -e
    if [ $status = 0 ]; then
        echo "packaging: ${1#*_} ($version) ... ok, $((SECONDS - start)) s"
    else
        echo "packaging: ${1#*_} ($version) ... FAILED"
        cat "$work.log"
        failures=$((failures + 1))
    fi
}

# A `check_` function runs for each version, and a `once_` function for 5.5 alone.
checks=$(compgen -A function | grep -E '^(check|once)_')
for name; do
    grep -qxF -e "check_$name" -e "once_$name" <<<"$checks" || { echo "run.sh: no check is called $name" >&2; exit 1; }
done
for check in $checks; do
    [ $# = 0 ] || [[ " $* " == *" ${check#*_} "* ]] || continue
    version=5.5 run "$check"
    [[ $check == once_* ]] || version=5.4 run "$check"
done
[ $failures = 0 ]
