#include "input/decode/wide.h"

#include <string.h>

#include "base/text.h"

enum { RUN = 16 };

typedef uint16_t run_units __attribute__((vector_size(2 * RUN)));
typedef uint8_t run_bytes __attribute__((vector_size(RUN)));

/* Converts RUN units of UTF-16 at a time for as long as they are ASCII, as most of a log is. */
static size_t convert_ascii(bool big_endian, const uint8_t *text, size_t size, struct room *room)
{
    bool swapped = big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    uint64_t beyond_ascii = swapped ? 0x80FF80FF80FF80FFU : 0xFF80FF80FF80FF80U;
    size_t most = size / 2 < room->size ? size / 2 : room->size, done = 0;
    for (uint8_t *out = room->at; most - done >= RUN; done += RUN) {
        uint64_t words[RUN / 4];
        memcpy(words, text + 2 * done, sizeof words);
        if ((words[0] | words[1] | words[2] | words[3]) & beyond_ascii)
            break;
        run_units units;
        memcpy(&units, text + 2 * done, sizeof units);
        run_bytes bytes = __builtin_convertvector(units | units >> 8, run_bytes);
        memcpy(out + done, &bytes, sizeof bytes);
    }
    room_use(room, done);
    return 2 * done;
}

/* Of size 0 if the `size` bytes at `text` are not yet a whole character. */
static inline struct character decode(struct wide_form form, const uint8_t *text, size_t size)
{
    if (size < form.unit)
        return (struct character){0, 0};
    uint32_t code = wide_unit(form, text);
    if (form.unit == 2 && is_high_surrogate(code)) {
        if (size < 4)
            return (struct character){0, 0};
        uint32_t low = wide_unit(form, text + 2);
        if (is_low_surrogate(low))
            return (struct character){0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF)), 4};
    }
    if (!utf8_can_encode(code))
        code = REPLACEMENT_CHARACTER;
    return (struct character){code, (uint32_t)form.unit};
}

/* Inlined for each form, so that the loop tests neither width nor order. */
static inline __attribute__((always_inline)) size_t
convert(struct wide_form form, const uint8_t *text, size_t size, struct room *room)
{
    for (size_t done = 0;;) {
        if (form.unit == 2)
            done += convert_ascii(form.big_endian, text + done, size - done, room);
        for (size_t i = 0; i < RUN; i++) {
            struct character next = decode(form, text + done, size - done);
            if (!next.size || room->size < UTF8_LONGEST)
                return done;
            room_use(room, utf8_encode(next.code, room->at));
            done += next.size;
        }
    }
}

size_t wide_convert(struct wide_form form, const uint8_t *text, size_t size, struct room *room)
{
    struct room left = *room;
    size_t done;
    if (form.unit == 4)
        done = convert((struct wide_form){4, form.big_endian}, text, size, &left);
    else if (form.big_endian)
        done = convert((struct wide_form){2, true}, text, size, &left);
    else
        done = convert((struct wide_form){2, false}, text, size, &left);
    *room = left;
    return done;
}
