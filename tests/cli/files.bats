#!/usr/bin/env bats
# Problem files as people save them, in any locale.

load common

# The nearest point to (3, -0.5) with é at most 2 is (2, -0.5).
PASTED='{
  "variables": ["é", "y"],
  "minimize": "(é – 3)² + (2 × y + 1)²",
  "constraints": ["é <= 2"]
}'

is_the_answer() {
    json '.x | all_near([2, -0.5]; 1e-7)'
}

use_decimal_comma() {
    localedef -i de_DE -f UTF-8 ./de_DE.UTF-8 || skip "no locale can be generated"
    COMMA=(env "LOCPATH=$PWD" LC_ALL=de_DE.UTF-8)
    [[ $("${COMMA[@]}" printf %.1f 1) == 1,0 ]]
}

@test "every encoding and line end gives the same result, and the same line in a message" {
    for encoding in UTF-8 UTF-16 UTF-16LE UTF-16BE UTF-32 WINDOWS-1252; do
        for end in $'\n' $'\r\n' $'\r'; do
            text=${PASTED//$'\n'/$end}
            iconv -f UTF-8 -t $encoding <<<"$text" >good.json
            kkt 0 good.json --format json
            is_the_answer
            iconv -f UTF-8 -t $encoding <<<"${text/<= 2/<= ü}" >bad.json
            refused 'bad.json:4: in item 1 of "constraints": unknown name "ü"' bad.json
        done
    done
}

@test "what is not whole text is named" {
    iconv -f UTF-8 -t UTF-16 <<<"$PASTED" | head -c 21 >cut.json
    refused "cut.json:2: this UTF-16 text is damaged or cut short" cut.json
    printf 'PK\3\4\0rest' >book.xlsx
    refused "save it as plain text or CSV" book.xlsx
}

@test "comments, last commas and curly quotes" {
    solved '// the "nearest" point
        {“variables”: [„α“, "Δp",], # two
         "name": "a // b /* “c” */", /* a ] comment
         of two lines */ "minimize": “(α − 3)² + (Δp + 5×10⁻¹)²”,
         "start": [+1/**/, .5], "lower": -Infinity, "upper": [2D0, ∞,],
         "constraints": ["−1 ≤ Δp ≤ 1", "α ≥ 1e−3",],
        }'
    is_the_answer
    json '.name == "a // b /* “c” */"'
    refused '<stdin>:4: unknown key "Minimize"; did you mean "minimize"?' - \
        <<<$'/*\n*/ {"variables": 1, // one\n\n"Minimize": "x1"}'
    refused "<stdin>:2: this comment is never closed" - <<<$'{"variables": 1\n/* }'
}

@test "numbers as typed, after flags" {
    kkt 1 - --start '−.5, +1D-3' --max-iterations 0 --format json <<<"$PASTED"
    json '.x == [-0.5, 0.001]'
    kkt 0 sweep - --over 'start=−1:5D-1:+0' --format json <<<"$PASTED"
    ((${#lines[@]} == 3))
}

@test "a comma in a number is never taken for two numbers" {
    refused "no commas" - <<<'{"variables": 2, "start": [1,000]}'
    refused "decimal point" - <<<'{"variables": 1, "start": 1,5}'
    refused "decimal point" - <<<'{"variables": 1, "minimize": "0,5*x1"}'
}

@test "a bare infinity stands only where a quoted one may" {
    refused "must be finite" - <<<'{"variables": 1, "start": Infinity}'
    refused "only stand alone" - <<<'{"variables": 1, "minimize": {"linear": [-Infinity]}}'
}

@test "a locale with a decimal comma changes no result, plot or hook" {
    use_decimal_comma
    for digits in 15 30; do
        flags=("$PROBLEMS/can.json" --digits "$digits" --start 2.5 --format json)
        here=$(LC_ALL=C "$KKT" "${flags[@]}" --plot here.svg | grep -o '"x": [^]]*')
        there=$("${COMMA[@]}" "$KKT" "${flags[@]}" --plot there.svg | grep -o '"x": [^]]*')
        [[ $here == *3.74* && $here == "$there" ]]
        cmp here.svg there.svg
    done
    run -0 "${COMMA[@]}" "$KKT" "$PROBLEMS/hooks/rosen-suzuki.json" --allow-hooks --format json
    json '.objective | near(-44; 1e-6)'
}
