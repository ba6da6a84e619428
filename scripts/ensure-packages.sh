#!/bin/sh
# Installs the Debian packages listed in a file that are missing. Elsewhere it names them.
set -eu

listed=$(sed 's/#.*//' "$1")
wanted=$(echo "$listed" | sort -u | xargs)
if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This is not Debian. You need the equivalents of the packages in $1: $wanted"
    exit 0
fi

missing=
for package in $wanted; do
    status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) || true
    [ "$status" = installed ] || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
        echo "Cannot install packages without root or sudo. Missing:$missing" >&2
        exit 1
    fi
    as_root=sudo
fi
echo "Installing the missing Debian packages of $1:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086 # One word per package.
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
