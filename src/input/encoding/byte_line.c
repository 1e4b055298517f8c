#include "input/encoding/byte_line.h"

#include "base/os/strings.h"
#include "base/text.h"
#include "input/encoding/detect.h"
#include "input/stream/options.h"

struct sample byte_line_first(struct sample sample)
{
    size_t size = 0;
    while (size < sample.size && sample.text[size] && sample.text[size] != '\n')
        size++;
    return (struct sample){sample.text, size, size < sample.size && sample.text[size]};
}

static size_t count_high(struct sample sample)
{
    size_t high = 0;
    for (size_t i = 0; i < sample.size; i++)
        high += sample.text[i] >= 0x80;
    return high;
}

/* In UTF-16, a CR byte comes just before an LF byte only in Malayalam. There every letter has a CR
   byte, so a line with only one is 8-bit text. */
bool byte_line_ends_in_crlf(struct sample line)
{
    return line.whole && line.size &&
           memchr(line.text, '\r', line.size) == line.text + line.size - 1 &&
           !detect_alien_control(line);
}

bool byte_line_is_likely(struct sample sample)
{
    enum { LEAST_WORD = 7, THAI = 0x0E };
    struct sample line = byte_line_first(sample);
    if (!line.whole || detect_alien_control(line) || memchr(line.text, THAI, line.size))
        return false;
    bool has_space = memchr(line.text, ' ', line.size);
    return byte_line_ends_in_crlf(line) ||
           (detect_utf8(line) ? has_space || line.size >= LEAST_WORD
                              : has_space && 3 * count_high(line) <= line.size);
}

enum verdict byte_line_is_evident(struct sample sample)
{
    if (sample.size && sample.text[0] >= 0xFE)
        return NO;
    struct sample start = byte_line_first(
        (struct sample){sample.text, sample.size < EVIDENT ? sample.size : EVIDENT, false});
    if (start.size == EVIDENT && !detect_alien_control(start) &&
        (4 * count_high(start) <= EVIDENT || detect_utf8(start)))
        return YES;
    size_t reach = sample.size < SOURCE_NUL_REACH ? sample.size : SOURCE_NUL_REACH;
    struct sample line = byte_line_first((struct sample){sample.text, reach, false});
    if (line.size == sample.size && !sample.whole)
        return UNSURE;
    if (!line.whole || detect_alien_control(line))
        return NO;
    if (byte_line_is_likely(sample))
        return YES;
    /* The LF byte may be half of an LF, or of U+4E0A. */
    if (line.size + 1 == sample.size)
        return sample.whole ? YES : UNSURE;
    uint8_t next = sample.text[line.size + 1];
    if (line.size % 2)
        return line.text[line.size - 1] == ABOVE ? NO : YES;
    return next == ABOVE || (!next && !detect_utf8(line)) ? NO : YES;
}

static bool is_text_pair(uint32_t unit)
{
    uint32_t high = unit >> 8, low = unit & 0xFF;
    bool is_punctuation = high == 0x20 && low < 0x30;
    return high >= ' ' && (low >= ' ' || low == '\t' || low == '\n' || low == '\r') &&
           !is_punctuation;
}

/* An 0A byte proves nothing alone: Gurmukhi and Gujarati have it as their high byte, and letters
   such as U+4E0A as their low byte. So the neighbouring bytes must look like 8-bit text too. */
bool byte_line_end_shows(struct wide_form form, uint32_t before, uint32_t unit)
{
    if (unit >> 8 == '\n' && (unit == 0x0A00 || unit == 0x0A0D || is_text_pair(before)))
        return true;
    if (before >> 8 == '\n' && !(unit & 0xFF))
        return true;
    return form.big_endian && unit == 0x0D0A;
}

bool byte_lines_are_plausible(struct sample sample, bool mid_line)
{
    enum { LEAST_WITHOUT_END = 6 };
    if (!sample.size || memchr(sample.text, 0, sample.size) || detect_alien_control(sample))
        return false;
    size_t high = count_high(sample), line_ends = 0;
    for (size_t i = 0; i < sample.size; i++)
        line_ends += sample.text[i] == '\n';
    if (sample.text[sample.size - 1] != '\n' && line_ends < MOST_LF_BYTES / 2) {
        bool long_enough =
            mid_line ? sample.size >= EVIDENT : sample.size >= LEAST_WITHOUT_END || sample.size % 2;
        return long_enough && (detect_utf8(sample) || 16 * high <= sample.size);
    }
    return 4 * high <= sample.size || detect_utf8(sample) ||
           memmem(sample.text, sample.size, "\r\n", 2);
}

bool byte_line_has_words(struct sample line)
{
    return line.size >= EVIDENT / 2 && memchr(line.text, ' ', line.size) &&
           (8 * count_high(line) <= line.size || detect_utf8(line));
}

bool byte_line_is_prose(struct sample line)
{
    size_t spaces = 0, letters = 0;
    for (size_t i = 0; i < line.size; i++) {
        if (line.text[i] < ' ' || line.text[i] >= 0x7F)
            return false;
        spaces += line.text[i] == ' ';
        letters += is_ascii_letter(line.text[i]);
    }
    return line.size >= EVIDENT && spaces >= 3 && 2 * spaces < letters;
}
