#include "input/encoding/line_form.h"

#include <limits.h>
#include <string.h>

#include "input/encoding/byte_line.h"
#include "input/encoding/detect.h"
#include "input/stream/options.h"

enum { RANKED = 4 << 10 };

static const struct wide_form bytes = {1, false}, little = {2, false}, big = {2, true};

/* One way to read the sample as UTF-16. */
struct alignment {
    struct wide_form form;
    size_t back;
};

static struct sample from_back(struct sample sample, size_t back)
{
    return (struct sample){sample.text - back, sample.size + back, sample.whole};
}

/* From 8-bit text to UTF-16 */

struct line_census {
    size_t units;
    size_t narrow;   /* other than LF, and not at the edge of a hole */
    size_t controls; /* bytes of other units that 8-bit text would not have, as all Cyrillic has */
    size_t lf_bytes; /* in other units than LF */
    size_t scripts;  /* changes of the high byte */
    bool crlf;       /* it ended in one */
    bool ended;      /* by LF, and not by a hole or the end of the sample */
};

/* Counts up to the first LF that has some sign of UTF-16 before it. NO if this cannot be text. */
static enum verdict take_census(struct sample sample, struct wide_form form,
                                struct line_census *census)
{
    uint32_t before = ' ';
    for (size_t at = 0; !census->ended; at += 2) {
        if (at + 2 > sample.size) {
            /* `head` cuts UTF-16LE in the middle of its LF. */
            census->ended = census->crlf =
                !form.big_endian && before == '\r' && at < sample.size && sample.text[at] == '\n';
            return sample.whole ? YES : UNSURE;
        }
        uint32_t unit = wide_unit(form, sample.text + at);
        if (!unit) {
            census->narrow -= is_narrow(before) && before != '\n' && at;
            break;
        }
        if (is_alien_unit(before, unit) || byte_line_end_shows(form, before, unit) ||
            census->lf_bytes == MOST_LF_BYTES)
            return NO;
        if (unit == '\n') {
            census->ended = census->narrow || census->controls;
            census->crlf = before == '\r';
        } else {
            census->units++;
            census->narrow += is_narrow(unit);
            census->controls += is_alien_control(unit & 0xFF) || is_alien_control(unit >> 8);
            census->lf_bytes += has_lf_byte(unit);
            census->scripts += census->units > 1 && unit >> 8 != before >> 8;
        }
        before = unit;
    }
    return YES;
}

/* In Latin script every other byte is zero. Other scripts have few zeros, which count only where
   the bytes make no sense as UTF-8 either: 8-bit text with a few NULs must not lose its lines. */
static enum verdict is_convincing(struct sample sample, struct alignment alignment)
{
    enum { LEAST_WITHOUT_END = 4 };
    struct line_census census = {0};
    sample = from_back(sample, alignment.back);
    enum verdict verdict = take_census(sample, alignment.form, &census);
    if (verdict != YES)
        return verdict;
    if (!census.ended && (census.lf_bytes || census.narrow < LEAST_WITHOUT_END))
        return NO;
    /* An 8-bit line that ends in a field of UTF-16LE ends as UTF-16BE does. */
    struct sample front = byte_line_first(sample);
    bool begins_as_bytes =
        front.size && !front.whole && sample.text[0] >= ' ' && detect_utf8(front);
    if (alignment.form.big_endian && begins_as_bytes && !census.controls && !census.crlf)
        return NO;
    if (2 * census.narrow >= census.units)
        return census.lf_bytes <= census.narrow ? YES : NO;
    /* The zero in front may be a stray one, so a letter that it makes narrow is no sign. */
    if (alignment.back && census.narrow == 1 && alignment.form.big_endian && !census.controls &&
        !census.crlf)
        return NO;
    bool one_script = census.controls == census.units && census.units > 1 && !census.scripts;
    bool odd = census.crlf || (census.narrow ? census.controls : one_script) ||
               !detect_utf8((struct sample){sample.text, 2 * census.units, false});
    return odd && 2 * census.lf_bytes <= census.units ? YES : NO;
}

/* Scores an alignment. Text that is read one byte off loses the ASCII next to its other characters,
   and gains control characters. `size` does not include `alignment.back`. */
