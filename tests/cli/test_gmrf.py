"""The commands gmrf and sparse, and the files that they read."""

import math
import struct

from command import BACKENDS, ROOT, CommandTest, rows_of
from peers import run_pandas, run_r

# A chain of three nodes and an island. Besag's model gives them these variances.
VARIANCES = [5 / 9, 2 / 9, 5 / 9, 1]
NAMED = {
    "a.gal": "0 4 map id\na 1\nb\nb 2\na c\nc 1\nb\nd 0\n\n",
    "windows.GAL": "\ufeff4\r\na 1\r\nb\r\nb 2\r\nc a\r\nc 1\r\nb\r\nd 0",
    "a.gwt": "0 4 map id\na b 1\nb a 1\nb c 1\nc b 1\nd d 0\n",
    "once.csv": "from,to\na,b\nc,b\nd,\n",
    "both.csv": "a;b\nb;a\nb;c\nc;b\nd;NA\n",
    "from-r.csv": '"","weight","source","target"\n"1",1,"a","b"\n"2",1,"b","c"\n"3",NA,"d",NA\n',
    "square.csv": ",d,a,b,c\na,0,0,1,0\nb,0,1,0,1\nc,0,0,1,0\nd,0,0,0,0\n",
    "table.txt": '"a" "b" "c" "d"\n"a" 0 1 0 0\n"b" 1 0 1 0\n"c" 0 1 0 0\n"d" 0 0 0 0\n',
}
NUMBERED = {
    "one.graph": "4\n2 2 1 3\n1 1 2\n4 0\n3 1 2\n",
    "zero.adjacency": "4\n0 1 1\n1 2 0 2\n2 1 1\n3 0\n",
    "old.gal": "4\n1 1\n2\n2 2\n1 3\n3 1\n2\n4 0\n\n",
    "pairs.txt": "4\n1 2 1\n2 1 1\n2 3 1\n3 2 1\n",
    "edges.csv": "u,v\n3,2\n1,2\n4,\n",
    "bare.csv": "0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0\n",
    "pandas.csv": "0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0\n",
    "a.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n4 4 2\n2 1\n3 2\n",
}
# Its determinant is 4, and its inverse has the diagonal 3/4, 1, 3/4.
PRECISIONS = {
    "general.mtx": "%%MatrixMarket matrix coordinate real general\n3 3 7\n"
    "1 1 2\n2 1 -1\n1 2 -1\n2 2 2\n3 2 -1\n2 3 -1\n3 3 2e0\n",
    "dense.mtx": "%%MatrixMarket matrix array integer symmetric\n3 3\n2\n-1\n0\n2\n-1\n2\n",
    "square.csv": "2,-1,0\n-1,2,-1\n0,-1,2\n",
    "headed.csv": "V1,V2,V3\n2,-1,0\n-1,2,-1\n0,-1,2\n",
    "from-zero.csv": "0,0,2\n0,1,-1\n1,0,-1\n1,1,1\n1,1,1\n1,2,-1\n2,1,-1\n2,2,2\n",
    "named.csv": "x,j,i\n2,1,1\n-1,1,2\n-1,2,1\n2,2,2\n-1,2,3\n-1,3,2\n2,3,3\n",
}


