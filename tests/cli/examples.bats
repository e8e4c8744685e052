#!/usr/bin/env bats
# The worked examples in problems/, against answers known in closed form.
# shellcheck disable=SC2016  # $names in single quotes are jq's

# solves NAME CONDITION [FLAG...]: the result must meet a jq condition.
solves() {
    run "$KKT" solve "$BATS_TEST_DIRNAME/../../problems/$1.json" --format json "${@:3}"
    echo "$output"
    [ "$status" -eq 0 ]
    jq -e '
        def pi: 1 | atan * 4;
        def near(wanted):
            ([.] | flatten) as $got | ([wanted] | flatten) as $wanted
            | ($got | length) == ($wanted | length)
              and ([$got, $wanted] | transpose
                   | all((.[0] - .[1] | fabs) <= 1e-6 * (1 + (.[1] | fabs))));
        def optimum(x; f): .status == "optimal" and (.x | near(x)) and (.objective | near(f));
        '"$2" <<<"$output"
}

@test "every example has a description" {
    jq -es 'all(.description | length > 0)' "$BATS_TEST_DIRNAME"/../../problems/*.json
}

@test "rosen-suzuki: the published minimum" {
    solves rosen-suzuki 'optimum([0, 1, 2, -1]; -44) and (.multipliers | near([1, 0, 2]))'
}

@test "can: as tall as it is wide" {
    solves can '(330 / (2 * pi) | cbrt) as $r | optimum([$r, 2 * $r]; 6 * pi * $r * $r)'
}

# Stationarity makes a/w^4 the same for each tube, and the sag's limit fixes the scale.
@test "cantilever: widths in proportion to fourth roots" {
    solves cantilever '([19, 7, 1] | map(sqrt | sqrt)) as $roots | ($roots | add) as $sum
        | optimum($roots | map(. * ($sum | cbrt)); $sum * ($sum | cbrt))'
}

# At equilibrium the Gibbs energy is the chemical potential of the one mole of N2O4 put in.
@test "equilibrium: the law of mass action" {
    solves equilibrium '(0.148 / 4.148 | sqrt) as $a
        | optimum([1 - $a, 2 * $a]; (1 - $a) / (1 + $a) | log)'
}

@test "equilibrium: a parameter follows the one that it is made from" {
    solves equilibrium 'optimum([0.5, 1]; 1 / 3 | log)' --set K=4/3
}

# The gradient there is (0.028, 0.0104, 0.016, 0.034): 4/9 of the returns less 0.008, but for the
# venture fund, where it is 0.002 more.
@test "portfolio: one asset is left out" {
    solves portfolio 'optimum([0.3, 0.5, 0.2, 0]; 0.0084)
        and (.multipliers | near([0.008, -4 / 9]))
        and (.bound_multipliers | near([0, 0, 0, -0.002]))'
}

@test "box-in-ellipsoid: the semi-axes over the root of 3" {
    solves box-in-ellipsoid 'optimum([3, 2, 1] | map(. / (3 | sqrt)); 16 / (3 | sqrt))'
}

@test "decay-fit: the curve through the means" {
    solves decay-fit 'optimum([80, (2 | log) / 5]; 1.5 * 1.5 + 1 + 0.5 * 0.5)'
}

@test "robot-arm: the law of cosines" {
    solves robot-arm '.status == "feasible"
        and (.x | near([(4 / 3 | atan) - (3 / 4 | atan), pi / 2]))'
}

@test "refraction: Snell's law" {
    solves refraction 'optimum([4]; 35 / 3)'
}

# The stations' marginal costs there are 17.6, 18.8 and 21.5.
@test "dispatch: multipliers are differences of marginal costs" {
    solves dispatch 'optimum([380, 170, 150]; 11024.5)
        and (.multipliers | near([-21.5, 2.7, 0])) and (.bound_multipliers | near([1.2, 0, 0]))'
}

@test "lift: full push, a cruise, and full brakes" {
    solves lift '.status == "optimal" and (.objective | near(30 / 3 + 3 / 1.2))'
}

# The heads lost are 9, 12, 3, 8 and 5: so 9 + 3 = 12 and 3 + 5 = 8.
@test "pipes: each loop balances" {
    solves pipes 'optimum([3, 2, 1, 2, 1]; 25)'
}
