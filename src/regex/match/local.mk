library_sources += \
	src/regex/match/cut.c \
	src/regex/match/effects.c \
	src/regex/match/feed.c \
	src/regex/match/hits.c \
	src/regex/match/longest_part.c \
	src/regex/match/matcher.c \
	src/regex/match/matcher_inside.h \
	src/regex/match/part.h \
	src/regex/match/regular_part.c \
	src/regex/match/scanner.c \
	src/regex/match/span_part.c \
	src/regex/match/spans.c \
	src/regex/match/string_part.c \
	src/regex/match/view.c

unit_sources += \
	tests/unit/matcher_test.c \
	tests/unit/rule_set_test.c
