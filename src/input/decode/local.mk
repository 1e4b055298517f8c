library_sources += \
	src/input/decode/codec.c \
	src/input/decode/codec.h \
	src/input/decode/codec_bzip2.c \
	src/input/decode/codec_isal.c \
	src/input/decode/codec_lz4.c \
	src/input/decode/codec_lzma.c \
	src/input/decode/codec_zlib.c \
	src/input/decode/codec_zstd.c \
	src/input/decode/convert.c \
	src/input/decode/convert.h \
	src/input/decode/decompress.c \
	src/input/decode/decompress.h \
	src/input/decode/descriptor.c \
	src/input/decode/descriptor.h \
	src/input/decode/detect.c \
	src/input/decode/detect.h \
	src/input/decode/lone_cr.c \
	src/input/decode/lone_cr.h \
	src/input/decode/signature.c \
	src/input/decode/signature.h \
	src/input/decode/source.c \
	src/input/decode/source.h \
	src/input/decode/stream.c \
	src/input/decode/stream.h \
	src/input/decode/wide.c \
	src/input/decode/wide.h

unit_sources += \
	tests/unit/source_test.c
