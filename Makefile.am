warnings = -Wall -Wextra
strict_warnings = -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wundef -Wformat=2
src_warnings =
if STRICT
warnings += -Werror
src_warnings += $(strict_warnings)
endif

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src -I$(srcdir)/tests
AM_CFLAGS = -std=gnu11 -pthread $(warnings)
src_cflags = $(AM_CFLAGS) $(src_warnings)
if POSIX_ONLY
# The system's headers then declare nothing else, so the compiler finds any other call.
src_cflags += -U_GNU_SOURCE -D_XOPEN_SOURCE=700
endif
ARFLAGS = cr
LDADD = libbsgrep.a

# The program

bin_PROGRAMS = bsgrep
bsgrep_SOURCES = src/cli/main.c
bsgrep_CFLAGS = $(src_cflags)

noinst_LIBRARIES = libbsgrep.a
libbsgrep_a_SOURCES = $(library_sources)
libbsgrep_a_CFLAGS = $(src_cflags)

# Each kernel is compiled once for each instruction set, and all its builds join the library.

EXTRA_LIBRARIES = libportable.a libavx2.a libavx512.a libneon.a
libportable_a_SOURCES = $(kernel_sources)
libportable_a_CFLAGS = $(src_cflags)
libavx2_a_SOURCES = $(kernel_sources)
libavx2_a_CFLAGS = $(src_cflags) -DSIMD_AVX2 -mavx2 -mbmi -mbmi2 -mpopcnt
libavx512_a_SOURCES = $(kernel_sources)
libavx512_a_CFLAGS = $(src_cflags) -DSIMD_AVX512 -mbmi -mbmi2 -mpopcnt
libneon_a_SOURCES = $(kernel_sources)
libneon_a_CFLAGS = $(src_cflags) -DSIMD_NEON

if EMULATE_AVX512
AM_CPPFLAGS += -DSIMD_EMULATE_AVX512
libavx512_a_CFLAGS += -mavx2 -Wno-psabi
else
libavx512_a_CFLAGS += -mavx512f -mavx512bw -mavx512vbmi -mavx512vbmi2 -mavx512vpopcntdq
endif

libbsgrep_a_LIBADD = $(libportable_a_OBJECTS)
libbsgrep_a_DEPENDENCIES = $(libbsgrep_a_LIBADD)
if X86_KERNELS
libbsgrep_a_LIBADD += $(libavx2_a_OBJECTS) $(libavx512_a_OBJECTS)
endif
if NEON_KERNELS
libbsgrep_a_LIBADD += $(libneon_a_OBJECTS)
endif

if GREP_NAMES
grep_names = grep egrep fgrep

install-exec-hook:
	$(MKDIR_P) '$(DESTDIR)$(pkglibexecdir)'
	cd '$(DESTDIR)$(pkglibexecdir)' && rm -f $(grep_names) && \
	for name in $(grep_names); do $(LN_S) '$(bindir)/bsgrep' $$name || exit; done

uninstall-hook:
	cd '$(DESTDIR)$(pkglibexecdir)' && rm -f $(grep_names)
endif

# The man page and the completions. `make reference` rewrites them from the option table.

dist_man_MANS = man/bsgrep.1
bashdir = $(datadir)/bash-completion/completions
zshdir = $(datadir)/zsh/site-functions
fishdir = $(datadir)/fish/vendor_completions.d
dist_bash_DATA = man/completions/bsgrep.bash
dist_zsh_DATA = man/completions/_bsgrep
dist_fish_DATA = man/completions/bsgrep.fish

check_PROGRAMS = man/reference
man_reference_SOURCES = man/reference.c

reference: man/reference$(EXEEXT)
	man/reference man <$(srcdir)/$(dist_man_MANS) >manual.new
	mv manual.new $(srcdir)/$(dist_man_MANS)
	man/reference bash >$(srcdir)/$(dist_bash_DATA)
	man/reference zsh >$(srcdir)/$(dist_zsh_DATA)
	man/reference fish >$(srcdir)/$(dist_fish_DATA)

# make check

# The slowest come first, so that no core is left alone at the end.
TESTS = tests/system/faults_test.py $(kernel_tests) tests/cli/run_cases.py \
	tests/system/limits_test.py tests/system/archives_test.py tests/system/live_test.py \
	tests/system/manual_test.py tests/system/slips_test.py \
	tests/system/examples_test.py tests/cli/gnu_differential.py tests/cli/messy_input.py
kernel_tests = tests/bench/paths_test.py tests/system/resaved_test.py tests/cli/questions.py \
	tests/cli/long_lines.py \
	tests/cli/sifting.py tests/cli/fields.py
thread_tests = tests/system/faults_test.py tests/system/live_test.py tests/cli/run_cases.py \
	$(kernel_tests)
