#!/bin/sh
# Builds bsgrep in other ways, under variants/ of the build directory, and tests those builds.
# Usage, from the build directory: variants.sh TASK. The Makefile has a target for each task.
set -eu

source=$(cd "$(dirname "$0")/.." && pwd)
: "${MAKE:=make}"

# See base/simd/simd.h, which cannot detect every kind of instrumentation.
quickly='-DSIMD_NO_INLINE -Wno-psabi'
sanitized="-O1 -g1 $quickly -fsanitize=address,undefined -fno-sanitize-recover=all"

# Enters the directory of a variant, and configures it with the other arguments.
enter() {
    echo "== $1"
    mkdir -p "variants/$1"
    cd "variants/$1"
    shift
    "$source/configure" --quiet "$@"
}

run_make() {
    "$MAKE" -s "$@"
}

# The tests start thousands of processes, and most of the time for each goes to loading and
# relocating gcc's run-time libraries. Clang links its own statically anyway.
quick_start() {
    flags='-static-libasan -static-libubsan -no-pie'
    # shellcheck disable=SC2086 # one argument for each flag
    if echo 'int main(void) { return 0; }' |
        ${CC:-cc} $sanitized $flags -x c - -o /dev/null 2>/dev/null; then
        echo "$flags"
    fi
}

sanitize() {
    enter sanitize CFLAGS="$sanitized" LDFLAGS="$(quick_start)"
    run_make check
}

tsan() {
    enter tsan CFLAGS="-O1 -g1 $quickly -fsanitize=thread"
    TSAN_OPTIONS='halt_on_error=1' run_make check-threads
}

avx512() {
    enter avx512 --enable-avx512-emulation CFLAGS=-O1
    run_make bsgrep bsgrep-fuzz
    BSGREP_TUNING=isa=avx512 run_make check-kernels
    ./bsgrep-fuzz --seconds 30
}

neon() {
    enter neon --host=aarch64-linux-gnu --enable-strict CFLAGS=-O2 LDFLAGS=-static
    run_make bsgrep
    cat >emulated <<EOF
#!/bin/sh
exec qemu-aarch64 -0 "\$0" '$PWD/bsgrep' "\$@"
EOF
    chmod +x emulated
    export BSGREP="$PWD/emulated"
    # Debian's cross C library comes without iconv's modules.
    BSGREP_LACKS_ICONV_MODULES=1 BSGREP_TUNING=isa=neon run_make check-kernels BSGREP="$BSGREP"
    find "$source/tests/cli/cases" -name '*.txt' ! -name code_pages.txt \
        -exec python3 -B "$source/tests/cli/run_cases.py" {} +
}

portable() {
    bare='--without-isal --without-zlib --without-zstd --without-xz --without-bzip2 --without-lz4'
    bare="$bare --without-libarchive"
    (enter clang --enable-strict --disable-dlopen --without-isal CC=clang CFLAGS=-O2 && run_make check)
    # shellcheck disable=SC2086 # one argument for each option
    (enter bare --enable-strict $bare CFLAGS=-O2 && run_make check)
    (enter posix --enable-strict --enable-posix-only CFLAGS=-O2 && run_make check)
    # Not all tests: the transcripts also hold how glibc treats a locale that does not exist.
    (enter musl --enable-strict CC=musl-gcc CFLAGS=-O2 LDFLAGS=-static && run_make check-kernels)
}

# Compiles and links, and runs nothing. Zig has neither system's optional libraries.
cross() {
    # New versions of clang warn of any arithmetic with a constant that an enum defines.
    enums='-Wno-enum-float-conversion -Wno-enum-enum-conversion'
    for target in ${CROSS_TARGETS:-aarch64-macos x86_64-macos x86_64-freebsd}; do
        mkdir -p "variants/$target"
        # Unlike clang, Zig does not take -mavx512f to allow vectors of 512 bits.
        case $target in x86_64-*) wide=-mevex512 ;; *) wide= ;; esac
        # macOS has iconv in a library of its own, which Zig lacks. This describes it to the linker.
        cat >"variants/$target/libiconv.tbd" <<EOF
