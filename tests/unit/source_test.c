#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "input/compress/codec.h"
#include "input/source.h"

TestSuite(source, .timeout = 60);

struct bytes {
    const char *at;
    size_t size;
};

#define BYTES(literal)                                                                             \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }
#define B(literal) ((struct bytes)BYTES(literal))

static const struct source_options usual = {.checks_ansi = true};

struct reading {
    struct source_facts facts;
    bool ok;
    struct error error;
    size_t size;
    char text[(1 << 20) + SOURCE_FIRST_BLOCK];
};

static struct source *open_source(const struct source_options *options, int fd,
                                  struct source_facts *facts)
{
    struct source *source = source_new(options);
    struct stat status;
    cr_assert(source && !fstat(fd, &status));
    source_open(source, fd, &status, facts);
    return source;
}

/* Reads on until the member ends or goes quiet, `step` bytes at a time. The result lasts until the
   next call. */
static struct reading *read_on(struct source *source, size_t step)
{
    static struct reading reading;
    size_t got;
    reading.size = 0;
    do {
        if (reading.size + step >= sizeof reading.text)
            cr_assert_fail("too much text");
        reading.ok =
            source_read(source, (uint8_t *)reading.text + reading.size, step, &got, &reading.error);
        reading.size += got;
    } while (reading.ok && got);
    reading.text[reading.size] = '\0';
    return &reading;
}

/* The same for a whole input. Closes `fd`. */
static const struct reading *read_all(const struct source_options *options, int fd, size_t step)
{
    struct source_facts facts;
    struct source *source = open_source(options, fd, &facts);
    struct reading *reading = read_on(source, step);
    reading->facts = facts;
    source_free(source);
    close(fd);
    return reading;
}

static int as_file(struct bytes bytes)
{
    int fd = memfd_create("input", 0);
    cr_assert_eq(pwrite(fd, bytes.at, bytes.size, 0), (ssize_t)bytes.size);
    return fd;
}

/* A descriptor that gives one byte for each read. */
static int as_trickle(struct bytes bytes)
{
    int ends[2];
    cr_assert(!socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends));
    for (size_t i = 0; i < bytes.size; i++)
        if (write(ends[1], bytes.at + i, 1) != 1)
            cr_assert_fail("the socket is full");
    close(ends[1]);
    return ends[0];
}

static bool gave(const struct reading *reading, struct bytes text)
{
    return reading->size == text.size && !memcmp(reading->text, text.at, text.size);
}

/* However `input` arrives and is read, it gives `text`. */
static struct source_facts expect_text(const struct source_options *options, struct bytes input,
                                       struct bytes text)
{
    const struct reading *reading;
    for (int way = 0; way < 4; way++) {
        reading =
            read_all(options, way & 1 ? as_trickle(input) : as_file(input), way & 2 ? 1 : 4096);
        cr_expect(reading->ok, "way %d: %s", way, reading->error.message);
        cr_expect(gave(reading, text), "way %d: '%s' is not '%s'", way, reading->text, text.at);
    }
    return reading->facts;
}

static struct source_facts expect_verbatim(const struct source_options *options, struct bytes input)
{
    struct source_facts facts = expect_text(options, input, input);
    cr_expect(facts.verbatim && !facts.skipped, "%s", input.at);
    return facts;
}

Test(source, text_that_resembles_a_header_is_text)
{
    const struct bytes texts[] = {BYTES(""),
                                  BYTES("B"),
                                  BYTES("BZh"),
                                  BYTES("BZh9 is a name\n"),
                                  BYTES("BZh91AY&SY\n"),
                                  BYTES("BZh91AY&SY begins bzip2\n"),
                                  BYTES("\x1F\x8B text\n"),
                                  BYTES("(\xB5 text\n"),
                                  BYTES("\xEF\xBB"),
                                  BYTES("P*M\n")};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        expect_verbatim(&usual, texts[i]);
}

