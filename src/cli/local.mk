library_sources += \
	src/cli/caret.c \
	src/cli/caret.h \
	src/cli/command.c \
	src/cli/command.h \
	src/cli/help.c \
	src/cli/help.h \
	src/cli/locale.c \
	src/cli/locale.h \
	src/cli/option_reader.c \
	src/cli/option_reader.h \
	src/cli/options.c \
	src/cli/options.h \
	src/cli/patterns.c \
	src/cli/patterns.h \
	src/cli/process.c \
	src/cli/process.h \
	src/cli/settle.c \
	src/cli/settle_time.c \
	src/cli/stats.c \
	src/cli/stats.h \
	src/cli/text_file.c \
	src/cli/text_file.h

unit_sources += \
	tests/unit/locale_test.c \
	tests/unit/options_test.c
