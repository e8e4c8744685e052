#!/usr/bin/env bats
# Likelihoods, known errors, robust losses and missing values, against closed forms.
# shellcheck disable=SC2016 # $names in single quotes are jq's

load common

sample='"data": {"y": [1, 2, 4, 7, 11]}'
normal='{"variables": ["m", "s"], "start": 1, "lower": [null, 0], '$sample',
    "log_likelihood": "-log(s) - ((y - m)/s)^2/2"}'
# Symmetric about 0 but for the last.
wild='{"variables": ["m"], "data": {"y": [-0.5, -0.25, 0, 0.25, 0.5, 100]}, "residuals": ["m - y"]}'

@test "a normal sample has the textbook's observed information, at any precision" {
    local flags
    for flags in --certify "--digits 30" "--method interior"; do
        # shellcheck disable=SC2086 # several words
        solved "$normal" $flags
        json '.x | all_near([5, (13.2 | sqrt)]; 1e-9)'
        json '.covariance | flatten | all_near([13.2 / 5, 0, 0, 13.2 / 10]; 1e-8)'
    done
    solved "$normal" --digits 40
    digits_agree 38 "$(list_of standard_errors | head -n 1)" \
        "$(python3 -c 'from decimal import *; getcontext().prec = 50; print(Decimal("2.64").sqrt())')"
}

@test "a branch that a row does not take may be undefined there" {
    solved '{"variables": ["m"], "start": 1, "data": {"y": [0, 2, 4]},
        "log_likelihood": "if(y > 0, y*log(m/y), 0) - m"}'
    json '(.x[0] | near(2; 1e-12)) and (.standard_errors[0] | near(2 / 3 | sqrt; 1e-12))'
}

@test "the information is projected on an equality, whatever form that has" {
    local tie
    for tie in "p + q + r = 1" "(p + q + r)^3 = 1"; do
        solved '{"variables": ["p", "q", "r"], "start": 0.3, "lower": 0,
            "log_likelihood": "20*log(p) + 30*log(q) + 50*log(r)", "constraints": ["'"$tie"'"]}'
        json '.covariance[0] | all_near([0.0016, -0.0006, -0.001]; 1e-12)'
    done
    solved '{"variables": ["m", "e"], "start": 1, '"$sample"', "residuals": ["m - y"],
        "constraints": ["e = m^2", "m <= 50"]}'
    json '.standard_errors | all_near([(3.3 | sqrt), (330 | sqrt)]; 1e-9)'
}

@test "a variable on a bound or a kink, or on a ridge, has no standard error" {
    solved "${normal/null/6}"
    json '.standard_errors[0] == null and .covariance[1][0] == null'
    json '.standard_errors[1] | near(1.42 | sqrt; 1e-9)'
    solved '{"variables": ["m", "b"], "start": 1, "lower": [null, 1e-9], '"$sample"',
        "log_likelihood": "-log(b) - abs(y - m)/b"}'
    json '.covariance | .[0] == [null, null] and (.[1][1] | near(9 / 5; 1e-9))'
    solved '{"variables": ["a", "b", "s"], "start": 1, "lower": [null, null, 0], '"$sample"',
        "log_likelihood": "-log(s) - ((y - a*b)/s)^2/2"}'
    json '.standard_errors | .[:2] == [null, null] and (.[2] | near(1.32 | sqrt; 1e-9))'
    json 'any(.notes[]; test("not determine a and b"))'
}

@test "a sparse fit has its errors from the factors" {
    # A random walk from a known 0: the variance of the k-th place is k.
    solved "$(jq -n '{variables: 600, sigma: 1,
        residuals: (["x1"] + [range(2; 601) | "x\(.) - x\(. - 1) - 1"])}')"
    json '.covariance == null and (.standard_errors | all_near([range(1; 601) | sqrt]; 1e-8))'
}

