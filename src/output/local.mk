library_sources += \
	src/output/buffer.c \
	src/output/buffer.h \
	src/output/colors.c \
	src/output/colors.h \
	src/output/json.c \
	src/output/json.h \
	src/output/notices.c \
	src/output/notices.h \
	src/output/printer.c \
	src/output/printer.h \
	src/output/progress.c \
	src/output/progress.h \
	src/output/progress_text.c \
	src/output/progress_text.h \
	src/output/sink.c \
	src/output/sink.h \
	src/output/table/layout.c \
	src/output/table/layout.h \
	src/output/table/measure.c \
	src/output/table/print.c \
	src/output/table/rows.c \
	src/output/table/rows.h \
	src/output/table/series.c \
	src/output/table/series.h \
	src/output/table/sort.c \
	src/output/table/sort.h \
	src/output/table/table.c \
	src/output/table/table.h \
	src/output/template.c \
	src/output/template.h

unit_sources += \
	tests/unit/output_test.c \
	tests/unit/progress_test.c \
	tests/unit/table_test.c
