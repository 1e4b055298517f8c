# Generated from src/cli/options.c by `make reference`.
_bsgrep() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words
    if [[ $word == = ]]; then
        before+='=' word=
    elif [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}=
    fi
    case $before in
    -e= | -e | --regexp= | --regexp) words='' ;;
    -f= | -f | --file= | --file) return ;;
    --and= | --and) words='' ;;
    --not= | --not) words='' ;;
    -m= | -m | --max-count= | --max-count) words='' ;;
    --record-start= | --record-start) words='' ;;
    --where= | --where) words='' ;;
    --field= | --field) words='' ;;
    --delimiter= | --delimiter) words='' ;;
    --since= | --since) words='' ;;
    --until= | --until) words='' ;;
    --count-by= | --count-by) words='' ;;
    --sorted=) words='' ;;
    --time-format= | --time-format) words='' ;;
    --time-field= | --time-field) words='' ;;
    --year= | --year) words='' ;;
    --tail= | --tail) words='' ;;
    --resume= | --resume) return ;;
    --replace= | --replace) words='' ;;
    --tally=) words='' ;;
    --excerpt= | --excerpt) words='' ;;
    --measure= | --measure) words='' ;;
    --min-count= | --min-count) words='' ;;
    --label= | --label) words='' ;;
    --color= | --colour=) words='always never auto' ;;
    -A= | -A | --after-context= | --after-context) words='' ;;
    -B= | -B | --before-context= | --before-context) words='' ;;
    -C= | -C | --context= | --context) words='' ;;
    --group-separator= | --group-separator) words='' ;;
    --include= | --include) words='' ;;
    --exclude= | --exclude) words='' ;;
    --exclude-from= | --exclude-from) return ;;
    --exclude-dir= | --exclude-dir) words='' ;;
    -d= | -d | --directories= | --directories) words='read recurse skip' ;;
    -D= | -D | --devices= | --devices) words='read skip' ;;
    --binary-files= | --binary-files) words='binary text without-match' ;;
    --encoding= | --encoding) words='' ;;
    --max-line-size= | --max-line-size) words='' ;;
    -j= | -j | --threads= | --threads) words='' ;;
    --engine= | --engine) words='auto follow derivative' ;;
    --cache-size= | --cache-size) words='' ;;
    --explain=) words='plan follow nfa dfa derivatives' ;;
    --progress=) words='always never auto' ;;
    *)
        [[ $word == -* ]] || return
        words='
            --extended-regexp
            --fixed-strings
            --basic-regexp
            --perl-regexp
            --augmented-regexp
            --regexp
            --file
            --ignore-case
            --no-ignore-case
            --word-regexp
            --line-regexp
            --and
            --not
            --invert-match
            --max-count
            --record-start
            --where
            --field
            --delimiter
            --since
            --until
            --count-by
            --merge
            --sorted
            --time-format
            --time-field
            --year
            --tail
            --follow
            --resume
            --only-matching
            --replace
            --tally
            --excerpt
            --count
            --total
            --count-each
            --measure
            --min-count
            --files-with-matches
            --files-without-match
            --quiet
            --silent
            --json
            --with-filename
            --no-filename
            --label
            --line-number
            --byte-offset
            --which
            --initial-tab
            --null
            --color
            --colour
            --line-buffered
            --after-context
            --before-context
            --context
            --passthru
            --group-separator
            --no-group-separator
            --recursive
            --dereference-recursive
            --include
            --exclude
            --exclude-from
            --exclude-dir
            --directories
            --devices
            --binary-files
            --text
            --encoding
            --strip-ansi
            --binary
            --null-data
            --max-line-size
            --threads
            --engine
            --cache-size
            --explain
            --stats
            --progress
            --no-messages
            --version
            --help'
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _bsgrep bsgrep
