library_sources += \
	src/time/anchor.h \
	src/time/calendar.c \
	src/time/calendar.h \
	src/time/fields.c \
	src/time/fields.h \
	src/time/find.c \
	src/time/find.h \
	src/time/format.c \
	src/time/format.h \
	src/time/head.c \
	src/time/head.h \
	src/time/instant.h \
	src/time/pieces.c \
	src/time/pieces.h \
	src/time/reader.c \
	src/time/reader.h \
	src/time/reading.c \
	src/time/reading.h \
	src/time/stamp.h \
	src/time/tail.c \
	src/time/tail.h \
	src/time/template.c \
	src/time/template.h \
	src/time/walk.c \
	src/time/when.c \
	src/time/when.h

kernel_sources += \
	src/time/anchor_kernel.c

unit_sources += \
	tests/fuzz/stamp_target.h \
	tests/unit/calendar_test.c \
	tests/unit/stamp_test.c

TESTS += tests/cli/tail_lines.py tests/cli/time_windows.py tests/system/follow_test.py \
	tests/system/time_test.py
thread_tests += tests/cli/tail_lines.py tests/cli/time_windows.py
