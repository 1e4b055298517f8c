#include "input/archive/archive.h"

#include <stdlib.h>

#ifdef ARCHIVE_SONAME

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>

#include "base/os/strings.h"
#include "input/archive/printable.h"
#include "input/archive/zip_end.h"
#include "input/compress/library.h"

#define FUNCTIONS(X)                                                                               \
    X(archive_read_new)                                                                            \
    X(archive_read_free)                                                                           \
    X(archive_read_support_format_tar)                                                             \
    X(archive_read_support_format_zip_streamable)                                                  \
    X(archive_read_support_format_zip_seekable)                                                    \
    X(archive_read_support_format_7zip)                                                            \
    X(archive_read_support_format_rar)                                                             \
    X(archive_read_support_format_rar5)                                                            \
    X(archive_read_set_format_option)                                                              \
    X(archive_read_set_seek_callback)                                                              \
    X(archive_read_open)                                                                           \
    X(archive_read_next_header)                                                                    \
    X(archive_read_data_block)                                                                     \
    X(archive_filter_bytes)                                                                        \
    X(archive_errno)                                                                               \
    X(archive_error_string)                                                                        \
    X(archive_entry_filetype)                                                                      \
    X(archive_entry_hardlink)                                                                      \
    X(archive_entry_is_encrypted)                                                                  \
    X(archive_entry_mtime)                                                                         \
    X(archive_entry_pathname) X(archive_entry_size) X(archive_entry_size_is_set)

/* libarchive holds a record for each member of a zip that it reads by its directory. */
enum { MOST_LISTED_MEMBERS = 16 << 10 };

enum { TAR_END = 2 * TAR_BLOCK, HISTORY = TAR_END + TAR_BLOCK };

struct archive_state {
    FUNCTIONS(LIBRARY_MEMBER)
    struct archive *archive; /* NULL once it has ended */
    locale_t utf8;           /* in which libarchive can spell every name; may be missing */
    enum format format;
    struct stream *from;
    struct descriptor *descriptor;
    bool seeks;
    uint64_t start, end; /* the positions of the archive in the descriptor, if it seeks */
    /* What libarchive has been given. It may use the last bytes until it asks for more. */
    uint64_t given;
    size_t lent;
    uint8_t history[HISTORY]; /* the last bytes before those that are lent */
    bool ran_out;
    uint64_t entries;
    uint64_t member_end; /* in a tar; too high for a sparse member until that has been read */
    bool damaged;        /* the last header was not valid */
    bool in_leftovers;   /* no valid header has come since the end of a tar */
    bool lost_members;   /* a valid header came after leftovers, so they were damage */
                         /* The current member: a hole, then bytes, then whatever `then` says. */
    uint64_t offset, hole;
    struct sample block;
    int then;
};

LIBRARY_BINDER(bind_functions, archive_state, FUNCTIONS)

/* Copies the HISTORY bytes that come before the last `unused` ones lent. `to` may be the history.
 */
static void look_back(const struct archive_state *state, size_t unused, uint8_t *to)
{
    size_t used = state->lent - unused, size = used < HISTORY ? used : HISTORY;
    memmove(to, state->history + size, HISTORY - size);
    memcpy(to + HISTORY - size, stream_bytes(state->from) + used - size, size);
}

static size_t count_unused(const struct archive_state *state)
{
    uint64_t unused = state->given - (uint64_t)state->archive_filter_bytes(state->archive, 0);
    return unused < state->lent ? (size_t)unused : state->lent;
}

static bool is_zeros(const uint8_t *bytes, size_t size)
{
    return !bytes[0] && !memcmp(bytes, bytes + 1, size - 1);
}

static la_ssize_t give_input(struct archive *archive, void *context, const void **bytes)
{
    struct archive_state *state = context;
    struct stream *from = state->from;
    (void)archive;
    look_back(state, 0, state->history);
    stream_drop(from, state->lent);
    if (!stream_held(from))
        (void)stream_hold_more(from, STREAM_GULP, WAIT_FOREVER);
    *bytes = stream_bytes(from);
    size_t size = state->lent = stream_held(from);
    state->given += size;
    state->ran_out = !size;
    return (la_ssize_t)size;
}