Test(source, marks_choose_the_encoding)
{
    struct bytes text = B("a\xC3\xA9\xF0\x9F\x98\x80\n");
    struct source_facts facts = expect_text(&usual,
                                            B("\xEF\xBB\xBF"
                                              "a\xC3\xA9\xF0\x9F\x98\x80\n"),
                                            text);
    cr_expect(facts.verbatim && facts.skipped == 3);
    cr_expect(!expect_text(&usual,
                           B("\xFF\xFE"
                             "a\0\xE9\0\x3D\xD8\0\xDE\n\0"),
                           text)
                   .verbatim);
    expect_text(&usual, B("\xFE\xFF\0a\0\xE9\xD8\x3D\xDE\0\0\n"), text);
    expect_text(&usual, B("\xFF\xFE\0\0a\0\0\0\xE9\0\0\0\0\xF6\x01\0\n\0\0\0"), text);
    expect_text(&usual, B("\0\0\xFE\xFF\0\0\0a\0\0\0\xE9\0\x01\xF6\0\0\0\0\n"), text);
    expect_text(&usual, B("\xFF\xFE"), B(""));
    expect_text(&(struct source_options){.encoding = "KOI8-R"}, B("\xFF\xFE\xE9\0"), B("\xC3\xA9"));
}

Test(source, bad_units_lose_no_line)
{
    struct bytes text = B("\xEF\xBF\xBD\nz\xEF\xBF\xBD");
    expect_text(&usual, B("\xFF\xFE\x3D\xD8\n\0z\0\x3D\xD8"), text);
    expect_text(&usual, B("\xFF\xFE\0\xDE\n\0z\0q"), text);
    expect_text(&usual, B("\xFF\xFE\0\0\0\0\x11\0\n\0\0\0z\0\0\0qq"), text);
    expect_text(&(struct source_options){.encoding = "SHIFT_JIS"}, B("\x83\nz\x83"), text);
    expect_text(&(struct source_options){.encoding = "UTF-16LE"}, B("\0\xDE\n\0z\0q"), text);
}

Test(source, named_encodings)
{
    expect_text(&(struct source_options){.encoding = "KOI8-R"}, B("\xC4\xC1\n"), B("да\n"));
    expect_text(&(struct source_options){.encoding = "IBM037"}, B("\x81\x25"), B("a\n"));
    expect_text(&(struct source_options){.encoding = "ISO-2022-JP"}, B("\x1B$B$\"\x1B(B\n"),
                B("あ\n"));
    /* This one holds each letter back, in case an accent follows. */
    expect_text(&(struct source_options){.encoding = "CP1258"}, B("ab"), B("ab"));
    struct error error;
    cr_expect(source_check_encoding("latin1", &error));
    cr_expect(!source_check_encoding("nonesuch", &error) && strstr(error.message, "'nonesuch'"));
}

Test(source, utf16_needs_no_mark)
{
    expect_text(&usual, B("o\0k\0\r\0\n\0"), B("ok\r\n"));
    expect_text(&usual, B("\0o\0k"), B("ok"));
    expect_text(&usual, B("\x34\x04\x30\x04\n\0\x3D\x04\x35\x04\x42\x04\n\0"), B("да\nнет\n"));
    expect_text(&usual, B("\x95\x19\x8B\xEF\0\n\x6B\x63\x5E\x38\0\n"), B("错误\n正常\n"));
    expect_verbatim(&(struct source_options){.null_data = true}, B("o\0k\0"));
}

Test(source, a_few_nuls_are_not_utf16)
{
    const struct bytes texts[] = {BYTES("a\0"),
                                  BYTES("a\0b\n"),
                                  BYTES("a\0b\0c\n"),
                                  BYTES("a\0b\0\n"),
                                  BYTES("two names\nRen\xE9\n\0Zo\xEBs\n\0"),
                                  BYTES("a first line of some length\nid=u\0s\0e\0r\0\nlast\n"),
                                  BYTES("ok\n\0caf\xE9\0\0\na\0\n"),
                                  BYTES("id\0name\0host\nx\0"),
                                  BYTES("ab\n\0cd\n\0"),
                                  BYTES("Ren\xE9\n\0\0\0\0Zo\xEB\n\0\0\0"),
                                  BYTES("\1\0\2\0\3\0\n\0")};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        expect_verbatim(&usual, texts[i]);
}

