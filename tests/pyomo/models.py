"""Small models whose answers are known in closed form."""
import pyomo.environ as pyo


def pen():
    """The largest pen against a wall: 10 deep and 20 wide, and 10 more in area a unit of fence."""
    m = pyo.ConcreteModel()
    m.depth = pyo.Var(bounds=(0, None), initialize=3)
    m.width = pyo.Var(bounds=(0, 100), initialize=4)
    m.area = pyo.Objective(expr=m.depth * m.width, sense=pyo.maximize)
    m.fence = pyo.Constraint(expr=2 * m.depth + m.width <= 40)
    return m


def narrow_pen():
    """At a width w of 12 the area, w (40 - w) / 2, is 168, and its slope is 8."""
    m = pen()
    m.width.setub(12)
    return m


def impossible_pen():
    m = pen()
    m.wanted = pyo.Constraint(expr=m.depth + m.width >= 50)
    return m


def tanks():
    """Equations alone, as in a flowsheet: each tank's outflow, k sqrt(level), is the feed of 6."""
    m = pyo.ConcreteModel()
    m.level = pyo.Var([1, 2, 3], bounds=(0, None), initialize=1)
    m.balance = pyo.Constraint([1, 2, 3], rule=lambda m, k: k * pyo.sqrt(m.level[k]) == 6)
    return m
