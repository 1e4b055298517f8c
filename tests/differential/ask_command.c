#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ask.h"

enum { FIRST_BLOCK = 8192, LONGEST_COMMAND = 100000 };

/* Some greps hang on many patterns. Ours may be slowed by a sanitizer. */
enum { FOREIGN_SECONDS = 3, OWN_SECONDS = 60, TIMED_OUT = -1 };

/* The size of the character at `text` if a terminal shows it plainly, else 0. */
static size_t visible_size(const uint8_t *text, const uint8_t *end)
{
    struct character next = text_decode(ENCODING_UTF8_STRICT, text, end);
    bool visible = next.code >= ' ' && next.code < CHAR_STRAY &&
                   (next.code < 0x7F || next.code > 0xA0) && next.code >> 8 != 0x20;
    return visible ? next.size : 0;
}

void command_spell_printf(bytes *out, const uint8_t *text, size_t size)
{
    bytes_add_text(out, "printf '");
    for (size_t at = 0; at < size;) {
        size_t visible = visible_size(text + at, text + size);
        if (text[at] == '\n' || text[at] == '\r')
            bytes_add_text(out, text[at] == '\n' ? "\\n" : "\\r");
        else if (text[at] == '\\' || text[at] == '%')
            bytes_format(out, "%c%c", text[at], text[at]);
        else if (!visible || text[at] == '\'' || (at == 0 && text[at] == '-'))
            bytes_format(out, "\\%03o", text[at]);
        else
            bytes_add(out, text + at, visible);
        at += visible ? visible : 1;
    }
    PUSH(out, '\'');
}

static void spell_argument(bytes *out, struct pattern pattern, bool for_people)
{
    const uint8_t *end = pattern.text + pattern.size;
    const uint8_t *at = pattern.text;
    while (at < end && visible_size(at, end))
        at += visible_size(at, end);
    if (at < end && for_people) {
        bytes_add_text(out, "\"$(");
        command_spell_printf(out, pattern.text, pattern.size);
        bytes_add_text(out, ")\"");
        return;
    }
    PUSH(out, '\'');
    for (at = pattern.text; at < end; at++)
        if (*at == '\'')
            bytes_add_text(out, "'\\''");
        else
            PUSH(out, *at);
    PUSH(out, '\'');
}

static void spell_tuning(bytes *out, const struct tuning *tuning)
{
    bytes_format(out, "BSGREP_TUNING=isa=%s", isa_name(tuning->isa));
    for (unsigned path = 1; path & FAST_ALL; path <<= 1)
        if (!tuning_allows(tuning, path))
            bytes_format(out, ",no-%s", fast_path_name(path));
    for (enum choice choice = 0; choice < CHOICE_COUNT; choice++)
        if (tuning->fixed[choice])
            bytes_format(out, ",%s=%d", choice_name(choice), tuning->fixed[choice] - 1);
    if (tuning->eager)
        bytes_add_text(out, ",eager");
    if (tuning->buffer_size)
        bytes_format(out, ",buffer=%zu", tuning->buffer_size);
    PUSH(out, ' ');
}

static void spell_own_options(bytes *out, const struct trial *trial, const struct setup *setup)
{
    bytes_format(out, " -j%u%s%s", setup->threads, trial->raw ? " -U" : "",
                 trial->terminator ? "" : " -z");
    if (setup->engine != ENGINE_AUTO)
        bytes_format(out, " --engine=%s", setup->engine == ENGINE_FOLLOW ? "follow" : "derivative");
    if (setup->cache_size)
        bytes_format(out, " --cache-size=%zu", setup->cache_size);
}

static void spell_replacement(bytes *out, struct asked_groups groups)
{
    bytes_add_text(out, " --replace='<$0>");
    for (size_t i = 0; i < groups.count; i++)
        if (groups.items[i].name)
            bytes_format(out, "<${%s}>", groups.items[i].name);
        else
            bytes_format(out, "<$%u>", groups.items[i].number);
    PUSH(out, '\'');
}

