"""The table of example files: how each is made, the command that reads it, and the right result.

p-values are from R's fisher.test, and log-likelihoods from SciPy.
"""

from dataclasses import dataclass
from pathlib import Path

INPUTS = Path(__file__).resolve().parents[1] / "data/inputs"


class R(str):
    """R code that prints the file."""


class Pandas(str):
    """A Python expression whose value is the file's text."""


@dataclass
class Example:
    content: object  # text, bytes, a file, or code that makes one
    command: str  # with {} for the file
    report: dict | None = None  # keys of the JSON report
    warning: str | None = None  # part of a warning; without it there must be none
    refusal: str | None = None
    advice: str | None = None  # flags that the warning or refusal gives, and that lead to `report`


# Both are made before the code in the table runs.
R_SETUP = """
exposed <- rep(c(0, 0, 1, 1), c(18, 4, 11, 12)); ill <- rep(c(0, 1, 0, 1), c(18, 4, 11, 12))
arm <- c("low dose", "high dose")[exposed + 1]; outcome <- c("quite well", "very ill")[ill + 1]
codes <- table(exposed, ill); words <- table(arm, outcome)
cores <- data.frame(x = c(0, 10, 0, 10), y = c(0, 0, 10, 10), grade = c(1.2, 0.8, 1.9, 1.1))
"""
PANDAS_SETUP = """
import io, numpy as np, pandas as pd
d = pd.DataFrame(np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], [18, 4, 11, 12], axis=0),
                 columns=["exposed", "ill"])
d["arm"] = d.exposed.map({0: "low dose", 1: "high dose"})
d["outcome"] = d.ill.map({0: "quite well", 1: "very ill"})
codes, words = pd.crosstab(d.exposed, d.ill), pd.crosstab(d.arm, d.outcome)
cores = pd.DataFrame({"grade": [1.2, 0.8, 1.9, 1.1], "x": [0, 10, 0, 10], "y": [0, 0, 10, 10]})
def savetxt(**options):
    text = io.StringIO()
    np.savetxt(text, cores, **options)
    return text.getvalue()
"""

FISHER = "fisher {} --replicates 10 --streams 16"
LOGLIK = "loglik {} shape=1 range=10 nugget=0.1"
SHRINK = "shrink {} --response y lasso lambda=1"
MIXTURE = "mixture {} --groups 1 --means --chains 2 --warmup 0 --iterations 200"

SPACES = (INPUTS / "spaces.csv").read_text()
TRIAL = {"rows": 2, "columns": 2, "total": 45, "exact_p_value": 0.028678066}
CORES = {"loglik": [-6.33376], "points": 4}
THREE = {"loglik": [-13.84953], "points": 3}
WIDE = {"read": "2 × 3 counts, total 2267", "statistic": -13512.339884}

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
    "totals first": ",Total,a,b,c\nAll,2267,19,2234,14\nx,1251,12,1234,5\ny,1016,7,1000,9\n",
    "remarks": ",a,b,c,note\nx,12,1234,5,checked\ny,7,1000,9,\n",
    "remarks without a header": "12,1234,5,see below\n7,1000,9\n",
    "labels last": "a,b,c,city\n12,1234,5,Bern\n7,1000,9,Basel\n",
    "labels last without a header": "12,1234,5,Bern\n7,1000,9,Basel\n",
    "labels with digits": "group,T1,T2,T3\nStage 1,12,1234,5\nStage 2,7,1000,9\n",
    "units": "city,a,b,c\n,(n),(n),(n)\nx,12,1234,5\ny,7,1000,9\n",
    "dashes for units": "a,b,c\n-,-,-\n" + CLEAN,
    "names of groups": ",Early,,Late\ncity,a,b,c\nx,12,1234,5\ny,7,1000,9\n",
    "export details": "Exported,2024-03-01\nRows,2\n\n" + LABELLED,
    "Shift-JIS": LABELLED.replace("Zürich", "乍詳表、ェ").encode("cp932"),
    "full-width digits": CLEAN.replace("12,", "１２,"),
    "code fence": f"```csv\n{LABELLED}```\n",
    "Markdown": "| |1|2|3|\n|:--|--:|--:|--:|\n| **x** | 12 | 1234 | 5 |\n|y|7|1000|9|\n",
    "SQL console": " city | a | b | c\n--+--+--+--\n x|12|1234|5\n y|7|1000|9\n(2 rows)\n",
    "prompt": "> print(t)\n  a  b c\nx 12 1234 5\ny 7 1000 9\n>\n",
}


