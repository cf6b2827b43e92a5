"""Which of a panel's specimens are used: the filters, and each person once."""

import pytest

from tests.io.reading import counts, imported, notes, vcf, workbook
from wfdash.model import InputError

HEADER = [
    'Genetic ID (suffixes: ".DG" is diploid)',
    "Master ID",
    "Date mean in BP in years before 1950 CE [OxCal mu for a direct radiocarbon date]",
    "Date standard deviation in BP [OxCal sigma]",
    "Group ID",
    "Political Entity",
    "Lat.",
    "Long.",
    "SNPs hit on autosomal targets (Computed using easystats on 1240k snpset)",
    "mtDNA haplogroup if >2x or published",
    "ASSESSMENT",
    "ASSESSMENT WARNINGS (Xcontam interval is listed if lower bound is >0.005)",
]
ROWS = [
    ["A.AG", "A", 6000, 50, "Spain_N", "Spain", 40.5, -3.5, 100_000, "H1", "PASS", ".."],
    ["Abis.SG", "A", 6000, 50, "Spain_N", "Spain", 40.5, -3.5, 900_000, "H1", "QUESTIONABLE", ".."],
    ["B.AG", "B", 5000, 400, "France_N_o", "France", 47, 2, 500_000, "U5", "PASS", ".."],
    ["C.AG", "C", 3000, 50, "Fiji_BA", "Fiji", -17, 178, 15_000, "B4", "PASS", ".."],
    ["D.AG", "D", 2000, 50, "Samoa", "Samoa", -14, -172, 700_000, "B4", "PASS", ".."],
    ["E.SG", "E", 0, 0, "French", "France", "..", "..", 1_100_000, "H1", "PASS", ".."],
    ["E.DG", "E", 0, 0, "French", "France", "..", "..", 1_000_000, "H1", "PASS", ".."],
]
ANNO = "".join("\t".join(map(str, row)) + "\n" for row in (HEADER, *ROWS))
PANEL = vcf(" ".join(row[0] for row in ROWS), "rs1 C T 0/0 1/1 0/0 1/1 0/0 1/1 0/1")
ALL = [(6000, 1, 1), (5000, 1, 0), (3000, 1, 1), (2000, 1, 0), (0, 2, 1)]


def dates_kept(**filters):
    return [years for years, _, _ in counts(PANEL, dates=ANNO, **filters)]


@pytest.mark.parametrize(
    "table",
    [ANNO, ANNO.replace("\n", "\r\n").encode("utf-16"), ANNO.replace("\t..\n", "\n"), workbook(anno=[HEADER, *ROWS])],
    ids=["published", "Windows", "trimmed", "workbook"],
)
def test_a_person_counts_once_by_a_diploid_version_then_the_best_covered(table):
    assert counts(PANEL, dates=table) == ALL
    assert "7 specimens are 5 people" in notes(PANEL, dates=table)
    assert "Dropped: 2 (A.AG, E.SG)" in notes(PANEL, dates=table)


def test_the_version_is_chosen_among_those_that_pass():
    assert counts(PANEL, dates=ANNO, where="ASSESSMENT=pass")[0] == (6000, 1, 0)


def test_with_no_coverage_in_the_table_the_calls_decide():
    panel = vcf("A.AG A.SG B.AG", "rs1 C T 0/0 1/1 0/0", "rs2 C T ./. 1/1 0/0")
    assert counts(panel, dates="id,age BP\nA,900\nB,100\n", locus="rs1") == [(900, 1, 1), (100, 1, 0)]


def test_a_number_within_a_site_is_one_person_only_at_one_date():
    table = "Library,Individual,age BP\nL1,1,900\nL2,1,900\nL3,1,100\n"
    assert counts(vcf("L1 L2 L3", "rs1 C T 0/1 0/1 0/1"), dates=table) == [(900, 2, 1), (100, 2, 1)]


def test_the_mean_date_is_known_where_a_script_has_shortened_the_names():
    table = "Genetic_ID\tDate_mean\tDate_standard\tFull_Date\nA\t4328\t57\t2470-2239 calBCE\nB\t900\t40\t950-1100 CE\n"
    assert counts(vcf("A B", "rs1 C T 0 1"), dates=table) == [(4328, 1, 0), (900, 1, 1)]


