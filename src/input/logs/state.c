#include "input/logs/state.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/os/strings.h"

enum { STATE_VERSION = 1 };

/* The numbers of a bookmark, in their order in a line. Each has 64 bits, and is written with a
   sign, so that one loop reads them all. */
#define FIELD(member) offsetof(struct log_file, member)
static const size_t fields[] = {
    FIELD(status.device),    FIELD(status.inode),    FIELD(status.born),
    FIELD(status.size),      FIELD(status.modified), FIELD(text.size),
    FIELD(text.head),        FIELD(text.tail),       FIELD(packing.size),
    FIELD(packing.head),     FIELD(packing.tail),    FIELD(member),
    FIELD(offset),           FIELD(checkpoint.byte), FIELD(checkpoint.offset),
    FIELD(checkpoint.lines), FIELD(checkpoint.time),
};

static const char *const roles[] = {"live ", "rotated "};
static const char *const rests[] = {[REST_NOTHING] = "done ", "unfinished ", "more "};

/* Reading */

struct parser {
    struct logs *logs;
    const char *directory;
    const char *at, *end; /* the text ends with a newline */
    bool out_of_memory;
};

static bool take_word(struct parser *parser, const char *word)
{
    size_t size = strlen(word);
    bool found = (size_t)(parser->end - parser->at) >= size && !memcmp(parser->at, word, size);
    parser->at += found ? size : 0;
    return found;
}

/* Returns the index of the word that comes next, or -1. */
static int take_one_of(struct parser *parser, const char *const *words, int count)
{
    while (count-- && !take_word(parser, words[count]))
        continue;
    return count;
}

static bool take_number(struct parser *parser, int64_t *number, const char *after)
{
    char *end;
    if (parser->at == parser->end || !strchr("-0123456789", *parser->at))
        return false;
    errno = 0;
    *number = strtoll(parser->at, &end, 10);
    bool valid = end > parser->at && !errno;
    parser->at = end;
    return valid && take_word(parser, after);
}

static int hex_digit(char digit)
{
    static const char digits[] = "0123456789ABCDEF";
    const char *found = memchr(digits, digit, sizeof digits - 1);
    return found ? (int)(found - digits) : -1;
}

/* The path that ends the line, which the caller frees, or NULL. */
static char *take_path(struct parser *parser)
{
    const char *end = memchr(parser->at, '\n', (size_t)(parser->end - parser->at));
    if (!end || end == parser->at)
        return NULL;
    char *stored = malloc((size_t)(end - parser->at) + 1);
    size_t size = 0;
    bool valid = stored;
    for (const char *at = parser->at; valid && at < end; at++) {
        int byte = (unsigned char)*at;
        if (byte == '%') {
            valid = hex_digit(at[1]) >= 0 && hex_digit(at[2]) >= 0;
            byte = valid ? 16 * hex_digit(at[1]) + hex_digit(at[2]) : 0;
            at += valid ? 2 : 0;
        }
        valid = byte;
        stored[size++] = (char)byte;
    }
    char *path = NULL;
    if (valid) {
        stored[size] = '\0';
        path = path_rebase(stored, parser->directory, parser->logs->directory);
    }
    parser->out_of_memory |= !stored || (valid && !path);
    parser->at = end + 1;
    free(stored);
    return path;
}

static bool is_consistent(const struct log_file *file)
{
    const struct checkpoint *point = &file->checkpoint;
    uint64_t sizes = file->status.size | file->text.size | file->packing.size | file->member |
                     file->offset | point->byte;
    return sizes < UINT64_C(1) << 62 && point->offset <= file->offset &&
           (point->lines <= point->offset || point->lines == LINES_UNKNOWN);
}

static bool take_file(struct parser *parser, struct log *log)
{
    int role = take_one_of(parser, roles, 2);
    int rest = take_one_of(parser, rests, 3);
    const struct log_file *before = log ? log_last_file(log) : NULL;
    if (!log || role < 0 || rest < 0 || (before && !before->rotated))
        return false;
    struct log_file file = {.rotated = role, .rest = (enum rest)rest};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        int64_t number;
        if (!take_number(parser, &number, " "))
            return false;
        memcpy((char *)&file + fields[i], &number, sizeof number);
    }
    if (!is_consistent(&file) || !(file.path = take_path(parser)))
        return false;
    parser->out_of_memory |= !log_add_file(log, &file);
    return !parser->out_of_memory;
}

