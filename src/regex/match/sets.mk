library_sources += \
	src/base/chooser.c \
	src/base/chooser.h \
	src/regex/match/chooser.c \
	src/regex/match/chooser.h \
	src/regex/match/context.c \
	src/regex/match/context.h \
	src/regex/match/costs.h \
	src/regex/match/hits.c \
	src/regex/match/merged.c \
	src/regex/match/merged.h \
	src/regex/match/merged_plan.c \
	src/regex/match/packed_lines.c \
	src/regex/match/packed_lines.h \
	src/regex/match/recognizer.c \
	src/regex/match/recognizer.h \
	src/regex/match/recognizer_plan.c \
	src/regex/match/regular_part.c \
	src/regex/match/respell.c \
	src/regex/match/respell.h \
	src/regex/match/rules.c \
	src/regex/match/rules.h \
	src/regex/match/rules_trie.c \
	src/regex/match/string_part.c

unit_sources += \
	tests/unit/chooser_test.c \
	tests/unit/rule_set_test.c
