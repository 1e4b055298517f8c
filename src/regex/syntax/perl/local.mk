library_sources += \
	src/regex/syntax/perl/perl.c \
	src/regex/syntax/perl/perl.h \
	src/regex/syntax/perl/perl_class.c \
	src/regex/syntax/perl/perl_cluster.c \
	src/regex/syntax/perl/perl_escape.c \
	src/regex/syntax/perl/perl_group.c \
	src/regex/syntax/perl/perl_reference.c \
	src/regex/syntax/perl/perl_verb.c
