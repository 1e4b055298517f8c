#include "input/encoding/convert.h"

#include <errno.h>
#include <string.h>

#include "base/text.h"

static bool open_iconv(iconv_t *handle, const char *name, struct error *error)
{
    *handle = iconv_open("UTF-8", name);
    if ((intptr_t)*handle != -1)
        return true;
    if (errno == ENOMEM)
        return error_no_memory(error);
    return error_set(error, "unknown encoding '%s' (iconv -l lists the known ones)", name);
}

bool converter_knows(const char *name, struct error *error)
{
    /* To iconv an empty name means the locale's encoding, but it is more likely a slip. */
    if (!*name)
        return error_set(error, "the name of an encoding cannot be empty");
    iconv_t handle;
    if (!open_iconv(&handle, name, error))
        return false;
    iconv_close(handle);
    return true;
}

/* Moves `in` and `out` on, and returns 0 or why it stopped. A NULL `in` gives up any character
   that iconv still holds, and resets it. */
static int run_iconv(iconv_t handle, struct room *in, struct room *out)
{
    char *from = in ? (char *)in->at : NULL, *to = (char *)out->at;
    size_t status = iconv(handle, in ? &from : NULL, in ? &in->size : NULL, &to, &out->size);
    if (in)
        in->at = (uint8_t *)from;
    out->at = (uint8_t *)to;
    return status == (size_t)-1 ? errno : 0;
}

/* iconv does not write to its input, whatever its prototype says. */
static struct room as_input(const void *text, size_t size)
{
    return (struct room){(uint8_t *)text, size};
}

static bool converts_to(iconv_t handle, const char *text, size_t size, const char *expected,
                        size_t expected_size)
{
    uint8_t converted[4 * 128];
    struct room in = as_input(text, size), out = {converted, sizeof converted};
    (void)run_iconv(handle, &in, &out);
    (void)run_iconv(handle, NULL, &out);
    return !in.size && sizeof converted - out.size == expected_size &&
           !memcmp(converted, expected, expected_size);
}

/* Encodings have too many aliases to be recognised by name, so this converts test strings. */
static void examine(struct converter *converter)
{
    iconv_t handle = converter->iconv;
    size_t unit = converts_to(handle, "\0\0\0", 4, "", 1) ? 4
                  : converts_to(handle, "\0", 2, "", 1)   ? 2
                                                          : 1;
    converter->form =
        (struct wide_form){unit, unit > 1 && !converts_to(handle, "\n\0\0", unit, "\n", 1)};
    converter->newline = -1;
    for (const char *byte = "\x15\x25\n"; unit == 1 && *byte; byte++)
        if (converts_to(handle, byte, 1, "\n", 1))
            converter->newline = (uint8_t)*byte;
    char ascii[128 + 8] = "\x1B$B$\"\x1B(B"; /* would shift in ISO 2022 */
    for (size_t i = 0; i < 128; i++)
        ascii[8 + i] = (char)i;
    converter->keeps_ascii = converts_to(handle, ascii, sizeof ascii, ascii, sizeof ascii);
    converter->single_byte = converter->keeps_ascii;
    for (unsigned code = 0x80; converter->single_byte && code <= UINT8_MAX; code++) {
        uint8_t byte = (uint8_t)code, text[CONVERT_GRAIN];
        converter->single_byte = run_iconv(handle, &(struct room){&byte, 1},
                                           &(struct room){text, sizeof text}) != EINVAL;
    }
    iconv(handle, NULL, NULL, NULL, NULL);
    converter->is_shift_jis = converts_to(handle, "\x82\xA0\\", 3, "\xE3\x81\x82\xC2\xA5", 5);
}

/* glibc keeps the byte order from a BOM even after a reset, so wide forms get a new iconv. */
bool converter_start(struct converter *converter, const char *name, struct error *error)
{
    if (!converter->open || converter->form.unit > 1) {
        iconv_t handle;
        if (!open_iconv(&handle, name, error))
            return false;
        bool known = converter->open;
        converter_release(converter);
        converter->iconv = handle;
        converter->open = true;
        if (!known)
            examine(converter);
    }
    iconv(converter->iconv, NULL, NULL, NULL, NULL);
    converter->after_damage = false;
    converter->fresh = true;
    return true;
}

