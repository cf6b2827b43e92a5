import gzip
import tracemalloc
from concurrent.futures import Executor, Future
from dataclasses import replace

import numpy as np
import pytest

from tests.io.reading import PUBLIC, imported, needs_public, source, vcf
from wfdash.engines import solve
from wfdash.io.intake import Choices, Intake
from wfdash.io.source import Source
from wfdash.model import InputError
from wfdash.scanning import DEFAULT_MODEL, Scan, Tally

NAMES = " ".join(f"S{k}" for k in range(24))
DATES = "id,years_ago\n" + "".join(f"S{k},{4000 - k // 8 * 2000}\n" for k in range(24))
RISING = "rising G A" + " 0/0" * 7 + " 0/1" * 9 + " 1/1" * 8
STEADY = "steady G A" + " 0/0 0/1 0/1 1/1" * 6


class Inline(Executor):
    """Runs each block at once, or with `fit=False` only hands its rows back."""

    def __init__(self, fit=True):
        self.fit, self.submitted = fit, 0

    def submit(self, function, *args):
        self.submitted += 1
        future = Future()
        future.set_result(function(*args) if self.fit else [locus for locus, _ in args[-1]])
        return future


def prepare(text, model=DEFAULT_MODEL):
    return Scan.prepare(Intake(), source(text), source(DATES, "dates.csv"), None, model)


def loci(scan, **options):
    return [locus for block, _ in scan.run(Inline(), block=3, in_flight=2, **options) for locus in block]


def test_a_row_agrees_with_a_full_fit_of_its_locus():
    text = vcf(NAMES, STEADY, RISING)
    scan = prepare(text)
    steady, rising = loci(scan)
    analysis = scan.analysis(1)
    assert analysis.samples == imported(text, dates=DATES, locus="rising").analysis.samples
    full = solve(analysis)
    s2 = analysis.units.to_s(np.quantile(full.draws["alpha2"], [0.5, 0.05, 0.95]))
    assert rising[:7] == ("2", "2000", "rising", "G", "A", 48, 25)
    assert rising.log_bayes_factor == pytest.approx(full.log_bayes_factor, abs=0.1)
    assert (rising.s2, rising.s2_low, rising.s2_high) == pytest.approx(s2, rel=0.02)
    assert rising.s1 == pytest.approx(rising.s2 / 2)
    assert steady.log_bayes_factor < 0 < rising.log_bayes_factor
    assert steady.s2_low < 0 < steady.s2_high


def test_sure_likelihoods_give_the_answer_of_their_calls():
    sure = RISING.replace("0/0", "0,99,99").replace("0/1", "99,0,99").replace("1/1", "99,99,0")
    (called,), (uncalled,) = loci(prepare(vcf(NAMES, RISING))), loci(prepare(vcf(NAMES, sure, format="PL")))
    assert uncalled[:7] == called[:7]
    assert (uncalled.log_bayes_factor, uncalled.s2) == pytest.approx((called.log_bayes_factor, called.s2), rel=0.02)


def test_every_locus_has_the_same_prior():
    scan = prepare(vcf(NAMES, STEADY, RISING))
    assert scan.analysis(0).model == scan.analysis(1).model
    assert scan.analysis(0).model.alpha_bound is not None


def test_a_bad_variant_gets_a_row_with_its_reason():
    bad = {
        "a G A 0/0 0/1": "Line 3: the line has calls for 2 specimens",
        "b G A" + " ./." * 24: "no dated specimen has a call",
        "c G A" + " 0/x" * 24: '"0/x" is not a call',
        "d G A,T" + " 0/1 0/2" * 12: "several ALT alleles",
        "e G A" + " 0/1" * 8 + " ./." * 16: "from one date",
        "f G A" + " 0/1/1" * 24: "for diploids",
    }
    text = vcf(NAMES, *bad, RISING) + "stray words\n" + vcf(NAMES, STEADY).splitlines()[-1].replace("1000", "1e3")
    *found, rising, stray, misplaced = loci(prepare(text))
    for locus, reason in zip([*found, stray, misplaced], [*bad.values(), "calls for 0", "whole number"], strict=True):
        assert locus.log_bayes_factor is None
        assert reason in locus.note
    (tally := Tally()).add([*found, rising])
    assert str(tally).startswith("7 variants, of which 6 could not be fitted. The strongest evidence is at rising")


def test_an_allele_that_is_never_seen():
    text = vcf(NAMES, "absent G A" + " 0/0" * 24, RISING)
    assert abs(loci(prepare(text))[0].log_bayes_factor) < 2
    absent, rising = loci(prepare(text, replace(DEFAULT_MODEL, origin="mutation")))
    assert "never seen" in absent.note
    assert rising.s2_low > 0


def test_a_stopped_scan_can_go_on():
    scan, executor = prepare(vcf(NAMES, *[STEADY] * 20)), Inline(fit=False)
    blocks = scan.run(executor, block=3, in_flight=2, stop=lambda: executor.submitted == 3)
    first = [locus.pos for block, _ in blocks for locus in block]
    rest = [locus.pos for block, _ in scan.run(executor, block=3, in_flight=2, skip=len(first)) for locus in block]
    assert (len(first), first + rest) == (9, [str(1000 * k) for k in range(1, 21)])


def test_rows_before_the_damage_in_a_file_still_arrive():
    data = gzip.compress(vcf(NAMES, *[STEADY] * 3000).encode())
    arrived = []
    with pytest.raises(InputError, match=r"file\.txt: the file is damaged or cut short"):
        for block, _ in prepare(data[:-200]).run(Inline(fit=False), block=50, in_flight=2):
            arrived += block
    assert 2500 < len(arrived) < 3000


def test_memory_does_not_grow_with_the_file(tmp_path):
    def peak(variants):
        (file := tmp_path / f"{variants}.vcf.gz").write_bytes(gzip.compress(vcf(NAMES, *[STEADY] * variants).encode()))
        scan = prepare(Source.from_path(file))
        tracemalloc.start()
        try:
            assert sum(len(block) for block, _ in scan.run(Inline(fit=False), block=8, in_flight=4)) == variants
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(4000) < 1.5 * peak(400)


def test_specimens_of_one_date_cannot_be_scanned():
    dates = source("id,years_ago\nS0,100\nS1,100\n", "dates.csv")
    with pytest.raises(InputError, match=r"dates\.csv: the specimens all have one date"):
        Scan.prepare(Intake(), source(vcf(NAMES, STEADY)), dates, None, DEFAULT_MODEL)


@needs_public
def test_lactase_persistence_comes_first_in_britain():
    files = (Source.from_path(PUBLIC / name) for name in ("britain-lct-region.vcf", "britain-individuals.info"))
    scan = Scan.prepare(Intake(Choices(reference_size=5000, generation_time=28.1)), *files, None, DEFAULT_MODEL)
    (tally := Tally()).add(loci(scan))
    assert (tally.variants, tally.best.id) == (760, "rs4988235")
    assert tally.best.s2 == pytest.approx(0.077, abs=0.005)  # as diplo-locus finds