Test(source, the_encoding_changes_at_any_line_start)
{
    expect_text(&usual, B("\xFF\xFEo\0k\0\r\0\n\0two\r\n3\0\r\0\n\0Ren\xE9\n"),
                B("ok\r\ntwo\r\n3\r\nRen\xE9\n"));
    expect_text(&usual,
                B("one\n\xFE\xFF\0t\0w\0o\0\nthree\r\n\xFF\xFE"
                  "4\0\n\0"),
                B("one\ntwo\nthree\r\n4\n"));
    expect_text(&usual, B("a\0\n\0Failed password for the user root\0\n"),
                B("a\nFailed password for the user root\0\n"));
    /* These lines have no NUL before their first LF byte. */
    expect_text(&usual, B("one\n\x34\x04\x30\x04\n\0"), B("one\nда\n"));
    expect_text(&usual, B("one\n\n\x4E\x20\x4F \0o\0k\0\n\0"), B("one\n上传 ok\n"));
    /* Nor do these, which are no 8-bit text for that. */
    expect_text(&usual,
                B("\xFF\xFE"
                  "ck8^\n\0\n\x4E\x20\x4F\n\0\x97\n\xC1\n "
                  "\0\x38\n\x3E\n\n\0B0B0B0B0B0B0B0B0B0B0B0B0B0\n\0"),
                B("正常\n上传\nગુ ਸਾ\nあああああああああああああ\n"));
    expect_text(&(struct source_options){.encoding = "KOI8-R"},
                B("\xC4\xC1\no\0k\0\n\0\xC4\xC1\r\n"), B("да\nok\nда\r\n"));
}

Test(source, utf16_may_be_cut_anywhere)
{
    expect_text(&usual, B("\0o\0k\0\n\0a\0 \0\x34\x04 \0b\0\n\0"), B("ok\na д b\n"));
    expect_text(&usual, B("\0o\0k\0\n\0a\0 \x04\x34\0 \0b\0\n"), B("ok\na д b\n"));
    expect_text(&usual, B("o\0k\0\r\0\n"), B("ok\r\n"));
    expect_text(&(struct source_options){.encoding = "UTF-16LE"}, B("\0o\0k\0\n\0"), B("ok\n"));
    /* A writer died within a character or a line, and another went on. */
    expect_text(&usual, B("\xFF\xFEo\0k\0\r\0\nnext\r\nlast\r\n"), B("ok\r\nnext\r\nlast\r\n"));
    expect_text(&usual,
                B("\xFF\xFEo\0k"
                  "a\0\n\0b\0\n\0"),
                B("o慫\nb\n"));
}

Test(source, utf16_may_have_holes_of_any_size)
{
    struct source_facts facts =
        expect_text(&usual, B("\xFF\xFE\0\0\0\0\0\0\0\0o\0k\0\n\0"), B("ok\n"));
    cr_expect(facts.hole && !facts.binary);
    expect_text(&usual,
                B("\xFF\xFE"
                  "a\0\n\0\0\0\0\0\0b\0\n\0c\0\0\0d\0\n\0"),
                B("a\n\0\0b\nc\0d\n"));
    expect_text(&usual, B("\xFF\xFE\0\0\0\0\0\0a\0\0\0\n\0\0\0\0b\0\0\0\n\0\0\0"), B("a\nb\n"));
}

