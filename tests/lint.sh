#!/bin/sh
# Checks the form of all code and of the man page. Its arguments are the preprocessor's flags.
set -eu
cd "$(dirname "$0")/.."

echo '== clang-format'
find src man tests -name '*.[ch]' -exec clang-format --dry-run --Werror {} +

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
