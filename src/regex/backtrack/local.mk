library_sources += \
	src/regex/backtrack/attempt.c \
	src/regex/backtrack/backtrack.c \
	src/regex/backtrack/backtrack.h \
	src/regex/backtrack/compile.c \
	src/regex/backtrack/control.c \
	src/regex/backtrack/memo.c \
	src/regex/backtrack/memo.h \
	src/regex/backtrack/program.h \
	src/regex/backtrack/recall.c \
	src/regex/backtrack/shortcuts.c \
	src/regex/backtrack/state.h

kernel_sources += \
	src/regex/backtrack/backtrack_kernel.c

unit_sources += \
	tests/unit/backtrack_test.c
