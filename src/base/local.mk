library_sources += \
	src/base/arena.c \
	src/base/arena.h \
	src/base/bitmap.h \
	src/base/block.h \
	src/base/byteset.c \
	src/base/byteset.h \
	src/base/chooser.c \
	src/base/chooser.h \
	src/base/clock.h \
	src/base/edges.h \
	src/base/error.c \
	src/base/error.h \
	src/base/scan.h \
	src/base/sort.h \
	src/base/text.c \
	src/base/text.h \
	src/base/tuning.c \
	src/base/tuning.h \
	src/base/vector.c \
	src/base/vector.h

kernel_sources += \
	src/base/scan_kernel.c

unit_sources += \
	tests/unit/base_test.c \
	tests/unit/chooser_test.c

include src/base/os/local.mk
include src/base/simd/local.mk
