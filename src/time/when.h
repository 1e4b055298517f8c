/* Times and lengths of time as the command line gives them: WHEN and SPAN. The messages quote the
   text and say what to type, and leave it to the caller to name the option. */
#ifndef BSGREP_TIME_WHEN_H
#define BSGREP_TIME_WHEN_H

#include "base/error.h"
#include "time/reading.h"

/* A plain value. */
struct when {
    struct reading reading;
    enum { WHEN_IS_DATE, WHEN_IS_RELATIVE, WHEN_IS_CLOCK } kind; /* a clock alone is today's */
};

/* `format` is that of --time-format, in which a stamp may then be pasted, or NULL. */
bool when_parse(struct when *when, const char *text, instant now, const struct time_format *format,
                struct error *error);

/* Whether it takes its year, or the order of day and month, from each input. */
bool when_depends_on_input(const struct when *when);

/* Fails only if it depends on the input, and that does not settle it. Otherwise any `rules` do that
   can load zones. It sets `*unsure` if it names a zone that is in doubt. */
bool when_resolve(const struct when *when, const struct stamp_rules *rules, instant *time,
                  bool *unsure, struct error *error);

/* A SPAN, which may be 0. */
bool duration_parse(duration *length, const char *text, struct error *error);

/* A SPAN to count by: one or more whole seconds. */
bool duration_parse_step(duration *length, const char *text, struct error *error);

#endif
