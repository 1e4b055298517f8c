/* The fields of a JSON or logfmt line that may hold its time: time, ts, t, timestamp, @timestamp
   and date. A JSON line begins with a brace, and only the fields of that object count. A logfmt
   line begins with KEY=. Whatever follows a fault in the syntax is passed over. */
#ifndef BSGREP_TIME_FIELDS_H
#define BSGREP_TIME_FIELDS_H

#include "base/block.h"

struct fields {
    const uint8_t *text;
    size_t size;
    size_t at;
};

/* The size of the logfmt key that `text` begins with, whether or not a `=` follows. */
size_t fields_key_size(const uint8_t *text);

/* Each gives the next such value, without its quotes. `at` is 0 at first. Where a value starts is
   decided by the bytes up to its first. */
bool fields_next_json(struct fields *fields, struct span *value);
bool fields_next_logfmt(struct fields *fields, struct span *value);

#endif
