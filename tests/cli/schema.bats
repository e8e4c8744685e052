#!/usr/bin/env bats
# The JSON Schema for editors agrees with the reader.

load common

SCHEMA=$ROOT/schema/kkt-problem.schema.json

# invalid FILE...: the names of those that the schema rejects.
invalid() {
    python3 - "$SCHEMA" "$@" <<'PYTHON'
import json, sys
from jsonschema import Draft7Validator
schema = json.load(open(sys.argv[1]))
Draft7Validator.check_schema(schema)
for name in sys.argv[2:]:
    if not Draft7Validator(schema).is_valid(json.load(open(name, encoding="utf-8"))):
        print(name)
PYTHON
}

# keys_at PATH: those of that object in the schema, sorted.
keys_at() {
    jq -r "$1.properties | keys[]" "$SCHEMA" | sort
}

# keys_known PROBLEM: those that the reader offers for the unknown one in the problem, sorted.
keys_known() {
    "$KKT" - <<<"$1" 2>&1 | sed 's/.*the keys here are //; s/, /\n/g' | sort
}

@test "the schema accepts the examples, and the reader a file that names the schema" {
    jq -n --arg path "$SCHEMA" \
        '{"$schema": $path, variables: ["α"], minimize: "α^2", constraints: ["α ≥ 1"]}' >named.json
    kkt 0 named.json
    run -0 invalid named.json "$PROBLEMS"/*.json "$PROBLEMS"/hooks/*.json
    [ -z "$output" ]
}

@test "the schema and the reader both reject bad files" {
    count=0
    while read -r change; do
        count=$((count + 1))
        jq -n "{variables: 2} | $change" >"bad$count.json"
        kkt 2 "bad$count.json"
    done <<'CHANGES'
del(.variables)
.variables = 0
.variables = ["x", "x"]
.variables = ["2x"]
.minimise = "x1"
.minimize = ["x1"]
.minimize = {}
.minimize = {quadratic: [1, 2]}
.minimize = {terms: [[1]]}
.minimize = "x1" | .maximize = "x2"
.start = null
.lower = {x1: true}
.parameters = {c: [1, null]}
.constraints = [{formula: "x1", upper: 1, for: 3}]
.log_likelihood = "x1" | .maximize = "x2"
.residuals = []
.constraints = "x1 <= 1"
.constraints = ["x1 < 1"]
.constraints = [{linear: [1, 1]}]
.constraints = [{upper: 1}]
.hook = {command: "python3 model.py", outputs: ["f"]}
.hook = {outputs: ["f"]}
.options = {maxiter: 5}
.format = 2
CHANGES
    diff <(invalid bad*.json) <(printf '%s\n' bad*.json)
}

@test "the schema has just the reader's keys and the solver's options" {
    diff <(keys_at '') <(keys_known '{"unheard-of": 1}')
    diff <(keys_at .properties.hook) <(keys_known '{"variables": 1, "hook": {"unheard-of": 1}}')
    diff <(keys_at .definitions.function) \
        <(keys_known '{"variables": 1, "minimize": {"unheard-of": 1}}')
    diff <(keys_at .definitions.repeated) \
        <(keys_known '{"variables": 1, "residuals": [{"unheard-of": 1}]}')
    diff <(keys_at .definitions.constraint) \
        <(keys_known '{"variables": 1, "constraints": [{"unheard-of": 1}]}')
    diff <(keys_at .properties.options) <({
        "$KKT" solve --help | sed -n '/^Options of the solver/,/^$/p'
        "$KKT" methods
    } | flags_in_help | cut -c 3- | sort)
}
