/* Finds a column: between runs of blanks as in awk, or between delimiters as in CSV. */
#include "base/os/strings.h"
#include "field/structure.h"

static const struct value missing = {0};

static struct value blank_column_from_end(struct value line, uint64_t index)
{
    for (size_t start = line.size, end;; index--) {
        for (end = start; end && is_blank(line.text[end - 1]);)
            end--;
        for (start = end; start && !is_blank(line.text[start - 1]);)
            start--;
        if (!end || !index)
            return end ? (struct value){line.text + start, end - start} : missing;
    }
}

/* Where the quoted part ends of the column at `at`: just after its closing quote. Within it, two
   quotes stand for one. A quote is special only at the start of a column. */
static size_t quoted_end(struct value line, size_t at)
{
    while (at < line.size && line.text[at] == '"') {
        const uint8_t *quote = memchr(line.text + at + 1, '"', line.size - at - 1);
        at = quote ? (size_t)(quote - line.text) + 1 : line.size;
    }
    return at;
}

static size_t column_end(struct value delimiter, struct value line, size_t at)
{
    at = quoted_end(line, at);
    const uint8_t *next =
        delimiter.size == 1
            ? memchr(line.text + at, *delimiter.text, line.size - at)
            : memmem(line.text + at, line.size - at, delimiter.text, delimiter.size);
    return next ? (size_t)(next - line.text) : line.size;
}

static struct value unquote(struct field_reader *reader, struct value column)
{
    if (!column.size || *column.text != '"')
        return column;
    if (memchr(column.text + 1, '"', column.size - 1) == column.text + column.size - 1)
        return (struct value){column.text + 1, column.size - 2};
    if (!VECTOR_RESERVE(reader->decoded, column.size + BLOCK_PAD)) {
        reader->failed = true;
        return missing;
    }
    uint8_t *to = reader->decoded->items;
    size_t size = 0;
    bool quoted = true;
    for (size_t at = 1; at < column.size; at++) {
        bool is_quote = quoted && column.text[at] == '"';
        if (is_quote && (at + 1 == column.size || column.text[at + 1] != '"'))
            quoted = false;
        else
            to[size++] = column.text[at += is_quote];
    }
    return (struct value){to, size};
}

static struct value delimited_column(struct field_reader *reader, int64_t column, struct value line)
{
    struct value delimiter = reader->delimiter;
    uint64_t index = (uint64_t)column - 1;
    if (column < 0) {
        /* Quotes can be read only from the front, so the columns are counted first. */
        index = (uint64_t)column;
        for (size_t at = 0; at <= line.size; index++)
            at = column_end(delimiter, line, at) + delimiter.size;
    }
    size_t start = delimiter.size == 1 ? reader->kernels->skip_delimiters(line.text, line.size,
                                                                          *delimiter.text, &index)
                                       : 0;
    for (; index && start <= line.size; index--)
        start = column_end(delimiter, line, start) + delimiter.size;
    if (start > line.size)
        return missing;
    return unquote(reader,
                   (struct value){line.text + start, column_end(delimiter, line, start) - start});
}

struct value field_find_column(struct field_reader *reader, int64_t column, struct value line)
{
    if (reader->delimiter.text)
        return line.size ? delimited_column(reader, column, line) : missing;
    if (column < 0)
        return blank_column_from_end(line, ~(uint64_t)column);
    struct span found = reader->kernels->column(line.text, line.size, (uint64_t)column - 1);
    return found.end > found.start
               ? (struct value){line.text + found.start, found.end - found.start}
               : missing;
}
