library_sources += \
	src/input/compress/allowance.c \
	src/input/compress/allowance.h \
	src/input/compress/bzip2_block.c \
	src/input/compress/bzip2_block.h \
	src/input/compress/codec.c \
	src/input/compress/codec.h \
	src/input/compress/codec_bzip2.c \
	src/input/compress/codec_compress.c \
	src/input/compress/codec_isal.c \
	src/input/compress/codec_lz4.c \
	src/input/compress/codec_lz4_legacy.c \
	src/input/compress/codec_lzma.c \
	src/input/compress/codec_zlib.c \
	src/input/compress/codec_zstd.c \
	src/input/compress/decompress.c \
	src/input/compress/decompress.h \
	src/input/compress/format.c \
	src/input/compress/format.h \
	src/input/compress/library.c \
	src/input/compress/library.h \
	src/input/compress/pool.c \
	src/input/compress/pool.h \
	src/input/compress/split.c \
	src/input/compress/split.h
