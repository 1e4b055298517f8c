library_sources += \
	src/regex/regex.h \
	src/regex/match/automaton.c \
	src/regex/match/automaton.h \
	src/regex/match/context.c \
	src/regex/match/context.h \
	src/regex/match/costs.h \
	src/regex/match/cut.c \
	src/regex/match/effects.c \
	src/regex/match/feed.c \
	src/regex/match/hits.c \
	src/regex/match/longest_part.c \
	src/regex/match/matcher.c \
	src/regex/match/matcher_inside.h \
	src/regex/match/merged.c \
	src/regex/match/merged.h \
	src/regex/match/merged_plan.c \
	src/regex/match/packed_lines.c \
	src/regex/match/packed_lines.h \
	src/regex/match/part.h \
	src/regex/match/recognizer.c \
	src/regex/match/recognizer.h \
	src/regex/match/recognizer_plan.c \
	src/regex/match/regular_part.c \
	src/regex/match/respell.c \
	src/regex/match/respell.h \
	src/regex/match/rules.c \
	src/regex/match/rules.h \
	src/regex/match/rules_trie.c \
	src/regex/match/scanner.c \
	src/regex/match/slices.c \
	src/regex/match/slices.h \
	src/regex/match/span_dfa.c \
	src/regex/match/span_dfa.h \
	src/regex/match/span_finder.c \
	src/regex/match/span_finder.h \
	src/regex/match/span_part.c \
	src/regex/match/span_pass.c \
	src/regex/match/span_pass.h \
	src/regex/match/span_starts.c \
	src/regex/match/span_starts.h \
	src/regex/match/span_step.c \
	src/regex/match/span_step.h \
	src/regex/match/spans.c \
	src/regex/match/string_part.c \
	src/regex/match/view.c

kernel_sources += \
	src/regex/match/span_kernel.c

unit_sources += \
	tests/unit/matcher_test.c \
	tests/unit/rule_set_test.c