/* iconv turns \ and ~ of Shift_JIS into a yen sign and an overline, which would spoil the paths in
   a log. This turns them back, and returns the new end. */
static uint8_t *restore_ascii(uint8_t *text, const uint8_t *end)
{
    uint8_t *out = text;
    for (const uint8_t *at = text; at < end;) {
        bool yen = at[0] == 0xC2 && at[1] == 0xA5;
        bool overline = at[0] == 0xE2 && at[1] == 0x80 && at[2] == 0xBE;
        *out++ = yen ? '\\' : overline ? '~' : *at;
        at += yen ? 2 : overline ? 3 : 1;
    }
    return out;
}

/* iconv should stop in front of a bad sequence, but for some glibc stops after it. So a unit is
   dropped only when iconv cannot get past it. `ends` says that no more of the line follows. */
static void convert_part(struct converter *converter, struct room *in, bool ends, struct room *room)
{
    while (in->size && room->size >= CONVERT_GRAIN) {
        size_t before = in->size;
        room->size -= UTF8_LONGEST;
        int problem = run_iconv(converter->iconv, in, room);
        room->size += UTF8_LONGEST;
        bool stuck = in->size == before;
        converter->after_damage &= stuck;
        if (problem != EILSEQ && (problem != EINVAL || !ends))
            return;
        if (!converter->after_damage)
            room_use(room, utf8_encode(REPLACEMENT_CHARACTER, room->at));
        converter->after_damage = !stuck;
        if (stuck)
            room_use(in, in->size < converter->form.unit ? in->size : converter->form.unit);
    }
}

static bool is_ascii(const uint8_t *text, size_t size)
{
    uint64_t bits = 0, word;
    for (; size >= sizeof word; text += sizeof word, size -= sizeof word) {
        memcpy(&word, text, sizeof word);
        bits |= word;
    }
    while (size--)
        bits |= text[size];
    return !(bits & 0x8080808080808080U);
}

void converter_finish(struct converter *converter, struct room *room)
{
    (void)run_iconv(converter->iconv, NULL, room);
    converter->after_damage = false;
    converter->fresh = true;
}

size_t converter_run(struct converter *converter, struct sample sample, struct room *room)
{
    enum { BATCH = 2 << 10 }; /* a call of iconv costs as much as a short line */
    const uint8_t *at = sample.text, *end = at + sample.size;
    while (at < end && room->size >= CONVERT_GRAIN) {
        const uint8_t *line_end =
            converter->newline < 0 ? NULL : memchr(at, converter->newline, (size_t)(end - at));
        struct room in = as_input(at, (size_t)((line_end ? line_end : end) - at));
        if (line_end && converter->fresh && converter->keeps_ascii && in.size < room->size &&
            is_ascii(at, in.size)) {
            at += room_copy(room, at, in.size + 1);
            continue;
        }
        if (converter->single_byte && line_end && end - line_end > BATCH) {
            for (line_end += BATCH; *line_end != '\n';)
                line_end--;
            in.size = (size_t)(line_end - at);
        }
        uint8_t *start = room->at;
        converter->fresh = false;
        convert_part(converter, &in, line_end || sample.whole, room);
        if (converter->is_shift_jis) {
            size_t saved = (size_t)(room->at - restore_ascii(start, room->at));
            *room = (struct room){room->at - saved, room->size + saved};
        }
        at = in.at;
        if (!line_end || in.size || room->size < CONVERT_GRAIN)
            break;
        converter_finish(converter, room);
        at += room_copy(room, (const uint8_t *)"\n", 1);
    }
    return (size_t)(at - sample.text);
}

void converter_release(struct converter *converter)
{
    if (converter->open)
        iconv_close(converter->iconv);
}
