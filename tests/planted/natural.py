"""A planted problem's functions in its natural units, to 80 digits."""
import re
from decimal import Decimal as D
from functools import lru_cache

NAMES = {"D": D, "exp": D.exp, "log": D.ln, "sqrt": D.sqrt}
NUMBER = re.compile(r"(?<![\w.])\d+\.?\d*(?:E[-+]?\d+)?")


@lru_cache(maxsize=64)
def compiled(formula):
    return compile(NUMBER.sub(r"D('\g<0>')", formula).replace("^", "**"), "formula", "eval")


def value(formula, u, **columns):
    """Raises ArithmeticError where the formula is undefined."""
    return eval(compiled(formula), NAMES, {f"u{j}": x for j, x in enumerate(u)} | columns)


def objective(problem, u):
    if not problem.residual:
        return value(problem.objective or "0", u)
    rows = (dict(zip(problem.data, row)) for row in zip(*problem.data.values()))
    return sum(value(problem.residual, u, **row)**2 for row in rows) / 2


def within_bounds(problem, u):
    return [min(max(x, problem.lower.get(j, x)), problem.upper.get(j, x)) for j, x in enumerate(u)]


def excess(number, lower, upper):
    return max(0, 0 if lower is None else lower - number, 0 if upper is None else number - upper)
