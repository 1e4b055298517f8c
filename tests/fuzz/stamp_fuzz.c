/* libFuzzer target for stamps. The first byte picks the lines that are marked. If the rest begins
   with a percent sign, its first line is a --time-format. */
#include <assert.h>

#include "fuzz/stamp_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    setenv("TZ", "LHST-10:30LHDT-11,M10.1.0,M4.1.0", 0);
    const char *text = (const char *)data + 1;
    const char *end = *text == '%' ? memchr(text, '\n', size - 1) : NULL;
    struct time_format *format = NULL;
    if (end) {
        struct error error;
        char *spelled = strndup(text + 1, (size_t)(end - text - 1));
        format = time_format_new(spelled, &error);
        assert(format || error.message[0]);
        free(spelled);
        text = end + 1;
    }
    size -= (size_t)(text - (const char *)data);
    assert(shortcuts_agree(text, size, format, tuning_default().isa, data[0]));
    free(format);
    return 0;
}
