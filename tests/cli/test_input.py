"""Files as people save them give the clean file's result, or a message that names the cause."""

import unittest

from command import SANITIZED, CommandTest

CLEAN = "12,1234,5\n7,1000,9\n"
LABELLED = ",a,b,c\nZürich,12,1234,5\nBern,7,1000,9\n"

ORDINARY = {
    "labels": LABELLED,
    "byte-order mark": LABELLED.encode("utf-8-sig"),
    "UTF-16": LABELLED.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": LABELLED.encode("utf-16-be"),
    "Windows-1252": LABELLED.encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons and decimal commas": "12,0;1.234;5\n7;1.000,00;9\n",
    "sep=": "sep=|\n" + CLEAN.replace(",", "|"),
    "aligned": "  12  1234\t5 \n   7  1000 9\n",
    "padded": "12, 1234 , 5\n7, 1000, 9\n",
    "numbers in other forms": '12.0,"1,234",+5\n7,1e3,9.00\n',
    "spaces in thousands": "12;1\u00a0234;5\n7;1 000;9\n",
    "all quoted": '"12","1234","5"\n"7","1000","9"\n',
    "R's short header": '"a" "b" "c"\n"1" 12 1234 5\n"2" 7 1000 9\n',
    "R's short header of years": '"2018" "2019" "2020"\n"x" 12 1234 5\n"y" 7 1000 9\n',
    "R's print": "     [,1] [,2] [,3]\n[1,]   12 1234    5\n[2,]    7 1000    9\n",
    "pandas' index": ",0,1,2\n0,12,1234,5\n1,7,1000,9\n",
    "header alone": "a,b,c\n" + CLEAN,
    "row names alone": "x,12,1234,5\ny,7,1000,9\n",
    "named corner": "city" + LABELLED,
    "quotes in labels": ',"a, or not","b ""2""","c\nd"\nx,12,1234,5\ny,7,1000,9\n',
    "title and gaps": "Births, 2018\n\n" + LABELLED + "\n\nSource: the registry\n",
    "Excel's block": ",,,,,\n,Table 1,,,,\n,,,,,\n,,a,b,c,\n,x,12,1234,5,\n,y,7,1000,9,\n,,,,,\n",
    "comment": "# made by hand\n" + CLEAN,
    "totals": ",a,b,c,Total\nx,12,1234,5,1251\ny,7,1000,9,1016\nSum,19,2234,14,2267\n",
}

REFUSED = {
    "12,1234,5\n7,1000\n3,4,5\n": "line 2, column 3",
    "12,1234\n7,1000,9\n3,4,5\n": "line 1, column 3",
    "12,1234,5\n7,1000,9,1\n3,4,5\n": "line 2, column 4",
    "12,,5\n7,1000,9\n": "line 1, column 2: the cell is empty",
    "a,b\n\n1,2\nNA,4\n": "line 4, column 1: 'NA' is missing",
    "a,b\nNA,NA\n1,2\n3,4\n": "line 2, column 1",
    "1,2\n3,-4\n": "line 2, column 2: '-4' is negative",
    "1,2.5\n3,4\n": "line 1, column 2: '2.5' is not a whole number",
    "1,2\n3,4x\n": "line 2, column 2: '4x' is not a number",
    "1,2x,3\n3,4,5\n6,7,8\n": "--header",
    "1,2\nl0,4\n5,6\n": "line 2, column 1",
    "12;1.000\n3;4\n": "--decimal",
    "2018,2019,2020\n5,6,7\n8,9,1\n": "--header or --no-header",
    "dose,yes,no\n10,5,6\n20,8,9\n": "--row-names or --no-row-names",
    ",a,b\nx,1,2\ny,3,4\nTotal,4,7\n": "is not the sum",
    '1,2\n"3,4\n5,6\n': "line 2",
    "2000000000,2000000000\n1,1\n": "limit of 2147483647",
    "a,b\n": "no numbers",
    "\n\n": "empty",
    "PK\3\4....": "save it as CSV",
}


