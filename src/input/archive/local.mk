library_sources += \
	src/input/archive/archive.c \
	src/input/archive/archive.h \
	src/input/archive/printable.c \
	src/input/archive/printable.h \
	src/input/archive/unpack.c \
	src/input/archive/unpack.h \
	src/input/archive/zip_end.c \
	src/input/archive/zip_end.h