Test(source, a_leading_hole_and_mark_are_skipped_unless_a_pattern_spells_them)
{
    struct bytes input = B("\0\0\0\0\0\xEF\xBB\xBFone\n");
    struct source_facts facts = expect_text(&usual, input, B("one\n"));
    cr_expect(facts.verbatim && facts.hole == 5 && facts.skipped == 8);
    expect_text(&(struct source_options){.keeps_bom = true}, input, B("\xEF\xBB\xBFone\n"));
    expect_verbatim(&(struct source_options){.keeps_nul = true}, input);
    expect_text(&(struct source_options){.keeps_bom = true}, B("\xFF\xFEo\0"), B("\xEF\xBB\xBFo"));
    cr_expect(expect_verbatim(&usual, B("\0\1\2\n")).binary);
    cr_expect(!expect_text(&usual,
                           B("\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
                             "8=FIX\1\n"),
                           B("8=FIX\1\n"))
                   .binary);
}

Test(source, escape_sequences_are_stripped)
{
    const struct source_options strips = {.strip_ansi = true};
    expect_text(&strips, B("\x1B[1;31mred\x1B[m\x0F \x1B(B\x1B=\x1B[?25lok\r\x1B[K\n"),
                B("red ok\r\n"));
    expect_text(&strips, B("\x1B]0;title\a\x1B]8;;http://x\x1B\\link\x1BPq\x1B\\\n"), B("link\n"));
    expect_text(&strips, B("a\x1B]open\nb\x1B[3\nc\x1B\n\x1B[\xC3\xA9"), B("a\nb\nc\né"));
    expect_text(&strips, B("\xFF\xFE\x1B\0[\0m\0a\0"), B("a"));
    cr_expect(expect_verbatim(&usual, B("\x1B[mtext\n")).has_ansi);
    cr_expect(!expect_verbatim(&usual, B("[mtext\x1B")).has_ansi);
}

Test(source, lone_crs_end_lines_only_if_the_first_mebibyte_has_no_lf)
{
    expect_text(&usual, B("a\rb\r\rc\r"), B("a\nb\n\nc\n"));
    expect_verbatim(&usual, B("a\rb"));
    expect_verbatim(&usual, B("10%\r50%\rdone\n"));
    expect_verbatim(&(struct source_options){.null_data = true}, B("a\rb\r"));

    enum { MEBIBYTE = 1 << 20 };
    static const char tail[] = "\na\r\nb\nc\r\r\n";
    static char input[MEBIBYTE + sizeof tail];
    memset(input, '\r', MEBIBYTE);
    memcpy(input + MEBIBYTE, tail, sizeof tail);
    cr_expect(read_all(&usual, as_file((struct bytes){input + 1, sizeof input - 2}), 4096)
                  ->facts.verbatim);
    for (size_t step = 4093; step < 4098; step++) {
        const struct reading *reading =
            read_all(&usual, as_file((struct bytes){input, sizeof input - 1}), step);
        cr_expect_eq(strspn(reading->text, "\n"), MEBIBYTE - 1);
        cr_expect_str_eq(reading->text + MEBIBYTE - 1, "\r\na\r\nb\nc\n\r\n");
    }
}

Test(source, binary_takes_a_nul_and_an_alien_control_in_the_first_block)
{
    for (int code = 1; code < 0x80; code++) {
        char input[] = {'t', 'e', 'x', 't', '\n', 0, (char)code};
        bool alien = code <= 6 || (code >= 0x10 && code <= 0x1F && code != 0x1B);
        cr_expect_eq(
            read_all(&usual, as_file((struct bytes){input, sizeof input}), 99)->facts.binary,
            alien);
    }
    cr_expect(!expect_verbatim(&usual, B("\1\2\n")).binary);
    char input[SOURCE_FIRST_BLOCK + 1] = {'a'};
    struct bytes bytes = {input, sizeof input};
    input[SOURCE_FIRST_BLOCK] = 1;
    cr_expect(!read_all(&usual, as_file(bytes), 99)->facts.binary);
    input[SOURCE_FIRST_BLOCK - 1] = 1;
    cr_expect(read_all(&usual, as_file(bytes), 99)->facts.binary);
}

