#!/bin/sh
# Checks the form of all code and of the man page. Its arguments are the preprocessor's flags.
set -eu
cd "$(dirname "$0")/.."

echo '== clang-format'
find src man tests -name '*.[ch]' -exec clang-format --dry-run --Werror {} +

echo '== layers'
# Each room may include only itself and those after it.
in_order() {
    above=
    for room; do
        if [ -n "$above" ] && grep -rnE "^#include \"($above)/" "src/$room"; then
            echo "src/$room includes a room above it" >&2
            exit 1
        fi
        above=${above:+$above|}$room
    done
}
in_order cli search output input time regex base
in_order search/run search/order search/report search/select search/plan
in_order regex/explain regex/match regex/spans regex/rules regex/select regex/prefilter regex/dfa \
    regex/bitstream regex/backtrack regex/automata regex/alphabet regex/syntax

forbid() {
    complaint=$1 pattern=$2
    shift 2
    if (cd src && grep -rnE --include='*.[ch]' "$pattern" "$@"); then
        echo "$complaint" >&2
        exit 1
    fi
}
forbid 'only cli and search may know of patterns' '^#include "regex/' output input time
forbid 'output and input must know nothing of each other' '^#include "input/' output
forbid 'the rest of the program sees one header of regex' '^#include "regex/[a-z]+/' cli search
forbid 'regex and time must touch no file, signal or heap setting' \
    '^#include (<(fcntl|unistd|signal|malloc|dirent|poll|sys/[a-z]+)\.h>|"base/os/(heap|files|pages|notify)\.h")|\<(f?open|signal|raise|mallopt|madvise|mmap)\(' \
    regex time
forbid 'only cli may change a setting of the heap' '\<heap_prepare\(' search output input
forbid 'only the chooser may decide by the clock' 'clock_nanoseconds\(' cli search output input time regex

echo '== shellcheck'
find bootstrap .ci src docs man tests -type f \( -name '*.sh' -o -name '*.bash' -o -name run \
    -o -name bootstrap \) -exec shellcheck {} +

echo '== pyflakes'
pyflakes3 src tests

echo '== mandoc'
mandoc -Tlint man/bsgrep.1

echo '== clang-tidy'
find src man tests -name '*.c' -print0 |
    xargs -0 -P "$(getconf _NPROCESSORS_ONLN)" -I {} \
        clang-tidy --quiet {} -- -std=gnu11 -fno-caret-diagnostics -Isrc -Itests "$@"
