#!/usr/bin/env bats
# The rules of docs/architecture.md about where things are.

setup() {
    cd "$BATS_TEST_DIRNAME/../../core" || return
}

# "A B" for each module A, a source with its header, that includes another module B.
module_edges() {
    grep -r '^#include "' . | sed -E 's|^\./(.*)\.[ch]:#include "(.*)\.h".*|\1 \2|' | awk '$1 != $2'
}

@test "no file name occurs twice in core" {
    [ -z "$(find . -type f -printf '%f\n' | sort | uniq -d)" ]
}

@test "no headers include one another in a circle" {
    grep -r --include='*.h' '^#include "' . | sed -E 's|^\./(.*):#include "(.*)".*|\1 \2|' | tsort
}

@test "the stages of a solve call one another in one direction" {
    module_edges | grep -E '^(engine/(drive|finish|judge)|solve)/' | tsort
}

@test "a folder includes only from those above it in the architecture's table" {
    local order
    order=$(sed -nE 's/^\| .core\/([a-z/]+). \|.*/\1/p' ../docs/architecture.md)
    module_edges | awk -v order="$order" '
        function rank(path,    k) {
            for (k = 1; k <= count; k++)
                if (index(path, folder[k] "/") == 1) return k
            return path ~ /^include/ ? 0 : -1
        }
        BEGIN { count = split(order, folder, "\n") }
        rank($1) < 0 || rank($2) < 0 || rank($2) > rank($1) { print; wrong = 1 }
        END { exit wrong || NR == 0 }'
}
