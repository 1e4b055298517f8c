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
	tests/differential/draw_rules.c \
	tests/differential/draw_structured.c \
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

# The comparison with the release.
TESTS += tests/cli/released_differential.py
unit_sources += tests/unit/abbreviations_test.c
