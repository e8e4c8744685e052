"""Problems whose answer is known because it was chosen first, in their natural units.

Formulas name the variables u0, u1, ... A family is a function from a random generator to a Planted.
"""
from dataclasses import dataclass, field
from decimal import Decimal as D, getcontext

getcontext().prec = 80  # enough for every sum and product of the planted numbers to be exact

FAMILIES = {}


def family(function):
    FAMILIES[function.__name__.replace("_", "-")] = function
    return function


@dataclass
class Constraint:
    formula: str
    lower: D = None
    upper: D = None


@dataclass
class Planted:
    start: list
    status: str = "optimal"
    objective: str = None
    residual: str = None  # in place of an objective, over the rows of `data`
    data: dict = None
    constraints: list = field(default_factory=list)
    lower: dict = field(default_factory=dict)
    upper: dict = field(default_factory=dict)
    answer: list = None
    scales: list = None  # the variables' natural sizes; 1 by default
    is_unique: bool = True  # no other point is as good as the answer
    is_flat: bool = False  # so that a point far from the answer may have nearly its objective
    is_global: bool = True  # a verdict that holds locally holds everywhere
    needs_its_start: bool = False

    def __post_init__(self):
        self.start = [D(u) for u in self.start]
        self.answer = self.answer and [D(u) for u in self.answer]
        self.scales = self.scales or [D(1)] * len(self.start)


def between(rng, low, high):
    """A number of hundredths."""
    return D(rng.randint(round(100 * low), round(100 * high))) / 100


def signed(rng, low, high):
    return rng.choice((-1, 1)) * between(rng, low, high)


def point(rng, n):
    return [signed(rng, 0, 3) if rng.random() < 0.9 else D(0) for _ in range(n)]


def near(rng, centre):
    return [u + signed(rng, 0, 2) for u in centre]


def dot(row, values):
    return sum(a * u for a, u in zip(row, values))


def linear(row):
    return "(" + (" + ".join(f"({a})*u{j}" for j, a in enumerate(row) if a) or "0") + ")"


def centred(row, centre):
    """A linear form that is 0 at the centre."""
    return f"({linear(row)} - ({dot(row, centre)}))"


def axis(n, j):
    return [D(k == j) for k in range(n)]


def basis(rng, n):
    """Rows that are triangular, and so independent, and not badly conditioned."""
    return [[D(0)] * k + [signed(rng, 1, 2)] + [signed(rng, 0, 0.8) for _ in range(k + 1, n)]
            for k in range(n)]


# Convex programs.

def plant_limit(rng, problem, k, row, curved, least_multiplier):
    """Adds a limit that is active at the answer, and returns its gradient times its multiplier."""
    answer = problem.answer
    multiplier = between(rng, 0.2, 3) if least_multiplier or rng.random() < 0.8 else D(0)
    kind = rng.choice(("bound", "equality", "inequality", "inequality"))
    side = rng.choice((-1, 1))
    if kind == "bound":
        (problem.upper if side > 0 else problem.lower)[k] = answer[k]
        return [side * multiplier * a for a in axis(len(answer), k)]
    if kind == "inequality" and curved:
        form = centred(row, answer)
        bend = centred([signed(rng, 0, 1) for _ in answer], answer)
        formula = rng.choice((f"{form} + {bend}^2 + 1", f"exp({form})", f"{form} + {bend}^4 + 1"))
        problem.constraints.append(Constraint(formula, upper=D(1)))
        return [multiplier * a for a in row]
    level = dot(row, answer)
    problem.constraints.append(Constraint(linear(row),
                                          level if kind == "equality" or side < 0 else None,
                                          level if kind == "equality" or side > 0 else None))
    return [side * multiplier * a for a in row]


def plant_idle_limits(rng, problem):
    for _ in range(rng.randint(0, 2)):
        row = [signed(rng, 0.1, 2) for _ in problem.answer]
        level = dot(row, problem.answer) + between(rng, 0.1, 3)
        problem.constraints.append(Constraint(linear(row), upper=level))
    for j, u in enumerate(problem.answer):
        if rng.random() < 0.2:
            problem.upper.setdefault(j, u + between(rng, 0.1, 5))


