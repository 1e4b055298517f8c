/* Writes the option table out as part of the man page, or as completions for a shell.

       reference man < bsgrep.1     the page, with the part between the two markers replaced
       reference bash|zsh|fish

   What it writes is kept in the repository, so that a cross build need not run it. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "cli/options.h"

#define NOTICE "Generated from src/cli/options/ by `make reference`."

static const char begin_marker[] = ".\\\" BEGIN OPTIONS";
static const char end_marker[] = ".\\\" END OPTIONS";

typedef void option_writer(const struct option_spec *option);

static void write_each(option_writer *write)
{
    const struct option_spec *option;
    for (size_t i = 0; (option = option_at(i)); i++)
        if (option->group != GROUP_HIDDEN)
            write(option);
}

struct spellings {
    char text[3][40];
    size_t count;
};

static struct spellings spellings_of(const struct option_spec *option)
{
    struct spellings all = {0};
    if (option_has_letter(option))
        snprintf(all.text[all.count++], sizeof *all.text, "-%c", option->key);
    if (option->name)
        snprintf(all.text[all.count++], sizeof *all.text, "--%s", option->name);
    if (option->alias)
        snprintf(all.text[all.count++], sizeof *all.text, "--%s", option->alias);
    return all;
}

static bool is_long(const char *spelling)
{
    return spelling[1] == '-';
}

static bool takes_file(const struct option_spec *option)
{
    return option->argument &&
           (!strcmp(option->argument, "FILE") || !strcmp(option->argument, "STATE") ||
            !strcmp(option->argument, "GLOB"));
}

/* In an argument such as F[:STATS], the values make a list after the colon. */
static bool takes_list(const struct option_spec *option)
{
    return option->argument && strchr(option->argument, ':');
}

static const char *values_of(const struct option_spec *option)
{
    return option->choices ? option->choices : option->samples ? option->samples : "";
}

/* Puts a backslash before each of `special`, and `quote` in place of a single quote. */
static void put_quoted(const char *text, const char *special, const char *quote)
{
    for (; *text; text++)
        if (*text == '\'')
            fputs(quote, stdout);
        else
            printf(strchr(special, *text) ? "\\%c" : "%c", *text);
}

/* The man page */

/* Returns the end of the word at `text`. A dash that starts a word starts an option. */
static const char *put_roff_word(const char *text)
{
    bool is_option = *text == '-';
    for (; *text && *text != ' '; text++)
        if (*text == '\\')
            fputs("\\e", stdout);
        else if (*text == '~')
            fputs("\\(ti", stdout);
        else
            printf(is_option && *text == '-' ? "\\%c" : "%c", *text);
    return text;
}

static void put_roff_paragraph(const char *text)
{
    enum { WIDTH = 70 };
    for (size_t column = 0; *text; text += *text == ' ') {
        size_t size = strcspn(text, " ");
        if (column)
            putchar(column + size > WIDTH ? '\n' : ' ');
        if (column + size > WIDTH)
            column = 0;
        if (!column && ispunct((unsigned char)*text) && *text != '-')
            fputs("\\&", stdout);
        text = put_roff_word(text);
        column = size > 1 && text[-1] == '.' && text[-2] != '.' ? WIDTH + 1 : column + size + 1;
    }
    putchar('\n');
}

static bool begins_group(const struct option_spec *option)
{
    size_t first = 0;
    while (option_at(first)->group != option->group)
        first++;
    return option_at(first) == option;
}

static void write_manual_entry(const struct option_spec *option)
{
    if (begins_group(option))
        printf(".SS %s\n", option_group_title(option->group));
    puts(".TP");
    struct spellings all = spellings_of(option);
    for (size_t i = 0; i < all.count; i++) {
        fputs(i ? ", \\fB" : "\\fB", stdout);
        put_roff_word(all.text[i]);
        fputs("\\fR", stdout);
        if (option->optional)
            printf("[=\\fI%s\\fR]", option->argument);
        else if (option->argument)
            printf("%c\\fI%s\\fR", is_long(all.text[i]) ? '=' : ' ', option->argument);
    }
    putchar('\n');
    put_roff_paragraph(option->manual);
}

static void write_manual(void)
{
    char line[1024];
    for (bool inside = false; fgets(line, sizeof line, stdin);) {
        inside = inside && strncmp(line, end_marker, strlen(end_marker));
        if (!inside)
            fputs(line, stdout);
        if (!strncmp(line, begin_marker, strlen(begin_marker))) {
            puts(".\\\" " NOTICE);
            write_each(write_manual_entry);
            inside = true;
        }
    }
}

/* bash */

