library_sources += \
	src/regex/spans/span_dfa.c \
	src/regex/spans/span_dfa.h \
	src/regex/spans/span_finder.c \
	src/regex/spans/span_finder.h \
	src/regex/spans/span_pass.c \
	src/regex/spans/span_pass.h \
	src/regex/spans/span_starts.c \
	src/regex/spans/span_starts.h \
	src/regex/spans/span_step.c

kernel_sources += \
	src/regex/spans/span_kernel.c
