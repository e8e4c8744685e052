"""Pyomo's older interface, SolverFactory("ipopt")."""
import shutil
import tempfile
import unittest
from pathlib import Path

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept

import models


class CalledAsKkt(unittest.TestCase):
    def solver(self):
        return pyo.SolverFactory("ipopt", executable=shutil.which("kkt"))

    def ending(self, model, **options):
        with LoggingIntercept():  # Pyomo warns of every ending short of a solution
            results = self.solver().solve(model, options=options)
        self.assertIn("kkt", results.solver.message)
        return str(results.solver.termination_condition)

    def test_values_and_duals(self):
        m = models.narrow_pen()
        for name in ("dual", "ipopt_zL_out", "ipopt_zU_out"):
            m.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
        self.assertEqual(self.ending(m), "optimal")
        self.assertAlmostEqual(pyo.value(m.area), 168)
        self.assertAlmostEqual(m.dual[m.fence], 6)
        self.assertAlmostEqual(m.ipopt_zU_out[m.width], 8)
        self.assertAlmostEqual(m.ipopt_zL_out[m.depth], 0)

    def test_equations_with_options_that_tune_ipopt(self):
        m = models.tanks()
        self.assertEqual(self.ending(m, mu_strategy="adaptive", linear_solver="ma27"), "optimal")
        for k, level in m.level.items():
            self.assertAlmostEqual(level.value, (6 / k)**2)

    def test_endings_short_of_a_solution(self):
        self.assertEqual(self.ending(models.impossible_pen()), "infeasible")
        self.assertEqual(self.ending(models.tanks(), max_iter=1), "maxIterations")
        self.assertEqual(self.ending(models.tanks(), OF_max_iter=1), "maxIterations")

    def test_output_file(self):
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "pen.log")
            self.assertEqual(self.ending(models.pen(), output_file=str(log)), "optimal")
            self.assertIn("EXIT: Optimal Solution Found.", log.read_text())

    def test_claims_no_linear_solver_of_ipopts(self):
        self.assertFalse(self.solver().has_linear_solver("ma27"))


class CalledAsIpopt(CalledAsKkt):
    def solver(self):
        return pyo.SolverFactory("ipopt")
