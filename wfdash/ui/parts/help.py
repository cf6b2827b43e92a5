"""What the question marks show: the glossary under its headings, and how to work a plot."""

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
_CONTROLS = {"zoom": "Drag on a plot to zoom in, and double-click to see all of it again."}


def term(key: str) -> tuple[str, str]:
    """A heading, and the help under it."""
    return _HEADINGS.get(key, key.replace("_", " ").capitalize()), _CONTROLS.get(key) or GLOSSARY[key]
