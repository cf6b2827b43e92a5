"""The samples at one locus of a panel."""

import re
from dataclasses import replace
from itertools import islice

from wfdash.io.intake import Intake, Note, Offer, Question, listed, quote
from wfdash.io.readers.genotypes.block import Block, Chunk
from wfdash.io.readers.genotypes.cohort import Cohort, read_cohort
from wfdash.io.readers.genotypes.variant import Variant
from wfdash.io.readers.genotypes.vcf_cells import REMARKS
from wfdash.io.readers.genotypes.vcf_lines import SEVERAL
from wfdash.io.source import Source
from wfdash.model import InputError, Sample
from wfdash.results.wording import counted

MAX_LISTED = 5_000  # loci offered to choose from; any other is still found by its name
_NOT_AUTOSOMES = re.compile(r"(chr)?([xyzw]|mt?)", re.IGNORECASE)
_HUMAN_CODES = {"23": "X", "24": "Y", "26": "the mitochondrion", "90": "the mitochondrion"}


def read_samples(source: Source, dates_file: Source | None, intake: Intake) -> list[Sample]:
    """The samples at the locus that the user chose."""
    cohort = read_cohort(source, dates_file, intake)
    variant, chunk = _find(cohort, intake)
    allele = _derived(variant, chunk, intake)
    block = _readable(chunk.decode(allele))
    if not (samples := cohort.samples(block, 0)):
        raise Question(f"no dated specimen has a call at {quote(variant.name)}. Choose another locus.", "locus")
    intake.understood.append(f"The locus is {variant.label}. Missing calls are left out.")
    for remark, calls in block.remarks.items():
        intake.assume(REMARKS[remark].format(counted(calls, "call")))
    if heterozygous := int((block.chromosomes[0, cohort.columns.once] == 2).sum()):
        intake.assume(
            f"Two chromosomes, as they are heterozygous: {counted(heterozygous, 'call')} of haploid specimens."
        )
    _record_allele(cohort, variant, variant.alleles[allele], intake)
    if variant.filter not in ("PASS", "."):
        intake.assume(f"The variant is used although its FILTER is {quote(variant.filter)}.")
    if caveat := not_an_autosome(variant.chromosome, numbered=bool(cohort.total)):
        intake.assume(caveat)
    return list(samples)


def not_an_autosome(chromosome: str, numbered: bool) -> str:
    """A caveat, or "". EIGENSTRAT and PLINK files have the sex chromosomes `numbered` too."""
    if _NOT_AUTOSOMES.fullmatch(chromosome):
        return f"The model is for an autosome, and is not adjusted for chromosome {chromosome}."
    if numbered and (human := _HUMAN_CODES.get(chromosome)):
        return f"The model is for an autosome, and in a human panel chromosome {chromosome} is {human}."
    return ""


def _readable(block: Block) -> Block:
    if fault := block.faults.get(0):
        raise InputError(fault[0].lower() + fault[1:])
    return block


def _derived(variant: Variant, chunk: Chunk, intake: Intake) -> int:
    """The number of the allele to count. The page, where the user sees and can undo it, follows INFO's AA."""
    alleles = variant.alleles
    if intake.choices.derived_allele:
        return alleles.index(intake.pick("derived_allele", alleles, "alleles to choose from"))
    if len(alleles) == 2:
        number = 0 if intake.overrule and variant.ancestral == variant.alt else 1
        intake.offers["derived_allele"] = Offer(alleles, alleles[number])
        return number
    block = chunk.decode()
    if SEVERAL in block.faults.get(0, ""):
        return alleles.index(intake.pick("derived_allele", alleles[1:], "ALT alleles that could be the derived one"))
    return alleles.index(_readable(block).variants[0].alt)


def _record_allele(cohort: Cohort, variant: Variant, derived: str, intake: Intake) -> None:
    others = "/".join(allele for allele in variant.alleles if allele != derived)
    intake.derived, counted_as = derived, variant._replace(ref=others, alt=derived)
    intake.provenance = replace(cohort.provenance(counted_as), locus=variant.label)
    if len(variant.alleles) > 2:
        intake.assume(f"Every allele but {quote(derived)} counts as ancestral.", "derived_allele")
    chosen = intake.choices.derived_allele or intake.choices.swap
    if chosen:
        intake.provenance = replace(intake.provenance, authority="user")
    if intake.choices.derived_allele:
        intake.understood.append(f"The derived allele is {quote(derived)}, as chosen.")
    if variant.ancestral and (variant.ancestral == derived) != intake.choices.swap:
        remedy = "derived_allele" if intake.choices.derived_allele else "swap"
        intake.assume(f"{quote(variant.ancestral)} is counted, but the VCF says that it is the ancestral one.", remedy)
    elif variant.ancestral and not chosen:
        intake.provenance = replace(intake.provenance, authority="ancestral field")
        intake.understood.append(f"The derived allele is {quote(derived)}, as AA gives {quote(variant.ancestral)}.")
    elif not chosen:
        if cohort.total:
            why = "the file's order, which is arbitrary: the format does not say which allele is ancestral"
        elif "PR" in variant.info.split(";"):
            why = "the file's order, and REF is provisional: PLINK's guess, usually the commoner allele"
        else:
            why = "the file's order: it is ALT, and a VCF's alleles are not polarised"
        intake.notes.insert(0, Note(f"{quote(derived)} is taken to be the derived allele only by {why}.", "swap"))


def _find(cohort: Cohort, intake: Intake) -> tuple[Variant, Chunk]:
    wanted = (intake.choices.locus or "").strip().casefold()
    first = list(islice(cohort.variants(), MAX_LISTED + 1))
    labels = [variant.label for variant in first[:MAX_LISTED]]
    if wanted:
        found = list(islice(cohort.genotypes.find(wanted, cohort.columns), 10))
    else:
        found = [(first[0], next(cohort.chunks(1)))] if len(first) == 1 else []
    settled = len(found) == 1 or len({(variant.label, _calls(chunk)) for variant, chunk in found}) == 1
    intake.offers["locus"] = Offer(labels, found[0][0].label if settled else None)
    if settled:
        return found[0]
    if found:
        names = listed([f"{variant.site}:{variant.ref}:{variant.alt}" for variant, _ in found])
        raise Question(f"{quote(intake.choices.locus)} names several variants: {names}. Choose one.", "locus")
    count = f"{cohort.total or len(first):,} " if cohort.total or len(first) <= MAX_LISTED else "many "
    absent = f"{quote(intake.choices.locus)} is not among the" if wanted else "there are"
    example = f"{first[0].name[:60]} or {first[0].site[:60]}" if first[0].name != first[0].site else first[0].site[:60]
    raise Question(f"{absent} {count}variants. Choose a locus by its ID or CHROM:POS, such as {example}.", "locus")


def _calls(chunk: Chunk) -> bytes:
    block = chunk.decode()
    return b"".join(
        calls.tobytes() for calls in (block.chromosomes, block.copies, block.likelihoods) if calls is not None
    )
