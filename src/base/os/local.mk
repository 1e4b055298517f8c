library_sources += \
	src/base/os/cgroup.c \
	src/base/os/cgroup.h \
	src/base/os/cores.c \
	src/base/os/cores.h

unit_sources += \
	tests/unit/cgroup_test.c