Test(source, raw_detects_nothing)
{
    const struct source_options raw = {.raw = true};
    expect_verbatim(&raw, B("\xFF\xFE"
                            "a\0"));
    expect_verbatim(&raw, B("a\rb\r"));
    cr_expect(!expect_verbatim(&raw, B("\x1F\x8B\x08\0\1")).binary);
    expect_text(&(struct source_options){.raw = true, .encoding = "latin1"}, B("\xE9\r\r"),
                B("é\r\r"));
}

Test(source, a_read_error_gives_its_cause)
{
    const struct reading *reading = read_all(&usual, open(".", O_RDONLY), 99);
    cr_expect(!reading->ok);
    cr_expect_str_eq(reading->error.message, "Is a directory");
}

static void expect_next(struct source *source, const char *text)
{
    char buffer[64] = {0};
    size_t got;
    struct error error;
    cr_assert(!source_may_wait(source));
    cr_assert(source_read(source, (uint8_t *)buffer, sizeof buffer - 1, &got, &error));
    cr_expect_str_eq(buffer, text);
}

Test(source, half_a_character_on_a_pipe_is_nothing_to_read)
{
    int ends[2];
    cr_assert(!pipe(ends) && write(ends[1],
                                   "\xFF\xFE"
                                   "a\0\n\0",
                                   6) == 6);
    struct source_facts facts;
    struct source *source = open_source(&usual, ends[0], &facts);
    expect_next(source, "a\n");
    cr_assert(write(ends[1], "b", 1) == 1);
    cr_expect(source_may_wait(source));
    cr_assert(write(ends[1], "\0", 1) == 1);
    expect_next(source, "b");
    close(ends[1]);
    expect_next(source, "");
    cr_expect_eq(source_consumed(source), 8);
    source_free(source);
}

static void put(int fd, struct bytes bytes)
{
    cr_assert_eq(write(fd, bytes.at, bytes.size), (ssize_t)bytes.size);
}

/* Opens `fd` as though it were a regular file of `size` bytes, as the kernel's own files do. */
static struct source *open_pretender(int fd, off_t size, struct source_facts *facts)
{
    struct source *source = source_new(&usual);
    source_open(source, fd, &(struct stat){.st_mode = S_IFREG, .st_size = size}, facts);
    return source;
}

Test(source, a_file_of_size_0_may_block)
{
    int ends[2];
    struct source_facts facts;
    cr_assert(!pipe(ends));
    put(ends[1], B("one\n"));
    struct source *source = open_pretender(ends[0], 0, &facts);
    expect_next(source, "one\n");
    cr_expect(source_may_wait(source));
    cr_assert(!fcntl(ends[0], F_SETFL, O_NONBLOCK));
    const struct reading *reading = read_on(source, 99);
    cr_expect(!reading->ok);
    cr_expect_str_eq(reading->error.message, strerror(EAGAIN));
    source_free(source);
}

enum { RECORDS = 12, PAGE = 4096 };

static int as_records(size_t size)
{
    static char record[3 * PAGE];
    int ends[2];
    cr_assert(!socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, ends));
    memset(record, '\n', size);
    for (int i = 0; i < RECORDS; i++)
        put(ends[1], (struct bytes){record, size});
    close(ends[1]);
    return ends[0];
}

Test(source, a_file_of_one_page_may_hold_more)
{
    struct source_facts facts;
    struct source *source = open_pretender(as_records(PAGE), PAGE, &facts);
    cr_expect_eq(read_on(source, 100 * PAGE)->size, RECORDS * PAGE);
    source_free(source);
}

Test(source, no_record_is_cut_to_fit)
{
    const size_t size = 2 * PAGE + 9;
    cr_expect_eq(read_all(&usual, as_records(size), 99)->size, RECORDS * size);
    cr_expect_eq(read_all(&(struct source_options){.raw = true}, as_records(size), 99)->size,
                 RECORDS * size);
}

