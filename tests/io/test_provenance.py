"""What an analysis records of its import, and what opening a file that needs importing says."""

import pytest

from tests.io.reading import imported, source, vcf, workbook
from wfdash.io.analysis_file import dumps
from wfdash.io.load import reopen
from wfdash.io.provenance import swap_alleles
from wfdash.model import InputError

COUNTS = "age,n,Alt count\n900,10,1\n100,12,7\n"


def test_the_file_and_the_allele_are_recorded_without_the_folder():
    table = source("age,rs1\n900,C/G\n100,G/G\n", "private/calls.csv")
    assert (
        imported(table, derived_allele="G").analysis.source
        == 'Imported from "calls.csv", with "G" as the derived allele.'
    )
    assert '"T" as the derived' in imported(vcf("a b", "rs1 C T 0/1 1/1"), dates="a,900\nb,100\n").analysis.source
    recorded = imported(COUNTS, history="Years ago,Ne\n0,9000\n").analysis.source
    assert recorded.endswith('from the column "Alt count". History from "history.txt".')


def test_the_record_follows_a_swap():
    plain, swapped = imported(COUNTS).analysis, imported(COUNTS, swap=True).analysis
    assert swapped.source == plain.source + " The alleles were then swapped."
    assert swap_alleles(swapped) == plain
    named = imported(vcf("a b", "rs1 C T 0/1 1/1"), dates="a,900\nb,100\n", swap=True).analysis
    assert named.source.endswith('with "C" as the derived allele.')
    assert swap_alleles(named).source.endswith('with "T" as the derived allele.')
    assert imported(dumps(plain), swap=True).analysis == swapped


@pytest.mark.parametrize(
    "content",
    [COUNTS, workbook(A=[["age"]]), vcf("a", "rs1 C T 0/1"), '{"demes": []}'],
    ids=["csv", "xlsx", "vcf", "json"],
)
def test_opening_data_as_an_analysis_points_to_import(content):
    with pytest.raises(InputError, match=r"not an analysis file.*Import view or `wfdash import`"):
        reopen(source(content))
