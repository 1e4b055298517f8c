library_sources += \
	src/input/fault.c \
	src/input/fault.h \
	src/input/fetch.c \
	src/input/fetch.h \
	src/input/filling.c \
	src/input/filling.h \
	src/input/globs.c \
	src/input/globs.h \
	src/input/lines.c \
	src/input/lines.h \
	src/input/mapping.c \
	src/input/mapping.h \
	src/input/reader.c \
	src/input/reader.h \
	src/input/reader_stream.c \
	src/input/reader_window.c \
	src/input/tail.c \
	src/input/tail.h \
	src/input/walk.c \
	src/input/walk.h

unit_sources += \
	tests/unit/globs_test.c \
	tests/unit/lines_test.c \
	tests/unit/mapping_test.c \
	tests/unit/reader_test.c
