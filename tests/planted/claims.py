"""Whether a result is right, a miss or a false claim. All is measured in the natural units."""
from decimal import Decimal as D

import natural

RIGHT, MISS, FALSE = "right", "miss", "FALSE"

TOLERANCE = D("1e-6")  # a hundred times the program's
POSITION_TOLERANCE = TOLERANCE.sqrt()
ROUNDING = 4 * D(2)**-52


def moved(u, j, step):
    return u[:j] + [u[j] + step] + u[j + 1:]


def leeway(function, problem, u, blur):
    """What moving each variable by its blur can do to the function."""
    here = function(u)
    return sum(max(abs(function(natural.within_bounds(problem, moved(u, j, side * step))) - here)
                   for side in (-1, 1)) for j, step in enumerate(blur))


def violation(problem, u, blur):
    for j, x in enumerate(u):
        if natural.excess(x, problem.lower.get(j), problem.upper.get(j)) > blur[j]:
            return f"u{j} = {x:.6g} is out of bounds"
    u = natural.within_bounds(problem, u)
    for c in problem.constraints:
        gap = natural.excess(natural.value(c.formula, u), c.lower, c.upper)
        if gap and gap > leeway(lambda v: natural.value(c.formula, v), problem, u, blur):
            return f"a constraint is violated by {gap:.3g}"
    return None


def shortfall(problem, way, u, blur):
    best = natural.objective(problem, problem.answer)
    gap = natural.objective(problem, u) - best
    allowed = TOLERANCE * max(1, abs(best)) + ROUNDING * abs(way.constant)
    if gap > allowed and gap > allowed + leeway(lambda v: natural.objective(problem, v), problem,
                                                problem.answer, blur):
        return f"the objective is {gap:.3g} above the least"
    if problem.is_unique and not problem.is_flat:
        for j, (x, answer) in enumerate(zip(u, problem.answer)):
            if abs(x - answer) > POSITION_TOLERANCE * problem.scales[j] + blur[j]:
                return f"u{j} is {x:.6g}, not {answer:.6g}"
    return None


def has_descent(problem, u):
    """Only for problems with no limits but bounds."""
    here = natural.objective(problem, u)
    steps = (moved(u, j, side * POSITION_TOLERANCE * scale)
             for j, scale in enumerate(problem.scales) for side in (-1, 1))
    return any(natural.objective(problem, natural.within_bounds(problem, v))
               < here - TOLERANCE * max(1, here) for v in steps)


def wrong_digits(problem, way, x, count):
    for j, answer in enumerate(problem.answer):
        exact = way.written(j, answer)
        if abs(x[j] - exact) > (abs(exact) or way.units[j] * problem.scales[j]).scaleb(1 - count):
            return f"x{j} = {x[j]} is not {exact.normalize()} to {count} digits"
    return None


def judge_point(problem, way, result):
    x = [D(result["x"][way.order.index(j)]) for j in range(len(way.units))]
    u = [way.natural(j, written) for j, written in enumerate(x)]
    blur = [TOLERANCE * scale + ROUNDING * abs(written) / unit
            for scale, written, unit in zip(problem.scales, x, way.units)]
    if why := violation(problem, u, blur):
        return FALSE, why
    u = natural.within_bounds(problem, u)
    if why := shortfall(problem, way, u, blur):
        return FALSE if problem.is_global or has_descent(problem, u) else MISS, why
    count = result.get("correct_digits")
    if count and problem.is_unique and (why := wrong_digits(problem, way, x, count)):
        return FALSE, why
    return RIGHT, ""


def judge(problem, way, result):
    """Returns the grade, and the reason unless it is right."""
    status = result["status"]
    most = way.flags.get("--max-iterations")
    if most is not None and result["iterations"] > most:
        return FALSE, f"{result['iterations']} iterations, with a limit of {most}"
    if status == "limit" and most is not None:
        return RIGHT, ""
    if status not in ("optimal", "feasible", "infeasible", "unbounded"):
        return MISS, result.get("message", "")
    if status in ("optimal", "feasible") and problem.answer:
        try:
            return judge_point(problem, way, result)
        except ArithmeticError:
            return FALSE, "the functions are undefined at the point"
    if status == problem.status:
        return RIGHT, ""
    may_hold_locally = status == "infeasible" and problem.constraints and not problem.is_global
    return MISS if may_hold_locally else FALSE, f"the problem is {problem.status}"
