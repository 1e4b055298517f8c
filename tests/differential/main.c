/* bsgrep-fuzz: the differential fuzzer. docs/testing.md describes it. */
#include <errno.h>
#include <getopt.h>
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "ask.h"
#include "campaign.h"

enum { DEFAULT_FAILURES = 3, DEFAULT_PATIENCE = 2000, MOST_LINES = 100000 };

/* `make check` gives no options. A count lets a case that hangs be seen to. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum { DEFAULT_CASES = 500 };
#else
enum { DEFAULT_CASES = 2000 };
#endif

static const char usage[] =
    "Usage: bsgrep-fuzz [OPTION]...\n"
    "Checks bsgrep against PCRE2 and a brute-force matcher, on random patterns and lines.\n"
    "\n"
    "      --seed=N           draw the cases from seed N (default 1)\n"
    "      --cases=N          stop after N cases (default 2000, unless --seconds is given)\n"
    "      --seconds=N        stop after N seconds\n"
    "      --failures=N       stop after N failures (default 3)\n"
    "      --first=N          start at case N (default 0)\n"
    "      --replay=SEED:N    run only case N of SEED\n"
    "  -j, --jobs=N           run N cases at a time (default: one for each core)\n"
    "      --syntax=LETTERS   some of E, G, F, P and X (default: all, or E with --command)\n"
    "      --shape=NAME       keep to one kind of pattern: groups, control or rules\n"
    "      --lines=N          draw N lines in each case, for more checks a second\n"
    "      --patience=MS      the oracles' CPU time for a case (default 2000)\n"
    "      --enumerate        only all small patterns, in order, against all short strings\n"
    "      --brief            small cases, and so ten times as many patterns\n"
    "      --command=COMMAND  test another grep, such as 'grep -E' or 'rg'\n"
    "      --help             print this text\n"
    "\n"
    "The exit status is 0 if all cases pass, 1 if one fails, and 2 on other trouble.\n";

static const struct option options[] = {
    {"seed", required_argument, NULL, 's'},     {"cases", required_argument, NULL, 'n'},
    {"seconds", required_argument, NULL, 't'},  {"failures", required_argument, NULL, 'f'},
    {"first", required_argument, NULL, 'b'},    {"replay", required_argument, NULL, 'r'},
    {"jobs", required_argument, NULL, 'j'},     {"syntax", required_argument, NULL, 'y'},
    {"shape", required_argument, NULL, 'k'},    {"lines", required_argument, NULL, 'l'},
    {"patience", required_argument, NULL, 'p'}, {"enumerate", no_argument, NULL, 'e'},
    {"command", required_argument, NULL, 'c'},  {"brief", no_argument, NULL, 'q'},
    {"help", no_argument, NULL, 'h'},           {NULL, 0, NULL, 0},
};

/* The number that `text` holds before the character `stop`. */
static uint64_t parse_number(const char *option, const char *text, char stop, uint64_t least,
                             uint64_t most)
{
    char *end;
    errno = 0;
    uint64_t number = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end != stop || errno || number < least || number > most)
        die("invalid argument '%s' for --%s", text, option);
    return number;
}

static enum shape parse_shape(const char *name)
{
    for (enum shape shape = 0; shape < SHAPE_COUNT; shape++)
        if (!strcmp(name, shape_names[shape]))
            return shape;
    die("invalid argument '%s' for --shape: it takes groups, control or rules", name);
}

