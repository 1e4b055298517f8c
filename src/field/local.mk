library_sources += \
	src/field/address.c \
	src/field/address.h \
	src/field/columns.c \
	src/field/field.h \
	src/field/key_walk.c \
	src/field/keys.c \
	src/field/name.c \
	src/field/number.c \
	src/field/number.h \
	src/field/structure.c \
	src/field/structure.h \
	src/field/test.c \
	src/field/test.h \
	src/field/tokens.c \
	src/field/tokens.h

kernel_sources += \
	src/field/structure_kernel.c