noinst_PROGRAMS =
TEST_EXTENSIONS = .py .sh
PY_LOG_COMPILER = $(PYTHON) -B
SH_LOG_COMPILER = $(SHELL)
BSGREP = $(abs_builddir)/bsgrep
AM_TESTS_ENVIRONMENT = export BSGREP='$(BSGREP)' BSGREP_FUZZ='$(abs_builddir)/bsgrep-fuzz' \
	BUILD_DIR='$(abs_builddir)' BSGREP_CODECS='$(codecs)' BSGREP_POSIX_ONLY='$(enable_posix_only)' \
	BSGREP_RELEASED='$(BSGREP_RELEASED)';

# The release to compare with. The other builds inherit its path, so that it is built once.
BSGREP_RELEASED ?= $(abs_builddir)/variants/released/bsgrep
check_SCRIPTS = released

released:
	@CC='$(CC)' $(variants) released $(DEFS) $(LIBS)

check_PROGRAMS += tests/system/faulty
tests_system_faulty_SOURCES = src/cli/main.c tests/system/faults.c
tests_system_faulty_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc \
	-Wl,--wrap=strdup,--wrap=strndup,--wrap=read,--wrap=pread,--wrap=write,--wrap=pthread_create

if UNIT_TESTS
check_PROGRAMS += tests/unit/unit
TESTS += tests/unit/unit
else
check-local:
	@echo 'Some tests are left out, for want of Criterion or PCRE2: see ./bootstrap check.'
endif
tests_unit_unit_SOURCES = $(unit_sources)
# Criterion's macros take longer to optimise than the tests take to run.
$(tests_unit_unit_OBJECTS): CFLAGS += -O0
tests_unit_unit_LDADD = $(LDADD) -lcriterion -lpcre2-8

check_PROGRAMS += tests/cliffs/cliffs
TESTS += tests/cliffs/cliffs
tests_cliffs_cliffs_SOURCES = tests/cliffs/cliffs.c tests/cliffs/draw.c tests/cliffs/draw.h

if HAVE_PCRE2
noinst_PROGRAMS += bsgrep-fuzz
TESTS += bsgrep-fuzz tests/system/fuzzer_test.py
thread_tests += bsgrep-fuzz
endif
bsgrep_fuzz_SOURCES = $(fuzzer_sources)
bsgrep_fuzz_LDADD = $(LDADD) -lpcre2-8

check-parallel: bsgrep$(EXEEXT)
	$(AM_TESTS_ENVIRONMENT) $(PY_LOG_COMPILER) $(srcdir)/tests/system/parallel_test.py

bench: bsgrep$(EXEEXT)
	$(PY_LOG_COMPILER) $(srcdir)/tests/bench/bench.py --bsgrep '$(BSGREP)' $(BENCH)

# Other builds and their tests, which need a build directory apart from the source

variants = MAKE='$(MAKE)' BSGREP_RELEASED='$(BSGREP_RELEASED)' $(SHELL) $(srcdir)/tests/variants.sh

check-sanitize check-tsan check-avx512 check-neon check-portable check-cross:
	+$(variants) $(@:check-%=%)

coverage fuzz:
	+$(variants) $@

lint:
	WARNINGS='-Wall -Wextra -Werror $(strict_warnings)' \
		$(SHELL) $(srcdir)/tests/lint.sh $(DEFS) -D_GNU_SOURCE
	+$(variants) warnings

# Each step makes several targets at once, so that no core waits for configure or for a last test.
ci:
	$(MAKE) lint released all
	$(MAKE) check-sanitize check

# The parts of `make check` that those builds run.
check-kernels: bsgrep$(EXEEXT)
	$(MAKE) check-TESTS check_PROGRAMS= TESTS='$(kernel_tests)'

check-threads:
	$(MAKE) check TESTS='$(thread_tests)'

distclean-local:
	rm -rf variants bench-data flags

.PHONY: reference check-sanitize check-tsan check-avx512 check-neon check-portable coverage fuzz \
	lint ci released bench check-cross check-parallel check-kernels check-threads

# Sources

# A directory that is named here is taken from the build tree too, so those that tests write in are not.
EXTRA_DIST = bootstrap LICENSE .clang-format .clang-tidy src/regex/syntax/unicode_tables.py testdata \
	docs tests/cli/cases tests/fuzz tests/bench/workloads.toml tests/cli/program_stamps.txt \
	tests/lint.sh tests/variants.sh \
	tests/coverage.py $(srcdir)/tests/*/*.py

kernel_sources =
library_sources =
unit_sources = tests/unit/blocks.c tests/unit/blocks.h tests/unit/patterns.c tests/unit/patterns.h

include src/base/local.mk
include src/cli/local.mk
include src/field/local.mk
include src/input/local.mk
include src/output/local.mk
include src/regex/local.mk
include src/search/local.mk
include src/time/local.mk
include tests/differential/local.mk
