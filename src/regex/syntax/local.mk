library_sources += \
	src/regex/syntax/charset.c \
	src/regex/syntax/charset.h \
	src/regex/syntax/classes.c \
	src/regex/syntax/classes.h \
	src/regex/syntax/expr.c \
	src/regex/syntax/expr.h \
	src/regex/syntax/fold.c \
	src/regex/syntax/fold.h \
	src/regex/syntax/parse.c \
	src/regex/syntax/parse.h \
	src/regex/syntax/parser.c \
	src/regex/syntax/parser.h \
	src/regex/syntax/parser_bytes.c \
	src/regex/syntax/parser_groups.c \
	src/regex/syntax/parser_sets.c \
	src/regex/syntax/posix.c \
	src/regex/syntax/posix_bracket.c \
	src/regex/syntax/rewrite.c \
	src/regex/syntax/rewrite.h \
	src/regex/syntax/rewrite_relaxed.c \
	src/regex/syntax/rewrite_simplified.c \
	src/regex/syntax/unicode_tables.c \
	src/regex/syntax/unicode_tables.h

unit_sources += \
	tests/unit/charset_test.c \
	tests/unit/parse_test.c \
	tests/unit/perl_test.c \
	tests/unit/rewrite_test.c

include src/regex/syntax/perl/local.mk
