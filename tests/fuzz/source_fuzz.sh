#!/bin/sh
# Writes seeds for source_fuzz.c into the directory $1: a text in each encoding and each format.
set -eu

text() {
    printf '\033[1mcaf\303\251\r\360\237\230\200 one one one\r\n\344\270\212\320\264\ntwo\r\n' |
        iconv -f UTF-8 -t "$1"
}

# Reads the seed, and puts the two bytes of options in front.
seed() {
    { printf '\360\003' && cat; } >"$corpus/$1"
}

corpus=$1
for packer in cat gzip zstd xz bzip2 lz4 'lz4 -l' lzma lzip 'compress -f'; do
    command -v "${packer% *}" >/dev/null || continue
    for encoding in UTF-8 UTF-16 UTF-16BE UTF-32; do
        text $encoding | $packer | seed "$encoding.$packer"
    done
    for _ in 1 2 3 4; do text UTF-8 | $packer; done | seed "frames.$packer"
done
for encoding in UTF-16 UTF-16LE UTF-16BE; do
    { text UTF-8 && text $encoding && printf '\0\0\0\0\0' && text UTF-8; } | seed "mixed.$encoding"
done

members=$(mktemp -d)
text UTF-16 >"$members/a"
text UTF-8 | gzip >"$members/b"
tar -C "$members" -b1 -cf - a b | seed tar
tar -C "$members" -b1 --format=pax -cf - a b | gzip | seed tar.gz
! command -v zip >/dev/null || (cd "$members" && zip -q - a b) | seed zip
rm -r "$members"
