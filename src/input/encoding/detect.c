#include "input/encoding/detect.h"

#include <string.h>

#include "base/text.h"

bool detect_alien_control(struct sample sample)
{
    for (size_t i = 0; i < sample.size; i++)
        if (is_alien_control(sample.text[i]))
            return true;
    return false;
}

bool detect_binary(struct sample sample)
{
    return memchr(sample.text, 0, sample.size) && detect_alien_control(sample);
}

bool detect_utf8(struct sample sample)
{
    size_t size = sample.size - (sample.whole ? 0 : utf8_unfinished(sample.text, sample.size));
    return utf8_valid_prefix(sample.text, size) == size;
}

bool detect_lone_cr(struct sample sample)
{
    if (memchr(sample.text, '\n', sample.size))
        return false;
    const uint8_t *first = memchr(sample.text, '\r', sample.size);
    return first && memchr(first + 1, '\r', sample.size - (size_t)(first + 1 - sample.text));
}

/* A sample read as UTF-16. Zero units are holes, and say nothing. */
struct census {
    size_t units;
    size_t narrow;    /* below 0x100, and not at the edge of a hole */
    size_t line_ends; /* narrow ones that are LF or CR */
    size_t lf_bytes;  /* with a byte that would end a line of UTF-8 */
    size_t alien;     /* not found in text */
};

static struct census take_census(struct sample sample, struct wide_form form)
{
    struct census census = {0};
    size_t count = sample.size / 2;
    uint32_t before = ' ';
    for (size_t i = 0; i < count; i++) {
        uint32_t unit = wide_unit(form, sample.text + 2 * i);
        uint32_t after = i + 1 < count ? wide_unit(form, sample.text + 2 * i + 2) : ' ';
        bool narrow = is_narrow(unit) && before && after;
        census.units += unit != 0;
        census.narrow += narrow;
        census.line_ends += narrow && (unit == '\n' || unit == '\r');
        census.lf_bytes += has_lf_byte(unit);
        census.alien += is_alien_unit(before, unit);
        before = unit;
    }
    census.lf_bytes += sample.whole && sample.size % 2 && sample.text[sample.size - 1] == '\n';
    return census;
}

/* In Latin script every other byte is zero. Other scripts have zeros only in spaces, digits and
   line ends, which is evidence only if the bytes are not valid UTF-8. In both cases most LF bytes
   must be line ends of UTF-16, so that UTF-8 with a few NULs does not lose its lines. */
static bool reads_as(struct sample sample, struct wide_form form)
{
    enum { LONG_LINE = 64, UNITS_PER_ALIEN = 64 };
    struct census census = take_census(sample, form);
    if (census.narrow < 2 || census.alien > census.narrow / UNITS_PER_ALIEN)
        return false;
    bool lines_fit = 4 * census.line_ends >= census.lf_bytes;
    if (2 * census.narrow > census.units)
        return lines_fit || census.units >= LONG_LINE * census.lf_bytes;
    if (detect_binary(sample))
        return lines_fit && census.line_ends;
    return census.line_ends && 2 * census.line_ends > census.lf_bytes && !detect_utf8(sample);
}

bool detect_utf16(struct sample sample, struct wide_form *form)
{
    if (!memchr(sample.text, 0, sample.size))
        return false;
    *form = (struct wide_form){2, false};
    if (reads_as(sample, *form))
        return true;
    form->big_endian = true;
    return reads_as(sample, *form);
}
