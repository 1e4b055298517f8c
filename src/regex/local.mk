library_sources += \
	src/regex/regex.h

include src/regex/alphabet/local.mk
include src/regex/automata/local.mk
include src/regex/backtrack/local.mk
include src/regex/bitstream/local.mk
include src/regex/dfa/local.mk
include src/regex/explain/local.mk
include src/regex/match/local.mk
include src/regex/prefilter/local.mk
include src/regex/rules/local.mk
include src/regex/select/local.mk
include src/regex/spans/local.mk
include src/regex/syntax/local.mk
