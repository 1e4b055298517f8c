library_sources += \
	src/input/decode/allowance.c \
	src/input/decode/allowance.h \
	src/input/decode/ansi.c \
	src/input/decode/ansi.h \
	src/input/decode/bundle.c \
	src/input/decode/bundle.h \
	src/input/decode/byte_line.c \
	src/input/decode/byte_line.h \
	src/input/decode/bzip2_block.c \
	src/input/decode/bzip2_block.h \
	src/input/decode/codec.c \
	src/input/decode/codec.h \
	src/input/decode/codec_bzip2.c \
	src/input/decode/codec_compress.c \
	src/input/decode/codec_isal.c \
	src/input/decode/codec_lz4.c \
	src/input/decode/codec_lz4_legacy.c \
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
	src/input/decode/format.c \
	src/input/decode/format.h \
	src/input/decode/library.c \
	src/input/decode/library.h \
	src/input/decode/line_form.c \
	src/input/decode/line_form.h \
	src/input/decode/lone_cr.c \
	src/input/decode/lone_cr.h \
	src/input/decode/pool.c \
	src/input/decode/pool.h \
	src/input/decode/printable.c \
	src/input/decode/printable.h \
	src/input/decode/source.c \
	src/input/decode/source.h \
	src/input/decode/split.c \
	src/input/decode/split.h \
	src/input/decode/stream.c \
	src/input/decode/stream.h \
	src/input/decode/transcode.c \
	src/input/decode/transcode.h \
	src/input/decode/unpack.c \
	src/input/decode/unpack.h \
	src/input/decode/wide.c \
	src/input/decode/wide.h \
	src/input/decode/zip_end.c \
	src/input/decode/zip_end.h

unit_sources += \
	tests/unit/source_test.c
