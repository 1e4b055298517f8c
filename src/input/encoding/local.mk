library_sources += \
	src/input/encoding/ansi.c \
	src/input/encoding/ansi.h \
	src/input/encoding/byte_line.c \
	src/input/encoding/byte_line.h \
	src/input/encoding/convert.c \
	src/input/encoding/convert.h \
	src/input/encoding/detect.c \
	src/input/encoding/detect.h \
	src/input/encoding/line_form.c \
	src/input/encoding/line_form.h \
	src/input/encoding/lone_cr.c \
	src/input/encoding/lone_cr.h \
	src/input/encoding/transcode.c \
	src/input/encoding/transcode.h \
	src/input/encoding/wide.c \
	src/input/encoding/wide.h