static void apply(struct campaign *campaign, int option, const char *argument)
{
    struct scope *scope = &campaign->scope;
    switch (option) {
    case 's':
        scope->seed = parse_number("seed", argument, 0, 0, UINT64_MAX);
        break;
    case 'n':
        campaign->cases = parse_number("cases", argument, 0, 1, INT64_MAX);
        break;
    case 't':
        campaign->seconds = parse_number("seconds", argument, 0, 1, INT64_MAX);
        break;
    case 'f':
        campaign->failures = parse_number("failures", argument, 0, 1, INT64_MAX);
        break;
    case 'b':
        campaign->first = parse_number("first", argument, 0, 0, INT64_MAX);
        break;
    case 'r':
        scope->seed = parse_number("replay=SEED:N", argument, ':', 0, UINT64_MAX);
        campaign->first = parse_number("replay=SEED:N", strchr(argument, ':') + 1, 0, 0, INT64_MAX);
        campaign->cases = 1;
        break;
    case 'j':
        campaign->jobs = parse_number("jobs", argument, 0, 1, MOST_JOBS);
        break;
    case 'y':
        if (!*argument || argument[strspn(argument, SYNTAX_LETTERS)])
            die("invalid argument '%s' for --syntax: it takes letters of " SYNTAX_LETTERS,
                argument);
        scope->syntaxes = argument;
        break;
    case 'k':
        scope->shape = parse_shape(argument);
        break;
    case 'l':
        scope->lines = (uint32_t)parse_number("lines", argument, 0, 1, MOST_LINES);
        break;
    case 'p':
        scope->patience = (uint32_t)parse_number("patience", argument, 0, 1, INT32_MAX);
        break;
    case 'e':
        scope->enumerate = true;
        break;
    case 'q':
        scope->brief = true;
        break;
    case 'c':
        scope->command = argument;
        scope->foreign = true;
        break;
    case 'h':
        fputs(usage, stdout);
        exit(EXIT_SUCCESS);
    default:
        die("try 'bsgrep-fuzz --help'");
    }
}

static struct campaign parse_arguments(int count, char **arguments)
{
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    struct campaign campaign = {
        .scope = {.seed = 1, .patience = DEFAULT_PATIENCE, .names_syntax = true},
        .failures = DEFAULT_FAILURES,
        .jobs = cores < 1           ? 1
                : cores < MOST_JOBS ? (uint64_t)cores
                                    : MOST_JOBS};
    for (int option; (option = getopt_long(count, arguments, "j:", options, NULL)) != -1;)
        apply(&campaign, option, optarg);
    if (optind < count)
        die("unexpected argument '%s'; try 'bsgrep-fuzz --help'", arguments[optind]);
    if (!campaign.cases)
        campaign.cases = campaign.seconds ? INT64_MAX : DEFAULT_CASES;
    if (!campaign.seconds)
        campaign.seconds = UINT64_MAX;
    struct scope *scope = &campaign.scope;
    if (!scope->syntaxes)
        scope->syntaxes = scope_default_syntaxes(scope);
    if (scope->shape != SHAPE_ANY && (scope->foreign || scope->enumerate))
        die("--shape goes with neither --command nor --enumerate");
    if (scope->shape != SHAPE_ANY &&
        scope->syntaxes[strspn(scope->syntaxes, scope_default_syntaxes(scope))])
        die("--shape=%s cannot be written in each of -%s", shape_names[scope->shape],
            scope->syntaxes);
    return campaign;
}

/* A grep with one syntax may take no option that names it. */
static void probe_command(struct scope *scope)
{
    scope->names_syntax = command_accepts(scope->command, (char[]){'-', scope->syntaxes[0], 0});
    if (!scope->names_syntax && !command_accepts(scope->command, ""))
        die("'%s' does not work as a grep: it fails to count a line under -c -e", scope->command);
}

/* The bsgrep that was built beside this program, as the shell needs it written. */
static void find_bsgrep(struct scope *scope, const char *self, bytes *path)
{
    const char *slash = strrchr(self, '/');
    for (const char *at = self; slash && at <= slash; at++) {
        if (strchr(" \t!\"#$&'()*;<=>?[\\]`{|}~", *at))
            PUSH(path, '\\');
        PUSH(path, (uint8_t)*at);
    }
    bytes_add_text(path, "bsgrep");
    if (command_accepts(bytes_as_text(path), "-E"))
        scope->command = bytes_as_text(path);
    else
        printf("%s does not run, so threads and buffer sizes go untested\n", bytes_as_text(path));
}

int main(int count, char **arguments)
{
    struct campaign campaign = parse_arguments(count, arguments);
#ifdef M_TRIM_THRESHOLD
    /* Each setup frees what the next one needs, and fresh pages cost more than most searches. */
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
#endif
    bytes path = {0};
    if (campaign.scope.foreign)
        probe_command(&campaign.scope);
    else
        find_bsgrep(&campaign.scope, arguments[0], &path);
    struct characters *characters = characters_new();
    campaign.scope.characters = characters;
    bool passed = campaign_run(&campaign);
    characters_free(characters);
    free(path.items);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