static void spell(bytes *out, const struct exam *exam, const struct setup *setup,
                  enum question question, bool for_people)
{
    static const char *const options[ASK_KINDS] = {
        [ASK_LINES] = "-n",   [ASK_NARROW] = "-n",        [ASK_SPANS] = "-ob",
        [ASK_GROUPS] = "-on", [ASK_WHICH] = "-n --which", [ASK_PIECES] = "-n",
        [ASK_COUNT] = "-c",   [ASK_INVERSE] = "-vn"};
    const struct trial *trial = exam->trial;
    const struct scope *scope = trial->scope;
    const struct dialect *dialect = &trial->dialect;
    bytes_format(out, "LC_ALL=%s ", dialect->encoding == ENCODING_BYTES ? "C" : "C.UTF-8");
    if (!scope->foreign)
        spell_tuning(out, &setup->tuning);
    const char *command = scope->command ? scope->command : "bsgrep";
    bytes_add_text(out, command);
    if (!scope->foreign)
        spell_own_options(out, trial, setup);
    const char syntax[] = {' ', '-', SYNTAX_LETTERS[dialect->syntax], 0};
    if (scope->names_syntax && !(scope->foreign && strstr(command, syntax)))
        bytes_add_text(out, syntax);
    bytes_format(out, " -a%s%s%s %s", dialect->ignore_case ? "i" : "",
                 dialect->whole_words ? "w" : "", dialect->whole_lines ? "x" : "",
                 options[question]);
    if (question == ASK_GROUPS)
        spell_replacement(out, exam_groups(exam, setup));
    for (size_t i = 0; i < trial->tree_count; i++) {
        bytes_add_text(out, " -e ");
        spell_argument(out, exam->patterns[i], for_people);
    }
}

void command_spell(bytes *out, const struct exam *exam, const struct setup *setup,
                   enum question question)
{
    spell(out, exam, setup, question, true);
}

/* A byte-order mark at its start, or a run of CRs at its end, is dealt with above the matcher. */
static bool is_changed_by_reader(const struct exam *exam, const struct row *row)
{
    const uint8_t *text = exam->input.items + row->start;
    size_t size = row->end - row->start;
    return text[0] >= 0xFE || (size >= 3 && !memcmp(text, "\xEF\xBB\xBF", 3)) ||
           (size >= 2 && !memcmp(text + size - 2, "\r\r", 2));
}

bool command_can_take(const struct exam *exam, const struct setup *setup)
{
    const struct trial *trial = exam->trial;
    size_t size = 0;
    for (size_t i = 0; i < trial->tree_count; i++)
        size += exam->patterns[i].size + sizeof " -e ''";
    if (size > LONGEST_COMMAND)
        return false;
    for (size_t i = 0; i < exam->rows.count; i++) {
        const struct row *row = &exam->rows.items[i];
        if ((setup_asks(setup, ASK_GROUPS) && row->verdict->lacks_groups) ||
            (!trial->raw && is_changed_by_reader(exam, row)))
            return false;
    }
    /* So are a hole of NULs, and CR as the line end. */
    return !trial_has_crlf(trial) || (!memchr(exam->input.items, 0, exam->input.count) &&
                                      exam->rows.items[0].end < FIRST_BLOCK);
}

static FILE *scratch_file(const uint8_t *content, size_t size)
{
    FILE *file = tmpfile();
    if (!file || (size && fwrite(content, size, 1, file) != 1) || fseek(file, 0, SEEK_SET))
        die("cannot write a temporary file: %s", strerror(errno));
    return file;
}

static void read_and_close(FILE *file, bytes *out)
{
    uint8_t chunk[BUFSIZ];
    if (fseek(file, 0, SEEK_SET))
        die("cannot read a temporary file: %s", strerror(errno));
    while (!feof(file) && !ferror(file))
        bytes_add(out, chunk, fread(chunk, 1, sizeof chunk, file));
    fclose(file);
}

