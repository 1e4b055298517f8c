library_sources += \
	src/search/run/logs/chain.c \
	src/search/run/logs/chain.h \
	src/search/run/logs/followed.c \
	src/search/run/logs/followed.h \
	src/search/run/logs/following.c \
	src/search/run/logs/following.h \
	src/search/run/logs/place.c \
	src/search/run/logs/place.h \
	src/search/run/logs/resume.c \
	src/search/run/logs/resume.h

TESTS += tests/system/follow_test.py tests/system/resume_test.py
