/* libFuzzer target for the state file of --resume. A text that is accepted must be written in a
   form that is accepted too, and is then written the same. Each input is also tried with the right
   checksum added, which the fuzzer would never find. */
#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>

#include "input/logs/state.h"

/* Returns what is written for `text`, or NULL if that is refused. */
static char *rewrite(const char *text, size_t *size)
{
    struct logs logs = {.directory = strdup("/var/log/")};
    struct error error = {0};
    bool accepted = state_parse(&logs, "/var/", text, *size, &error);
    assert(accepted || *error.message);
    char *written = accepted ? state_format(&logs, "/var/", size) : NULL;
    logs_free(&logs);
    return written;
}

static void check(const char *text, size_t size)
{
    char *first = rewrite(text, &size);
    char *second = first ? rewrite(first, &size) : NULL;
    assert(!first || (second && !strcmp(first, second)));
    free(first);
    free(second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { LAST_LINE = 32 };
    char *text = malloc(size + LAST_LINE);
    memcpy(text, data, size);
    int added =
        snprintf(text + size, LAST_LINE, "end %" PRId64 "\n", (int64_t)hash_bytes(data, size));
    check((const char *)data, size);
    check(text, size + (size_t)added);
    free(text);
    return 0;
}