def kkt_point(rng, bowls, curved=False):
    """The bowls are strictly convex and level at 0. With none, the answer is a vertex."""
    n = rng.randint(1, 5)
    answer = point(rng, n)
    problem = Planted(near(rng, answer), answer=answer)
    slope = [D(0)] * n
    for k, row in enumerate(basis(rng, n)):
        if not bowls or rng.random() < 0.5:
            pull = plant_limit(rng, problem, k, row, curved, least_multiplier=not bowls)
            slope = [s - p for s, p in zip(slope, pull)]
    plant_idle_limits(rng, problem)
    terms = [f"{between(rng, 0.5, 3)}*({rng.choice(bowls).format(centred(row, answer))})"
             for row in (basis(rng, n) if bowls else ())]
    problem.objective = " + ".join(terms + [linear(slope)])
    return problem


@family
def lp(rng):
    return kkt_point(rng, ())


@family
def qp(rng):
    return kkt_point(rng, ("{0}^2",))


@family
def convex(rng):
    bowls = ("{0}^2", "exp({0}) - {0}", "{0}^4 + {0}^2", "sqrt(1 + {0}^2)", "exp({0}) + exp(-{0})")
    return kkt_point(rng, bowls, curved=True)


@family
def log_utility(rng):
    """Σ wⱼ·log(uⱼ) on a budget is greatest where each wⱼ is the spending on uⱼ."""
    n = rng.randint(2, 5)
    answer, prices = ([between(rng, 0.2, 3) for _ in range(n)] for _ in range(2))
    return Planted([between(rng, 0.1, 3) for _ in answer], answer=answer,
                   objective=" ".join(f"- {prices[j] * answer[j]}*log(u{j})" for j in range(n)),
                   constraints=[Constraint(linear(prices), upper=dot(prices, answer))],
                   lower={j: D("0.001") for j in range(n)})


@family
def flat_minimum(rng):
    answer = point(rng, rng.randint(1, 3))
    powers = [rng.choice((4, 6))] + [rng.choice((2, 4)) for _ in answer[1:]]
    terms = [f"{centred(row, answer)}^{p}" for row, p in zip(basis(rng, len(answer)), powers)]
    return Planted(near(rng, answer), answer=answer, objective=" + ".join(terms), is_flat=True)


@family
def huge_answer(rng):
    size = between(rng, 1, 9).scaleb(rng.randint(8, 30))
    objective, constraints = rng.choice((
        (f"(u0/{size} - 1)^2", []),
        (f"u0/{size} - log(u0)", []),
        (f"u0/{size} - 2*sqrt(u0/{size})", []),
        (f"-u0/{size}", [Constraint("u0", upper=size)]),
        (f"-u0/{size}", [Constraint("u0^2", upper=size * size)])))
    return Planted([2], answer=[size], scales=[size], objective=objective, constraints=constraints,
                   lower={0: D(1)})


@family
def far_target(rng):
    """The nearest point of a convex set that lies far from the start."""
    far = between(rng, 1, 9).scaleb(rng.randint(3, 12))
    target = rng.choice((Constraint("u0 + u1", lower=2 * far),
                         Constraint("sqrt(u0) + sqrt(u1)", lower=2 * far.sqrt()),
                         Constraint("log(u0) + log(u1)", lower=2 * far.ln()),
                         Constraint(f"(u0 - {2 * far})^2 + (u1 - {2 * far})^2", upper=2 * far**2)))
    return Planted([1, 2], answer=[far, far], scales=[far, far], constraints=[target],
                   objective=f"(u0^2 + u1^2)/{far * far}", lower={0: D("0.5"), 1: D("0.5")})


# Kinks.