R_TABLES = [
    *(
        code.replace("TABLE", table)
        for table in ("codes", "words")
        for code in (
            "print(TABLE)",
            "print(addmargins(TABLE))",
            "print(ftable(TABLE))",
            "write.ftable(ftable(TABLE))",
            "print(unname(unclass(TABLE)))",
            "print(as.data.frame.matrix(TABLE))",
            "print(as.data.frame(TABLE))",
            'cat(paste("##", capture.output(TABLE)), sep = "\\n")',
            "write.csv(TABLE)",
            "write.csv2(addmargins(TABLE))",
            "write.table(TABLE)",
            'write.table(TABLE, sep = "\\t", quote = FALSE)',
            "write.csv(as.data.frame(TABLE))",
            "write.csv(as.data.frame(addmargins(TABLE)), row.names = FALSE)",
        )
    ),
    "print(table(exposed + 0, ill + 0))",
    "print(table(arm, ill))",
    "print(xtabs(~ exposed + outcome))",
    "write.csv(data.frame(arm, outcome))",
    "write.table(data.frame(arm, outcome), row.names = FALSE)",
    "write.csv(data.frame(arm, ill), row.names = FALSE)",
]

PANDAS_TABLES = [
    *(
        code.replace("TABLE", table)
        for table in ("codes", "words", "pd.crosstab(d.arm, d.ill)")
        for code in (
            "TABLE.to_csv()",
            "TABLE.to_csv(sep='\\t')",
            "TABLE.to_string()",
            "TABLE.rename_axis(index=None, columns=None).to_csv()",
            "TABLE.rename_axis(index=None, columns=None).to_string()",
            "TABLE.stack().rename('count').to_csv()",
        )
    ),
    "pd.crosstab(d.exposed, d.ill, margins=True).to_csv()",
    "pd.crosstab(d.exposed, d.outcome, margins=True).to_csv()",
    "pd.crosstab(d.exposed, d.ill, margins=True).to_string()",
    "pd.crosstab(d.exposed * 1.0, d.ill * 1.0).to_csv()",
    "pd.crosstab(d.exposed > 0, d.ill > 0).to_csv()",
    "d.groupby(['arm', 'outcome']).size().to_csv()",
    "d[['arm', 'outcome']].to_csv()",
    "d[['arm', 'outcome']].to_csv(index=False, header=False)",
]

SURVEYS = [
    R("write.csv(cores)"),
    R("write.csv2(cores)"),
    R("print(cores)"),
    R("write.table(cores)"),
    R("write.csv(sp::SpatialPointsDataFrame(unname(as.matrix(cores[1:2])), cores[3]))"),
    Pandas("cores.to_csv()"),
    Pandas("cores.to_string()"),
    Pandas("savetxt(header='grade x y')"),
    Pandas("savetxt(header='Four cores\\ngrade x y', delimiter=',')"),
    Pandas("savetxt(header='grade,x,y')"),
    INPUTS / "savetxt-header.txt",
    "Y;Rain;X\n0;1,2;0\n0;0,8;10\n10;1,9;0\n10;1,1;10\n",
    "site,x,y,value,note\nA,0,0,1.2,wet\nB,10,0,0.8,\nC,0,10,1.9,\nD,10,10,1.1,dry\n",
    "0 0 1,2\n10 0 0,8\n0 10 1,9\n10 10 1,1\n",
    "# made by hand\n0 0 1.2\n10 0 0.8\n0 10 1.9\n10 10 1.1\n",
    "ID,YLOC,Cd,XLOC\n1,0,1.2,0\n2,0,0.8,10\n3,10,1.9,0\n4,10,1.1,10\n",
    "POINT_X,POINT_Y,Cd (ppm)\n0,0,1.2\n10,0,0.8\n0,10,1.9\n10,10,1.1\n",
    "site,x,y,v\nA,0,0,1.2\nB,10,0,0.8\nC,0,10,1.9\nD,10,10,1.1\nTotal,20,20,5\n",
    "x,y,v\n0,0,1.2\n10,0,0.8\n0,10,1.9\n10,10,1.1\nTotal,,5\n",
]