/* The child and all that it starts hold the other end of the pipe `alive` until they end. */
static int await(pid_t child, int alive, int seconds)
{
    bool ended = poll(&(struct pollfd){.fd = alive}, 1, 1000 * seconds) != 0;
    if (!ended)
        kill(-child, SIGKILL);
    int status;
    if (waitpid(child, &status, 0) < 0)
        die("cannot wait for a command: %s", strerror(errno));
    return !ended ? TIMED_OUT : WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/* Returns the exit status as a shell gives it, or TIMED_OUT. */
static int run(const char *command, int seconds, const bytes *input, bytes *output, bytes *errors)
{
    FILE *files[] = {scratch_file(input->items, input->count), scratch_file(NULL, 0),
                     scratch_file(NULL, 0)};
    int alive[2];
    pid_t child = pipe(alive) ? -1 : fork();
    if (child < 0)
        die("cannot run a command: %s", strerror(errno));
    if (child == 0) {
        setpgid(0, 0);
        for (int descriptor = 0; descriptor < 3; descriptor++)
            dup2(fileno(files[descriptor]), descriptor);
        /* Ctrl-C does not reach this group, so it must not be able to spin for ever. */
        setrlimit(RLIMIT_CPU, &(struct rlimit){2 * (rlim_t)seconds, 2 * (rlim_t)seconds});
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    close(alive[1]);
    int status = await(child, alive[0], seconds);
    close(alive[0]);
    fclose(files[0]);
    read_and_close(files[1], output);
    read_and_close(files[2], errors);
    return status;
}

bool command_accepts(const char *command, const char *option)
{
    bytes line = {0};
    bytes output = {0};
    bytes_add_text(&line, "echo a | ");
    bytes_add_text(&line, command);
    bytes_format(&line, " %s -c -e a", option);
    run(bytes_as_text(&line), OWN_SECONDS, &(bytes){0}, &output, &output);
    bool accepts = !strcmp(bytes_as_text(&output), "1\n");
    free(line.items);
    free(output.items);
    return accepts;
}

bool ask_command(const struct exam *exam, const struct setup *setup, struct mistake *mistake)
{
    enum question question = mistake->question = (enum question)bits_lowest(setup->questions);
    answer right = {0};
    exam_answer(exam, setup, question == ASK_INVERSE ? question : ASK_LINES, &right);
    int right_status = right.count ? 0 : 1;
    exam_answer(exam, setup, question, &right);
    bytes *expected = &mistake->expected;
    bytes *actual = &mistake->actual;
    expected->count = actual->count = 0;
    exam_print(exam, setup, question, &right, expected);
    free(right.items);

    bytes command = {0};
    bytes errors = {0};
    bytes_add_text(&command, setup->piped ? "cat | " : "");
    spell(&command, exam, setup, question, false);
    bytes_add_text(&command, setup->piped ? "" : " /dev/stdin");
    int seconds = exam->trial->scope->foreign ? FOREIGN_SECONDS : OWN_SECONDS;
    int status = run(bytes_as_text(&command), seconds, &exam->input, actual, &errors);
    /* Some greps print no count of 0. */
    if (exam->trial->scope->foreign && question == ASK_COUNT && status == 1 && !actual->count)
        bytes_add_text(actual, "0\n");
    if (status == TIMED_OUT) {
        bytes_format(actual, "(no answer in %d seconds)\n", seconds);
    } else if (status != right_status) {
        bytes_add(actual, errors.items, errors.count);
        bytes_format(actual, "(exit status %d)\n", status);
        bytes_format(expected, "(exit status %d)\n", right_status);
    }
    free(command.items);
    free(errors.items);
    return actual->count == expected->count &&
           (!actual->count || !memcmp(actual->items, expected->items, actual->count));
}