static bool take_logs(struct parser *parser)
{
    for (struct log *log = NULL; parser->at < parser->end;) {
        if (!take_word(parser, "log ")) {
            if (!take_file(parser, log))
                return false;
            continue;
        }
        char *name = take_path(parser);
        if (!name)
            return false;
        if (!(log = logs_add(parser->logs, name))) {
            parser->out_of_memory = true;
            return false;
        }
    }
    return true;
}

/* Checks the last line, and leaves it out of what is parsed. */
static bool take_checksum(struct parser *parser, const char *text)
{
    struct parser last = *parser;
    int64_t checksum;
    last.at = (const char *)memrchr(text, '\n', (size_t)(parser->end - text) - 1) + 1;
    parser->end = last.at;
    return take_word(&last, "end ") && take_number(&last, &checksum, "\n") &&
           (uint64_t)checksum == hash_bytes(text, (size_t)(parser->end - text));
}

bool state_parse(struct logs *logs, const char *directory, const char *text, size_t size,
                 struct error *error)
{
    const char *last = memrchr(text, '\n', size);
    struct parser parser = {logs, directory, text, last ? last + 1 : text, false};
    int64_t version;
    if (!take_word(&parser, STATE_MAGIC) || !take_number(&parser, &version, "\n"))
        return error_set(error, "%s; name a file that does not exist yet",
                         size ? "not a state file of --resume" : "the state file is empty");
    if (version > STATE_VERSION)
        return error_set(error, "a state file of version %" PRId64 " needs a newer bsgrep",
                         version);
    if (version == STATE_VERSION && parser.end == text + size && parser.at < parser.end &&
        take_checksum(&parser, text) && take_logs(&parser))
        return true;
    return parser.out_of_memory
               ? error_no_memory(error)
               : error_set(error, "the state file is damaged; remove it to start again");
}

/* Writing */

static bool put_path(FILE *out, const char *path, const struct logs *logs, const char *directory)
{
    char *stored = path_rebase(path, logs->directory, directory);
    for (const unsigned char *at = (unsigned char *)stored; at && *at; at++)
        if (*at <= ' ' || *at > '~' || *at == '%')
            (void)fprintf(out, "%%%02X", *at);
        else
            (void)putc(*at, out);
    (void)putc('\n', out);
    bool fits = stored;
    free(stored);
    return fits;
}

static bool put_log(FILE *out, const struct log *log, const struct logs *logs,
                    const char *directory)
{
    (void)fputs("log ", out);
    bool fits = put_path(out, log->name, logs, directory);
    for (size_t i = 0; fits && i < log->files.count; i++) {
        const struct log_file *file = log->files.items[i];
        /* Only the last can be live, even if an error has kept a survey from seeing that. */
        (void)fputs(roles[file->rotated || i + 1 < log->files.count], out);
        (void)fputs(rests[file->rest], out);
        for (size_t k = 0; k < sizeof fields / sizeof *fields; k++) {
            int64_t number;
            memcpy(&number, (const char *)file + fields[k], sizeof number);
            (void)fprintf(out, "%" PRId64 " ", number);
        }
        fits = put_path(out, file->path, logs, directory);
    }
    return fits;
}

char *state_format(const struct logs *logs, const char *directory, size_t *size)
{
    char *text = NULL;
    FILE *out = open_memstream(&text, size);
    if (!out)
        return NULL;
    bool fits = fprintf(out, STATE_MAGIC "%d\n", STATE_VERSION) > 0;
    for (size_t i = 0; fits && i < logs->all.count; i++)
        fits =
            !logs->all.items[i]->files.count || put_log(out, logs->all.items[i], logs, directory);
    fits = fits && !fflush(out) &&
           fprintf(out, "end %" PRId64 "\n", (int64_t)hash_bytes(text, *size)) > 0 && !ferror(out);
    if (!fclose(out) && fits)
        return text;
    free(text);
    return NULL;
}
