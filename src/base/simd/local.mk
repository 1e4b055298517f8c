library_sources += \
	src/base/simd/dispatch.h \
	src/base/simd/masked.h \
	src/base/simd/places.h \
	src/base/simd/portable.h \
	src/base/simd/simd.h \
	src/base/simd/text_flags.h \
	src/base/simd/unmasked.h \
	src/base/simd/x86.h