--- !tapi-tbd
tbd-version: 4
targets: [ arm64-macos, x86_64-macos ]
install-name: '/usr/lib/libiconv.2.dylib'
exports:
  - targets: [ arm64-macos, x86_64-macos ]
    symbols: [ _iconv, _iconv_close, _iconv_open ]
...
EOF
        (
            enter "$target" --host="$(echo "$target" | sed s/macos/apple-darwin/)" --enable-strict \
                CC="zig cc -target $target" AR='zig ar' RANLIB='zig ranlib' LDFLAGS=-L. \
                CFLAGS="-O0 -g0 -fno-sanitize=undefined $quickly $enums $wide"
            run_make bsgrep
        )
    done
}

# Builds the release at $BSGREP_RELEASED, if git has it. The arguments are macros and libraries.
# One command without optimisation or vector kernels is the quickest way.
released() {
    commit=e88ae87
    if [ -x "$BSGREP_RELEASED" ] || [ ! -e "$source/.git" ] ||
        ! git -C "$source" cat-file -e "$commit" 2>/dev/null; then
        return 0
    fi
    tree=$(dirname "$BSGREP_RELEASED")
    mkdir -p "$tree"
    git -C "$source" archive "$commit" src | tar -xf - -C "$tree"
    cd "$tree"
    # shellcheck disable=SC2046,SC2086 # one argument for each flag and file
    ${CC:-cc} -std=gnu11 -pthread -pipe -w $quickly -D_GNU_SOURCE -Isrc $(find src -name '*.c') "$@" \
        -UHAVE_X86_KERNELS -UHAVE_NEON_KERNELS -o "$BSGREP_RELEASED"
}

# lint.sh has clang's warnings. A build that is strict itself has gcc's.
warnings() {
    if ! grep -q '^CC = .*gcc' Makefile || ! ./config.status --config | grep -q -e --enable-strict; then
        enter strict-gcc --enable-strict CC=gcc CFLAGS="$quickly"
        run_make bsgrep
    fi
}

coverage() {
    enter coverage CFLAGS="-O1 $quickly --coverage -fprofile-update=atomic"
    find . -name '*.gcda' -delete
    run_make check
    python3 -B "$source/tests/coverage.py" "$source"
}

fuzz() {
    enter fuzz CC=clang CFLAGS="$sanitized -fsanitize=fuzzer-no-link"
    run_make libbsgrep.a
    for file in "$source"/tests/fuzz/*_fuzz.c; do
        name=$(basename "$file" .c)
        case " ${FUZZ_TARGETS:-$name} " in *" $name "*) ;; *) continue ;; esac
        # shellcheck disable=SC2086 # one argument for each flag
        clang $sanitized -fsanitize=fuzzer -D_GNU_SOURCE -I"$source/src" -I"$source/tests" \
            "$file" libbsgrep.a -o "$name"
        mkdir -p "$name.corpus"
        [ ! -f "${file%.c}.sh" ] || sh "${file%.c}.sh" "$name.corpus"
        set -- -max_total_time="${FUZZ_SECONDS:-600}" -timeout=25 -verbosity=0 -print_final_stats=1
        set -- "$@" -rss_limit_mb=6000 # an archive may ask for a window of 2 GiB
        [ ! -f "${file%.c}.dict" ] || set -- "$@" -dict="${file%.c}.dict"
        echo "== $name"
        "./$name" "$@" "$name.corpus"
    done
}

case ${1-} in
sanitize | tsan | avx512 | neon | portable | cross | warnings | coverage | fuzz) "$1" ;;
released) shift && released "$@" ;;
*) echo "variants.sh: unknown task '${1-}'" >&2 && exit 2 ;;
esac
