library_sources += \
	src/regex/bitstream/bitstream.h \
	src/regex/bitstream/build.c \
	src/regex/bitstream/program.h \
	src/regex/bitstream/run.c \
	src/regex/bitstream/tile.c \
	src/regex/bitstream/tile.h

kernel_sources += \
	src/regex/bitstream/bitstream_kernel.c