static la_int64_t seek_input(struct archive *archive, void *context, la_int64_t offset, int whence)
{
    struct archive_state *state = context;
    (void)archive;
    uint64_t size = state->end - state->start;
    uint64_t to = (uint64_t)offset + (whence == SEEK_END   ? size
                                      : whence == SEEK_CUR ? state->given
                                                           : 0);
    state->ran_out = to > size;
    if (to > size || !descriptor_seek(state->descriptor, state->start + to))
        return ARCHIVE_FATAL;
    state->lent = 0;
    state->given = to;
    return (la_int64_t)to;
}

/* libarchive has few error codes, so the cause is taken from its message. The message may quote a
   member's name, and so is made printable. */
static enum flow fail(struct archive_reader *reader)
{
    struct archive_state *state = reader->state;
    struct stream *stream = &reader->stream;
    const char *words = state->archive_error_string(state->archive);
    words = words ? words : "";
    if (state->ran_out && state->from->after == FLOW_FAILED)
        return stream_pass_on(stream, state->from, FLOW_FAILED);
    if (state->archive_errno(state->archive) == ENOMEM)
        return stream_no_memory(stream);
    if (strcasestr(words, "encrypt") || strcasestr(words, "passphrase"))
        return format_refuse(stream, state->format, "is encrypted");
    if (state->ran_out && (!state->seeks || state->format != FORMAT_ZIP))
        return format_fail_cut(stream, state->format);
    stream->unsupported = strcasestr(words, "support");
    char cause[sizeof stream->error.message / 2];
    size_t size = printable_copy(cause, sizeof cause - 1, words, strcspn(words, "\n"));
    cause[size] = '\0';
    error_set(&stream->error, "%s data %s%s%s", format_name(state->format),
              stream->unsupported ? "cannot be read" : "is corrupt", size ? ": " : "", cause);
    return FLOW_FAILED;
}

/* A block may come together with a failure, as the last one does with a wrong checksum. */
static void fetch_block(struct archive_state *state)
{
    const void *bytes = NULL;
    size_t size = 0;
    la_int64_t offset = 0;
    state->then = state->archive_read_data_block(state->archive, &bytes, &size, &offset);
    size = state->then == ARCHIVE_FATAL || !bytes ? 0 : size;
    if (state->then == ARCHIVE_EOF)
        state->member_end = state->given - count_unused(state);
    bool has_holes = state->format == FORMAT_TAR && state->then >= ARCHIVE_OK;
    state->hole =
        has_holes && offset > (la_int64_t)state->offset ? (uint64_t)offset - state->offset : 0;
    state->offset += state->hole + size;
    state->block = (struct sample){bytes, size, false};
}

/* libarchive cannot be told to stop waiting, so it is asked only once there is more input. */
static bool would_wait(const struct archive_state *state)
{
    return state->from->after == FLOW_MORE && !descriptor_ready(state->descriptor);
}

static enum flow produce(struct stream *stream, struct room *room, enum patience patience)
{
    struct archive_reader *reader = (struct archive_reader *)stream;
    struct archive_state *state = reader->state;
    for (const uint8_t *start = room->at;;) {
        state->hole -= room_zero(room, state->hole);
        size_t size = room_copy(room, state->block.text, state->block.size);
        if (size)
            state->block.text += size;
        state->block.size -= size;
        if (!room->size)
            return FLOW_MORE;
        if (state->then != ARCHIVE_OK)
            return state->then == ARCHIVE_EOF ? FLOW_END : fail(reader);
        if ((patience == WAIT_NEVER || room->at != start) && would_wait(state))
            return FLOW_QUIET;
        fetch_block(state);
    }
}

static uint64_t skip_hole(struct stream *stream)
{
    struct archive_state *state = ((struct archive_reader *)stream)->state;
    uint64_t hole = state->hole;
    state->hole = 0;
    return hole;
}