@family
def l1(rng):
    """The tilt is too slight to leave the kinks."""
    answer = point(rng, rng.randint(1, 4))
    forms = [centred(row, answer) for row in basis(rng, len(answer))]
    extra = rng.choice(("", " + {0}^2"))
    terms = [f"{between(rng, 1, 3)}*abs({form}) + ({signed(rng, 0, 0.7)})*{form}"
             + extra.format(form) for form in forms]
    return Planted(near(rng, answer), answer=answer, objective=" + ".join(terms))


@family
def minimax(rng):
    """The pieces' slopes add up to 0, and span every direction."""
    answer = point(rng, rng.randint(1, 4))
    rows = basis(rng, len(answer))
    rows.append([-sum(column) for column in zip(*rows)])
    pieces = [rng.choice(("{0} + 1", "exp({0})", "{0} + {0}^2 + 1")).format(centred(row, answer))
              for row in rows]
    return Planted(near(rng, answer), answer=answer, objective=f"max({', '.join(pieces)})")


# Square systems.

@family
def monotone_root(rng):
    """The Jacobian is a positive diagonal plus a skew matrix, so it is never singular."""
    n = rng.randint(1, 5)
    answer = point(rng, n)
    skew = [[D(0)] * n for _ in range(n)]
    for i in range(n):
        for j in range(i):
            skew[i][j] = signed(rng, 0, 1)
            skew[j][i] = -skew[i][j]
    rising = ("{0} + {0}^3 + 1", "{0} + exp({0})", "2*{0} + {0}/sqrt(1 + {0}^2) + 1")
    equations = [Constraint(rng.choice(rising).format(f"(u{i} - ({answer[i]}))")
                            + f" + {centred(skew[i], answer)}", D(1), D(1)) for i in range(n)]
    return Planted(near(rng, answer), "feasible", answer=answer, constraints=equations)


@family
def weak_acid(rng):
    """H⁺, OH⁻, A⁻ and HA in moles a litre: two equilibria, and the balances of mass and charge."""
    h = between(rng, 1, 9).scaleb(-rng.randint(3, 6))
    oh = between(rng, 1, 9).scaleb(-14 - h.adjusted() - 1)
    ratio = between(rng, 1, 9).scaleb(rng.randint(-1, 2))
    answer = [h, oh, h - oh, (h - oh) * ratio]
    total = answer[2] + answer[3]
    equations = [("u0*u1", h * oh), (f"{ratio}*u0*u2 - {h}*u3", D(0)), ("u2 + u3", total),
                 ("u0 - u1 - u2", D(0))]
    return Planted([D("1e-7"), D("1e-7"), total / 2, total / 2], "feasible", answer=answer,
                   scales=answer, constraints=[Constraint(f, c, c) for f, c in equations],
                   lower={j: D(0) for j in range(4)}, is_global=False)


# Fits.

CURVES = (("u0*exp(-u1*t)", lambda a, b, t: a * (-b * t).exp()),
          ("u0*t/(u1 + t)", lambda a, b, t: a * t / (b + t)),
          ("u0*(1 - exp(-u1*t))", lambda a, b, t: a * (1 - (-b * t).exp())),
          ("u0/(1 + (t/u1)^2)", lambda a, b, t: a / (1 + (t / b)**2)))


def fit(rng, noise):
    """Readings come in pairs whose mean is on the curve, to more digits than are ever asked for."""
    formula, curve = rng.choice(CURVES)
    answer = [between(rng, 1, 5), between(rng, 0.5, 2)]
    data = {"t": [], "y": []}
    for t in (D(k) / 2 for k in range(rng.randint(4, 7))):
        mean, error = round(curve(*answer, t), 60), signed(rng, 0, noise)
        data["t"] += [t, t]
        data["y"] += [mean + error, mean - error]
    return Planted([u * between(rng, 0.5, 2) for u in answer], answer=answer, data=data,
                   residual=f"{formula} - y", lower={1: D("0.01")}, is_global=False,
                   needs_its_start=True)


@family
def exact_fit(rng):
    return fit(rng, 0)


@family
def noisy_fit(rng):
    return fit(rng, 0.3)


