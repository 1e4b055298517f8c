library_sources += \
	src/regex/automata/derivative.c \
	src/regex/automata/derivative.h \
	src/regex/automata/follow.c \
	src/regex/automata/follow.h \
	src/regex/automata/follow_lists.c \
	src/regex/automata/follow_lists.h \
	src/regex/automata/positions.c \
	src/regex/automata/positions.h \
	src/regex/automata/states.h \
	src/regex/automata/term.c \
	src/regex/automata/term.h

unit_sources += \
	tests/unit/automata_test.c \
	tests/unit/derivative_test.c
