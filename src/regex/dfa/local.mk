library_sources += \
	src/regex/dfa/cache.c \
	src/regex/dfa/cache.h \
	src/regex/dfa/dfa.h \
	src/regex/dfa/lanes.c \
	src/regex/dfa/run.c
