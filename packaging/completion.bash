# shellcheck shell=bash
# Completes gridrisk's commands and options, as its own help lists them. Anything else is a file's name.
_gridrisk() {
    local program="$1" word="$2" choices=""
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help 2>/dev/null | sed -n 's/^  \([a-z][a-z]*\)   .*/\1/p')"
    elif [[ "$word" == -* ]]; then
        choices="$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-[a-z],\)\?\(--[a-z-]*\).*/\2/p')"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _gridrisk gridrisk
