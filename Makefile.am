warnings = -Wall -Wextra
src_warnings =
if STRICT
warnings += -Werror
src_warnings += -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wundef -Wformat=2
endif

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src -I$(srcdir)/tests
AM_CFLAGS = -std=gnu11 -pthread $(warnings)
src_cflags = $(AM_CFLAGS) $(src_warnings)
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

TESTS = tests/system/faults_test.py tests/system/limits_test.py tests/system/archives_test.py \
	tests/system/live_test.py tests/system/manual_test.py tests/cli/gnu_differential.py \
	tests/cli/run_cases.py $(kernel_tests)
kernel_tests = tests/bench/paths_test.py tests/system/resaved_test.py tests/cli/questions.py \
	tests/cli/long_lines.py
thread_tests = tests/system/faults_test.py tests/system/live_test.py tests/cli/run_cases.py \
	$(kernel_tests)
noinst_PROGRAMS =
TEST_EXTENSIONS = .py .sh
PY_LOG_COMPILER = $(PYTHON) -B
SH_LOG_COMPILER = $(SHELL)
BSGREP = $(abs_builddir)/bsgrep
AM_TESTS_ENVIRONMENT = export BSGREP='$(BSGREP)' BSGREP_FUZZ='$(abs_builddir)/bsgrep-fuzz' \
	BUILD_DIR='$(abs_builddir)' BSGREP_CODECS='$(codecs)';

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
tests_unit_unit_LDADD = $(LDADD) -lcriterion -lpcre2-8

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

variants = MAKE='$(MAKE)' $(SHELL) $(srcdir)/tests/variants.sh

check-sanitize check-tsan check-avx512 check-neon check-portable:
	+$(variants) $(@:check-%=%)

coverage fuzz:
	+$(variants) $@

lint:
	$(SHELL) $(srcdir)/tests/lint.sh $(DEFS) -D_GNU_SOURCE
	+$(variants) warnings

# The parts of `make check` that those builds run.
check-kernels: bsgrep$(EXEEXT)
	$(MAKE) check-TESTS check_PROGRAMS= TESTS='$(kernel_tests)'

check-threads:
	$(MAKE) check TESTS='$(thread_tests)'

distclean-local:
	rm -rf variants bench-data flags

.PHONY: reference check-sanitize check-tsan check-avx512 check-neon check-portable coverage fuzz \
	lint bench check-parallel check-kernels check-threads

# Sources

