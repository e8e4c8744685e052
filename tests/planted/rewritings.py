"""Ways to restate a problem, or to ask for its solution, that leave the true verdict as it is."""
import json
from dataclasses import dataclass, field
from decimal import Decimal as D

import natural


@dataclass
class Rewriting:
    """Variable j is written as xⱼ = unitⱼ·(uⱼ + originⱼ)."""
    units: list
    origins: list
    order: list  # of the variables in the file; None stands for one that is unused
    rows: list  # the constraints in the file, by number
    row_units: list
    objective_unit: D = D(1)  # negative to maximise
    constant: D = D(0)  # added to the objective, in its natural unit
    start: int = None  # for every variable, in place of the problem's own
    flags: dict = field(default_factory=dict)
    names: list = field(default_factory=list)

    def written(self, j, u):
        return None if u is None else self.units[j] * (u + self.origins[j])

    def natural(self, j, x):
        return x / self.units[j] - self.origins[j]


def any_unit(rng):
    return D(rng.choice(("1", "1", "1.7", "3", "6.02"))).scaleb(rng.randint(-12, 11))


def any_offset(rng):
    return D(rng.choice((-1, 1, 1)) * rng.randint(1, 100)).scaleb(rng.randint(-1, 7))


# Each returns False if it does not apply.

def variable_units(rng, problem, way):
    way.units = [any_unit(rng) for _ in way.units]


def constraint_units(rng, problem, way):
    way.row_units = [any_unit(rng) for _ in way.rows]
    return bool(way.rows)


def objective_unit(rng, problem, way):
    way.objective_unit = any_unit(rng) * rng.choice((1, 1, -1))
    return bool(problem.objective or problem.residual)


def origins(rng, problem, way):
    way.origins = [any_offset(rng) * scale * (rng.random() < 0.7) for scale in problem.scales]


def constant(rng, problem, way):
    way.constant = any_offset(rng) if problem.objective else D(0)
    return bool(problem.objective)


def is_tame(problem, u):
    """Whether every function is defined there, and its square far from overflow in any unit."""
    try:
        values = [natural.value(c.formula, u) for c in problem.constraints]
        return all(abs(v) < D("1e100") for v in values + [natural.objective(problem, u)])
    except ArithmeticError:
        return False


def default_start(rng, problem, way):
    start = rng.choice((0, 1))
    u = [way.natural(j, start) for j in range(len(way.units))]
    if problem.needs_its_start or not is_tame(problem, natural.within_bounds(problem, u)):
        return False
    way.start = start
    return True


def repeated_constraint(rng, problem, way):
    if not way.rows:
        return False
    way.rows.append(rng.choice(way.rows))
    way.row_units.append(D(1))
    return True


def unused_variable(rng, problem, way):
    way.order.append(None)


def order(rng, problem, way):
    rng.shuffle(way.order)
    rng.shuffle(way.rows)


def method(rng, problem, way):
    way.flags["--method"] = rng.choice(("sqp", "interior"))


def differences(rng, problem, way):
    way.flags["--derivatives"] = "finite"


def digits(rng, problem, way):
    way.flags["--digits"] = rng.choice((20, 30, 40))


def iteration_limit(rng, problem, way):
    way.flags["--max-iterations"] = rng.randint(0, rng.choice((5, 30)))


# With their chances. The start comes after the units and origins that decide where it lies.
REWRITINGS = ((repeated_constraint, 0.15), (unused_variable, 0.1), (order, 0.5),
              (variable_units, 0.5), (constraint_units, 0.4), (objective_unit, 0.4),
              (origins, 0.3), (constant, 0.2), (default_start, 0.25), (method, 0.2),
              (differences, 0.08), (digits, 0.08), (iteration_limit, 0.1))


def draw(rng, problem):
    n, m = len(problem.start), len(problem.constraints)
    way = Rewriting([D(1)] * n, [D(0)] * n, list(range(n)), list(range(m)), [D(1)] * m)
    for rewrite, chance in REWRITINGS:
        if rng.random() < chance and rewrite(rng, problem, way) is not False:
            way.names.append(rewrite.__name__.replace("_", "-"))
    return way


def to_json(item):
    """As json.dumps, but with every digit of a Decimal."""
    if isinstance(item, dict):
        return "{" + ", ".join(f'"{key}": {to_json(v)}' for key, v in item.items()) + "}"
    if isinstance(item, list):
        return "[" + ", ".join(map(to_json, item)) + "]"
    return decimal_text(item) if isinstance(item, D) else json.dumps(item)


def decimal_text(number):
    number = number.normalize()
    return f"{number:f}" if -5 < number.adjusted() < 10 else f"{number:e}"


def times(unit, formula):
    return formula if unit == 1 else f"{decimal_text(unit)}*({formula})"


def definition(way, j):
    shifted = f"(x{j} - ({decimal_text(way.written(j, 0))}))" if way.origins[j] else f"x{j}"
    return shifted if way.units[j] == 1 else f"{shifted}/{decimal_text(way.units[j])}"


def goal(problem, way):
    unit = way.objective_unit
    if problem.residual:
        return {"residuals": [times(unit, problem.residual)], "data": problem.data}
    if not problem.objective:
        return {}
    formula = problem.objective + (f" + ({decimal_text(way.constant)})" if way.constant else "")
    return {"minimize" if unit > 0 else "maximize": times(unit, formula)}


def written_constraint(constraint, unit):
    limits = {"lower": constraint.lower, "upper": constraint.upper}
    return {"formula": times(unit, constraint.formula)} | {
        side: unit * limit for side, limit in limits.items() if limit is not None}


def problem_text(problem, way):
    def column(numbers, unused):
        return [unused if j is None else way.written(j, numbers.get(j)) for j in way.order]

    return to_json({
        "variables": ["unused" if j is None else f"x{j}" for j in way.order],
        "start": column(dict(enumerate(problem.start)), 0) if way.start is None else way.start,
        "lower": column(problem.lower, None),
        "upper": column(problem.upper, None),
        "define": {f"u{j}": definition(way, j) for j in range(len(way.units))},
        **goal(problem, way),
        "constraints": [written_constraint(problem.constraints[i], unit)
                        for i, unit in zip(way.rows, way.row_units)]})


def arguments(way):
    return [str(word) for flag in way.flags.items() for word in flag]
