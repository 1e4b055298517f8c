library_sources += \
	src/input/logs/arrivals.c \
	src/input/logs/findings.c \
	src/input/logs/findings.h \
	src/input/logs/fingerprint.c \
	src/input/logs/fingerprint.h \
	src/input/logs/hash.c \
	src/input/logs/hash.h \
	src/input/logs/logs.c \
	src/input/logs/logs.h \
	src/input/logs/names.c \
	src/input/logs/names.h \
	src/input/logs/relatives.c \
	src/input/logs/relatives.h \
	src/input/logs/state.c \
	src/input/logs/state.h \
	src/input/logs/state_file.c \
	src/input/logs/state_file.h \
	src/input/logs/survey.c \
	src/input/logs/survey.h \
	src/input/logs/trace.c \
	src/input/logs/trace.h \
	src/input/logs/watch.c \
	src/input/logs/watch.h
