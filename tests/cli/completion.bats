#!/usr/bin/env bats
# Completion in bash and zsh.

load common

# in_bash WORD...: what bash offers for the last word after `kkt`, sorted.
in_bash() {
    # shellcheck disable=SC2016 # the inner shell expands it
    bash -c 'source <("$KKT" completion bash)
        COMP_WORDS=("$0" "$@") COMP_CWORD=$#
        current=${COMP_WORDS[-1]}
        _kkt kkt "${current#=}" "${COMP_WORDS[-2]}"
        printf "%s\n" "${COMPREPLY[@]}"' kkt "$@" | sort
}

# in_zsh SETUP LINE...: each line as an interactive zsh has it after a tab.
in_zsh() {
    timeout 60 zsh -f -s "$@" <<'ZSH'
zmodload zsh/zpty
zpty shell 'TERM=dumb zsh -fi'
zpty -w shell "autoload compinit; $1; kkt() { print -r -- \"kkt \$*\" >>typed }"
shift
for line; do zpty -w shell "$line"$'\t'; done
zpty -w shell exit
while zpty -r shell _; do :; done
cat typed
ZSH
}

@test "bash offers each command's flags, as its help lists them" {
    for command in $(commands); do
        "$KKT" help "$command" >help.txt
        if grep -q 'options of its own' help.txt; then "$KKT" methods >>help.txt; fi
        diff <(in_bash "$command" --) <(flags_in_help <help.txt)
    done
}

@test "bash completes commands, values and files" {
    touch 'my can.json'
    [ "$(in_bash sw)" = sweep ]
    [ "$(in_bash my)" = 'my can.json' ]
    [ "$(in_bash can.json --dig)" = --digits ]
    [ "$(in_bash can.json --method int)" = interior ]
    [ "$(in_bash can.json --loss h)" = huber ]
    [ "$(in_bash can.json --missing s)" = skip ]
    [ "$(in_bash can.json --format = j)" = json ]
    [ "$(in_bash can.json --format =)" = $'csv\njson\ntext' ]
    [ "$(in_bash can.json --warm-start m)" = 'my can.json' ]
    [ "$(in_bash reproduce muk)" = mukai-polak ]
    [ -z "$(in_bash can.json --tol '')" ]
}

@test "zsh completes commands, flags, values and files, from fpath or sourced" {
    touch can.json
    "$KKT" completion zsh >_kkt
    run -0 in_zsh "fpath[1,0]=('$PWD'); compinit -uD" \
        'kkt sw' 'kkt ca' 'kkt sweep ca' 'kkt sweep can.json --cha' 'kkt can.json --method int' \
        'kkt can.json --format=j' 'kkt reproduce muk'
    diff - typed <<'LINES'
kkt sweep
kkt can.json
kkt sweep can.json
kkt sweep can.json --chain
kkt can.json --method interior
kkt can.json --format=json
kkt reproduce mukai-polak
LINES
    rm typed
    run -0 in_zsh 'compinit -uD; source ./_kkt' 'kkt --cert'
    [ "$output" = 'kkt --certify' ]
}

@test "another shell is refused" {
    refused "kkt completion bash" completion fish
    refused "kkt completion bash" completion
}
