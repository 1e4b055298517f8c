#!/bin/sh
# Checks the form of all code and of the man page. Its arguments are the preprocessor's flags,
# and $WARNINGS holds the warnings that src/ must pass.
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
in_order cli search output input time field regex base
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
forbid 'only cli and search may know of patterns' '^#include "regex/' output input time field
forbid 'output and input must know nothing of each other' '^#include "input/' output
forbid 'the rest of the program sees one header of regex' '^#include "regex/[a-z]+/' cli search
forbid 'regex, field and time must touch no file, signal or heap setting' \
    '^#include (<(fcntl|unistd|signal|malloc|dirent|poll|sys/[a-z]+)\.h>|"base/os/(heap|files|pages|notify)\.h")|\<(f?open|signal|raise|mallopt|madvise|mmap)\(' \
    regex field time
forbid 'only cli may change a setting of the heap' '\<heap_prepare\(' search output input
forbid 'only the chooser may decide by the clock' 'clock_nanoseconds\(' cli search output input time regex

echo '== shellcheck'
find bootstrap .ci src docs man tests -type f \( -name '*.sh' -o -name '*.bash' -o -name run \
    -o -name bootstrap \) -exec shellcheck {} +

echo '== pyflakes'
pyflakes3 src tests

echo '== mandoc'
mandoc -Tlint man/bsgrep.1

echo '== POSIX'
standard='assert|ctype|dirent|dlfcn|errno|fcntl|fnmatch|iconv|inttypes|langinfo|limits|locale|math|poll'
standard="$standard|pthread|setjmp|signal|std[a-z]+|strings?|time|unistd|wchar|wctype"
standard="$standard|sys/(mman|resource|socket|stat|types|uio|wait)"
others='getopt|archive(_entry)?|bzlib|isa-l/.*|lz4(frame)?|lzma|zlib|zstd(_errors)?|arm_neon|immintrin|simde/.*'
if grep -rn --include='*.[ch]' '^#include <' src | grep -vE "^src/base/os/|<($standard|$others)\.h>"; then
    echo 'only base/os may include a header that is not POSIX' >&2
    exit 1
fi
# As under --enable-posix-only, those headers declare nothing beyond POSIX here.
flags="-std=gnu11 -Isrc ${WARNINGS:--Werror}"
# shellcheck disable=SC2086 # one argument for each flag
find src -name '*.c' -exec clang -fsyntax-only $flags "$@" \
    -U_GNU_SOURCE -UHAVE_LINUX -D_XOPEN_SOURCE=700 -DPOSIX_ONLY {} +

echo '== clang on the vector kernels'
case $* in
*HAVE_X86_KERNELS*) sets='-DSIMD_AVX2 -march=haswell,-DSIMD_AVX512 -march=icelake-server' ;;
*HAVE_NEON_KERNELS*) sets=-DSIMD_NEON ;;
*) sets= ;;
esac
echo "$sets" | tr , '\n' | while read -r set; do
    # shellcheck disable=SC2086 # one argument for each flag
    find src -name '*_kernel.c' -exec clang -fsyntax-only $flags $set "$@" {} +
done

echo "== clang-tidy, with clang's warnings for src/"
tidy_each() {
    xargs -P "$(getconf _NPROCESSORS_ONLN)" -I {} clang-tidy --quiet {} -- -fno-caret-diagnostics "$@"
}
# shellcheck disable=SC2086 # one argument for each flag
find src -name '*.c' | tidy_each $flags "$@"
find man tests -name '*.c' | tidy_each -std=gnu11 -Isrc -Itests "$@"
