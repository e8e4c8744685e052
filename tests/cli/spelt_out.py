"""Random indexed models must give the same results, to the last bit, as when they are spelt out.

Usage: spelt_out.py KKT COUNT. Each piece of a model is made as a pair: its indexed text, and a
function from the values of the indices to its plain text.
"""
import json
import random
import subprocess
import sys


def joined(form, *pieces):
    return form.format(*(p[0] for p in pieces)), lambda env: form.format(*(p[1](env) for p in pieces))


class Model:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.n, self.first = rng.randint(2, 5), rng.randint(0, 1)
        self.c = [round(rng.uniform(0.5, 2), 2) for _ in range(self.n)]

    def leaf(self, names):
        i, j = self.rng.choice(names), self.rng.choice(names)
        n, first = self.n, self.first
        return self.rng.choice([
            (f"x[{i}]", lambda e: f"x{e[i]}"),
            (f"x[N+1-{i}]", lambda e: f"x{n + 1 - e[i]}"),
            (f"w[{i},{j}]", lambda e: f"w{e[i]}_{e[j]}"),
            (f"d[{i}]", lambda e: f"(x{e[i]} - {self.c[e[i] - 1]})"),
            (f"c[{i}]*x[{j}]", lambda e: f"{self.c[e[i] - 1]}*x{e[j]}"),
            (f"x[{j}]*{i}/N", lambda e: f"x{e[j]}*{e[i]}/N"),
            (f"if({i} > {first}, x[{i}-1], w[1,1])", lambda e: f"x{e[i] - 1}" if e[i] > first else "w1_1"),
        ])

    def clause(self, names):
        """A new index, its clause, and its values for those of the others."""
        k, i, n = "ijkl"[len(names)], names[-1] if names else None, self.n
        choices = [("= 1:N", lambda e: range(1, n + 1)), ("in N:-2:1", lambda e: range(n, 0, -2))]
        if i:
            choices += [(f"= {i}+1:N", lambda e: range(e[i] + 1, n + 1)),
                        (f"= 1:N if {k} != {i}", lambda e: [v for v in range(1, n + 1) if v != e[i]])]
        text, values = self.rng.choice(choices)
        return k, f"for {k} {text}", values

    def total(self, names, make_term):
        k, clause, values = self.clause(names)
        text, spell = make_term(names + [k])
        return (f"sum({text} {clause})",
                lambda e: "(" + (" + ".join(f"({spell({**e, k: v})})" for v in values(e)) or "0") + ")")

    def linear(self, names):
        if len(names) < 3 and self.rng.random() < 0.3:
            return joined("{} - {}/9", self.leaf(names), self.total(names, self.linear))
        return joined("{} - {}/3", self.leaf(names), self.leaf(names))

    def convex(self, names):
        return joined(self.rng.choice(["({} - 1)^2", "exp(({})/4)"]), self.linear(names))

    def both(self):
        n, xs = self.n, range(self.first, self.n + 1)
        ws = [f"w{i}_{j}" for i in range(1, n + 1) for j in range(1, n + 1)]
        size = (f"sum(x[i]^2 for i = {self.first}:N) + sum(w[i,j]^2 for i = 1:N, j = 1:N)",
                lambda e: "(%s) + (%s)" % (" + ".join(f"x{i}^2" for i in xs), " + ".join(w + "^2" for w in ws)))
        objective = joined("{} + {}", size, self.total([], self.convex))
        k, clause, values = self.clause([])
        row = joined("{} <= 0.1", self.linear([k]))
        indexed = {"parameters": {"N": n, "c": self.c}, "variables": [f"x[{self.first}:N]", "w[1:N, 1:N]"],
                   "start": {"x[i]": "i/N"}, "lower": {"w[i,j]": "-i/j"}, "define": {"d[m]": "x[m] - c[m]"},
                   "minimize": objective[0], "constraints": [f"{row[0]} {clause}"]}
        plain = {"parameters": {"N": n}, "variables": [f"x{i}" for i in xs] + ws,
                 "start": [f"{i}/N" for i in xs] + [0] * len(ws),
                 "lower": [None] * len(xs) + ["-" + w[1:].replace("_", "/") for w in ws],
                 "minimize": objective[1]({}), "constraints": [row[1]({k: v}) for v in values({})]}
        return indexed, plain


def main(kkt, count):
    files = []
    for seed in range(count):
        for kind, model in zip(("indexed", "plain"), Model(seed).both()):
            files.append(f"{kind}{seed}.json")
            with open(files[-1], "w", encoding="utf-8") as file:
                json.dump(model, file)
    run = subprocess.run([kkt, "solve", "--format", "json", *files], capture_output=True, text=True, check=False)
    results = [json.loads(line) for line in run.stdout.splitlines()]
    assert len(results) == 2 * count, run.stderr
    for indexed, plain in zip(results[::2], results[1::2]):
        for key in "status", "objective", "x", "multipliers", "bound_multipliers", "iterations":
            assert indexed[key] == plain[key], (indexed["name"], key, indexed[key], plain[key])
    assert sum(result["status"] == "optimal" for result in results) > 1.8 * count


main(sys.argv[1], int(sys.argv[2]))
