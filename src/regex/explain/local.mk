library_sources += \
	src/regex/explain/diagram.c \
	src/regex/explain/diagram.h \
	src/regex/explain/explain.c \
	src/regex/explain/lists.c \
	src/regex/explain/notation.c \
	src/regex/explain/notation.h \
	src/regex/explain/positions.c \
	src/regex/explain/states.c \
	src/regex/explain/terms.c

unit_sources += \
	tests/unit/explain_test.c
