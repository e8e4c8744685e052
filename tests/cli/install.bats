#!/usr/bin/env bats
# make install and uninstall, of the program under test. scripts/try-install tries the packages.

load common

# in_checkout TARGET VARIABLE=VALUE...: nothing is compiled.
in_checkout() {
    mkdir -p build
    ln -sf "$KKT" build/kkt
    MAKEFLAGS='' make -s -C "$ROOT" BUILD="$PWD/build" --old-file "$PWD/build/kkt" "$@"
}

@test "install honours DESTDIR and PREFIX, and uninstall removes just what it put there" {
    prefix="$PWD/my stage/opt/numerics"
    (umask 077 && in_checkout install DESTDIR="$PWD/my stage" PREFIX=/opt/numerics)
    for file in include/kkt_hook.h share/{man/man1/kkt.1,man/man5/kkt-problem.5} \
        share/{bash-completion/completions/kkt,zsh/site-functions/_kkt} \
        share/doc/kkt/{README.md,docs/methods.md} share/kkt/kkt-problem.schema.json; do
        [ -s "$prefix/$file" ]
    done
    [ -z "$(find "$prefix" ! -perm -o=r)" ]
    diff -r -x tables -x '*.so' -x __pycache__ "$PROBLEMS" "$prefix/share/kkt/problems"
    "$prefix/bin/kkt" "$prefix/share/kkt/problems/cooling.json"

    touch "$prefix/share/kkt/problems/mine.json"
    in_checkout uninstall DESTDIR="$PWD/my stage" PREFIX=/opt/numerics
    [ "$(find "$prefix" -type f)" = "$prefix/share/kkt/problems/mine.json" ]
    [ ! -e "$prefix/share/doc/kkt" ]
}