# A directory that is named here is taken from the build tree too, so those that tests write in are not.
EXTRA_DIST = bootstrap LICENSE .clang-format .clang-tidy src/syntax/unicode_tables.py testdata \
	docs tests/cli/cases tests/fuzz tests/bench/workloads.toml tests/lint.sh tests/variants.sh \
	tests/coverage.py $(srcdir)/tests/*/*.py

kernel_sources = \
	src/automata/backtrack_kernel.c \
	src/automata/narrow_kernel.c \
	src/automata/streams_kernel.c \
	src/base/scan_kernel.c \
	src/filter/dictionary_kernel.c \
	src/filter/needles_kernel.c

library_sources = \
	src/automata/alphabet.c \
	src/automata/alphabet.h \
	src/automata/backtrack.c \
	src/automata/backtrack.h \
	src/automata/backtrack_attempt.c \
	src/automata/backtrack_compile.c \
	src/automata/backtrack_kernel.h \
	src/automata/backtrack_memo.c \
	src/automata/backtrack_memo.h \
	src/automata/backtrack_program.h \
	src/automata/backtrack_recall.c \
	src/automata/backtrack_scout.c \
	src/automata/backtrack_scout.h \
	src/automata/backtrack_shortcuts.c \
	src/automata/backtrack_starts.c \
	src/automata/backtrack_state.h \
	src/automata/derivative.c \
	src/automata/derivative.h \
	src/automata/dfa.h \
	src/automata/dfa_cache.c \
	src/automata/dfa_cache.h \
	src/automata/dfa_lanes.c \
	src/automata/dfa_run.c \
	src/automata/farthest.c \
	src/automata/farthest.h \
	src/automata/follow.c \
	src/automata/follow.h \
	src/automata/narrow.c \
	src/automata/narrow.h \
	src/automata/positions.c \
	src/automata/positions.h \
	src/automata/small_nfa.c \
	src/automata/small_nfa.h \
	src/automata/states.h \
	src/automata/streams.h \
	src/automata/streams_build.c \
	src/automata/streams_program.h \
	src/automata/streams_run.c \
	src/automata/streams_tile.c \
	src/automata/streams_tile.h \
	src/automata/symbols.c \
	src/automata/symbols.h \
	src/automata/term.c \
	src/automata/term.h \
	src/automata/text_rules.c \
	src/automata/text_rules.h \
	src/base/arena.c \
	src/base/arena.h \
	src/base/bitmap.h \
	src/base/block.h \
	src/base/byteset.c \
	src/base/byteset.h \
	src/base/clock.h \
	src/base/dispatch.h \
	src/base/error.c \
	src/base/error.h \
	src/base/heap.c \
	src/base/heap.h \
	src/base/places.h \
	src/base/rarity.c \
	src/base/rarity.h \
	src/base/scan.h \
	src/base/simd.h \
	src/base/simd_masked.h \
	src/base/simd_portable.h \
	src/base/simd_unmasked.h \
	src/base/simd_x86.h \
	src/base/sort.h \
	src/base/survey.h \
	src/base/text.c \
	src/base/text.h \
	src/base/tuning.c \
	src/base/tuning.h \
	src/base/vector.c \
	src/base/vector.h \
	src/cli/caret.c \
	src/cli/caret.h \
	src/cli/command.c \
	src/cli/command.h \
	src/cli/help.c \
	src/cli/help.h \
	src/cli/locale.c \
	src/cli/locale.h \
	src/cli/option_reader.c \
	src/cli/option_reader.h \
	src/cli/options.c \
	src/cli/options.h \
	src/cli/patterns.c \
	src/cli/patterns.h \
	src/cli/settle.c \
	src/cli/stats.c \
	src/cli/stats.h \
	src/cli/text_file.c \
	src/cli/text_file.h \
	src/filter/dictionary.c \
	src/filter/dictionary.h \
	src/filter/dictionary_tables.h \
	src/filter/literals.c \
	src/filter/literals.h \
	src/filter/literals_print.c \
	src/filter/needles.c \
	src/filter/needles.h \
	src/input/archive.c \
	src/input/archive.h \
	src/input/codec.c \
	src/input/codec.h \
	src/input/codec_bzip2.c \
	src/input/codec_isal.c \
	src/input/codec_lz4.c \
	src/input/codec_lzma.c \
	src/input/codec_zlib.c \
	src/input/codec_zstd.c \
	src/input/convert.c \
	src/input/convert.h \
	src/input/descriptor.c \
	src/input/descriptor.h \
	src/input/fault.c \
	src/input/fault.h \
	src/input/fetch.c \
	src/input/fetch.h \
	src/input/filling.c \
	src/input/filling.h \
	src/input/globs.c \
	src/input/globs.h \
	src/input/judge.c \
	src/input/judge.h \
	src/input/lines.c \
	src/input/lines.h \
	src/input/lone_cr.c \
	src/input/lone_cr.h \
	src/input/mapping.c \
	src/input/mapping.h \
	src/input/reader.c \
	src/input/reader.h \
	src/input/reader_stream.c \
	src/input/reader_window.c \
	src/input/signature.c \
	src/input/signature.h \
	src/input/source.c \
	src/input/source.h \
	src/input/stream.c \
	src/input/stream.h \
	src/input/tail.c \
	src/input/tail.h \
	src/input/walk.c \
	src/input/walk.h \
	src/input/wide.c \
	src/input/wide.h \
	src/match/automaton.c \
	src/match/automaton.h \
	src/match/backtrack_part.c \
	src/match/chooser.c \
	src/match/chooser.h \
	src/match/costs.h \
	src/match/cut.c \
	src/match/explain.c \
	src/match/explain.h \
	src/match/explain_diagram.c \
	src/match/explain_diagram.h \
	src/match/explain_notation.c \
	src/match/explain_notation.h \
	src/match/explain_positions.c \
	src/match/explain_states.c \
	src/match/explain_terms.c \
	src/match/gathering.c \
	src/match/gathering.h \
	src/match/hits.c \
	src/match/long_line.c \
	src/match/longest_part.c \
	src/match/matcher.c \
	src/match/matcher.h \
	src/match/matcher_inside.h \
	src/match/part.h \
	src/match/recognizer.c \
	src/match/recognizer.h \
	src/match/recognizer_plan.c \
	src/match/regular_part.c \
	src/match/respell.c \
	src/match/respell.h \
	src/match/rules.c \
	src/match/rules.h \
	src/match/scanner.c \
	src/match/string_part.c \
	src/match/workshop.c \
	src/match/workshop.h \
	src/output/buffer.c \
	src/output/buffer.h \
	src/output/colors.c \
	src/output/colors.h \
	src/output/json.c \
	src/output/json.h \
	src/output/printer.c \
	src/output/printer.h \
	src/output/progress.c \
	src/output/progress.h \
	src/output/progress_text.c \
	src/output/progress_text.h \
	src/output/sink.c \
	src/output/sink.h \
	src/output/tally.c \
	src/output/tally.h \
	src/search/agenda.c \
	src/search/agenda.h \
	src/search/capacity.c \
	src/search/capacity.h \
	src/search/context.c \
	src/search/context.h \
	src/search/cursor.c \
	src/search/cursor.h \
	src/search/input.c \
	src/search/input.h \
	src/search/options.h \
	src/search/presenter.c \
	src/search/presenter.h \
	src/search/query.c \
	src/search/query.h \
	src/search/search.c \
	src/search/search.h \
	src/search/selector.c \
	src/search/selector.h \
	src/search/summary.c \
	src/search/summary.h \
	src/search/worker.c \
	src/search/worker.h \
	src/syntax/charset.c \
	src/syntax/charset.h \
	src/syntax/classes.c \
	src/syntax/classes.h \
	src/syntax/expr.c \
	src/syntax/expr.h \
	src/syntax/fold.c \
	src/syntax/fold.h \
	src/syntax/parse.c \
	src/syntax/parse.h \
	src/syntax/parser.c \
	src/syntax/parser.h \
	src/syntax/parser_sets.c \
	src/syntax/perl.c \
	src/syntax/perl.h \
	src/syntax/perl_class.c \
	src/syntax/perl_escape.c \
	src/syntax/perl_group.c \
	src/syntax/posix.c \
	src/syntax/posix_bracket.c \
	src/syntax/rewrite.c \
	src/syntax/rewrite.h \
	src/syntax/rewrite_relaxed.c \
	src/syntax/rewrite_simplified.c \
	src/syntax/unicode_tables.c \
	src/syntax/unicode_tables.h

unit_sources = \
	tests/unit/automata_test.c \
	tests/unit/backtrack_test.c \
	tests/unit/base_test.c \
	tests/unit/blocks.c \
	tests/unit/blocks.h \
	tests/unit/charset_test.c \
	tests/unit/context_test.c \
	tests/unit/derivative_test.c \
	tests/unit/explain_test.c \
	tests/unit/filter_test.c \
	tests/unit/globs_test.c \
	tests/unit/lines_test.c \
	tests/unit/locale_test.c \
	tests/unit/mapping_test.c \
	tests/unit/matcher_test.c \
	tests/unit/options_test.c \
	tests/unit/output_test.c \
	tests/unit/parse_test.c \
	tests/unit/patterns.c \
	tests/unit/patterns.h \
	tests/unit/perl_test.c \
	tests/unit/progress_test.c \
	tests/unit/reader_test.c \
	tests/unit/rewrite_test.c \
	tests/unit/source_test.c

fuzzer_sources = \
	tests/differential/ask.h \
	tests/differential/ask_command.c \
	tests/differential/ask_matcher.c \
	tests/differential/bytes.c \
	tests/differential/bytes.h \
	tests/differential/campaign.c \
	tests/differential/campaign.h \
	tests/differential/characters.c \
	tests/differential/characters.h \
	tests/differential/check.c \
	tests/differential/check.h \
	tests/differential/draw.h \
	tests/differential/draw_expression.c \
	tests/differential/draw_lines.c \
	tests/differential/draw_palette.c \
	tests/differential/draw_patterns.c \
	tests/differential/enumerate.c \
	tests/differential/exam.c \
	tests/differential/exam.h \
	tests/differential/judge.c \
	tests/differential/main.c \
	tests/differential/node.c \
	tests/differential/node.h \
	tests/differential/oracle.h \
	tests/differential/oracle_brute.c \
	tests/differential/oracle_pcre.c \
	tests/differential/pcre.h \
	tests/differential/random.h \
	tests/differential/shrink.c \
	tests/differential/spell.c \
	tests/differential/spell.h \
	tests/differential/spell_set.c \
	tests/differential/speller.h \
	tests/differential/trial.c \
	tests/differential/trial.h
