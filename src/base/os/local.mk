library_sources += \
	src/base/os/cgroup.c \
	src/base/os/cgroup.h \
	src/base/os/cores.c \
	src/base/os/cores.h \
	src/base/os/files.c \
	src/base/os/files.h \
	src/base/os/heap.c \
	src/base/os/heap.h \
	src/base/os/notify.c \
	src/base/os/notify.h \
	src/base/os/pages.c \
	src/base/os/pages.h \
	src/base/os/processor.h \
	src/base/os/status.c \
	src/base/os/status.h \
	src/base/os/strings.h

unit_sources += \
	tests/unit/cgroup_test.c
