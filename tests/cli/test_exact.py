"""Exact p-values against enumeration in whole numbers, and against R."""

import itertools
import math
import random
from fractions import Fraction

from command import MONTH, REFERENCE, ROOT, CommandTest
from peers import run_r


def tables_with(rows, columns):
    if len(rows) == 1:
        yield [list(columns)]
        return
    for start in itertools.product(*(range(min(c, rows[0]) + 1) for c in columns[:-1])):
        row = [*start, rows[0] - sum(start)]
        if 0 <= row[-1] <= columns[-1]:
            for rest in tables_with(rows[1:], [c - x for c, x in zip(columns, row, strict=True)]):
                yield [row, *rest]


def enumerated(table, statistic):
    rows, columns = [sum(r) for r in table], [sum(c) for c in zip(*table, strict=True)]

    def ways(t):
        return math.prod(math.comb(sum(r[j:]), r[j]) for r in t for j in range(len(r)))

    def score(t):
        if statistic == "fisher":
            return -ways(t)
        cells = itertools.product(range(len(rows)), range(len(columns)))
        return sum(Fraction(t[i][j] ** 2, rows[i] * columns[j]) for i, j in cells if t[i][j])

    observed, every = score(table), list(tables_with(rows, columns))
    return Fraction(sum(ways(t) for t in every if score(t) >= observed), sum(map(ways, every)))


class Exact(CommandTest):
    def exact(self, table, flags=""):
        text = "".join(",".join(map(str, row)) + "\n" for row in table)
        line = f"fisher - --replicates 1 --streams 1 --no-header --no-row-names {flags}"
        return self.report(line, input=text)

    def close(self, ours, truth, tolerance=1e-11):
        self.assertAlmostEqual(ours / float(truth), 1, delta=tolerance)

    def test_small_tables_with_all_their_ties(self):
        chance = random.Random(1)
        shapes = [(2, 2, 30), (2, 2, 3), (2, 3, 9), (3, 2, 9), (3, 3, 4), (2, 6, 3), (4, 4, 1)]
        for rows, columns, most in shapes * 6:
            table = [[chance.randint(0, most) for _ in range(columns)] for _ in range(rows)]
            for statistic in ("fisher", "chisq"):
                with self.subTest(table=table, statistic=statistic):
                    ours = self.exact(table, f"--statistic {statistic}")["exact_p_value"]
                    self.close(ours, enumerated(table, statistic))

    def test_far_tails(self):
        for table in [[500, 1], [2, 510]], [[3, 0], [0, 10**9]], [[900, 100], [200, 800]]:
            (a, b), (c, d) = table
            terms = [
                math.comb(a + b, x) * math.comb(c + d, a + c - x)
                for x in range(min(a + b, a + c) + 1)
            ]
            report = self.exact(table)
            self.close(
                report["exact_p_value"],
                Fraction(sum(t for t in terms if t <= terms[a]), sum(terms)),
            )
            self.close(report["exact_greater"], Fraction(sum(terms[a:]), sum(terms)))
            self.close(report["exact_less"], Fraction(sum(terms[: a + 1]), sum(terms)))
        table = [[2, 490, 0], [1, 1, 505]]
        truth = enumerated([list(c) for c in zip(*table, strict=True)], "fisher")
        self.assertTrue(1e-300 < truth < 1e-290)
        self.close(self.exact(table)["exact_p_value"], truth)

    def test_larger_tables_as_r_gives_them(self):
        tables = [
            [[30, 41, 22], [35, 30, 41], [28, 19, 33]],
            [[400, 350, 290], [380, 410, 300]],
            [[3, 5, 0, 2, 4, 1, 6, 2, 3, 1], [1, 2, 4, 5, 0, 3, 2, 6, 1, 4]],
        ]
        test = "cat(sprintf('%.15g ', fisher.test(matrix(c{}, {}), workspace = 2e7)$p.value))\n"
        code = "".join(test.format(tuple(itertools.chain(*t)), len(t[0])) for t in tables)
        # R takes in tables within a relative 1e-7 of the observed one.
        for table, truth in zip(tables, run_r(code).split(), strict=True):
            self.close(self.exact(table)["exact_p_value"], truth, 1e-7)

    def test_the_reference_tables(self):
        for line in (REFERENCE / "fisher.csv").read_text().splitlines()[3:]:
            name, truth, *_ = line.split(",")
            report = self.report(("fisher", ROOT / "tests/data/tables" / name, "--replicates 1"))
            self.close(report["exact_p_value"], truth, 1e-9)

    def test_a_table_out_of_reach(self):
        for report in self.report(("fisher", MONTH, "--replicates 1")), self.exact([[90] * 5] * 4):
            self.assertEqual(
                [report[f"exact_{k}"] for k in ("p_value", "less", "greater")], [None] * 3
            )