FAULTY_TABLES = {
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
    ",a,b\nx,1,2\ny,3,4\nTotal,4,7\n": "is not the sum",
    '1,2\n"3,4\n5,6\n': "line 2",
    "2000000000,2000000000\n1,1\n": "limit of 2147483647",
    "a,b\n": "no numbers",
    "\n\n": "empty",
    "PK\3\4....": "save it as CSV",
}


def given(name, command, *rest, **more):
    return Example(INPUTS / name, command, *rest, **more)


EXAMPLES = [
    *(Example(content, FISHER, WIDE) for content in ORDINARY.values()),
    *(Example(R(code), FISHER, TRIAL) for code in R_TABLES),
    *(Example(Pandas(code), FISHER, TRIAL) for code in PANDAS_TABLES),
    *(Example(content, LOGLIK, CORES) for content in SURVEYS),
    *(Example(content, FISHER, refusal=cause) for content, cause in FAULTY_TABLES.items()),
    # Numbers as labels.
    given("crosstab-graded.csv", FISHER, {"rows": 2, "columns": 4, "exact_p_value": 0.84669334}),
    given("crosstab-01.csv", FISHER, TRIAL),
    given("crosstab-stages.csv", FISHER, {"rows": 3, "columns": 2, "exact_p_value": 0.011249345}),
    given("crosstab-01-both.csv", FISHER, TRIAL),
    given("crosstab-01-both.csv", f"{FISHER} --header", TRIAL),
    given("crosstab-margins.csv", FISHER, TRIAL),
    given("r-console.txt", FISHER, TRIAL),
    Example("cyl,3,4,5\n4,1,8,2\n6,2,4,1\n8,12,0,2\n", FISHER, {"total": 32}),
    Example("dose,yes,no\n10,5,6\n20,8,9\n", FISHER, {"total": 28}),
    Example("1,2,3\n4,5,6\n7,8,9\n", FISHER, {"total": 45}),
    Example(
        "a,b,c\n1,5,6\n2,8,9\n3,4,4\n",
        FISHER,
        {"total": 36},
        "levels",
        advice="--header --row-names",
    ),
    Example(
        "2018,2019,2020\n5,6,7\n8,9,1\n",
        FISHER,
        {"total": 6093},
        "no labels",
        advice="--no-header --no-row-names",
    ),
    Example(
        Pandas("codes.to_csv(index=False)"),
        FISHER,
        TRIAL,
        "levels",
        advice="--header --no-row-names",
    ),
    Example(
        Pandas("pd.crosstab(d.exposed, d.outcome).to_csv()"),
        FISHER,
        TRIAL,
        "levels",
        advice="--header --row-names",
    ),
    Example(",12,5,30\n7,10,9,1\n3,4,5,2\n", FISHER, {"rows": 2}, "no labels"),
    Example("18,4,22\n11,12,23\n29,16,45\n", FISHER, TRIAL, "sum of the others", advice="--totals"),
    # A row for each cell, or for each case.
    given("long-counts.csv", FISHER, TRIAL),
    given("long-text.csv", FISHER, TRIAL),
    given("long-text.csv", f"{FISHER} --tabulate 1,2", TRIAL, "counted once", advice="--count n"),
    given("row-a-person.csv", FISHER, TRIAL, "each case", advice="--tabulate exposed,ill"),
    Example(
        "a,b,people\n0,0,18\n0,1,4\n1,0,11\n1,1,12\n",
        FISHER,
        TRIAL,
        "each cell",
        advice="--tabulate a,b --count people",
    ),
    Example(
        R("write.csv(as.data.frame(HairEyeColor))"),
        FISHER,
        {"rows": 4, "columns": 4, "total": 592},
        refusal="3 variables",
        advice="--tabulate Hair,Eye --count Freq",
    ),
    Example(R("print(HairEyeColor)"), FISHER, refusal="several blocks"),
    Example(R("print(crimtab)"), FISHER, refusal="several blocks"),
    Example(R("write.csv(mtcars)"), FISHER, refusal="--tabulate"),
    Example(
        R("write.csv(mtcars)"), f"{FISHER} --tabulate cyl,gear", {"exact_p_value": 8.2597157e-05}
    ),
    Example(
        "a,b\nx,u\nx,v\ny,u\nNA,v\ny,v\n",
        FISHER,
        {"total": 4},
        refusal="line 5",
        advice="--drop-missing",
    ),
    Example("a,b\nx,u\nx,v\ny,u\nY,v\ny,v\n", FISHER, {"rows": 3}, "both 'Y' and 'y'"),
    Example("a,b\né,u\ne\u0301,v\ny,u\ny,v\n", FISHER, {"rows": 2}),
    Example("a,n\nx,3\ny,4\n", FISHER, {"exact_p_value": 1}, "fewer than two columns"),
    # What programs print. test_printed.py tries many more.
    given("spaces.csv", FISHER, {"total": 28, "exact_p_value": 0.00558098}),
    Example("# Exported\n# From a trial\n" + SPACES, FISHER, {"total": 28}),
    Example("A title\nAnd more\n" + SPACES, FISHER, refusal="--delimiter"),
    Example(SPACES.replace(",9", ","), FISHER, refusal="line 2, column 3"),
    *(given(name, FISHER, TRIAL) for name in ("stata.txt", "groupby-size.txt", "spss.txt")),
    *(
        given(name, FISHER, {"total": 45, "exact_p_value": 0.00328864})
        for name in ("grid.txt", "no-row-names.txt", "tibble.txt")
    ),
    *(
        given(name, FISHER, {"total": 42, "exact_p_value": 0.00331386})
        for name in ("numeric-stub.csv", "reprex.txt")
    ),
    Example(
        R("print(table(exposed, ill = ill + 1:45 %% 9), width = 20)"), FISHER, refusal="blocks"
    ),
    Example(R("tibble::tibble(a = 1:30, b = 2)"), FISHER, refusal="leaves out"),
    Example(Pandas("words.to_html()"), FISHER, refusal="HTML"),
    Example(
        "arm,ill,year,n\na,y,1,9\na,y,2,9\na,n,1,2\na,n,2,2\nb,y,1,5\nb,y,2,6\nb,n,1,7\nb,n,2,5\n",
        FISHER,
        TRIAL,
        "summed over 'year'",
        advice="--tabulate arm,ill --count n",
    ),
    # What papers and notebooks hold.
    *(
        Example(content, FISHER, TRIAL)
        for content in (
            "arm,well,well %,ill,ill %\na,18,82,4,18\nb,11,48,12,52\n",
            "arm,Total (n=45),well,ill\na,22,18,4\nb,23,11,12\n",
            "arm,well,ill\nAll women,29,16\na,18,4\nb,11,12\n",
            "array([[18,  4],\n       [11, 12]])\n",
            "[[18  4]\n [11 12]]\n",
            "ill\t0\t1\nexposed\t\t\n0\t18\t4\n1\t11\t12\n",
            "  Class No Yes\n1   1st 18   4\n2   2nd 11  12\n",
        )
    ),
    Example("arm,a,b,c\nx,52,40,12\ny,23,11,12\n", FISHER, {}, "first column is the sum"),
    Example("arm,events,N\na,4,22\nb,12,23\n", FISHER, {}, "subtract the events"),
    Example("arm,events,Total\na,4,22\nb,12,23\n", FISHER, refusal="without the event"),
    Example("arm,N,ill\na,22,4 (18.2)\nb,23,12 (52.2)\n", FISHER, refusal="in brackets"),
    Example("arm,ill\na,4/22\nb,12/23\n", FISHER, {}, "a level of its own"),
    Example("am,gear,mpg\n0,3,15\n0,4,4\n1,4,8\n1,5,5\n", FISHER, {}, "a row for each cell"),
    Example("v,l,a,b\nsex,f,1,2\n,m,3,4\nage,y,2,3\n,o,2,3\n", FISHER, {}, "several tables"),
    Example("> t\n  a b\nx 1 2\ny 3 4\n> fisher.test(t)\n", FISHER, refusal="another command"),
    Example(
        R("write.csv(mtcars[c('cyl', 'am')])"),
        FISHER,
        {"rows": 32},
        "a row for each case",
    ),
    # Points and their values.
    given("factor.csv", "fit {} --covariates soil shape=0.5", {"points": 40}, "factor"),
    Example(b"\0\0\x27\x0a" + bytes(96), LOGLIK, refusal="Shapefile"),
    Example(b"SQLite format 3" + bytes(85), LOGLIK, refusal="ogr2ogr"),
    given("xyz-and-value.csv", LOGLIK, CORES, "height", advice="--column grade"),
    given(
        "one-dimension.csv",
        f"{LOGLIK} --column y",
        {"loglik": [-25.8290]},
        refusal="both a coordinate",
        advice="--coordinates x",
    ),
    given("easting.csv", LOGLIK, {"loglik": [-677.89978]}),
    given("lon-lat.csv", LOGLIK, {"points": 3}, "degrees"),
    given("geoeas.dat", f"{LOGLIK} --column Porosity", {"loglik": [-231.50493]}),
    given("missing-value.csv", LOGLIK, THREE, refusal="line 3, column 3", advice="--drop-missing"),
    given("missing-code.csv", LOGLIK, THREE, "missing value", advice="--missing -999.9999"),
    Example(
        "s,e,n,v\nA,0,0,1.2\nB,10,0,0.8\nC,0,10,1.9\nD,10,10,1.1\n",
        f"{LOGLIK} --coordinates 2,3 --column 4",
        CORES,
    ),
    Example("1.2,0,0\n0.8,10,0\n1.9,0,10\n1.1,10,10\n", f"{LOGLIK} --column 1", CORES),
    Example("a,b,v\n1,2,3\n", LOGLIK, refusal="--coordinates"),
    Example("x,y,a,b\n1,2,3,4\n", LOGLIK, refusal="--column"),
    Example("x,y,v\n1,2,inf\n", LOGLIK, refusal="not finite"),
    # Data frames.
    given("text-column.csv", SHRINK, {"names": ["a", "b"]}),
    given("text-column.csv", f"{SHRINK} --columns b", {"names": ["b"]}),
    given("text-column.csv", MIXTURE, {"columns": ["a", "b", "y"]}),
    Example(
        "v,subject\n10,7\n30,8\n20,9\n50,3\n",
        MIXTURE,
        {"columns": ["v"]},
        "identifier",
        advice="--columns v",
    ),
    Example("id,v\n1,10\n2,30\n3,20\n4,50\n", MIXTURE, {"columns": ["v"]}, "identifier"),
    Example("a,b,y\n1,4%,2\n2,1%,3\n4,5%,4\n3,2%,7\n", SHRINK, {"names": ["a"]}, "'4%'"),
    Example("height\n#DIV/0!\n1\n2\n", "qqnorm {}", refusal="line 2, column 1"),
    Example("1,5\n2,25\n", "qqnorm {}", refusal="commas are decimal"),
]
