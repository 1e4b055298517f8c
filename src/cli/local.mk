library_sources += \
	src/cli/advice/slips.c \
	src/cli/advice/slips.h \
	src/cli/advice/suggest.c \
	src/cli/advice/suggest.h \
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
	src/cli/options/parts.h \
	src/cli/options/reporting.c \
	src/cli/options/running.c \
	src/cli/options/selecting.c \
	src/cli/patterns/caret.c \
	src/cli/patterns/caret.h \
	src/cli/patterns/fields.c \
	src/cli/patterns/fields.h \
	src/cli/patterns/patterns.c \
	src/cli/patterns/patterns.h \
	src/cli/patterns/text_file.c \
	src/cli/patterns/text_file.h \
	src/cli/process.c \
	src/cli/process.h \
	src/cli/settle.c \
	src/cli/settle_time.c \
	src/cli/stats.c \
	src/cli/stats.h \
	src/cli/values.c \
	src/cli/values.h

unit_sources += \
	tests/unit/locale_test.c \
	tests/unit/options_test.c