static long rank(const uint8_t *text, size_t size, struct alignment alignment)
{
    long points = 0;
    uint32_t before = ' ';
    for (const uint8_t *at = text - alignment.back; at + 2 <= text + size; at += 2) {
        uint32_t unit = wide_unit(alignment.form, at);
        if (unit == ' ' || unit == '\r' || unit == '\n')
            points += 3;
        else if (unit && unit < 0xA0)
            points += unit == '\t' || (unit > ' ' && unit < 0x7F) ? 1 : -2;
        points -= 2L * is_alien_unit(before, unit);
        before = unit;
    }
    return points;
}

/* The bytes to rank: a few lines, up to a hole or to 8-bit text. 0 if it takes a larger sample. */
static size_t size_to_rank(struct sample sample)
{
    const uint8_t *text = sample.text;
    size_t size = sample.size < RANKED ? sample.size : RANKED, end = 0;
    for (size_t i = 1; i + 1 < size; i++) {
        bool beside_zero = !text[i - 1] || !text[i + 1];
        bool is_hole = !text[i - 1] && !text[i] && !text[i + 1];
        if (text[i] == '\n' && beside_zero)
            end = i + 1 + !text[i + 1];
        else if (end &&
                 (is_hole || (text[i] == '\n' && text[i - 1] != ABOVE && text[i + 1] != ABOVE)))
            return end;
    }
    if (size == sample.size && !sample.whole)
        return 0;
    bool ends_in_lf = size == sample.size && end && text[size - 1] == '\n' && !text[size - 2];
    return end && !ends_in_lf ? end : size;
}

/* How many bytes, from the zero in front of `sample` to the end of the line, are narrow units of
   UTF-16BE. 0 if it has others, and SIZE_MAX if it takes a larger sample. */
static size_t narrow_line(struct sample sample)
{
    sample = from_back(sample, 1);
    size_t size = 0;
    for (bool ended = false; size + 2 <= sample.size && !ended; size += 2) {
        if (sample.text[size] || !sample.text[size + 1])
            return sample.text[size] ? 0 : size;
        ended = sample.text[size + 1] == '\n';
    }
    if (size < sample.size && sample.text[size])
        return 0;
    bool has_end = size && sample.text[size - 1] == '\n' && size < sample.size;
    return has_end || sample.whole ? size : SIZE_MAX;
}

/* Chooses the byte order and the first byte with which to read the line as UTF-16, or returns NO if
   none is convincing. If `forced`, it must choose one of the first two, which give the same text
   for Latin. `fit` has a bit for each convincing one. */
static enum verdict choose_alignment(const struct line_question *question, bool forced,
                                     struct line_answer *answer)
{
    const struct alignment alignments[] = {{little, 0}, {big, 1}, {big, 0}, {little, 1}};
    struct sample sample = question->sample;
    unsigned fit = 0;
    for (unsigned i = 0; i < sizeof alignments / sizeof *alignments; i++) {
        if (alignments[i].back > question->zeros || (forced && i >= 2))
            continue;
        enum verdict verdict = forced ? YES : is_convincing(sample, alignments[i]);
        if (verdict == UNSURE)
            return UNSURE;
        fit |= (unsigned)(verdict == YES) << i;
    }
    size_t sure = fit & 2 ? narrow_line(sample) : 0;
    if (sure == SIZE_MAX)
        return UNSURE;
    if (sure && fit & 1) {
        bool doubt = question->zeros % 2 || question->before.form.big_endian;
        *answer = doubt ? (struct line_answer){{big, true}, .back = 1, .sure = sure}
                        : (struct line_answer){.form.form = little};
        return YES;
    }
    size_t size = fit & (fit - 1) ? size_to_rank(sample) : 1;
    long best = LONG_MIN;
    for (unsigned i = 0; size && fit >> i; i++) {
        long points = fit >> i & 1 ? rank(sample.text, size, alignments[i]) : LONG_MIN;
        if (points > best)
            *answer =
                (struct line_answer){.form.form = alignments[i].form, .back = alignments[i].back};
        best = points > best ? points : best;
    }
    return !size ? UNSURE : fit ? YES : NO;
}

