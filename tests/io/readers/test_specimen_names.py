import pytest

from tests.io.reading import counts, notes, vcf

CALLS = "rs1 A G 0 1 1"
EXPECTED = [(4000, 1, 0), (3000, 1, 1), (0, 1, 1)]


def dates(names):
    return "id\tage BP\n" + "".join(f"{name}\t{row[0]}\n" for name, row in zip(names.split(), EXPECTED, strict=True))


@pytest.mark.parametrize(
    ("in_vcf", "in_table"),
    [
        ("I1.SG I2.AG I3", "I1 I2 I3"),
        ("I1 I2 I3", "I1.SG I2.DG I3"),
        ("/data/I1.bam run/I2.sorted.rmdup.bam I3.cram", "I1 I2 I3"),
        ("England_BA_I1 I2_d_I2_d I3", "I1 I2_d I3"),
        ("i1 i2 i3", "I1 I2 I3"),
    ],
)
def test_other_spellings_are_found_and_noted(in_vcf, in_table):
    assert counts(vcf(in_vcf, CALLS), dates=dates(in_table)) == EXPECTED
    assert "Found under another spelling" in notes(vcf(in_vcf, CALLS), dates=dates(in_table))


@pytest.mark.parametrize(
    ("in_vcf", "in_table"), [("Kent_1 Fife_1 I3", "1 2 I3"), ("I1 I2 I3", "I1.SG I1.DG I3"), ("I3.SG I2 I3", "x y I3")]
)
def test_a_doubtful_match_is_left_out(in_vcf, in_table):
    assert counts(vcf(in_vcf, CALLS), dates=dates(in_table)) == EXPECTED[2:]
    assert "Left out, with no date: 2 specimens" in notes(vcf(in_vcf, CALLS), dates=dates(in_table))


@pytest.mark.parametrize("codes", [('"sk 1', '3" bone', ".."), ('"sk 1', "..", ".."), ('"a\tb"', '"c"', "..")])
def test_quotation_marks_in_an_annotation_file(codes):
    header = (
        'Genetic ID (".DG" is diploid)\tMaster ID\tSkeletal code\tYear data from this individual was first published\t'
        "Date mean in BP in years before 1950 CE [OxCal mu for a direct radiocarbon date, and average of range for a "
        "contextual date]\tDate standard deviation in BP\tAge at Death\n"
    )
    rows = (f"I{k}.AG\tI{k}\t{codes[k]}\t2018\t{EXPECTED[k][0]}\t50\t..\n" for k in range(3))
    assert counts(vcf("I0.AG I1.AG I2.AG", CALLS), dates=header + "".join(rows)) == EXPECTED


@pytest.mark.parametrize(
    ("calls", "choices", "sizes"),
    [("0/0 1/1 1/1", {}, [1, 1, 2]), ("0/0 0/1 1/1", {}, [2, 2, 2]), ("0/0 1/1 1/1", {"ploidy": "diploid"}, [2, 2, 2])],
    ids=["as released", "imputed", "overruled"],
)
def test_a_suffix_tells_the_ploidy(calls, choices, sizes):
    names = "I1.AG I2.SG HG3.DG"
    assert [size for _, size, _ in counts(vcf(names, f"rs1 A G {calls}"), dates=dates(names), **choices)] == sizes
