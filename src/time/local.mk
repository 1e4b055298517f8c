library_sources += \
	src/time/anchor.h \
	src/time/calendar.c \
	src/time/calendar.h \
	src/time/describe.c \
	src/time/find.c \
	src/time/finder.c \
	src/time/finder.h \
	src/time/grammar/clock.c \
	src/time/grammar/date.c \
	src/time/grammar/format.c \
	src/time/grammar/format.h \
	src/time/grammar/grammar.h \
	src/time/grammar/pieces.c \
	src/time/grammar/pieces.h \
	src/time/grammar/suffix.c \
	src/time/instant.h \
	src/time/keys.c \
	src/time/lead.c \
	src/time/lead.h \
	src/time/learn.c \
	src/time/reader.c \
	src/time/reader.h \
	src/time/reading.c \
	src/time/reading.h \
	src/time/rules.h \
	src/time/stamp.h \
	src/time/stats.h \
	src/time/template.c \
	src/time/template.h \
	src/time/walk.c \
	src/time/when.c \
	src/time/when.h \
	src/time/zone/abbreviations.h \
	src/time/zone/names.c \
	src/time/zone/names.h \
	src/time/zone/tzif.c \
	src/time/zone/tzif.h

EXTRA_DIST += src/time/zone/abbreviations.py

kernel_sources += \
	src/time/anchor_kernel.c

unit_sources += \
	tests/fuzz/stamp_target.h \
	tests/unit/calendar_test.c \
	tests/unit/stamp_test.c

TESTS += tests/cli/program_stamps.py tests/cli/stamp_grammar.py \
	tests/cli/tail_lines.py tests/cli/time_windows.py \
	tests/system/time_test.py
thread_tests += tests/cli/tail_lines.py tests/cli/time_windows.py