class Tables(CommandTest):
    def result(self, content, flags=""):
        report = self.report(
            f"fisher {self.write('t.csv', content)} --replicates 200 --streams 16 {flags}"
        )
        return report["read"], report["statistic"], report["count"]

    def test_ordinary_files_give_the_clean_result(self):
        clean = self.result(CLEAN)
        self.assertEqual(clean[0], "2 × 3 counts, total 2267")
        for name, content in ORDINARY.items():
            with self.subTest(name):
                self.assertEqual(self.result(content), clean)
        self.assertEqual(self.report("fisher - --replicates 9", input=CLEAN)["total"], 2267)

    def test_faulty_and_ambiguous_files_are_refused(self):
        for content, cause in REFUSED.items():
            with self.subTest(content):
                self.refused(f"fisher {self.write('t.csv', content)}", "t.csv", cause)

    def test_flags_settle_doubt(self):
        doses = "dose,1,2\n10,5,6\n20,8,9\n"
        self.assertEqual(self.result(doses, "--header --row-names")[0], "2 × 2 counts, total 28")
        self.assertEqual(self.result(doses, "--header --no-row-names")[0], "2 × 3 counts, total 58")
        self.assertEqual(
            self.result("2018,2019\n5,6\n", "--no-header")[0], "2 × 2 counts, total 4048"
        )
        self.assertEqual(
            self.result("12;1.000\n3;4\n", "--decimal comma")[0], "2 × 2 counts, total 1019"
        )

    def test_labels_stay_text(self):
        report = self.report(
            f"fisher {self.write('t.csv', ORDINARY['Windows-1252'])} --replicates 9"
        )
        self.assertEqual(report["row_labels"], ["Zürich", "Bern"])
        self.write("d.csv", 'y,=SUM(A1),"<b>""\\\x1b"\n1,2,3\n2,1,5\n4,4,1\n3,3,3\n')
        self.assertEqual(
            self.report("shrink d.csv --response y gdp")["names"], ["=SUM(A1)", '<b>"\\']
        )
        self.assertEqual(
            [
                line.rsplit(",", 1)[0]
                for line in self.out("shrink d.csv --response y gdp").splitlines()[2:]
            ],
            ['"\'=SUM(A1)"', '"<b>""\\"'],
        )

    def test_input_past_the_limits(self):
        with (self.folder / "huge.csv").open("wb") as file:
            file.truncate(300 << 20)
        self.assertIn("256 MiB", self.call("fisher huge.csv", 2).stderr)
        self.assertIn("256 MiB", self.call("fisher /dev/zero", 2).stderr)
        self.assertIn(
            "65536", self.call(f"fisher {self.write('wide.csv', '1,' * 70000)}", 2).stderr
        )

    @unittest.skipIf(SANITIZED, "memory is not comparable")
    def test_memory_grows_no_faster_than_the_file(self):
        names = [self.write(f"{rows}.csv", "2.5\n" * rows) for rows in (200000, 2000000)]
        peaks = [self.peak_megabytes(f"qqnorm {name} --format raw") for name in names]
        self.assertLess(peaks[1], 10 * peaks[0])


class Spatial(CommandTest):
    def loglik(self, data, sets="shape,range\n1.5,2.5\n"):
        return self.report(
            f"loglik {self.write('d.csv', data)} --params {self.write('p.csv', sets)}"
        )["loglik"]

    def test_data_and_parameters(self):
        plain = "0.5,1,-2\n1.5,3,0.25\n2,2,1\n"
        clean = self.loglik(plain)
        for data in [
            "Y;Rain;X\n1;\u22122;0,5\n3;0,25;1,5\n2;1;2\n",
            '"","x","y","z"\n"1",0.5,1,-2\n"2",1.5,3,0.25\n"3",2,2,1\n',
            "# y x value\n1 0.5 -2\n3 1.5 0.25\n2 2 1\n",
            "site,x,y,value,note\nA,0.5,1,-2,wet\nB,1.5,3,0.25,\nC,2,2,1,dry\n",
            "0,5 1 -2\n1,5 3 0,25\n2 2 1\n",
        ]:
            with self.subTest(data):
                self.assertEqual(self.loglik(data), clean)
        for sets in [
            "Range;Shape;Aniso Ratio;Remarks\n2,5;1,5;1;first try\n",
            ",shape,range\n0,1.5,2.5\n",
            '"shape" "range"\n"1" 1.5 2.5\n',
        ]:
            with self.subTest(sets):
                self.assertEqual(self.loglik(plain, sets), clean)

    def test_refusals(self):
        self.write("d.csv", "0,1,2\n1,3,0\n")
        for sets, cause in [
            ("shape,range,nuget\n1,2,3\n", "did you mean 'nugget'"),
            ("1,2\n", "needs a header"),
            ("shape\n1\n", "range is missing"),
            ("shape,range\n1,\n", "line 2, column 2"),
            ('shape,range\n1,"50,000"\n', "--decimal"),
            ("shape,range,range\n1,2,3\n", "two columns"),
        ]:
            self.refused(f"loglik d.csv --params {self.write('p.csv', sets)}", cause)
        for data, cause in [
            ("lon,lat,v\n1,2,3\n", "no column 'x'"),
            ("x,y,a,b\n1,2,3,4\n", "--column"),
            ("x,y,v\n1,2,inf\n", "not finite"),
        ]:
            self.refused(f"loglik {self.write('d.csv', data)} shape=1 range=1", cause)
        self.write("v.csv", "height\n#DIV/0!\n1\n2\n")
        self.refused("qqnorm v.csv", "line 2, column 1")
        self.write("v.csv", "1,5\n2,25\n")
        self.refused("qqnorm v.csv", "commas are decimal")
