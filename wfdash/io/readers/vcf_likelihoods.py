"""What a VCF says of a variant that it does not call: genotype likelihoods, or dosages."""

import math
import re

from wfdash.io.intake import quote
from wfdash.io.readers.vcf import Variant, field_cells
from wfdash.model import InputError

_LOG10 = {"GL": 1.0, "PL": -0.1}  # what makes each a common logarithm


def likelihood_field(variant: Variant) -> str | None:
    return next((key for key in _LOG10 if key in variant.keys), None)


def field_in_place_of_calls(variant: Variant, specimens: int) -> str | None:
    """GL, PL or DS, if the variant has one of them and no call at all."""
    field = likelihood_field(variant) or ("DS" if "DS" in variant.keys else None)
    if field and "GT" in variant.keys and re.search(r"\d", "".join(field_cells(variant, specimens, "GT"))):
        return None
    return field


def read_likelihoods(variant: Variant, specimens: int, allele: int, field: str) -> list[list[float] | None]:
    """For each specimen with any evidence, the likelihood of each number of copies of the allele.

    Where several genotypes have the same number of copies, the likeliest stands for them.
    """
    alleles = range(min(len(variant.alleles), 100))
    haploid = [int(one == allele) for one in alleles]
    diploid = [haploid[first] + haploid[second] for second in alleles for first in range(second + 1)]
    found: list[list[float] | None] = []
    for cell in field_cells(variant, specimens, field):
        logs = [value * _LOG10[field] for value in _numbers(cell, field)]
        if len(set(logs)) < 2:
            found.append(None)
            continue
        copies = {len(haploid): haploid, len(diploid): diploid}.get(len(logs))
        if copies is None or not -math.inf < max(logs) <= 0:
            raise InputError(f"{quote(cell)} is not a {field} for the genotypes of this variant's alleles.")
        weights = [0.0] * (max(copies) + 1)
        for count, log in zip(copies, logs, strict=True):
            weights[count] = max(weights[count], float(f"{10 ** (log - max(logs)):.6g}"))
        found.append(weights)
    return found


def read_dosages(variant: Variant, specimens: int, allele: int) -> list[float | None]:
    """Each specimen's expected copies of the allele, of two."""
    found: list[float | None] = []
    for cell in field_cells(variant, specimens, "DS"):
        values = _numbers(cell, "DS")
        if values and (len(values) != len(variant.alleles) - 1 or min(values) < 0 or sum(values) > 2.01):
            raise InputError(f"{quote(cell)} is not a dosage from 0 to 2 for each ALT allele.")
        found.append(min(max([2 - sum(values), *values][allele], 0), 2) if values else None)
    return found


def _numbers(cell: str, field: str) -> list[float]:
    """None at all, if any is missing."""
    parts = cell.split(",")
    try:
        values = [] if "." in parts or not cell else [float(part) for part in parts]
    except ValueError:
        raise InputError(f"{quote(cell)} is not a list of numbers, as {field} must be.") from None
    return [] if any(map(math.isnan, values)) else values
