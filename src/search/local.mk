library_sources += \
	src/search/capacity.c \
	src/search/capacity.h \
	src/search/context.c \
	src/search/context.h \
	src/search/cursor.c \
	src/search/cursor.h \
	src/search/input.c \
	src/search/input.h \
	src/search/options.h \
	src/search/presenter.c \
	src/search/presenter.h \
	src/search/query.c \
	src/search/query.h \
	src/search/scheduler.c \
	src/search/scheduler.h \
	src/search/search.c \
	src/search/search.h \
	src/search/selector.c \
	src/search/selector.h \
	src/search/summary.c \
	src/search/summary.h \
	src/search/worker.c \
	src/search/worker.h

unit_sources += \
	tests/unit/context_test.c
