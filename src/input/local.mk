library_sources += \
	src/input/deep_path.c \
	src/input/deep_path.h \
	src/input/fault.c \
	src/input/fault.h \
	src/input/globs.c \
	src/input/globs.h \
	src/input/line_rules.c \
	src/input/line_rules.h \
	src/input/lines.c \
	src/input/lines.h \
	src/input/mapping.c \
	src/input/mapping.h \
	src/input/reader.c \
	src/input/reader.h \
	src/input/source.c \
	src/input/source.h \
	src/input/walk.c \
	src/input/walk.h \
	src/input/zone_files.c \
	src/input/zone_files.h

unit_sources += \
	tests/unit/globs_test.c \
	tests/unit/lines_test.c \
	tests/unit/mapping_test.c \
	tests/unit/reader_test.c \
	tests/unit/walk_test.c \
	tests/unit/source_test.c

include src/input/archive/local.mk
include src/input/batch/local.mk
include src/input/compress/local.mk
include src/input/encoding/local.mk
include src/input/logs/local.mk
include src/input/stream/local.mk