class Markov(CommandTest):
    def assert_near(self, found, truth, tolerance=1e-12):
        self.assertEqual(len(found), len(truth))
        for a, b in zip(found, truth, strict=True):
            self.assertAlmostEqual(a, b, delta=tolerance)

    def values(self, line, flag="--variances"):
        self.call(f"gmrf {line} {flag} out.npy")
        return self.npy("out.npy")[1]

    def test_graphs_in_every_format(self):
        for name, text in {**NAMED, **NUMBERED}.items():
            with self.subTest(name):
                done = self.call(f"gmrf besag --graph {self.write(name, text)} --variances -")
                *header, values = done.stdout.splitlines()
                self.assertEqual(header, ['"a","b","c","d"'] if name in NAMED else [])
                self.assert_near(rows_of(values)[0], VARIANCES)
                self.assertNotIn("warning", done.stderr)

    def test_precisions_in_every_format(self):
        for name, text in PRECISIONS.items():
            with self.subTest(name):
                self.assert_near(
                    self.values(f"--precision {self.write(name, text)}"), [0.75, 1, 0.75]
                )
        self.write("half.csv", "i,j,x\n1,1,2\n1,2,-1\n2,2,2\n2,3,-1\n3,3,2\n")
        self.refused("gmrf --precision half.csv", "not symmetric", "--triangle")
        self.assert_near(self.values("--precision half.csv --triangle"), [0.75, 1, 0.75])
        self.write("diagonal.csv", "1,1,2\n2,2,4\n3,3,8\n")
        self.assert_near(self.values("--precision diagonal.csv"), [0.5, 0.25, 0.125])

    def test_files_of_scipy(self):
        forms = ("csr", "csc", "coo", "dia", "bsr")
        run_pandas(f"""
import os, numpy as np, scipy.sparse as sp
os.chdir({str(self.folder)!r})
a = np.array([[1, 2, 0, 0], [0, 3, 0, 4]])
np.save("dense.npy", a)
np.savez("other.npz", a=a)
for form in {forms}:
    sp.save_npz(form, sp.bsr_matrix(a, blocksize=(1, 2)).asformat(form), form == "csr")
""")
        self.write("x.csv", "1\n10\n100\n1000\n")
        for name in ("dense.npy", *(f"{form}.npz" for form in forms)):
            self.assertEqual(self.out(f"sparse multiply {name} --vectors x.csv"), "21,4030\n")
        self.refused("sparse logdet other.npz", "save_npz did not write it")
        self.write("cut.npz", self.read("csr.npz")[:300])
        self.refused("sparse logdet cut.npz", "damaged")

    def test_real_maps_agree_with_spam_and_dense_algebra(self):
        truth = run_r("""
scale <- function(w) exp(mean(log(diag(MASS::ginv(diag(rowSums(w)) - w)))))
file <- system.file("demodata/germany.adjacency", package = "spam")
w <- as.matrix(spam::adjacency.landkreis(file))
cat(file, sprintf("%.15g", c(scale(w), determinant(diag(rowSums(w)) - 0.9 * w)$modulus)), "")
cat(system.file("weights", package = "spData"))
""").split()
        for backend in BACKENDS:
            graph = f"--graph {truth[0]} --draws 0 --backend {backend}"
            self.assert_near(
                self.report(f"gmrf besag --scale {graph}")["scales"], [float(truth[1])], 1e-9
            )
            self.assert_near(
                self.report(f"gmrf car rho=0.9 {graph}")["logdet"], [float(truth[2])], 1e-9
            )
        report = self.report(f"gmrf besag --graph {truth[3]}/ncCC89.gal --scale")
        self.assertEqual(
            (report["components"], report["rank"], report["scales"][1:]), (3, 99, [1, 1])
        )
        self.assertEqual(report["labels"][0], "37001")
        self.refused(f"gmrf besag --graph {truth[3]}/baltk4.GWT", "does not have", "sar")
        self.assertIn(
            "--weighted",
            self.report(f"gmrf sar rho=0.5 --graph {truth[3]}/baltk4.GWT")["warnings"][0],
        )

    def test_values_go_to_nodes_by_their_labels(self):
        model = f"car rho=0.5 --graph {self.write('g.gal', NAMED['a.gal'])}"
        for text in (
            "1\n2\n3\n4\n",
            "mean\n1\n2\n3\n4\n",
            "1,2,3,4\n",
            "d,c,b,a\n4,3,2,1\n",
            "id,m\nb,2\na,1\nd,4\nc,3\n",
            '"","id","m"\n"1","b",2\n"2","a",1\n"3","d",4\n"4","c",3\n',
            '"","x"\n"b",2\n"a",1\n"d",4\n"c",3\n',
            "m,name\n2,b\n1,a\n4,d\n3,c\n",
            "name,m,note\nb,2,seen\na,1,seen\nd,4,new\nc,3,seen\n",
            ",0\n0,1\n1,2\n2,3\n3,4\n",
        ):
            self.assertEqual(
                self.values(f"{model} --mean {self.write('m.csv', text)}", "--means"),
                [1, 2, 3, 4],
                text,
            )
        for text, words in (
            ("id,m\nb,2\na,1\ne,4\nc,3\n", "'e', which is no node's"),
            ("a,b,c,e\n1,2,3,4\n", "'e', which is no node's"),
            ("id,m\nb,2\na,1\nc,3\n", "each of the 4 nodes once"),
            ("1\n2\n3\n", "3 rows and 1 columns"),
            ("1\nNA\n3\n4\n", "line 2"),
        ):
            self.refused(f"gmrf {model} --mean {self.write('m.csv', text)}", words)
        self.write("data.csv", "region,rate\nd,7\nb,NA\nc,-2\n")
        self.refused(f"gmrf {model} --given data.csv", "--drop-missing")
        self.assertEqual(
            self.values(f"{model} --given data.csv --drop-missing", "--means")[2:], [-2, 7]
        )
        self.write("a.csv", "d,c,b,a,e\n2,0,0,0,5\n")
        self.assert_near(self.values(f"{model} --constraints a.csv", "--means"), [0, 0, 0, 2.5])
        self.write("edges.csv", NAMED["once.csv"])
        self.write("m.csv", "1\n2\n3\n4\n")
        self.assertIn(
            "has no labels",
            self.report("gmrf besag --graph edges.csv --linear m.csv")["warnings"][0],
        )

    def test_a_first_row_that_counts(self):
        self.write("a.csv", "2,0,0\n0,4,0\n0,0,8\n")
        for text, rows, is_doubted in (
            ("1,2,3\n4,5,6\n", [[2, 8, 24], [8, 20, 48]], False),
            ("3,1,2\n4,5,6\n", [[6, 4, 16], [8, 20, 48]], False),
            ("0,1,2\n4.0,5.0,6.0\n", [[8, 20, 48]], False),
            ("0,1,2\n4,5,6\n", [[8, 20, 48]], True),
        ):
            done = self.call(f"sparse multiply a.csv --vectors {self.write('b.csv', text)}")
            self.assertEqual((rows_of(done.stdout), "warning" in done.stderr), (rows, is_doubted))
        self.write("g.csv", "from,to\n1,2\n2,3\n")
        self.assertEqual(
            self.report("gmrf car rho=0.5 --graph g.csv --mean b.csv --no-header")["sets"], 2
        )
        self.write("c.csv", "0,1,2,3\n1.0,1.0,1.0,8.0\n")
        self.assertEqual(
            self.report("gmrf car rho=0.5 --graph g.csv --constraints c.csv")["rank"], 2
        )

    def test_small_squares_and_odd_lists(self):
        for text in (
            "11,12,13\n0,1,0\n1,0,1\n0,1,0\n",
            "0,1,2\n0,1,0\n1,0,1\n0,1,0\n",
            "id,10,20,30\n10,0,1,0\n20,1,0,1\n30,0,1,0\n",
            ",a,b,c\na,False,True,False\nb,True,False,True\nc,False,True,False\n",
            "OBJECTID,src_ID,nbr_ID\n1,11,12\n2,12,11\n3,12,13\n4,13,12\n",
        ):
            self.assert_near(
                self.values(f"besag --graph {self.write('g.csv', text)}"), VARIANCES[:3]
            )
        self.write("g.csv", "from,to\n1,2\n2,1\n2,3\n3,2\n4,0\n")
        self.assert_near(self.values("besag --graph g.csv"), VARIANCES)
        for text in ("from,to\n1,2 3\n2,1\n3,1\n", 'id,neighbors\n1,"[2, 3]"\n2,[1]\n3,[1]\n'):
            self.refused(f"gmrf besag --graph {self.write('g.csv', text)}", "a row of its own")
        self.write("g.csv", "from,to,weight\nAnson,Ashe,1\nashe.,Wake,1\nTotal,,2\n")
        report = self.report("gmrf besag --graph g.csv")
        self.assertEqual(report["nodes"], 4)
        self.assertIn("'Ashe' and 'ashe.'", report["warnings"][0])
        self.write("q.csv", ",a,b\na,2,NA\nb,NA,3\n")
        self.refused("gmrf --precision q.csv", "line 2")

    def test_series_and_labelled_designs(self):
        for text in ("x,value\n0,1\n4,5\n", "0,1\n4,5\n", "flow\n1\nNA\nNA\nNA\n5\n"):
            line = (
                f"rw1 --grid 5 --unconstrained --drop-missing --given {self.write('y.csv', text)}"
            )
            self.assert_near(self.values(line, "--means"), [1, 2, 3, 4, 5])
        self.write("g.gal", NAMED["a.gal"])
        self.write("h.csv", ",a,b,c,d\np,1,0,0,0\nq,0,1,0,0\n")
        self.write("y.csv", ",value\nq,7\np,5\n")
        self.assertEqual(
            self.values("car rho=0.5 --graph g.gal --design h.csv --given y.csv", "--means")[:2],
            [5, 7],
        )

    def test_labels_that_count(self):
        self.write("g.gal", "3\n2 1\n1\n1 2\n2 3\n3 1\n1\n")
        self.write("h.csv", '"1","2","3"\n1,0,0\n')
        self.write("y.csv", "0\n5\n")
        line = "leroux rho=0.5 --graph g.gal --design h.csv --given y.csv"
        self.assert_near(self.values(line, "--means"), [2.5, 5, 2.5])
        self.assertIn("column names 1, 2, 3", self.call(f"gmrf {line} --draws 0").stderr)
        self.write("h.csv", "1,2,3\n1,0,0\n")
        self.write("y.csv", "y\n5\n")
        self.refused(f"gmrf {line} --draws 0", "--header")
        self.write("q.csv", "0,1,2\n2,-1,0\n-1,2,-1\n0,-1,2\n")
        self.write("m.csv", ",0\n2,30.5\n0,10.5\n1,20.5\n")
        self.assertEqual(
            self.values("--precision q.csv --mean m.csv", "--means"), [10.5, 20.5, 30.5]
        )
        self.write("q.mtx", PRECISIONS["general.mtx"])
        self.refused("gmrf --precision q.mtx --mean m.csv --draws 0", "label '0'")
        self.write("e.csv", "0,1\n1,2\n2,3\n")
        self.assertIn("--header", self.call("gmrf besag --graph e.csv --draws 0").stderr)

    def test_the_neighbour_0_of_spdep_may_have_a_decimal_point(self):
        self.write("e.csv", "from,to\n3.0,2.0\n1.0,2.0\n4.0,0.0\n")
        self.assert_near(self.values("besag --graph e.csv"), VARIANCES)

    def test_a_word_among_numbered_nodes_gets_a_warning(self):
        self.write("e.csv", "from,to\n#REF!,2\n2,3\n3,1\n")
        self.assertIn("'#REF!' is taken", self.call("gmrf besag --graph e.csv --draws 0").stderr)

    def test_constraints_null_spaces_and_designs(self):
        self.write("q.csv", "1,0,0,0\n0,1,-1,0\n0,-1,2,-1\n0,0,-1,1\n")
        self.refused("gmrf --precision q.csv -o x.npy --state s", "singular", "--sum-to-zero")
        for flags in (
            "--sum-to-zero",
            "--sum-to-zero 2:4",
            f"--constraints {self.write('a.csv', '0,3,3,3,0')}",
            f"--null-space {self.write('n.csv', '0,1,1,1')}",
        ):
            self.assert_near(self.values(f"--precision q.csv {flags}"), [1, *VARIANCES[:3]])
        self.write("h.csv", "i,j,x\n1,1,2\n")
        self.write("y.csv", "y\n6\n")
        line = "--precision q.csv --sum-to-zero --given y.csv --design h.csv nugget=4"
        self.assert_near(self.values(line, "--means"), [1.5, 0, 0, 0])
        self.refused("gmrf --precision q.csv --constraints n.csv", "a last one for the value")
        self.refused("gmrf --precision q.csv --sum-to-zero 2:5", "there are 4")

    def test_constraints_that_share_vague_nodes(self):
        """The datum only ties the two vague coefficients, so the chain keeps its variances."""
        self.write("q.csv", "1e-14,0,0,0,0\n0,1e-14,0,0,0\n0,0,1,-1,0\n0,0,-1,2,-1\n0,0,0,-1,1\n")
        self.write("h.csv", "1,0.5,1,0,0\n")
        self.write("y.csv", "y\n1\n")
        line = "--precision q.csv --sum-to-zero 3:5 --design h.csv --given y.csv"
        for backend in BACKENDS:
            self.assert_near(self.values(f"{line} --backend {backend}")[2:], VARIANCES[:3])

    def test_densities_of_its_own_draws(self):
        model = "gmrf ar1 --grid 2 rho=0,0.6"
        self.call(f"{model} --draws 3 --seed 1 -o x.npy")
        shape, x = self.npy("x.npy")
        self.assertEqual(shape, (2, 3, 2))
        truth = [
            math.log(1 - rho**2) / 2 - math.log(2 * math.pi) - (a * a - 2 * rho * a * b + b * b) / 2
            for rho, a, b in zip([0] * 3 + [0.6] * 3, x[::2], x[1::2], strict=True)
        ]
        found = self.report(f"{model} --logpdf x.npy")["logpdf"]
        self.assert_near(found[0] + found[1], truth)
        self.assertEqual(rows_of(self.out(f"{model} --logpdf x.npy")), found)
        self.assertEqual(
            self.report("gmrf rw1 --grid 2 tau=1,2 --logpdf x.npy")["logpdf"], [[None] * 3] * 2
        )
        self.refused("gmrf rw1 --grid 3 --logpdf x.npy", "must be the 3 nodes")

    def test_grids_take_coordinates_and_make_figures(self):
        self.write("data.csv", "x,y,depth\n100,230,5\n115,205,-1\n")
        grid = "matern --grid 4x5 --cell 10 --origin 100,200 shape=1 range=90,200 --given data.csv"
        self.call(f"gmrf {grid} --means m.npy --variances v.tif --draws 2 -o x.csv --plot f.png")
        shape, means = self.npy("m.npy")
        self.assertEqual((shape, means[0]), ((2, 4, 5), 5))
        self.assertAlmostEqual(sum(means[i] for i in (11, 12, 16, 17)) / 4, -1)
        self.assertIn(struct.pack("<d", 10), self.read("v.tif"))
        self.assertEqual(self.read("f.png")[:4], b"\x89PNG")
        self.assertEqual(
            len(
                self.report(f"gmrf {grid.replace(',200 --g', ' --g')} --logpdf x.csv")["logpdf"][0]
            ),
            4,
        )
        self.write("series.csv", "node,y\n1,3\n5,7\n")
        self.assert_near(
            self.values(
                "rw2 --grid 5 --given series.csv --unconstrained --plot f.svg -o x.npy", "--means"
            ),
            [3, 4, 5, 6, 7],
        )

    def test_the_sparse_command(self):
        self.write("a.mtx", PRECISIONS["general.mtx"])
        self.assertAlmostEqual(float(self.out("sparse logdet a.mtx")), math.log(4))
        self.write("b.csv", "4,0,0\n0,0,4\n")
        first, second = rows_of(self.out("sparse solve a.mtx --vectors b.csv"))
        self.assert_near(first + second, [3, 2, 1, 1, 2, 3])
        inverse = [line.split() for line in self.out("sparse inverse a.mtx").splitlines()[2:]]
        self.assert_near([float(line[2]) for line in inverse], [0.75, 0.5, 0.5, 1, 0.5, 0.5, 0.75])
        self.assertEqual(sorted(self.out("sparse order a.mtx").split()), ["1", "2", "3"])
        self.call("sparse cholesky a.mtx -o l.mtx")
        self.assertEqual(self.report("sparse multiply l.mtx --vectors b.csv")["nonzeros"], 5)
        self.refused("sparse solve a.mtx", "--vectors")
        self.refused("sparse invert a.mtx", "'inverse'")

    def test_broken_files_and_requests(self):
        banner = "%%MatrixMarket matrix coordinate real general\n"
        for name, text, words in (
            ("a.gal", "3\n1 1\n2\n2 1\n1\n", "ends after 2 of its 3 nodes"),
            ("a.gal", "2\n1 1\n2 1\n2 1\n1\n", "line 3: node '1' should have 1"),
            ("a.gal", "2\n1 1\n3\n2 0\n", "'3', which is no node"),
            ("a.gal", "2\n1 0\n1 0\n", "listed twice"),
            ("a.gal", "2\nx 1\ny\ny 0\n", "'x' has 'y' as a neighbour, but 'y' does not have 'x'"),
            ("a.gwt", "3\nx y 1\ny x 1\n", "names only 2"),
            ("a.csv", "a,b,1\na,b,2\n", "twice, with weights 1 and 2"),
            ("a.csv", "1,2,3,4,5\n" * 9, "neither a square matrix nor a list"),
            ("a.mtx", banner + "2 2 2\n1 2 1\n", "ends after 1 of its 2"),
            ("a.mtx", banner + "2 2 1\n1 3 1\n", "line 3: the column is '3'"),
            ("a.mtx", banner + "2 2 1\n1 2 1\n2 1 1\n", "more than the 1 entries"),
            ("a.mtx", banner + "2 2 2\n1 2 nan\n2 1 1\n", "nodes 1 and 2 is NaN"),
            ("a.mtx", banner.replace("real", "complex"), "complex"),
        ):
            self.refused(f"gmrf besag --graph {self.write(name, text)} -o x.npy --state s", words)
        borders = ROOT / "data/sids-borders.csv"
        for line, words in (
            ("", "--precision FILE, or a model"),
            ("icar", "did you mean 'besag'"),
            ("besag", "needs --graph"),
            (f"car --graph {borders}", "needs rho"),
            (f"car --graph {borders} rho=0.1,0.2 tau=1,2,3", "rho has 2 sets, but tau has 3"),
            (f"car --graph {borders} rho=0.5 --scale", "does not take --scale"),
            (f"besag --graph {borders} --plot f.png", "go with --grid"),
            ("rw1 --grid 4x4", "one dimension"),
            ("matern --grid 9x9 shape=1.5 range=9", "field with --method fft"),
        ):
            self.refused(f"gmrf {line}", words)
