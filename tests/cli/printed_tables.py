"""Random tables, and each way in which R, pandas and other programs print one."""

import json
import random
from dataclasses import dataclass

NAMES = ["arm", "exposed", "outcome", "Tumour stage", "x", "g", "smoking status", "dose", "Größe"]
LEVELS = [
    ["drug", "placebo", "sham", "usual"],
    ["no", "yes"],
    ["A", "B", "C", "D"],
    ["Stage 1", "Stage 2", "Stage 3", "Stage 4"],
    ["Current smoker", "Former smoker", "Never smoked"],
    ["0-17", "18-64", "65+"],
    ["10 mg", "20 mg", "5 mg"],
    ["(0,10]", "(10,20]", "(20,50]"],
    ["Zürich", "Genève", "São Paulo"],
    ["low", "very high, or more", "not at all"],
    [0, 1],
    [1, 2, 3, 4],
    [0, 10, 20, 50],
    [2019, 2020, 2021],
    [3, 7, 12],
    [0.5, 1.5, 2.5],
]


@dataclass
class Table:
    names: list
    rows: list
    columns: list
    counts: list


def random_table(seed):
    draw = random.Random(seed)
    rows, columns = (levels[: draw.randint(2, len(levels))] for levels in draw.sample(LEVELS, 2))
    largest = draw.choice([9, 9, 40, 40, 3000])
    counts = [[draw.randint(1, largest) for _ in columns] for _ in rows]
    if len(rows) > 2 and draw.random() < 0.3:
        counts[0][-1] = 0
    return Table(draw.sample(NAMES, 2), rows, columns, counts)


# In these, `t` is the table, `long` has a row for each cell, `wide` has the row labels as its first
# column, and `cases` has a row for each case.
R_PRINTS = [
    "print(t)",
    "print(addmargins(t))",
    "print(addmargins(t, 1))",
    "print(addmargins(t, 2))",
    "print(table(cases[[1]], cases[[2]]))",
    "print(ftable(t))",
    "print(ftable(addmargins(t)))",
    "print(ftable(t, row.vars = 1:2))",
    "write.ftable(ftable(t))",
    'write.ftable(ftable(t), method = "compact", quote = FALSE)',
    'write.ftable(ftable(t), method = "row.compact", quote = FALSE)',
    'write.ftable(ftable(t), method = "col.compact", quote = FALSE)',
    "print(unname(unclass(t)))",
    "print(as.data.frame.matrix(t))",
    "print(long)",
    "print(long, row.names = FALSE)",
    "print(long, right = FALSE)",
    "print(wide)",
    "print(wide, row.names = FALSE)",
    "print(tibble::as_tibble(long))",
    "print(tibble::as_tibble(wide))",
    "print(head(cases, 300))",
    'cat(paste("##", capture.output(t)), sep = "\\n")',
    'cat("``` r", "table(a, b)", paste("#>", capture.output(t)), "```", sep = "\\n")',
    'cat("> t", capture.output(t), "> ", sep = "\\n")',
    *(
        f'cat(knitr::kable({thing}, "{style}"), sep = "\\n")'
        for thing in ("t", "long", "wide")
        for style in ("pipe", "simple", "rst", "html", "latex")
    ),
    *(
        f"{writer}({thing}{options})"
        for thing in ("t", "addmargins(t)", "long", "wide")
        for writer, options in [
            ("write.csv", ""),
            ("write.csv", ", row.names = FALSE"),
            ("write.csv2", ""),
            ("write.table", ""),
            ("write.table", ", quote = FALSE"),
            ("write.table", ', sep = "\\t", quote = FALSE'),
        ]
    ),
    "write.csv(head(cases, 300), row.names = FALSE)",
]
R_SETUP = """
options(width = 200)
each <- function(names, rows, columns, counts, prints, path) {
  t <- as.table(matrix(counts, length(rows), byrow = TRUE,
                       dimnames = setNames(list(rows, columns), names)))
  long <- setNames(as.data.frame(t), c(names, "Freq"))
  cases <- long[rep(seq_len(nrow(long)), long$Freq), 1:2]
  wide <- cbind(setNames(data.frame(rows), names[1]), as.data.frame.matrix(t), row.names = NULL)
  for (i in seq_along(prints)) {
    sink(paste0(path, i - 1)); eval(str2lang(prints[i])); sink()
  }
}
"""

