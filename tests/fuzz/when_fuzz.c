/* libFuzzer target for WHEN and SPAN. A time that is accepted must be read back from how it is
   printed, and must lie in its span. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "time/grammar/format.h"
#include "time/when.h"

static void check_time(instant time, duration length, const struct stamp_rules *rules)
{
    struct zone_cache zone = {0};
    struct when when;
    struct error error;
    instant again;
    bool unsure;
    assert(when_parse(&when, instant_text(&zone, time).text, 0, NULL, &error));
    assert(when_resolve(&when, rules, &again, &unsure, &error) && again == time);
    struct time_range span = calendar_span(&zone, length, time);
    assert(time_range_holds(span, time));
    assert(span.until == INSTANT_MAX ||
           calendar_span(&zone, length, span.until).since == span.until);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setenv("TZ", "LHST-10:30LHDT-11,M10.1.0/0,M4.1.0/0:10", 0);
    char *text = strndup((const char *)data, size), *span = strchr(text, '\n');
    struct error error;
    struct stamp_rules rules = {time_format_new("%y%m%d %H%M%S", &error),
                                .modified = 1773050707 * ONE_SECOND};
    duration length;
    if (span)
        *span++ = '\0';
    if (!span || !duration_parse_step(&length, span, &error))
        length = 7 * ONE_MINUTE;
    struct when when;
    instant time;
    if (when_parse(&when, text, rules.modified, rules.format, &error) &&
        when_resolve(&when, &rules, &time, &(bool){false}, &error) &&
        time > INSTANT_MIN + ONE_DAY && time < INSTANT_MAX - ONE_DAY)
        check_time(time, length, &rules);
    free((void *)rules.format);
    free(text);
    return 0;
}
