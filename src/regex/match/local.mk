library_sources += \
	src/regex/regex.h \
	src/regex/match/automaton.c \
	src/regex/match/automaton.h \
	src/regex/match/backtrack_part.c \
	src/regex/match/cut.c \
	src/regex/match/feed.c \
	src/regex/match/longest_part.c \
	src/regex/match/matcher.c \
	src/regex/match/matcher_inside.h \
	src/regex/match/part.h \
	src/regex/match/scanner.c

unit_sources += \
	tests/unit/matcher_test.c
