#include "cliffs/draw.h"

#include <stdio.h>
#include <string.h>

/* An earlier word is more common in the log. Some begin alike, to mislead a search by prefix. */
static const char *const words[] = {
    "GET",       "plan",    "user",    "INFO",    "request",      "session",     "200",
    "from",      "planned", "Mozilla", "timeout", "planCacheKey", "planSummary", "Google",
    "Googlebot", "error",   "denied",  "WARN",    "Exception",    "refused",     "panic"};

static const char *const classes[] = {".",    ".",     ".",     ".",   "[^ ]",    "[^\"]",
                                      "[^,]", "[0-9]", "[a-z]", "\\w", "[0-9a-f]"};

static int draw_field(struct random *random, char *at)
{
    const char *word = words[random_below(random, 1 + random_below(random, COUNT_OF(words)))];
    unsigned number = random_scale(random, 1U << 30);
    switch (random_below(random, 8)) {
    case 0:
        return sprintf(at, "%s=%u ", word, number);
    case 1:
        return sprintf(at, "\"%s\":\"%x\",", word, number);
    case 2:
        return sprintf(at, "10.%u.%u.%u ", number % 7, number % 251, number % 241);
    case 3:
        return sprintf(at, "/api/v%u/items/%u ", number % 3, number);
    case 4:
        return sprintf(at, "%s ", word);
    default:
        for (unsigned i = 0; i < 2 + number % 8; i++)
            at[i] = (char)('a' + random_below(random, 26));
        at[2 + number % 8] = ' ';
        return (int)(3 + number % 8);
    }
}

size_t draw_line(struct random *random, char *line)
{
    size_t wanted = 60 + random_below(random, random_one_in(random, 8) ? 1500 : 250);
    size_t size = (size_t)sprintf(line, "2024-05-17 09:%02u:00 ", random_below(random, 60));
    while (size < wanted)
        size += (size_t)draw_field(random, line + size);
    /* A long line is like compact JSON, with no blanks after its first fields. */
    for (size_t i = 100; size > 400 && i < size; i++)
        line[i] = (char)(line[i] == ' ' ? ',' : line[i]);
    line[size - 1] = '\n';
    return size;
}

static char *draw_count(struct random *random, bool perl, uint32_t most, char *at)
{
    unsigned count = random_scale(random, most);
    switch (random_below(random, 7)) {
    case 0:
        return stpcpy(at, perl && random_one_in(random, 2) ? "*?" : "*");
    case 1:
        return stpcpy(at, "+");
    case 2:
        return at + sprintf(at, "{%u,}", count);
    case 3:
    case 4:
        return at + sprintf(at, "{%u}", count);
    default:
        return at + sprintf(at, "{%u,%u}", random_below(random, 2), count);
    }
}

static char *draw_factor(struct random *random, bool perl, char *at)
{
    static const char *const fields[] = {"([^ ]+ )", "([^,]*,)", "(\\w+ )", "(.* )", "([0-9]+\\.)"};
    static const char *const marks[] = {" ", "=", "\"", ",", "[0-9]", "\\b"};
    const char *word = RANDOM_PICK(random, words);
    switch (random_below(random, perl ? 11 : 10)) {
    case 0:
    case 1:
    case 2:
        return stpcpy(at, word);
    case 3:
        return at + sprintf(at, "(%s|%s)", word, RANDOM_PICK(random, words));
    case 4:
        return stpcpy(at, RANDOM_PICK(random, marks));
    case 5:
        return draw_count(random, perl, 20, stpcpy(at, RANDOM_PICK(random, fields)));
    case 10:
        return at + sprintf(at, random_one_in(random, 2) ? "(?<=%s)" : "(?=%s)", word);
    default:
        return draw_count(random, perl, 500, stpcpy(at, RANDOM_PICK(random, classes)));
    }
}

void draw_pattern(struct random *random, bool perl, bool grouped, char *pattern)
{
    uint32_t count = random_between(random, 1, 4);
    uint32_t group = grouped ? random_below(random, count) : count;
    char *at = stpcpy(pattern, random_one_in(random, 6) ? "^" : "");
    for (uint32_t i = 0; i < count; i++) {
        at = draw_factor(random, perl, stpcpy(at, i == group ? "(" : ""));
        at = stpcpy(at, i == group ? ")" : "");
    }
    stpcpy(at, random_one_in(random, 5) ? "$" : "");
}
