"""The samples at one locus of a VCF."""

import re

from wfdash.io.intake import Intake, Offer, Question, listed, located, quote
from wfdash.io.readers import vcf
from wfdash.io.readers.cohort import read_cohort, to_samples
from wfdash.io.readers.vcf import Variant
from wfdash.io.readers.vcf_likelihoods import field_in_place_of_calls, likelihood_field
from wfdash.io.source import Source
from wfdash.model import InputError, Sample

MAX_LISTED = 200_000  # loci offered to choose from; any other is still found by its name


def read_samples(source: Source, dates_file: Source | None, intake: Intake) -> list[Sample]:
    """The samples at the locus that the user chose."""
    cohort = read_cohort(source, dates_file, intake)
    variant = _find(source, intake)
    with located(f"line {variant.line}"):
        alleles, allele = variant.alleles, 1
        if len(alleles) > 2 or intake.choices.derived_allele:
            options = alleles if intake.choices.derived_allele else [alleles[k] for k in cohort.alternatives(variant)]
            allele = alleles.index(intake.pick("derived_allele", options, "alleles to choose from"))
        samples = to_samples(cohort.dates, cohort.observe(variant, allele))
        if not samples:
            raise Question(f"no dated specimen has a call at {quote(variant.name)}. Choose another locus.", "locus")
    intake.understood.append(f"The locus is {variant.label}. Missing calls are left out.")
    note_evidence(variant, len(cohort.group), intake)
    intake.derived = alleles[allele]
    _note_allele(variant, alleles[allele], intake)
    if variant.filter not in ("PASS", "."):
        intake.assume(f"The variant is used although its FILTER is {quote(variant.filter)}.")
    if re.fullmatch(r"(chr)?([xyzw]|mt?)", variant.chromosome, re.IGNORECASE):
        intake.assume(f"The model is for an autosome, and is not adjusted for chromosome {variant.chromosome}.")
    return list(samples)


def note_evidence(variant: Variant, specimens: int, intake: Intake) -> None:
    """Say which field is read, unless there are only calls."""
    field = field_in_place_of_calls(variant, specimens)
    if field == "DS":
        intake.assume("With no calls, each dosage (DS) is used as a count of copies among two chromosomes.")
    elif field:
        intake.understood.append(f"With no calls, {field} is used as likelihoods, not rounded to calls.")
    elif field := likelihood_field(variant):
        intake.assume(f"The calls are used, not the likelihoods in {field}. To use those, remove GT from the VCF.")


def _note_allele(variant: Variant, derived: str, intake: Intake) -> None:
    if len(variant.alleles) > 2:
        intake.assume(f"Every allele but {quote(derived)} counts as ancestral.", "derived_allele")
    if not (intake.choices.derived_allele or intake.choices.swap):
        ancestral = re.search(r"(?:^|;)AA=([A-Za-z]+)", variant.info)
        doubted = ancestral and ancestral[1].upper() == derived.upper()
        how = "counted, but the VCF says that it is the ancestral one" if doubted else "taken to be the derived one"
        intake.assume(f"The ALT allele {quote(derived)} is {how}.", "swap")


def _find(source: Source, intake: Intake) -> Variant:
    wanted = (intake.choices.locus or "").strip().casefold()
    labels: list[str] = []
    found: list[Variant] = []
    for variant in vcf.variants(source):
        if len(labels) < MAX_LISTED:
            labels.append(variant.label)
        elif not wanted:
            break
        if len(found) < 10 and (not wanted or variant.answers_to(wanted)):
            found.append(variant)
    if not labels:
        raise InputError("the VCF has no variants below its header. Export it again.")
    intake.offers["locus"] = Offer(labels, found[0].label if len(found) == 1 else None)
    if len(found) == 1 or (wanted and len({(variant.label, variant.calls) for variant in found}) == 1):
        return found[0]
    if wanted and found:
        names = listed([f"{variant.site}:{variant.ref}:{variant.alt}" for variant in found])
        raise Question(f"{quote(intake.choices.locus)} names several variants: {names}. Choose one.", "locus")
    count = f"over {MAX_LISTED:,}" if len(labels) == MAX_LISTED else f"{len(labels):,}"
    absent = f"{quote(intake.choices.locus)} is not among the" if wanted else "there are"
    example = labels[0].split()[0]
    raise Question(f"{absent} {count} variants. Choose a locus by its ID or CHROM:POS, such as {example}.", "locus")
