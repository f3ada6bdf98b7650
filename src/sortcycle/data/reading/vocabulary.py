"""The labels that are known to mean a macro series. Any other label is unknown, however harmless it looks.

A label is known if nothing is left of it once the series' own name, the name of a country and the words below are
taken away. So 'Real GDP, billions of chained 2017 dollars' is known for GDP, and 'Real potential GDP' is not.
"""

import re
from collections.abc import Sequence

from sortcycle.config.countries import countries_named, country_in
from sortcycle.data.reading import codes, names
from sortcycle.data.reading.codes import Label, code_of
from sortcycle.data.reading.spelling import LONGEST_NAME, bare_key, key, words

SUBJECTS = {
    variable: re.compile(rf"\b(d ?|l|d?ln|d?log|d?l)?({pattern})(\d+|log|ln)?\b")
    for variable, pattern in {
        "labor_share": r"(adjusted )?(labou?r|wage)( income)? share( (of|in) (gdp|income))?|labsh"
        r"|share of labou?r compensation in gdp",
        "tfp": r"r?[tm]fp(na)?|(total factor|multi ?factor) productivity|solow residual",
        "gdp": r"[rn]?gdp(na|r|k|v)?|gross domestic product|output|pib|produit interieur brut|bip|bruttoinlandsprodukt"
        r"|producto interior bruto|prodotto interno lordo",
        "consumption": r"((personal|private|final|households?( and npishs?)?) )*(consumption|cons)( expenditures?)?"
        r"( of households( and npishs?)?)?|rconna|pce",
        "investment": r"((gross|private|domestic|fixed) )*(investment|inv|capital formation)|gfcf|fbcf|gpdi",
    }.items()
}
ALSO = {"consumption": r"households?|npishs?", "labor_share": r"ratio|share|fraction|of gdp"}
# Words about prices, units, timing and form, which other checks weigh, and words that only join others.
PLAIN = re.compile(
    r"\b(" + "|".join((
        r"real|nominal|nom|const|constant|current|chain(ed)?|linked|type|volumes?|quantity|measures?|prices?|terms",
        r"market|national|reference|base|cvm|clv|reel|preisbereinigt|verkettete?|enchaines|prix|marche|constants",
        r"(thousand|million|billion|trillion|milliard|milliarde|dollar|euro|pound|unit|level|value)[sn]?|yen|mio|mrd",
        r"u s|us|m|usd|eur|gbp|lcu|mil|bil|bn|mn|currency|local|domestic|ppps?|index(es)?|indices|ratio",
        r"pct|percent(age)?s?",
        r"per cent|(un)?adjusted|seasonally|calendar|(working )?day|[sn]+a(ar)?|original|annual(ly|i[sz]ed)?|quarterly",
        r"monthly|(year|quarter|month|period|rate|change|log)s?|ln|dlog|dln|delta|diff(erence)?|growth|natural|qoq|yoy",
        r"previous|preceding|total|whole|economy|all|aggregate|(expenditure|income|output|production) (approach|based)",
        r"table|sheet|data|figures|series|column|observation|obs|val|estimates?|accounts|not|applicable",
        r"of|at|in|for|the|and|on|from|to|over|by|de|du|aux?|en",
        r"\d+([a-z]\d*|usd?)?|(sheet|data|table)\d+|[qym] (o )?[qym]",
    )) + r")\b"
)  # fmt: skip
IDENTIFIER = re.compile(r"(?=.*[\d.]|[A-Z_]+$)[\w.-]+")  # such as A2304402X, NY.GDP.MKTP.KD or ABMI
BRACKETED_CODE = re.compile(r"[\[(][A-Z\d]+(\.\w+){2,}[\])]")
CODE = re.compile(r"\w{1,3}|[A-Z]+|\w*[\d_]\w*")
INITIALS = re.compile("[A-Z]{2}")  # as a title, they need not be a country's
NAMING = (*names.VARIABLE_COLUMNS, *codes.SUBJECT, *codes.TRANSACTION, "title", "section", "")  # headers


def _said(label: Label) -> str:
    """Its words. Of a known code, those of its meaning; a series key is judged by its dimensions."""
    text = label.meaning or (label.coded and label.text.partition(": ")[2]) or label.text
    text = text[:LONGEST_NAME]
    for pattern in (*codes.SERIES_KEYS, BRACKETED_CODE):
        text = pattern.sub(" ", text)
    for name in countries_named(text):
        text = text.replace(name, " ")
    return words(text)


def is_known(variable: str, label: Label) -> bool:
    header, text = code_of(label.header), label.text
    if names.is_official(variable, [text]) or bare_key(text) in map(key, names.known_names(variable, None)):
        return True
    if codes.BESIDE_THE_POINT.search(header) or key(text) in names.NEUTRAL or code_of(text) in codes.TOTAL:
        return True
    if label.coded and not label.meaning and CODE.fullmatch(text):
        return bool(country_in(text) if header in names.AREAS else SUBJECTS[variable].fullmatch(key(text)))
    rest, named = SUBJECTS[variable].subn(" ", _said(label))
    rest = re.sub(r"\b[a-z]\b", " ", PLAIN.sub(" ", rest)) if named or len(text) == 1 else rest  # as in U.S. or £m
    rest = re.sub(rf"\b({ALSO[variable]})\b", " ", rest) if variable in ALSO else rest
    return not PLAIN.sub(" ", rest).strip() or bool(country_in(text))


def names_it(variable: str, label: Label) -> bool:
    """Whether a label says that this is the series, and says nothing unknown besides."""
    named = names.is_official(variable, [label.text]) or SUBJECTS[variable].search(_said(label))
    return bool(named) and is_known(variable, label)


def unknown_labels(variable: str | None, labels: Sequence[Label], titles: Sequence[str]) -> list[Label]:
    """What a series is called that is not known to mean `variable`. Titles count if its own labels do not name it."""
    if variable is None or variable not in SUBJECTS:
        return []
    unknown = [label for label in dict.fromkeys(labels) if not is_known(variable, label)]
    if variable != "labor_share" and not names.says(names.GROWTH, [label.words for label in labels]):
        unknown += [label for label in labels if label.meaning == "percent"]  # of what, it does not say
    if any(names_it(variable, label) for label in labels):
        return [label for label in unknown if label.coded or not IDENTIFIER.fullmatch(label.text)]
    above = [Label(title) for title in titles if not names.SOURCE.match(words(title))]
    if any(names_it(variable, title) for title in above):
        return unknown
    return unknown or [title for title in above if not is_known(variable, title) or INITIALS.fullmatch(title.text)][:2]


def doubts(variable: str | None, labels: Sequence[Label], titles: Sequence[str] = ()) -> int | None:
    """How many labels are unknown. None if one of those stands where a source says which series it is."""
    unknown = unknown_labels(variable, labels, titles)
    own = [(label, code_of(label.header)) for label in unknown if label in labels]
    if any(label.coded and header in codes.DEFINING for label, header in own):
        return None
    misnamed = any(header in NAMING or header.startswith("column_") for _, header in own)
    return None if misnamed and not any(names_it(variable or "", label) for label in labels) else len(unknown)
