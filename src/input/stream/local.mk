library_sources += \
	src/input/stream/descriptor.c \
	src/input/stream/descriptor.h \
	src/input/stream/options.h \
	src/input/stream/stream.c \
	src/input/stream/stream.h
