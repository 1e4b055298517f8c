library_sources += \
	src/output/histogram.h \
	src/time/calendar.h \
	src/time/instant.h \
	src/time/reading.h \
	src/time/stamp.h \
	src/time/when.h