static enum verdict leave_bytes(const struct line_question *question, struct line_answer *answer)
{
    struct sample sample = question->sample;
    enum verdict evident = byte_line_is_evident(sample);
    if (evident != NO)
        return evident == YES ? NO : UNSURE;
    size_t reach = sample.size < SOURCE_NUL_REACH ? sample.size : SOURCE_NUL_REACH;
    if (!question->zeros && !memchr(sample.text, 0, reach))
        return sample.whole || reach == SOURCE_NUL_REACH ? NO : UNSURE;
    return line_form_find_bom(question, answer) ? YES : choose_alignment(question, false, answer);
}

/* From UTF-16 to 8-bit text */

struct signs {
    bool narrow;   /* a narrow unit comes first, so this is UTF-16 */
    bool line_end; /* a line end of 8-bit text comes first */
    size_t size;   /* the bytes that were examined */
};

/* With a hole after it, an 8-bit line seems to end in the LF of UTF-16LE. */
static enum verdict is_line_before_hole(struct sample sample, size_t at, bool has_lf_bytes)
{
    if (sample.text[at] != '\n' || (at + 2 < sample.size && sample.text[at + 2]))
        return NO;
    if (at + 2 == sample.size && sample.whole)
        return NO;
    bool as_bytes = has_lf_bytes
                        ? at >= EVIDENT &&
                              !detect_alien_control((struct sample){sample.text, at, true}) &&
                              memchr(sample.text, ' ', at)
                        : byte_line_is_likely(sample);
    if (!as_bytes)
        return NO;
    if (at + 3 >= sample.size)
        return sample.whole ? YES : UNSURE;
    /* One more zero may be the low byte of a letter. */
    bool has_words = detect_utf8(byte_line_first(sample)) && memchr(sample.text, ' ', at);
    return !sample.text[at + 3] || (sample.text[at + 3] != ABOVE && has_words) ? YES : NO;
}

/* False if it takes a larger sample. */
static bool find_signs(struct sample sample, struct wide_form form, bool mid_line,
                       struct signs *signs)
{
    uint32_t before = 0;
    enum { MOST_SHIFTED = 4 }; /* Latin text that is read one byte off has zeros for low bytes */
    size_t at = 0, lf_bytes = 0, shifted = 0;
    for (; at + 2 <= sample.size && lf_bytes < MOST_LF_BYTES && shifted < MOST_SHIFTED; at += 2) {
        uint32_t unit = wide_unit(form, sample.text + at);
        bool two_empty_lines = !mid_line && at == 2 && before == 0x0A0A && is_narrow(unit);
        signs->line_end = two_empty_lines || byte_line_end_shows(form, before, unit);
        if (signs->line_end || !unit)
            break;
        if (is_narrow(unit)) {
            enum verdict hole = is_line_before_hole(sample, at, lf_bytes);
            *signs = (struct signs){hole == NO, hole == YES, at};
            return hole != UNSURE;
        }
        lf_bytes += has_lf_byte(unit);
        shifted = unit & 0xFF ? 0 : shifted + (unit != before);
        before = unit;
    }
    signs->line_end |= lf_bytes && shifted == MOST_SHIFTED;
    signs->size = at + 2 <= sample.size ? at : sample.size;
    return at + 2 <= sample.size || sample.whole;
}