/* No test could wait for so many bytes to be read. */
Test(source, holes_are_not_read)
{
#ifdef POSIX_ONLY
    cr_skip_test("the fallback reads holes");
#endif
    const off_t hole = (off_t)1 << 44;
    int fd = as_file(B(""));
    cr_assert(pwrite(fd, "one\n", 4, hole) == 4 && pwrite(fd, "two\n", 4, 2 * hole) == 4);
    struct source_facts facts;
    struct source *source = open_source(&usual, fd, &facts);
    cr_expect_eq(facts.hole, (uint64_t)hole);
    uint64_t offset = facts.hole;
    uint8_t byte = 0;
    for (size_t got = 1; got && byte != 't'; offset += got) {
        offset += source_skip_zeros(source);
        cr_assert(source_read(source, &byte, 1, &got, &(struct error){0}));
    }
    cr_expect_eq(offset, (uint64_t)(2 * hole + 1));
    source_free(source);
}

Test(source, it_resumes_at_any_line_of_8_bit_text)
{
    static const char last[] = "two\no\0k\0\n\0";
    static char input[3 + 2 * SOURCE_FIRST_BLOCK + sizeof last] = "\xEF\xBB\xBF";
    memset(input + 3, '\n', 2 * SOURCE_FIRST_BLOCK);
    memcpy(input + 3 + 2 * SOURCE_FIRST_BLOCK, last, sizeof last);
    struct source_facts facts;
    struct source *source =
        open_source(&usual, as_file((struct bytes){input, sizeof input - 1}), &facts);
    cr_expect(facts.verbatim);
    cr_assert(source_resume(source, 2 * SOURCE_FIRST_BLOCK + 4, &(struct error){0}));
    cr_expect_str_eq(read_on(source, 99)->text, "ok\n");
    cr_expect(!facts.verbatim);
    cr_assert(source_resume(source, 2 * SOURCE_FIRST_BLOCK - 1, &(struct error){0}));
    cr_expect_str_eq(read_on(source, 99)->text, "\ntwo\nok\n");
    source_free(source);
}

/* The file grows a byte at a time. Each LF of the text comes with the last byte of its own. */
static void expect_followed(struct bytes input, const char *text, size_t lines_before_end)
{
    int fd = as_file(B(""));
    struct source_facts facts;
    struct source *source = open_source(&(struct source_options){.growing = true}, fd, &facts);
    char got[64] = "";
    for (size_t i = 0; i < input.size; i++) {
        cr_assert_eq(pwrite(fd, input.at + i, 1, (off_t)i), 1);
        strncat(got, read_on(source, 99)->text, sizeof got - 1 - strlen(got));
        cr_expect(source_may_wait(source) && !source_ended(source));
    }
    size_t lines = 0;
    for (const char *at = got; (at = strchr(at, '\n')); at++)
        lines++;
    cr_expect_eq(lines, lines_before_end, "%s", text);
    source_finish(source);
    strncat(got, read_on(source, 99)->text, sizeof got - 1 - strlen(got));
    cr_expect_str_eq(got, text);
    cr_expect(source_ended(source));
    source_free(source);
}

Test(source, a_growing_file_is_only_quiet_at_its_end)
{
    expect_followed(B("one\n\n\xC3\xA9\nlast"), "one\n\né\nlast", 3);
    expect_followed(B("\xFF\xFE\xE9\0\r\0\n\0two\r\n3\0\r\0\n\0"), "é\r\ntwo\r\n3\r\n", 3);
    expect_followed(B("o\0k\0\n\0\x34\x04\x30\x04\n\0"), "ok\nда\n", 2);
    expect_followed(B("one\nm\0o\0r\0e\0\n\0"), "one\nmore\n", 2);
    expect_followed(B("a\rb\r"), "a\nb\n", 0);
}

