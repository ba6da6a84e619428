#!/bin/sh
# Runs the official test suite, unedited, in a copy of its directory.
#
# usage: conformance.sh LUA TESTES-DIRECTORY
set -eu

lua=$(realpath "$1")
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -R "$2/." "$copy"
cd "$copy"
"$lua" -e '_port=true' all.lua
