/* What a locale of single bytes does to the patterns. */
#include <criterion/criterion.h>
#include <ftw.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/patterns/patterns.h"

static char directory[] = "/tmp/bsgrep-locale-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void remove_directory(void)
{
    nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* False where the sources of the locales are not installed. */
static bool adopt_latin_1(void)
{
    char path[sizeof directory + sizeof "/latin"];
    cr_assert(mkdtemp(directory));
    snprintf(path, sizeof path, "%s/latin", directory);
    char *arguments[] = {"localedef", "--quiet", "-f", "ISO-8859-1", "-i", "C", path, NULL};
    pid_t child;
    int status;
    return !posix_spawnp(&child, "localedef", NULL, NULL, arguments, environ) &&
           waitpid(child, &status, 0) == child && status == 0 && !setenv("LOCPATH", directory, 1) &&
           !setenv("LC_ALL", "latin", 1);
}

static void expect_pattern(char *option, enum encoding encoding, const char *text)
{
    char *arguments[] = {"bsgrep", option, "Ren\xE9", NULL};
    struct command command;
    struct patterns patterns = {0};
    cr_assert(command_parse(&command, 3, arguments) && command_settle(&command) &&
              patterns_load(&patterns, &command));
    struct pattern pattern = patterns.list.items[0];
    cr_expect_eq(command.match.dialect.encoding, encoding);
    cr_expect(pattern.size == strlen(text) && !memcmp(pattern.text, text, pattern.size));
    patterns_free(&patterns);
    command_free(&command);
}

Test(locale, patterns_are_converted_where_the_input_is, .fini = remove_directory)
{
    if (!adopt_latin_1())
        cr_skip_test("localedef cannot make a Latin-1 locale");
    expect_pattern("-c", ENCODING_BYTES, "Ren\xE9");
    expect_pattern("--encoding=latin1", ENCODING_UTF8, "René");
}
