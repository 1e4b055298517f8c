library_sources += \
	src/search/order/cursor.c \
	src/search/order/cursor.h \
	src/search/order/records.c \
	src/search/order/step.c \
	src/search/order/step.h \
	src/search/order/tail.c \
	src/search/order/tail.h \
	src/search/plan/options.h \
	src/search/plan/query.c \
	src/search/plan/query.h \
	src/search/report/context.c \
	src/search/report/context.h \
	src/search/report/details.c \
	src/search/report/details.h \
	src/search/report/presenter.c \
	src/search/report/presenter.h \
	src/search/run/following.c \
	src/search/run/following.h \
	src/search/run/input.c \
	src/search/run/input.h \
	src/search/run/merge.c \
	src/search/run/merge.h \
	src/search/run/pool.c \
	src/search/run/pool.h \
	src/search/run/scheduler.c \
	src/search/run/scheduler.h \
	src/search/run/searcher.c \
	src/search/run/searcher.h \
	src/search/run/skip.c \
	src/search/run/skip.h \
	src/search/run/summary.c \
	src/search/run/summary.h \
	src/search/run/worker.c \
	src/search/run/worker.h \
	src/search/search.c \
	src/search/search.h \
	src/search/select/chunk.c \
	src/search/select/chunk.h \
	src/search/select/long_lines.c \
	src/search/select/long_lines.h \
	src/search/select/scanners.c \
	src/search/select/scanners.h \
	src/search/select/selector.c \
	src/search/select/selector.h \
	src/search/select/times.c \
	src/search/select/times.h

unit_sources += \
	tests/unit/context_test.c
