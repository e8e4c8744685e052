"""Pyomo's newer interface, which also parses the log."""
import shutil
import unittest

from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.ipopt import Ipopt

import models


class CalledAsKkt(unittest.TestCase):
    def solver(self):
        return Ipopt(executable=shutil.which("kkt"))

    def solve(self, model, **settings):
        """Pyomo only warns of a log that it cannot parse."""
        solver = self.solver()
        solver.version()  # it also warns, once, of a version that does not begin with "ipopt"
        with self.assertNoLogs("pyomo.contrib.solver", "WARNING"):
            results = solver.solve(model, **settings)
        self.assertIn("This is kkt", results.solver_log)
        return results

    def test_values_and_duals(self):
        m = models.narrow_pen()
        results = self.solve(m)
        self.assertAlmostEqual(results.incumbent_objective, 168)
        self.assertAlmostEqual(results.solution_loader.get_duals()[m.fence], 6)
        self.assertAlmostEqual(results.solution_loader.get_reduced_costs()[m.width], 8)

    def test_figures_from_the_log(self):
        info = self.solve(models.pen()).extra_info
        self.assertEqual([row["iter"] for row in info.iteration_log],
                         list(range(info.iteration_count + 1)))
        self.assertAlmostEqual(info.iteration_log[0]["objective"], 12)
        self.assertAlmostEqual(info.incumbent_objective, 200)
        self.assertLess(info.overall_nlp_error, 1e-8)

    def test_equations_with_and_without_names(self):
        for named in (False, True):
            m = models.tanks()
            self.solve(m, symbolic_solver_labels=named, solver_options={"max_soc": 2})
            self.assertAlmostEqual(m.level[2].value, 9)

    def test_iteration_limit(self):
        results = self.solve(models.tanks(), solver_options={"max_iter": 1},
                             raise_exception_on_nonoptimal_result=False, load_solutions=False)
        self.assertEqual(results.termination_condition, TerminationCondition.iterationLimit)
        self.assertEqual(results.extra_info.iteration_count, 1)


class CalledAsIpopt(CalledAsKkt):
    def solver(self):
        return Ipopt()

    def test_is_available(self):
        self.assertTrue(self.solver().available())