/* "one\ntwo\n" for each codec. The gzip header has every optional field. */
static const struct packed {
    const char *format;
    const struct codec *codec;
    struct bytes bytes;
} archives[] = {
#ifdef ISAL_SONAME
    {"gzip", &isal_codec,
     BYTES("\x1F\x8B\x08\x1E\x00\x00\x00\x00\x00\x03\x04\x00\x61\x62\x00\x00\x6E\x61"
           "\x6D\x65\x00\x6E\x6F\x74\x65\x00\x7B\x3C\xCB\xCF\x4B\xE5\x2A\x29\xCF\xE7"
           "\x02\x00\xE6\x0B\xBA\x12\x08\x00\x00\x00")},
#endif
#ifdef ZLIB_SONAME
    {"gzip", &zlib_codec,
     BYTES("\x1F\x8B\x08\x1E\x00\x00\x00\x00\x00\x03\x04\x00\x61\x62\x00\x00\x6E\x61"
           "\x6D\x65\x00\x6E\x6F\x74\x65\x00\x7B\x3C\xCB\xCF\x4B\xE5\x2A\x29\xCF\xE7"
           "\x02\x00\xE6\x0B\xBA\x12\x08\x00\x00\x00")},
#endif
#ifdef ZSTD_SONAME
    {"zstd", &zstd_codec,
     BYTES("\x28\xB5\x2F\xFD\x04\x58\x41\x00\x00\x6F\x6E\x65\x0A\x74\x77\x6F\x0A\xE6"
           "\xA6\x0E\x40")},
#endif
#ifdef LZMA_SONAME
    {"xz", &xz_codec,
     BYTES("\xFD\x37\x7A\x58\x5A\x00\x00\x04\xE6\xD6\xB4\x46\x02\x00\x21\x01\x0C\x00"
           "\x00\x00\x8F\x98\x41\x9C\x01\x00\x07\x6F\x6E\x65\x0A\x74\x77\x6F\x0A\x00"
           "\x51\xAB\x9E\xAF\x57\x75\x70\x49\x00\x01\x20\x08\xBB\x19\xD9\xBB\x1F\xB6"
           "\xF3\x7D\x01\x00\x00\x00\x00\x04\x59\x5A")},
#endif
#ifdef BZIP2_SONAME
    {"bzip2", &bzip2_codec,
     BYTES("\x42\x5A\x68\x31\x31\x41\x59\x26\x53\x59\xA7\x14\x2B\x77\x00\x00\x02\xC1"
           "\x80\x00\x10\x02\x01\x84\x80\x20\x00\x21\x80\x0C\x02\x38\xF5\x1B\x8B\xB9"
           "\x22\x9C\x28\x48\x53\x8A\x15\xBB\x80")},
#endif
#ifdef LZ4_SONAME
    {"lz4", &lz4_codec,
     BYTES("\x04\x22\x4D\x18\x64\x40\xA7\x08\x00\x00\x80\x6F\x6E\x65\x0A\x74\x77\x6F"
           "\x0A\x00\x00\x00\x00\x27\x01\xC4\x83")},
#endif
    {0},
};

static struct bytes join(char *room, struct bytes first, struct bytes second)
{
    memmove(room, first.at, first.size);
    memcpy(room + first.size, second.at, second.size);
    return (struct bytes){room, first.size + second.size};
}

Test(source, members_of_any_formats_are_one_input)
{
    char room[256];
    for (const struct packed *first = archives; first->format; first++) {
        cr_expect(!expect_text(&usual, first->bytes, B("one\ntwo\n")).verbatim);
        expect_text(&usual, join(room, first->bytes, B("\0\0\0\0")), B("one\ntwo\n"));
        expect_text(&usual, join(room, B("\x50\x2A\x4D\x18\2\0\0\0no"), first->bytes),
                    B("one\ntwo\n"));
        for (const struct packed *second = archives; second->format; second++)
            expect_text(&usual, join(room, first->bytes, second->bytes), B("one\ntwo\none\ntwo\n"));
    }
}

