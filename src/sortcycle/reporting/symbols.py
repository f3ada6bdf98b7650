"""Parameters as symbols. Text marks them with `sym`, and each format sets the marks in its own way."""

import re
import unicodedata
from collections.abc import Callable
from html import escape

from sortcycle.model.parameters import DESCRIPTIONS, SYMBOLS

# With the shocks that are not parameters, and the combinations that are estimated in their own right.
TEX = {
    **SYMBOLS,
    "z": "z",
    "z_k": "z^k",
    "A": "A",
    **{f"{z} / lambda_theta": rf"{SYMBOLS[z]}/\lambda_\theta" for z in ("z_h", "z_l", "z_bar", "z_k_h", "z_k_l")},
    "lambda_x^psi * lambda_theta^(1-psi)": r"\lambda_x^\psi\lambda_\theta^{1-\psi}",
}
OPEN, CLOSE = "\ufdd0", "\ufdd1"  # reserved by Unicode for a program's own use
SCENARIO = "@"  # opens a mark that holds a scenario's name
MARK = re.compile(f"{OPEN}([^{CLOSE}]*){CLOSE}")
NAME = re.compile(rf"(?<![\w.])({'|'.join(map(re.escape, sorted(TEX.keys() - {'A'}, key=len, reverse=True)))})(?!\w)")


def sym(name: str) -> str:
    """A parameter, a shock, or a product of powers of parameters."""
    return f"{OPEN}{name}{CLOSE}"


def scenario_mark(name: str) -> str:
    return sym(f"{SCENARIO}{name}")


def meaning(name: str) -> str:
    """Of a parameter, for the middle of a sentence."""
    return DESCRIPTIONS[name][0].lower() + DESCRIPTIONS[name][1:]


def marked(text: str) -> str:
    """Our own text, with every parameter that it names marked."""
    return rendered(text, lambda words: NAME.sub(lambda found: sym(found[0]), words), sym)


def tex(name: str) -> str:
    if name in TEX:
        return TEX[name]
    factors = (re.fullmatch(r"(\w+)(?:\^\((.*)\))?", factor) for factor in name.split(" * "))
    return " ".join(
        f"{{{TEX.get(found[1], found[1])}}}" + (f"^{{{found[2]}}}" if found[2] else "") for found in factors if found
    )


def symbol(name: str) -> str:
    """For a figure."""
    return f"${tex(name)}$" if name in TEX or "^(" in name else name


def rendered(
    text: str,
    words: Callable[[str], str],
    symbols: Callable[[str], str],
    scenarios: Callable[[str], str] | None = None,
) -> str:
    def mark(name: str) -> str:
        return (scenarios or words)(name.removeprefix(SCENARIO)) if name.startswith(SCENARIO) else symbols(name)

    return "".join((mark if i % 2 else words)(part) for i, part in enumerate(MARK.split(text)))


def as_plain(text: str) -> str:
    """With the names that settings and result files use."""
    return rendered(text, str, str)


def _in_letters(name: str) -> str:
    """Its TeX, with characters in place of commands."""

    def greek(found: re.Match[str]) -> str:
        return unicodedata.lookup(f"GREEK SMALL LETTER {found[1].replace('lambda', 'lamda')}")

    return re.sub(r"\\([a-z]+)", greek, tex(name).replace(r"\bar{z}", "z\N{COMBINING MACRON}")).replace("-", "−")


def as_unicode(text: str) -> str:
    """For running text in a figure, where mathematics is slow to set: a plain letter, or else the name."""
    return rendered(text, str, lambda name: letter if len(letter := _in_letters(name)) == 1 else name)


def _html_symbol(name: str) -> str:
    text = escape(_in_letters(name))
    for mark, tag in (("_", "sub"), (r"\^", "sup")):
        text = re.sub(rf"{mark}(\{{[^}}]*\}}|\w)", rf"<{tag}>\1</{tag}>", text)
    return f"<var>{re.sub('[{}]', '', text)}</var>"


def as_html(text: str) -> str:
    return rendered(text, escape, _html_symbol, lambda name: f"<samp>{escape(name)}</samp>")