static void write_bash_case(const struct option_spec *option)
{
    if (!option->argument)
        return;
    struct spellings all = spellings_of(option);
    for (size_t i = 0; i < all.count; i++) {
        printf("%s%s=", i ? " | " : "    ", all.text[i]);
        if (!option->optional)
            printf(" | %s", all.text[i]);
    }
    if (takes_file(option))
        puts(") return ;;");
    else if (takes_list(option))
        printf(") [[ $typed ]] && words='%s' ;;\n", values_of(option));
    else
        printf(") words='%s' ;;\n", values_of(option));
}

static void write_bash_words(const struct option_spec *option)
{
    struct spellings all = spellings_of(option);
    for (size_t i = 0; i < all.count; i++)
        if (is_long(all.text[i]))
            printf("\n            %s", all.text[i]);
}

static void write_bash(void)
{
    puts("# " NOTICE "\n"
         "_bsgrep() {\n"
         "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words='' "
         "typed=''\n"
         "    # Bash splits words at = and :, but not at a comma.\n"
         "    if [[ $word == : && ${COMP_WORDS[COMP_CWORD - 2]} == = ]]; then\n"
         "        before=${COMP_WORDS[COMP_CWORD - 3]}= word='' typed=:\n"
         "    elif [[ $before == : && ${COMP_WORDS[COMP_CWORD - 3]} == = ]]; then\n"
         "        before=${COMP_WORDS[COMP_CWORD - 4]}= typed=:${word%\"${word##*,}\"} "
         "word=${word##*,}\n"
         "    elif [[ $word == = ]]; then\n"
         "        before+='=' word=\n"
         "    elif [[ $before == = ]]; then\n"
         "        before=${COMP_WORDS[COMP_CWORD - 2]}=\n"
         "    fi\n"
         "    case $before in");
    write_each(write_bash_case);
    fputs("    *)\n"
          "        [[ $word == -* ]] || return\n"
          "        words='",
          stdout);
    write_each(write_bash_words);
    puts("'\n"
         "        ;;\n"
         "    esac\n"
         "    compopt +o default 2>/dev/null\n"
         "    mapfile -t COMPREPLY < <(compgen -P \"${typed#:}\" -W \"$words\" -- \"$word\")\n"
         "}\n"
         "complete -o default -F _bsgrep bsgrep");
}

/* zsh */

static void write_zsh_specs(const struct option_spec *option)
{
    struct spellings all = spellings_of(option);
    for (size_t i = 0; i < all.count; i++) {
        const char *joint = option->optional ? "=-" : is_long(all.text[i]) ? "=" : "+";
        printf("    '*%s%s[", all.text[i], option->argument ? joint : "");
        put_quoted(option->help, "[]\\", "'\\''");
        putchar(']');
        if (option->argument) {
            fputs(option->optional ? "::" : ":", stdout);
            put_quoted(option->argument, ":", "");
            putchar(':');
        }
        if (*values_of(option)) {
            fputs(takes_list(option) ? "{compset -P \"*[\\:,]\" && compadd " : "(", stdout);
            put_quoted(values_of(option), ":", "");
            putchar(takes_list(option) ? '}' : ')');
        }
        puts(takes_file(option) ? "_files' \\" : "' \\");
    }
}

static void write_zsh(void)
{
    puts("#compdef bsgrep\n# " NOTICE "\n_arguments -s -S \\");
    write_each(write_zsh_specs);
    puts("    '*:pattern or file:_files'");
}

/* fish */

static void write_fish_line(const struct option_spec *option)
{
    fputs("complete -c bsgrep", stdout);
    struct spellings all = spellings_of(option);
    for (size_t i = 0; i < all.count; i++)
        printf(is_long(all.text[i]) ? " -l %s" : " -s %s", all.text[i] + 1 + is_long(all.text[i]));
    if (option->argument)
        fputs(option->optional ? " -f" : takes_file(option) ? " -r" : " -x", stdout);
    if (takes_list(option))
        printf(" -a '(commandline -ct | string replace -rf \"^(?:--[a-z]+=)?(.*[:,]).*\" "
               "\"\\$1\")(string split \" \" \"%s\")'",
               values_of(option));
    else if (*values_of(option))
        printf(" -a '%s'", values_of(option));
    fputs(" -d '", stdout);
    put_quoted(option->help, "\\", "\\'");
    puts("'");
}

static void write_fish(void)
{
    puts("# " NOTICE);
    write_each(write_fish_line);
}

int main(int count, char **arguments)
{
    static const struct {
        const char *name;
        void (*write)(void);
    } forms[] = {
        {"man", write_manual}, {"bash", write_bash}, {"zsh", write_zsh}, {"fish", write_fish}};
    for (size_t i = 0; count == 2 && i < sizeof forms / sizeof *forms; i++)
        if (!strcmp(arguments[1], forms[i].name)) {
            forms[i].write();
            return fflush(stdout) || ferror(stdout);
        }
    fputs("usage: reference man|bash|zsh|fish\n", stderr);
    return 2;
}