@test "a known sigma weights the residuals, and the scatter does not rescale the errors" {
    solved '{"variables": ["m"], "data": {"y": [10, 20], "e": [1, 2]}, "residuals": ["m - y"],
        "sigma": "e"}'
    json '[.x[0], .covariance[0][0], .chi_square] | all_near([12, 0.8, 20]; 1e-12)'
    solved '{"variables": ["m"], "residuals": ["m - 10", "m - 20"], "sigma": [1, 2]}'
    json '[.x[0], .covariance[0][0], .chi_square] | all_near([12, 0.8, 20]; 1e-12)'
}

@test "a sigma that is not positive, or not known, is refused" {
    local fit='"variables": ["m"], "parameters": {"k": 1}, "residuals": ["m - y"],
        "data": {"y": [1, null, 3], "e": [1, 1, 0]}, "options": {"missing": "skip"}'
    refused 'in row 3 of the data it is 0' - <<<"{$fit, \"sigma\": \"2*e\"}"
    refused 'it is -1' - --set k=-1 <<<"{$fit, \"sigma\": \"k\"}"
    refused log_likelihood - <<<"{$fit, \"sigma\": \"m\"}"
}

@test "Huber's loss has its objective and his standard error" {
    solved "$wild" --loss huber --certify
    json '[.x[0], .objective] | all_near([0.2, 0.4125 + 99.3]; 1e-12)'
    # K = 1 + (1/6)(1/5), the sum of squares of psi is 0.825 + 1, and its mean slope 5/6.
    json '.covariance[0][0] | near(pow(31 / 30 / (5 / 6); 2) * 1.825 / 5 / 6; 1e-12)'
}

@test "the smooth losses have SciPy's objectives, and their slopes vanish" {
    local z='.x[0] as $m | [(-0.5, -0.25, 0, 0.25, 0.5, 100) | (. - $m) / 2] as $u'
    solved "$wild" --loss soft_l1 --loss-scale 2
    json "$z"' | (.objective | near($u | map(4 * ((1 + . * . | sqrt) - 1)) | add; 1e-11))
        and ($u | map(. / (1 + . * . | sqrt)) | add | near(0; 1e-10))'
    solved "$wild" --loss cauchy --loss-scale 4/2
    json "$z"' | (.objective | near($u | map(2 * (1 + . * . | log)) | add; 1e-11))
        and ($u | map(. / (1 + . * .)) | add | near(0; 1e-10))'
}

@test "robust fits end at the data from far away, and from on top of an outlier" {
    local loss start
    for loss in huber soft-l1 cauchy; do
        for start in -1e6 100; do
            solved "$wild" --loss $loss --loss-scale 0.1 --start $start
            json '.status == "optimal" and (.x[0] | fabs) < 0.3'
        done
        solved '{"variables": ["m"], "start": 3, "data": {"y": [0, 0]}, "residuals": ["m - y"]}' \
            --loss $loss
        json '.x[0] | near(0; 1e-12)'
    done
}

@test "options of a fit that could have no effect are refused" {
    refused 'only a problem with "residuals"' - --loss huber <<<"$normal"
    refused 'without --loss' - --loss-scale 2 <<<"$wild"
    refused 'above 0' - --loss huber --loss-scale 0 <<<"$wild"
    refused 'soft-l1 or cauchy' - --loss tukey <<<"$wild"
}

@test "--missing skip leaves out the rows that lack a used value, and says so" {
    echo '{"variables": ["m"], "residuals": ["m - y"], "data": "d.csv"}' >p.json
    local table
    for table in 'y,note\nNA,a\n1,\n,b\n3,NA\nnan,c\n' 'y\nNA\n1\n\n3\n#N/A\n\n'; do
        printf '%b' "$table" >d.csv
        refused '--missing skip' p.json
        kkt 0 p.json --missing skip --format json
        json '(.x[0] | near(2; 1e-12)) and .rows_used == 2 and any(.notes[]; test("3 of 5 rows"))'
    done
    printf 'y\n1\nfive\n' >d.csv
    refused 'is not a number' p.json --missing skip
    printf 'y,t\nNA,1\n' >d.csv
    refused 'every row' p.json --missing skip
}
