library_sources += \
	src/regex/alphabet/alphabet.c \
	src/regex/alphabet/alphabet.h \
	src/regex/alphabet/narrow.c \
	src/regex/alphabet/narrow.h \
	src/regex/alphabet/symbols.c \
	src/regex/alphabet/symbols.h \
	src/regex/alphabet/text_rules.c \
	src/regex/alphabet/text_rules.h

kernel_sources += \
	src/regex/alphabet/narrow_kernel.c