/* Only the directory of a zip tells links from files, and 7z has its headers at the end. */
static bool choose_reader(struct archive_state *state)
{
    struct archive *archive = state->archive;
    struct descriptor *descriptor = state->descriptor;
    state->start = descriptor->position - stream_held(state->from);
    state->seeks = (state->format == FORMAT_ZIP || state->format == FORMAT_7Z) &&
                   state->from == &descriptor->stream &&
                   descriptor_find_end(descriptor, &state->end);
    switch (state->format) {
    case FORMAT_TAR:
        return !state->archive_read_support_format_tar(archive) &&
               !state->archive_read_set_format_option(archive, "tar", "read_concatenated_archives",
                                                      "1");
    case FORMAT_ZIP:
        state->seeks =
            state->seeks &&
            zip_count_members(descriptor, state->end - state->start) - 1 < MOST_LISTED_MEMBERS;
        return state->seeks ? !state->archive_read_support_format_zip_seekable(archive)
                            : !state->archive_read_support_format_zip_streamable(archive);
    case FORMAT_7Z:
        return !state->archive_read_support_format_7zip(archive);
    default:
        return !state->archive_read_support_format_rar(archive) &&
               !state->archive_read_support_format_rar5(archive);
    }
}

static bool load(struct archive_reader *reader)
{
    struct archive_state *state = calloc(1, sizeof *state);
    if (!state)
        return error_no_memory(&reader->stream.error);
    if (!library_load(ARCHIVE_SONAME, bind_functions, state, &reader->stream)) {
        free(state);
        return false;
    }
    state->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    reader->state = state;
    return true;
}

static enum flow open_archive(struct archive_reader *reader, enum format format,
                              struct stream *from, struct descriptor *descriptor)
{
    if (!reader->state && !load(reader))
        return FLOW_FAILED;
    struct archive_state *state = reader->state;
    state->format = format;
    state->from = from;
    state->descriptor = descriptor;
    state->given = state->entries = state->member_end = state->lent = 0;
    state->ran_out = state->damaged = state->in_leftovers = state->lost_members = false;
    state->archive = state->archive_read_new();
    if (!state->archive || !choose_reader(state))
        return stream_no_memory(&reader->stream);
    if (format == FORMAT_7Z && !state->seeks)
        return format_refuse(&reader->stream, format,
                             "cannot be read from a pipe or from inside another packing");
    if (state->seeks)
        state->archive_read_set_seek_callback(state->archive, seek_input);
    if (state->archive_read_open(state->archive, state, NULL, give_input, NULL) < ARCHIVE_WARN)
        return fail(reader);
    return FLOW_MORE;
}

/* libarchive does not notice a missing end marker, and does not read what follows the archive, such
   as the checksum of a gzip around it. This checks both. */
static enum flow check_end(struct archive_reader *reader)
{
    struct archive_state *state = reader->state;
    struct stream *from = state->from;
    if (state->seeks)
        return FLOW_END;
    stream_drop(from, state->lent - count_unused(state));
    if (state->format == FORMAT_ZIP)
        return zip_check_end(&reader->stream, from, state->entries);
    do
        stream_drop(from, stream_held(from));
    while (stream_hold_more(from, STREAM_GULP, WAIT_FOREVER) == FLOW_MORE);
    if (from->after == FLOW_END && state->format == FORMAT_TAR && !state->damaged &&
        !state->in_leftovers && !is_zeros(state->history + HISTORY - TAR_BLOCK, TAR_BLOCK))
        return format_fail_cut(&reader->stream, state->format);
    if (from->after == FLOW_END && state->lost_members)
        return format_fail(&reader->stream, state->format, "is corrupt: a header is damaged");
    return stream_pass_on(&reader->stream, from, from->after);
}

/* Whether the header that libarchive has just refused comes after the two zero blocks that end a
   tar. What a tape or an overwritten file has there is no part of the archive. */
static bool starts_leftovers(const struct archive_state *state)
{
    size_t unused = count_unused(state);
    size_t size = state->ran_out ? state->given % TAR_BLOCK : TAR_BLOCK;
    uint8_t bytes[HISTORY];
    look_back(state, unused, bytes);
    const uint8_t *refused = bytes + HISTORY - size;
    return state->format == FORMAT_TAR &&
           state->given - unused >= state->member_end + TAR_END + size &&
           is_zeros(refused - TAR_END, TAR_END) &&
           format_recognize((struct sample){refused, size, true}).format != FORMAT_TAR;
}

