#!/bin/sh
# Writes seeds for source_fuzz.c into the directory $1: a text in each encoding and each format.
set -eu

for encoding in UTF-8 UTF-16 UTF-16BE UTF-32; do
    for packer in cat gzip zstd xz bzip2 lz4; do
        {
            printf '\360\003'
            printf 'caf\303\251\r\360\237\230\200 one one one\rtwo\r' |
                iconv -f UTF-8 -t $encoding | $packer
        } >"$1/$encoding.$packer"
    done
done