# No answer.

def without_answer(rng, n, constraints):
    start = point(rng, n)
    objective = rng.choice((None, " + ".join(f"u{j}^2" for j in range(n)),
                            linear([signed(rng, 0.1, 2) for _ in range(n)])))
    return Planted(start, "infeasible", objective=objective, constraints=constraints)


@family
def contradiction(rng):
    """A positive combination of the rows is asked to exceed that of their upper limits."""
    n = rng.randint(1, 5)
    rows = basis(rng, n)[:rng.randint(1, n)]
    levels = [signed(rng, 0, 3) for _ in rows]
    weights = [between(rng, 0.5, 2) for _ in rows]
    constraints = [Constraint(linear(row), rng.choice((None, None, level)), level)
                   for row, level in zip(rows, levels)]
    constraints.append(Constraint(linear([dot(weights, column) for column in zip(*rows)]),
                                  lower=dot(weights, levels) + between(rng, 0.05, 2)))
    return without_answer(rng, n, constraints)


@family
def disjoint_sets(rng):
    gap = between(rng, 0.05, 2)
    disc = Constraint("u0^2 + u1^2", upper=D(1))
    return without_answer(rng, 2, rng.choice((
        [disc, Constraint("0.6*u0 + 0.8*u1", lower=1 + gap)],
        [disc, Constraint(f"(u0 - {2 + gap})^2 + u1^2", upper=D(1))],
        [Constraint("u0^2 - u1", upper=D(0)), Constraint("u1", upper=-gap)],
        [Constraint("exp(u0) + exp(-u0) + u1^2", upper=2 - gap / 2)],
        [Constraint("u0^2 + u1^2", -gap, -gap)])))


@family
def linear_ray(rng):
    """The first form is limited on one side only, and the objective falls along the other."""
    n = rng.randint(1, 4)
    free, *held = (linear(row) for row in basis(rng, n))
    constraints = [Constraint(free, lower=signed(rng, 0, 2))]
    constraints += [Constraint(form, rng.choice((D(-1), D(1))), D(1)) for form in held]
    objective = " + ".join([f"-{free}"] + [rng.choice(("{0}", "{0}^2")).format(f) for f in held])
    return Planted(point(rng, n), "unbounded", objective=objective, constraints=constraints)


@family
def curved_ray(rng):
    a = between(rng, 0.5, 2)
    objective, constraints, lower = rng.choice((
        ("-u0", [Constraint(f"u1 - {a}*u0^2", lower=D(0))], {}),
        ("-u0 - u1", [Constraint(f"u1 - {a}*u0^2", D(0), D(0))], {}),
        ("u1 - u0", [Constraint("u0*u1", lower=a)], {0: D("0.1"), 1: D(0)}),
        (f"(u1 - {a})^2 - sqrt(u0)", [], {0: D("0.1")}),
        (f"u1^2 - {a}*u0^2", [], {})))
    return Planted([between(rng, 0.5, 2), between(rng, 0.5, 2)], "unbounded", objective=objective,
                   constraints=constraints, lower=lower)


@family
def saddle(rng):
    """The start has no slope and no negative curvature. Every local minimum is as low as the one
    given."""
    objective, answer = rng.choice((
        ("u0^4 - u1^4", (0, 1)),
        ("u0*u1*u2", (1, 1, -1)),
        ("-u0^2*u1^2", (1, 1)),
        ("u0^3", (-1,)),
        ("u0^5 + u1^2", (-1, 0)),
        ("u0^2 + u1^3 + u1^4", (0, "-0.75")),
        ("u0^3 - 3*u0*u1^2 + (u0^2 + u1^2)^2", ("-0.75", 0)),
        ("(u0 - u1)^2 - (u0 + u1)^4", (1, 1))))
    n = len(answer)
    return Planted([0] * n, answer=answer, objective=objective, is_unique=False,
                   lower={j: D(-1) for j in range(n)}, upper={j: D(1) for j in range(n)},
                   needs_its_start=True)
