library_sources += \
	src/regex/prefilter/dictionary.c \
	src/regex/prefilter/dictionary.h \
	src/regex/prefilter/dictionary_tables.h \
	src/regex/prefilter/literals.c \
	src/regex/prefilter/literals.h \
	src/regex/prefilter/literals_print.c \
	src/regex/prefilter/needles.c \
	src/regex/prefilter/needles.h \
	src/regex/prefilter/rarity.c \
	src/regex/prefilter/rarity.h \
	src/regex/prefilter/triggers.c \
	src/regex/prefilter/triggers.h

kernel_sources += \
	src/regex/prefilter/dictionary_kernel.c \
	src/regex/prefilter/needles_kernel.c

unit_sources += \
	tests/unit/filter_test.c
