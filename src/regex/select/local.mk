library_sources += \
	src/regex/select/automaton.c \
	src/regex/select/automaton.h \
	src/regex/select/context.c \
	src/regex/select/context.h \
	src/regex/select/costs.h \
	src/regex/select/merged.c \
	src/regex/select/merged.h \
	src/regex/select/merged_plan.c \
	src/regex/select/packed_lines.c \
	src/regex/select/packed_lines.h \
	src/regex/select/respell.c \
	src/regex/select/respell.h \
	src/regex/select/slices.c \
	src/regex/select/slices.h
