#include "input/encoding/wide.h"

#include <string.h>

#include "base/text.h"

enum { RUN = 16 };

typedef uint16_t run_units __attribute__((vector_size(2 * RUN)));
typedef uint16_t half_run __attribute__((vector_size(RUN)));
typedef uint64_t run_words __attribute__((vector_size(RUN)));
typedef uint8_t run_bytes __attribute__((vector_size(RUN)));

/* Converts RUN units of UTF-16 at a time for as long as they are ASCII and not NUL, as most of a
   log is. */
static size_t convert_ascii(bool big_endian, const uint8_t *text, size_t size, struct room *room)
{
    bool swapped = big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    uint64_t beyond_ascii = swapped ? 0x80FF80FF80FF80FFU : 0xFF80FF80FF80FF80U;
    size_t most = size / 2 < room->size ? size / 2 : room->size, done = 0;
    for (uint8_t *out = room->at; most - done >= RUN; done += RUN) {
        half_run halves[2];
        memcpy(halves, text + 2 * done, sizeof halves);
        half_run zero = (half_run)((halves[0] == 0) | (halves[1] == 0));
        run_words odd = (run_words)(halves[0] | halves[1] | zero);
        if ((odd[0] | odd[1]) & beyond_ascii)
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

/* Whether a narrow unit comes before any sign of 8-bit text, so that line_form_decide need not be
   asked. In scripts other than Latin it would otherwise be asked for every line. */
static inline bool is_surely_utf16(struct wide_form form, const uint8_t *text, size_t size)
{
    enum { FEW_BYTES = 16 }; /* more of them that are all ASCII may be an 8-bit line with a NUL */
    if (text[0] >= 0xEF)
        return false;
    uint32_t before = 0, bits = 0;
    for (size_t at = 0; at + 3 <= size; at += 2) {
        uint32_t unit = wide_unit(form, text + at);
        if (is_narrow(unit))
            return (bits & 0x8080 || at < FEW_BYTES) &&
                   (unit != '\n' || (text[at + 2] && before >> 8 != '\r'));
        if (has_lf_byte(unit) || !unit || !((unit | before) & 0xFF))
            return false;
        before = unit;
        bits |= unit < 0x2000 ? 0x80 : unit;
    }
    return false;
}

/* Converts UTF-16 up to a NUL, a surrogate or a unit with an LF byte. It does not branch on the
   size of a character, because letters and spaces alternate unpredictably. */
static size_t convert_within_line(bool big_endian, const uint8_t *text, size_t size,
                                  struct room *room)
{
    enum { UNITS = RUN / 2 };
    const bool is_big = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    size_t done = 0;
    for (size_t i = UNITS; i == UNITS && size - done >= RUN && room->size >= 3 * UNITS;
         done += 2 * i) {
        half_run unit;
        memcpy(&unit, text + done, sizeof unit);
        unit = big_endian == is_big ? unit : unit >> 8 | unit << 8;
        half_run stops = (half_run)((unit == 0) | ((unit & 0xFF) == '\n') | (unit >> 8 == '\n') |
                                    (unit >> 11 == 0xD800 >> 11));
        half_run needs_two = (half_run)(unit >= 0x80), needs_three = (half_run)(unit >= 0x800);
        half_run two = 0x80C0 | unit >> 6 | (unit & 0x3F) << 8;
        half_run three = 0x80E0 | unit >> 12 | (unit >> 6 & 0x3F) << 8;
        half_run front = unit ^ ((unit ^ two) & needs_two) ^ ((two ^ three) & needs_three);
        front = is_big ? front >> 8 | front << 8 : front;
        half_run third = 0x80 | (unit & 0x3F), sizes = (1 - needs_two - needs_three) & ~stops;
        uint8_t *out = room->at;
#pragma GCC unroll 8
        for (i = 0; i < UNITS; i++) {
            if (!sizes[i])
                break;
            memcpy(out, &(uint16_t){front[i]}, 2);
            out[2] = (uint8_t)third[i];
            out += sizes[i];
        }
        room_use(room, (size_t)(out - room->at));
    }
    return done;
}

/* Inlined for each form, so that the loop tests neither width nor order. `plain` converts one
   character at a time, as UTF-32 needs. */
static inline __attribute__((always_inline)) size_t
convert(struct wide_form form, bool plain, const uint8_t *text, size_t size, struct room *room)
{
    for (size_t done = 0;;) {
        if (!plain)
            done += convert_ascii(form.big_endian, text + done, size - done, room);
        for (size_t i = 0; i < RUN; i++) {
            struct character next = decode(form, text + done, size - done);
            if (!next.size || room->size < UTF8_LONGEST)
                return done;
            if (done && wide_is_suspect(next.code, room->at[-1] == '\n') &&
                (plain || !is_surely_utf16(form, text + done, size - done)))
                return done;
            room_use(room, utf8_encode(next.code, room->at));
            done += next.size;
            if (!plain && next.code >= 0x80)
                done += convert_within_line(form.big_endian, text + done, size - done, room);
        }
    }
}

size_t wide_convert(struct wide_form form, bool plain, const uint8_t *text, size_t size,
                    struct room *room)
{
    struct room left = *room;
    size_t done;
    if (form.unit == 4)
        done = convert((struct wide_form){4, form.big_endian}, true, text, size, &left);
    else if (plain)
        done = convert((struct wide_form){2, form.big_endian}, true, text, size, &left);
    else if (form.big_endian)
        done = convert((struct wide_form){2, true}, false, text, size, &left);
    else
        done = convert((struct wide_form){2, false}, false, text, size, &left);
    *room = left;
    return done;
}

size_t wide_narrow_prefix(const uint8_t *text, size_t size)
{
    uint64_t high_bytes =
        __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 0xFF00FF00FF00FF00U : 0x00FF00FF00FF00FFU;
    size_t done = 0;
    for (; size - done >= sizeof(half_run); done += sizeof(half_run)) {
        half_run units;
        memcpy(&units, text + done, sizeof units);
        run_words odd = (run_words)(units | (half_run)(units == 0));
        if ((odd[0] | odd[1]) & high_bytes)
            break;
    }
    while (size - done >= 2 && !text[done] && text[done + 1])
        done += 2;
    return done;
}
