#!/bin/sh
# Writes seeds for state_fuzz.c into the directory $1: the sample, with and without its checksum.
set -eu

sample=$(dirname "$0")/../../testdata/state-1/state
cp "$sample" "$1/whole"
sed -e '$d' -e '3s/^live done/rotated more/' "$sample" >"$1/open"
