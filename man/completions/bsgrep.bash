# Generated from src/cli/options/ by `make reference`.
_bsgrep() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words='' typed=''
    # Bash splits words at = and :, but not at a comma.
    if [[ $word == : && ${COMP_WORDS[COMP_CWORD - 2]} == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 3]}= word='' typed=:
    elif [[ $before == : && ${COMP_WORDS[COMP_CWORD - 3]} == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 4]}= typed=:${word%"${word##*,}"} word=${word##*,}
    elif [[ $word == = ]]; then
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
    --delimiter= | --delimiter) words=', :' ;;
    --since= | --since) words='-5m -15m -1h -1d now today yesterday' ;;
    --until= | --until) words='-5m -15m -1h -1d now today yesterday' ;;
    --count-by= | --count-by) words='1s 10s 1m 5m 15m 1h 1d' ;;
    --sorted=) words='1s 1m 5m 65m' ;;
    --time-format= | --time-format) words='' ;;
    --time-field= | --time-field) words='' ;;
    --year= | --year) words='' ;;
    --tail= | --tail) words='' ;;
    --resume= | --resume) return ;;
    --replace= | --replace) words='' ;;
    --tally=) words='' ;;
    --excerpt= | --excerpt) words='' ;;
    --measure= | --measure) [[ $typed ]] && words='sum min max mean p50 p90 p95 p99 p99.9' ;;
    --min-count= | --min-count) words='' ;;
    --label= | --label) words='' ;;
    --color= | --colour=) words='always never auto' ;;
    -A= | -A | --after-context= | --after-context) words='' ;;
    -B= | -B | --before-context= | --before-context) words='' ;;
    -C= | -C | --context= | --context) words='' ;;
    --group-separator= | --group-separator) words='' ;;
    --include= | --include) return ;;
    --exclude= | --exclude) return ;;
    --exclude-from= | --exclude-from) return ;;
    --exclude-dir= | --exclude-dir) return ;;
    -d= | -d | --directories= | --directories) words='read recurse skip' ;;
    -D= | -D | --devices= | --devices) words='read skip' ;;
    --binary-files= | --binary-files) words='binary text without-match' ;;
    --encoding= | --encoding) words='UTF-16LE UTF-16BE ISO-8859-1 ISO-8859-2 ISO-8859-15 CP1250 CP1251 CP1252 KOI8-R SHIFT_JIS EUC-JP EUC-KR GB18030 BIG5 IBM037' ;;
    --max-line-size= | --max-line-size) words='1M 64M 1G 4G' ;;
    -j= | -j | --threads= | --threads) words='' ;;
    --engine= | --engine) words='auto follow derivative' ;;
    --cache-size= | --cache-size) words='1M 8M 64M 128M' ;;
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
    compopt +o default 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -P "${typed#:}" -W "$words" -- "$word")
}
complete -o default -F _bsgrep bsgrep
