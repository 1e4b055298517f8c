library_sources += \
	src/input/batch/batch.c \
	src/input/batch/batch.h \
	src/input/batch/from_stream.c \
	src/input/batch/from_window.c