Test(source, a_cut_anywhere_fails_after_the_members_before_it)
{
    char room[256];
    for (const struct packed *archive = archives; archive->format; archive++)
        for (size_t size = 1; size < archive->bytes.size; size++) {
            struct bytes cut = join(room, archive->bytes, (struct bytes){archive->bytes.at, size});
            const struct reading *reading = read_all(&usual, as_file(cut), 99);
            cr_expect(!reading->ok && strstr(reading->error.message, archive->format) &&
                          strstr(reading->error.message, "truncated"),
                      "%s, %zu: %s", archive->format, size, reading->error.message);
            cr_expect(!memcmp(reading->text, "one\ntwo\n", 8));
        }
}

Test(source, garbage_after_an_archive_is_an_error)
{
    char room[256];
    for (const struct packed *archive = archives; archive->format; archive++) {
        const struct reading *reading =
            read_all(&usual, as_file(join(room, archive->bytes, B("three\n"))), 99);
        cr_expect(gave(reading, B("one\ntwo\n")) && !reading->ok);
        cr_expect(strstr(reading->error.message, "trailing garbage"));
    }
}

Test(source, a_format_without_a_codec_is_named)
{
    const struct reading *reading = read_all(&usual, as_file(B("\x89LZO\0\r\n\x1A\n\x10")), 99);
    cr_expect(!reading->ok);
    cr_expect_str_eq(reading->error.message, "lzop data is not supported by this build");
}

static enum codec_result decode(struct decoder *decoder, struct bytes input, char text[64])
{
    uint8_t copy[256];
    memcpy(copy, input.at, input.size);
    struct codec_buffers buffers = {{copy, input.size}, {memset(text, 0, 64), 63}, false};
    cr_assert(decoder_begin(decoder));
    enum codec_result result = CODEC_OK;
    while (result == CODEC_OK && buffers.in.size)
        result = decoder_step(decoder, &buffers);
    return result;
}

/* This is also the only way to zlib on a machine that has ISA-L. */
Test(source, each_codec_notices_damage_and_then_works_again)
{
    for (const struct packed *archive = archives; archive->format; archive++) {
        struct decoder decoder = {0};
        struct stream stream = {0};
        cr_assert(decoder_load(&decoder, archive->codec, &stream), "%s", stream.error.message);
        char damaged[256], text[64];
        struct bytes bytes = join(damaged, archive->bytes, B(""));
        damaged[bytes.size - 2] ^= 1;
        enum codec_result result = decode(&decoder, bytes, text);
        cr_expect(result == CODEC_CORRUPT || result == CODEC_BAD_CHECKSUM, "%s", archive->format);
        cr_expect_str_eq(text, "one\ntwo\n");
        cr_expect_eq(decode(&decoder, archive->bytes, text), CODEC_FRAME_END);
        cr_expect_str_eq(text, "one\ntwo\n");
        decoder_unload(&decoder);
    }
}

static bool begin_once(void *state)
{
    return !(*(int *)state)++;
}

static enum codec_result fail_step(void *state, struct codec_buffers *buffers)
{
    (void)state, (void)buffers;
    return CODEC_NO_MEMORY;
}

Test(source, a_state_that_failed_is_never_begun_again)
{
    struct codec codec = {.state_size = sizeof(int), .begin = begin_once, .step = fail_step};
    struct decoder decoder = {0};
    cr_assert(decoder_load(&decoder, &codec, &(struct stream){0}));
    cr_expect(decoder_begin(&decoder));
    cr_expect_eq(decoder_step(&decoder, &(struct codec_buffers){0}), CODEC_NO_MEMORY);
    cr_expect(decoder_begin(&decoder), "the state is new after a failed step");
    cr_expect(!decoder_begin(&decoder), "and is kept while nothing fails");
    cr_expect(decoder_begin(&decoder), "and is new after a failed beginning");
    decoder_unload(&decoder);
}

#ifndef LINK_CODECS
Test(source, a_library_that_is_gone_is_named)
{
    struct decoder decoder = {0};
    struct stream stream = {0};
    struct codec codec = {.soname = "libnonesuch.so.1", .state_size = 1};
    cr_expect(!decoder_load(&decoder, &codec, &stream));
    cr_expect(stream.unsupported && strstr(stream.error.message, "libnonesuch.so.1"));
}
#endif
