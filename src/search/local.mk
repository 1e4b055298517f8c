library_sources += \
	src/search/chunk.c \
	src/search/chunk.h \
	src/search/context.c \
	src/search/context.h \
	src/search/cursor.c \
	src/search/cursor.h \
	src/search/details.c \
	src/search/details.h \
	src/search/follow.c \
	src/search/follow.h \
	src/search/input.c \
	src/search/input.h \
	src/search/long_lines.c \
	src/search/long_lines.h \
	src/search/merge.c \
	src/search/merge.h \
	src/search/options.h \
	src/search/pool.c \
	src/search/pool.h \
	src/search/presenter.c \
	src/search/presenter.h \
	src/search/query.c \
	src/search/query.h \
	src/search/records.c \
	src/search/scanners.c \
	src/search/scanners.h \
	src/search/scheduler.c \
	src/search/scheduler.h \
	src/search/search.c \
	src/search/search.h \
	src/search/searcher.c \
	src/search/searcher.h \
	src/search/selector.c \
	src/search/selector.h \
	src/search/skip.c \
	src/search/skip.h \
	src/search/step.c \
	src/search/step.h \
	src/search/summary.c \
	src/search/summary.h \
	src/search/tail.c \
	src/search/tail.h \
	src/search/times.c \
	src/search/times.h \
	src/search/worker.c \
	src/search/worker.h

unit_sources += \
	tests/unit/context_test.c
