"""Text without what does not change its meaning: letter case, punctuation and footnote marks."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

LONGEST_VALUE = 80  # characters; a longer cell is neither a number nor a date
LONGEST_NAME = 500
RAISED = re.compile("[⁰¹²³⁴-⁹⁽⁾ᵃ-ᵛᶜᶠʰ-ʸⁱⁿ]+")
# Letters that could be a magnitude (k, m, bn, B, and b unless it stands apart) are not flags.
FLAG = r" (?!bn)[a-finprsuz]{1,3}| ?[aefprAEFPR]|\([a-jln-sA-JLN-S]{1,2}\)"
FOOTNOTE = r"[*†‡§¶#]+|\[(?:note )?\w{1,2}\]|\(\d\d?\)| \d\d?[/)]| [a-z]\)"
STATUS = r" ?[(\[]?(?i:prov|prel|est|rev|proj|forecast|break)[a-z]*\.?[)\]]?"
MARKS = re.compile(rf"(?:[*†‡]{{1,3}} ?|\(?[epr]\)? )?(?P<bare>.*?[\d%.])(?: ?(?:{FLAG}|{FOOTNOTE}|{STATUS}),?){{0,3}}")


def plain(text: str) -> str:
    """Ordinary characters. A raised digit becomes an asterisk, where Unicode would make it a digit."""
    return text if text.isascii() else unicodedata.normalize("NFKC", RAISED.sub("*", text))


def unmarked(text: str) -> str:
    """A number or date without its flags and footnote marks: '14' for '14 p', '14*' or '14 [1]'."""
    match = MARKS.fullmatch(text)
    return match["bare"] if match else text


@lru_cache(maxsize=4096, typed=True)
def key(name: Any) -> str:
    """A name without its letter case, spacing and punctuation."""
    if isinstance(name, float) and name.is_integer():
        name = int(name)
    return re.sub(r"[\W_]+", "_", plain(str(name)[:LONGEST_NAME]).casefold().replace("+", " plus")).strip("_")


def bare_key(name: Any) -> str:
    """`key` without a footnote mark at the end."""
    return key(re.sub(r"(\[\w{1,2}\]|\(\w\)| \d/)$", "", str(name)[:LONGEST_NAME]))


def words(name: str) -> str:
    """The words of a name, in lower case and without accents: 'ln tfp pct' for 'lnTFP (%)'."""
    text = re.sub("Δ|∆", " delta ", name[:LONGEST_NAME]).replace("%", " pct ").replace("σ", "sigma").replace("²", "2")
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", plain(text)))
    return key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).replace("_", " ")


def closest(options: Mapping[Any, Iterable[Any]], name: str) -> list[Any]:
    """The options that have `name` among their names, by the closest spelling that any has."""
    for spell in (str, key, bare_key):
        wanted = spell(name)
        if found := [option for option, names in options.items() if wanted in map(spell, names)]:
            return found
    return []