PANDAS_PRINTS = [
    *(
        f"{thing}.{method}"
        for thing in ("t", "totals", "bare", "wide", "sizes", "long")
        for method in ("to_string()", "to_csv()", "to_csv(sep='\\t')", "to_markdown()")
    ),
    *(
        f"{thing}.{method}"
        for thing in ("wide", "long")
        for method in ("to_string(index=False)", "to_csv(index=False)", "to_markdown(index=False)")
    ),
    *(
        f"t.to_markdown(tablefmt='{style}')"
        for style in ("grid", "simple", "psql", "rst", "fancy_grid", "plain", "presto", "orgtbl")
    ),
    "repr(sizes)",
    "repr(sizes.rename('count').sort_values(ascending=False))",
    "repr(sizes.to_frame('n'))",
    "repr(t.astype(float))",
    "repr(t.T.T.rename_axis(columns=None))",
    "repr(t.rename_axis(index=None))",
    "repr(long.pivot_table(index=long.columns[0], columns=long.columns[1]))",
    "t.to_html()",
    "t.to_json()",
]
PANDAS_SETUP = """
import pandas as pd
def each(names, rows, columns, counts, prints, path):
    t = pd.DataFrame(counts, pd.Index(rows, name=names[0]), pd.Index(columns, name=names[1]))
    totals = t.assign(All=t.sum(axis=1))
    totals.loc["All"] = totals.sum()
    bare, wide = t.rename_axis(index=None, columns=None), t.reset_index()
    sizes = t.stack()
    long = sizes.reset_index(name="n")
    for i, code in enumerate(prints):
        open(f"{path}{i}", "w").write(eval(code))
pd.set_option("display.width", 200)
"""


def with_totals(table):
    rows = [[*row, sum(row)] for row in table.counts]
    return [*rows, [sum(column) for column in zip(*rows, strict=True)]]


def stata(table):
    stub = max(len(str(label)) for label in [table.names[0], *table.rows, "Total"]) + 3
    width = max(10, *(len(str(label)) + 1 for label in table.columns)) + 1

    def line(label, cells, total):
        return f"{label:>{stub}} |{''.join(f'{c:>{width}}' for c in cells)} |{total:>10}"

    rule = f"{'-' * (stub + 1)}+{'-' * (width * len(table.columns) + 1)}+{'-' * 10}"
    lines = [
        line(label, [f"{n:,}" for n in row[:-1]], f"{row[-1]:,}")
        for label, row in zip([*table.rows, "Total"], with_totals(table), strict=True)
    ]
    top = f"{'':{stub}} |{table.names[1]:^{width * len(table.columns)}}"
    header = line(table.names[0], table.columns, "Total")
    test = "   Pearson chi2(1) =   5.6646   Pr = 0.017\n    Fisher's exact =                 0.029"
    return "\n".join(
        [". tab a b, chi2", "", top, header, rule, *lines[:-1], rule, lines[-1], "", test]
    )


def tabbed(lines):
    return "".join("\t".join(map(str, line)) + "\n" for line in lines)


def spss(table):
    *rows, totals = with_totals(table)
    names = [table.names[0]] + [""] * len(rows)
    return tabbed(
        [
            [f"{table.names[0]} * {table.names[1]} Crosstabulation"],
            ["Count"],
            ["", "", table.names[1], *[""] * (len(table.columns) - 1), "Total"],
            ["", "", *table.columns, ""],
            *([names[i], table.rows[i], *row] for i, row in enumerate(rows)),
            ["Total", "", *totals],
        ]
    )


def pivot_table(table):
    rows = zip([*table.rows, "Grand Total"], with_totals(table), strict=True)
    return tabbed(
        [
            ["Count of id", "Column Labels"],
            ["Row Labels", *table.columns, "Grand Total"],
            *([label, *(n or "" for n in row)] for label, row in rows),
        ]
    )


def bare_csv(table):
    """A row for each cell, with quotes only where a label needs them."""
    cells = [
        [row, column, table.counts[i][j]]
        for i, row in enumerate(table.rows)
        for j, column in enumerate(table.columns)
    ]
    return "".join(
        ",".join(f'"{x}"' if "," in str(x) else str(x) for x in line) + "\n"
        for line in [[*table.names, "Count"], *cells]
    )


OTHER_PRINTS = [stata, spss, pivot_table, bare_csv]


def r_program(tables, folder):
    def vector(values):
        return f"c({json.dumps(values, ensure_ascii=False)[1:-1]})"

    return (
        f"{R_SETUP}prints <- c(\n"
        + ",\n".join(map(json.dumps, R_PRINTS))
        + ")\n"
        + "".join(
            f"each({vector(t.names)}, {vector(t.rows)}, {vector(t.columns)}, "
            f'{vector([n for row in t.counts for n in row])}, prints, "{folder}/{i}-r")\n'
            for i, t in enumerate(tables)
        )
    )


def pandas_program(tables, folder):
    return PANDAS_SETUP + "".join(
        f"each({t.names}, {t.rows}, {t.columns}, {t.counts}, {PANDAS_PRINTS}, '{folder}/{i}-p')\n"
        for i, t in enumerate(tables)
    )