def test_only_a_wide_deviation_becomes_a_range():
    samples = imported(PANEL, dates=ANNO).analysis.samples
    assert [sample.date_range for sample in samples] == [None, (4307, 5693), None, None, None]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"years_ago": (2000, 5000)}, [5000, 3000, 2000]),
        ({"years_ago": (5000, 2000)}, [5000, 3000, 2000]),
        ({"where": ["Political Entity=Spain|France"]}, [6000, 5000, 0]),
        ({"where": ["country = france", "Group!=*_o"]}, [0]),
        ({"where": ["SNPs hit>=500000"]}, [6000, 5000, 2000, 0]),
        ({"where": ["mtDNA haplogroup if >2x or published=B4"]}, [3000, 2000]),
        ({"latitude": (35, 60), "longitude": (-10, 0)}, [6000]),
        ({"longitude": (170, -170)}, [3000, 2000]),
        ({"latitude": (-90, 90)}, [6000, 5000, 3000, 2000]),
    ],
)
def test_filters(filters, expected):
    assert dates_kept(**filters) == expected


def test_the_filter_is_recorded_and_the_note_on_pooling_follows_it():
    result = imported(PANEL, dates=ANNO, years_ago=(0, 5500), where="country=France")
    assert result.analysis.provenance.filter == "years ago 0 to 5500; Political Entity = France"
    assert "3 of 7 specimens pass" in " ".join(result.understood)
    table = ANNO.replace("Political Entity", "Country")
    assert "one population" in notes(PANEL, dates=table)
    assert "one population" not in notes(PANEL, dates=table, where="Country=France")


@pytest.mark.parametrize(
    ("filters", "cause"),
    [
        ({"where": "Country=Span"}, 'no specimen has "Span" under "Political Entity". Did you mean Spain'),
        ({"where": "Country!=Span"}, "Did you mean Spain"),
        ({"where": "Culture=Yamnaya"}, 'no column "Culture". It has Genetic ID, Master ID'),
        ({"where": "Date>100"}, "several columns could be"),
        ({"where": "Spain"}, "is not a filter"),
        ({"where": "SNPs>many"}, "needs a number"),
        ({"where": [3]}, "must list conditions"),
        ({"years_ago": (7000, 9000)}, r"no specimen passes the filters \(years ago 7000 to 9000\)"),
        ({"years_ago": 5000}, "two numbers"),
        ({"latitude": (0, 100)}, "latitude must be from -90 to 90"),
    ],
)
def test_refusals(filters, cause):
    with pytest.raises(InputError, match=cause):
        dates_kept(**filters)


def test_a_filter_that_cannot_be_obeyed_is_refused():
    with pytest.raises(InputError, match="no latitudes and longitudes"):
        counts(vcf("A B", "rs1 C T 0/1 1/1"), dates="id,age BP\nA,900\nB,100\n", latitude=(0, 10))
    with pytest.raises(InputError, match="the filter years ago chooses among the specimens of a VCF"):
        counts("years ago,n,derived\n900,10,1\n100,12,7\n", years_ago=(0, 500))


def test_a_filter_reads_thousands_marks_and_decimal_commas_by_their_column():
    rows = [[*row[:6], *(str(cell).replace(".", ",") for cell in row[6:8]), f"{row[8]:,}", *row[9:]] for row in ROWS]
    table = "".join("\t".join(map(str, row)) + "\n" for row in (HEADER, *rows))
    kept = counts(PANEL, dates=table, where=["SNPs hit>=600000"], latitude=(-15, 40.6))
    assert [years for years, _, _ in kept] == [6000, 2000]


@pytest.mark.parametrize("written", ["1,083", "1 083", "1083"])
def test_the_best_covered_version_is_kept_however_its_thousands_are_marked(written):
    table = ANNO.replace("\t100000\t", "\t918\t").replace("\t900000\t", f"\t{written}\t")
    assert "Dropped: 2 (A.AG, E.SG)" in notes(PANEL, dates=table)


def test_a_box_says_how_many_specimens_have_no_readable_place():
    said = notes(PANEL, dates=ANNO.replace("-172", "(172)"), latitude=(-90, 90))
    assert "no latitude and longitude in decimal degrees: 3 specimens" in said
