#!/bin/sh
# Checks the form of all code and of the man page. Its arguments are the preprocessor's flags.
set -eu
cd "$(dirname "$0")/.."

echo '== clang-format'
find src man tests -name '*.[ch]' -exec clang-format --dry-run --Werror {} +

echo '== includes'
# Each module may include only itself and those after it.
above=
for module in cli search input output match filter automata syntax base; do
    if [ -n "$above" ] && grep -rnE "^#include \"($above)/" "src/$module"; then
        echo "src/$module includes a module above it" >&2
        exit 1
    fi
    above=${above:+$above|}$module
done
if grep -rnE '^#include "(match|filter|automata|syntax)/' src/input src/output; then
    echo 'src/input and src/output must know nothing of patterns' >&2
    exit 1
fi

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