static int read_header(struct archive_reader *reader, struct archive_entry **entry)
{
    struct archive_state *state = reader->state;
    locale_t usual = uselocale(state->utf8);
    int status = state->archive_read_next_header(state->archive, entry);
    if (status == ARCHIVE_OK || status == ARCHIVE_WARN) {
        const char *name = state->archive_entry_pathname(*entry);
        bool is_link = state->archive_entry_hardlink(*entry) && !state->archive_entry_size(*entry);
        if (state->archive_entry_filetype(*entry) == AE_IFREG && !is_link)
            reader->name = name ? name : "?";
        state->entries++;
        state->member_end =
            state->given - count_unused(state) + (uint64_t)state->archive_entry_size(*entry);
        state->lost_members |= state->in_leftovers;
        state->damaged = state->in_leftovers = false;
    }
    uselocale(usual);
    return status;
}

static void begin_member(struct archive_reader *reader, struct archive_entry *entry)
{
    struct archive_state *state = reader->state;
    reader->modified = state->archive_entry_mtime(entry);
    if (state->archive_entry_size_is_set(entry))
        reader->size = (uint64_t)state->archive_entry_size(entry);
    state->offset = state->hole = state->block.size = 0;
    state->then = ARCHIVE_OK;
    reader->stream.skip_hole = skip_hole;
    if (state->archive_entry_is_encrypted(entry))
        reader->stream.after = format_refuse(&reader->stream, state->format, "is encrypted");
}

/* A run of damaged headers is one failure, and the members after it are read. */
static bool find_member(struct archive_reader *reader)
{
    struct archive_state *state = reader->state;
    struct stream *stream = &reader->stream;
    while (state && state->archive) {
        struct archive_entry *entry;
        int status = read_header(reader, &entry);
        if (reader->name) {
            begin_member(reader, entry);
            return true;
        }
        if (status == ARCHIVE_OK || status == ARCHIVE_WARN)
            continue;
        if (status != ARCHIVE_EOF && !state->damaged && !state->in_leftovers)
            state->in_leftovers = starts_leftovers(state);
        if (status == ARCHIVE_RETRY && (state->damaged || state->in_leftovers))
            continue;
        bool ended = status == ARCHIVE_EOF || (state->in_leftovers && state->ran_out);
        stream->after = ended ? check_end(reader) : fail(reader);
        if (status == ARCHIVE_RETRY || status == ARCHIVE_FAILED) {
            state->damaged = true;
            return true;
        }
        archive_reader_stop(reader);
        return stream->after == FLOW_FAILED;
    }
    return false;
}

void archive_reader_stop(struct archive_reader *reader)
{
    struct archive_state *state = reader->state;
    if (state && state->archive) {
        state->archive_read_free(state->archive);
        state->archive = NULL;
    }
}

static void unload(struct archive_reader *reader)
{
    if (reader->state && reader->state->utf8)
        freelocale(reader->state->utf8);
    free(reader->state);
}

#else

static enum flow open_archive(struct archive_reader *reader, enum format format,
                              struct stream *from, struct descriptor *descriptor)
{
    (void)from, (void)descriptor;
    return format_refuse(&reader->stream, format, "is not supported by this build");
}

static stream_producer *const produce = NULL;

static bool find_member(struct archive_reader *reader)
{
    (void)reader;
    return false;
}

void archive_reader_stop(struct archive_reader *reader)
{
    (void)reader;
}

static void unload(struct archive_reader *reader)
{
    (void)reader;
}

#endif

static void forget_member(struct archive_reader *reader)
{
    stream_start(&reader->stream, produce, 1);
    reader->name = NULL;
    reader->size = UINT64_MAX;
}

void archive_reader_start(struct archive_reader *reader, enum format format, struct stream *from,
                          struct descriptor *descriptor)
{
    forget_member(reader);
    reader->stream.after = open_archive(reader, format, from, descriptor);
    if (reader->stream.after == FLOW_FAILED)
        archive_reader_stop(reader);
    else if (!archive_reader_next(reader))
        reader->stream.after = FLOW_END;
}

bool archive_reader_next(struct archive_reader *reader)
{
    forget_member(reader);
    return find_member(reader);
}

void archive_reader_release(struct archive_reader *reader)
{
    archive_reader_stop(reader);
    unload(reader);
    stream_release(&reader->stream);
}
