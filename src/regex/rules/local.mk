library_sources += \
	src/regex/rules/recognizer.c \
	src/regex/rules/recognizer.h \
	src/regex/rules/recognizer_plan.c \
	src/regex/rules/rules.c \
	src/regex/rules/rules.h \
	src/regex/rules/rules_trie.c
