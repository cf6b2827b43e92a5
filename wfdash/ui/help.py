"""The headings under which the page shows the glossary."""

from wfdash.results.glossary import GLOSSARY

_HEADINGS = {
    "alpha": "α, scaled selection",
    "s": "s, the selection coefficient",
    "rho": "ρ, relative size",
    "modes": "Modes of selection",
    "prior": "Prior and posterior",
    "ess": "ESS, effective draws",
    "rhat": "R-hat",
    "warmup": "Warm-up",
    "bayes_factor": "Bayes factor",
}


def term(key: str) -> tuple[str, str]:
    """A heading, and the help under it."""
    return _HEADINGS.get(key, key.replace("_", " ").capitalize()), GLOSSARY[key]
