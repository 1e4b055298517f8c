#include "cli/patterns/caret.h"

#include <wchar.h>

#include "cli/locale.h"

enum { SHOWN_BEFORE = 100, SHOWN_AFTER = 50 }; /* in characters */

/* Prints the character at `at`, or a stand-in where it is not visible, and returns its width. */
static int put_character(const uint8_t *at, struct character character, enum encoding encoding,
                         FILE *out)
{
    bool is_stray = encoding != ENCODING_BYTES && character.size == 1 && *at > 0x7F;
    if (*at < ' ' || *at == 0x7F || is_stray) {
        (void)fputc(*at == '\t' ? ' ' : '?', out);
        return 1;
    }
    (void)fwrite(at, 1, character.size, out);
    int width = character.size > 1 ? wcwidth((wchar_t)character.code) : 1;
    return width < 0 ? 1 : width;
}

void caret_print(struct pattern pattern, size_t offset, enum encoding encoding, FILE *out)
{
    (void)locale_adopt(true);
    const uint8_t *end = pattern.text + pattern.size;
    const uint8_t *place = offset < pattern.size ? pattern.text + offset : end;
    const uint8_t *at = place;
    for (int count = 0; count < SHOWN_BEFORE && at > pattern.text; count++)
        at -= text_decode_before(encoding, pattern.text, at).size;
    int column = fprintf(out, "  %s", at > pattern.text ? "..." : "");
    for (int after = 0; at < end && after < SHOWN_AFTER;) {
        struct character character = text_decode(encoding, at, end);
        int width = put_character(at, character, encoding, out);
        column += at < place ? width : 0;
        at += character.size;
        after += at > place;
    }
    (void)fprintf(out, "%s\n%*s^\n", at < end ? "..." : "", column, "");
}
