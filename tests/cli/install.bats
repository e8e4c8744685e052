#!/usr/bin/env bats
# make install, uninstall and deb, of the program under test. scripts/try-install tries the rest.

load common

# in_checkout TARGET VARIABLE=VALUE...: nothing is compiled, not even by a make that make starts.
in_checkout() {
    mkdir -p build
    ln -sf "$KKT" build/kkt
    MAKEFLAGS='' make -s -C "$ROOT" BUILD="$PWD/build" --old-file "$PWD/build/kkt" \
        MAKE="make --old-file '$PWD/build/kkt'" "$@"
}

# links_work FOLDER: each link to a file, in the pages under the folder, leads to one.
links_work() {
    local page link count=0
    while IFS= read -r page; do
        while read -r link; do
            count=$((count + 1))
            [ -e "${page%/*}/${link//%20/ }" ] || { echo "$page: no $link" && return 1; }
        done < <(grep -oP '\]\(\K[^):#]+(?=[)#])' "$page")
    done < <(find "$1" -name '*.md')
    ((count > 10))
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
    diff -r -x '*.so' -x __pycache__ "$PROBLEMS" "$prefix/share/kkt/problems"
    "$prefix/bin/kkt" "$prefix/share/kkt/problems/cooling.json"
    links_work "$prefix"
    KKT=$prefix/bin/kkt PARALLEL_HOME=$PWD "$prefix/share/kkt/scripts/sweep-parallel" cans.csv 2 -- \
        "$PROBLEMS/can.json" --over volume=1,2

    touch "$prefix/share/kkt/problems/mine.json"
    in_checkout uninstall DESTDIR="$PWD/my stage" PREFIX=/opt/numerics
    [ "$(find "$prefix" -type f)" = "$prefix/share/kkt/problems/mine.json" ]
    [ ! -e "$prefix/share/doc/kkt" ]
}

@test "the links of the pages follow folders that are moved" {
    in_checkout install PREFIX="$PWD/p" DOCDIR="$PWD/pages" DATADIR="$PWD/r&d data"
    links_work pages
}

@test "the Debian package has the notices of what it links statically, and links that work" {
    "$ROOT/scripts/packages" check deb || skip "Debian's tools are missing"
    [ -s /usr/share/doc/libgmp-dev/copyright ] || skip "Debian's notices are missing"
    dpkg-deb --extract "$(DPKG_DEB_COMPRESSOR_TYPE=none in_checkout deb)" root
    [ ! -e build/plain ]
    links_work root
    copyright=$(<root/usr/share/doc/kkt/copyright)
    contains "$copyright" "No licence has been set for kkt itself"
    for name in mpfr mpfi gmp suitesparse; do
        contains "$copyright" "$(<"/usr/share/doc/lib$name-dev/copyright")"
    done
    contains "$(dpkg-deb --field build/kkt_*.deb Built-Using)" "gmp (= "
}
