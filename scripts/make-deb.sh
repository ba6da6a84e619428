#!/bin/sh
# Builds a Debian package that installs under /opt/perilune, beside the system's Lua.
#
# usage: make-deb.sh OUTPUT-DIRECTORY LUA-VERSION...
set -eu
umask 022

for tool in dpkg-shlibdeps dpkg-deb; do
    command -v $tool >/dev/null || { echo "$tool: not found; install the package dpkg-dev" >&2; exit 1; }
done
output=$1
shift
prefix=/opt/perilune
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/perilune
mkdir -p "$root/DEBIAN" "$root/usr/bin" "$root/usr/share/man/man1" "$root/usr/share/doc/perilune"

# Puts an installed program on the PATH, and its manual page with it, under the second name.
expose() {
    ln -s "../..$prefix/bin/$1" "$root/usr/bin/$2"
    gzip -9n <"$root$prefix/share/man/man1/$1.1" >"$root/usr/share/man/man1/$2.1.gz"
}

for version; do
    ${MAKE:-make} install "LUA=$version" "PREFIX=$prefix" "DESTDIR=$root"
    expose "lua$version" "perilune-lua$version"
    expose "luac$version" "perilune-luac$version"
done
expose perilune-run perilune-run
cp LICENSE "$root/usr/share/doc/perilune/copyright"

release=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
architecture=$(dpkg --print-architecture)
touch "$work/debian/control"
depends=$(cd "$work" && dpkg-shlibdeps -O "$root$prefix"/bin/* "$root$prefix"/lib/*.so.0)
cat >"$root/DEBIAN/control" <<END
Package: perilune
Version: $release
Architecture: $architecture
Maintainer: The Perilune authors
Installed-Size: $(du -ks "$root" | cut -f 1)
Depends: ${depends#*=}
Section: interpreters
Priority: optional
Description: Lua library and interpreters, written in Rust
 Perilune runs programs and modules built for liblua without recompiling them.
 It installs under $prefix and replaces nothing: run perilune-lua5.4 or
 perilune-lua5.5, or start an existing program with perilune-run.
END
dpkg-deb --root-owner-group -Zgzip --build "$root" "$output/perilune_${release}_$architecture.deb"