static enum verdict leave_utf16(const struct line_question *question, struct line_answer *answer)
{
    struct sample sample = question->sample;
    bool doubt = question->before.order_in_doubt && question->zeros;
    struct wide_form form = doubt ? little : question->before.form;
    size_t back = doubt ? 0 : question->zeros % 2;
    *answer = (struct line_answer){.form.form = form, .back = back};
    struct sample line = byte_line_first(sample);
    if (line.size == sample.size && !sample.whole)
        return UNSURE;
    /* After a hole, the earlier form is weak evidence. So it is after UTF-16BE, as which any 8-bit
       line of even size reads as Chinese. */
    bool leans = question->zeros > 1 ||
                 (form.big_endian && !question->mid_line && byte_line_has_words(line));
    if (leans ? byte_line_is_likely(sample) : line.size != 2 && byte_line_ends_in_crlf(line))
        return NO;
    if (!question->mid_line && byte_line_is_prose(line))
        return NO;
    struct signs signs = {0};
    if (!find_signs(from_back(sample, back), form, question->mid_line, &signs))
        return UNSURE;
    if (signs.narrow)
        return doubt ? choose_alignment(question, true, answer) : YES;
    struct sample seen = {sample.text, signs.size > back ? signs.size - back : 0, false};
    if (signs.line_end ? line.whole : byte_lines_are_plausible(seen, question->mid_line))
        return signs.line_end && detect_alien_control(line)
                   ? choose_alignment(question, false, answer)
                   : NO;
    return choose_alignment(question, doubt, answer) == UNSURE ? UNSURE : YES;
}

/* UTF-32 is recognised only by its BOM or by name. A hole may shift its alignment. Its BOM may also
   have been the BOM of UTF-16 with a hole after it. */
static enum verdict leave_utf32(const struct line_question *question, struct line_answer *answer)
{
    enum { UNIT = 4, PLANES_IN_USE = 0x40000 };
    struct wide_form form = question->before.form;
    if (question->sample.size < 2 * UNIT && !question->sample.whole)
        return UNSURE;
    size_t best = 0, aligned = question->zeros % UNIT;
    for (size_t i = 0; i < UNIT; i++) {
        size_t back = (aligned + i) % UNIT, points = 0;
        struct sample sample = from_back(question->sample, back <= question->zeros ? back : 0);
        for (size_t at = 0; back <= question->zeros && at < 2 * UNIT && at + UNIT <= sample.size;
             at += UNIT) {
            uint32_t unit = wide_unit(form, sample.text + at);
            points += !unit || unit >= PLANES_IN_USE ? 0 : (i ? 1U : 4U) + 4 * is_narrow(unit);
        }
        if (points > best || !i)
            *answer = (struct line_answer){.form.form = form, .back = back};
        best = points > best ? points : best;
    }
    if (best || question->sample.size < UNIT)
        return YES;
    struct line_question as_utf16 = *question;
    as_utf16.before.form.unit = 2;
    return leave_utf16(&as_utf16, answer);
}

bool line_form_has_utf8_bom(struct sample sample)
{
    return sample.size >= UTF8_BOM_SIZE && !memcmp(sample.text, "\xEF\xBB\xBF", UTF8_BOM_SIZE);
}

bool line_form_find_bom(const struct line_question *question, struct line_answer *answer)
{
    const uint8_t *text = question->sample.text;
    size_t size = question->sample.size;
    if (size < 2 || (text[0] ^ text[1]) != 1 || text[0] < 0xFE)
        return false;
    bool big_endian = text[0] == 0xFE;
    bool is_utf32 = big_endian ? question->zeros >= 2 && (size < 4 || (!text[2] && text[3] <= 2))
                               : size >= 4 && !text[2] && !text[3];
    size_t unit = is_utf32 ? 4 : 2;
    *answer = (struct line_answer){
        {{unit, big_endian}, false}, .back = big_endian ? unit - 2 : 0, .bom = unit};
    return true;
}

bool line_form_decide(const struct line_question *question, struct line_answer *answer)
{
    struct sample sample = question->sample;
    size_t unit = question->before.form.unit;
    *answer = (struct line_answer){.form = question->before};
    if (!sample.size)
        return sample.whole;
    if (sample.text[0] >= 0xEF && sample.size < 4 && !sample.whole)
        return false;
    bool may_have_bom = unit > 1 && (!question->mid_line || question->zeros);
    if (may_have_bom && line_form_find_bom(question, answer))
        return true;
    if (may_have_bom && line_form_has_utf8_bom(sample)) {
        answer->form = (struct line_form){.form = bytes};
        return true;
    }
    enum verdict wide = (unit == 1   ? leave_bytes
                         : unit == 2 ? leave_utf16
                                     : leave_utf32)(question, answer);
    if (wide == NO)
        *answer = (struct line_answer){.form.form = bytes};
    return wide != UNSURE;
}
