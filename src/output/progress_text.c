#include "output/progress_text.h"

#include <stdio.h>
#include <string.h>

enum { SHORTEST_BAR = 8, LONGEST_BAR = 30, LONGEST_TIME = 100 * 3600 - 1 };

struct word {
    char text[24];
};

static struct word amount(double bytes)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB", "ZiB"};
    size_t unit = 0;
    for (; bytes >= 1000; unit++)
        bytes /= 1024;
    struct word word;
    (void)snprintf(word.text, sizeof word.text, "%.*f %s", unit ? 1 : 0, bytes, units[unit]);
    return word;
}

static struct word duration(double seconds)
{
    unsigned whole = seconds < LONGEST_TIME ? (unsigned)seconds : LONGEST_TIME;
    struct word word;
    if (whole < 3600)
        (void)snprintf(word.text, sizeof word.text, "%u:%02u", whole / 60, whole % 60);
    else
        (void)snprintf(word.text, sizeof word.text, "%u:%02u:%02u", whole / 3600, whole / 60 % 60,
                       whole % 60);
    return word;
}

/* Puts as long a bar in front of `text` as there is room for. */
static void prepend_bar(double share, size_t columns, char *text)
{
    static const char frame[] = "[] ";
    size_t size = strlen(text), fixed = size + strlen(frame);
    if (columns < fixed + SHORTEST_BAR)
        return;
    size_t length = columns - fixed < LONGEST_BAR ? columns - fixed : LONGEST_BAR;
    memmove(text + length + strlen(frame), text, size + 1);
    text[0] = '[';
    memset(text + 1, '.', length);
    memset(text + 1, '#', (size_t)(share * (double)length));
    text[length + 1] = ']';
    text[length + 2] = ' ';
}

void progress_text(struct progress_figures figures, size_t columns, char text[PROGRESS_TEXT_ROOM])
{
    if (columns >= PROGRESS_TEXT_ROOM)
        columns = PROGRESS_TEXT_ROOM - 1;
    double done = (double)figures.done, total = (double)figures.total;
    double seconds = (double)(figures.milliseconds ? figures.milliseconds : 1) / 1000;
    double rate = done / seconds;
    if (figures.done && figures.done <= figures.total) {
        (void)snprintf(text, PROGRESS_TEXT_ROOM, "%3u%% of %s  %s/s  %s left",
                       (unsigned)(100 * done / total), amount(total).text, amount(rate).text,
                       duration((total - done) / rate).text);
        prepend_bar(done / total, columns, text);
    } else {
        (void)snprintf(text, PROGRESS_TEXT_ROOM, "%s in %s  %s/s", amount(done).text,
                       duration(seconds).text, amount(rate).text);
    }
    text[columns] = '\0';
}
