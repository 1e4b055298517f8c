#include "cli/help.h"

#include <stdio.h>
#include <string.h>

#include "cli/locale.h"

enum { HELP_COLUMN = 29 };

static void print_synopsis(FILE *out, const char *program)
{
    (void)fprintf(out, "Usage: %s [OPTION]... PATTERNS [FILE]...\n", program);
}

static void print_option(const struct option_spec *option)
{
    int width = option_has_letter(option) ? printf("  -%c%s", option->key, option->name ? ", " : "")
                                          : printf("      ");
    if (option->name)
        width += printf("--%s", option->name);
    if (option->alias)
        width += printf(", --%s", option->alias);
    if (option->argument)
        width += printf(option->optional ? "[=%s]" : "=%s", option->argument);
    if (width > HELP_COLUMN - 2) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", option->help);
}

void help_print(const char *program)
{
    print_synopsis(stdout, program);
    printf("Print the lines of each FILE that match PATTERNS, which are one on each line.\n"
           "Example: %s -c 'Failed password' auth.log auth.log.1\n",
           program);
    for (enum option_group group = 0; group < GROUP_COUNT; group++) {
        printf("\n%s:\n", option_group_title(group));
        const struct option_spec *option;
        for (size_t i = 0; (option = option_at(i)); i++)
            if (option->group == group)
                print_option(option);
    }
    puts("\nWith no FILE, or when FILE is -, read standard input (with -r, the working\n"
         "directory). The exit status is 0 if a line is selected, 1 if none is, and 2 on\n"
         "trouble. 'man bsgrep' has the full reference.");
    if (!strcmp(program, "grep") || !strcmp(program, "fgrep"))
        printf("Under the name %s, the default syntax is -%c.\n", program,
               *program == 'f' ? 'F' : 'G');
}

void help_version(const char *program)
{
    if (strcmp(program, "bsgrep") != 0)
        printf("%s (bsgrep) " PACKAGE_VERSION "\n", program);
    else
        puts("bsgrep " PACKAGE_VERSION);
}

bool help_usage(const char *program)
{
    print_synopsis(stderr, program);
    (void)fprintf(stderr, "Try '%s --help' for more information.\n", program);
    return false;
}

void help_choices(const struct option_spec *option, const char *const quotes[2])
{
    (void)fputs("Valid arguments are:\n", stderr);
    for (const char *choice = option->choices; *choice; choice += strspn(choice, " ")) {
        int size = (int)strcspn(choice, " ");
        (void)fprintf(stderr, "  - %s%.*s%s\n", quotes[0], size, choice, quotes[1]);
        choice += size;
    }
}

void help_quotes(const char *quotes[2])
{
    bool curly = locale_adopt(false).kind == LOCALE_UTF8;
    quotes[0] = curly ? "\u2018" : "'";
    quotes[1] = curly ? "\u2019" : "'";
}
