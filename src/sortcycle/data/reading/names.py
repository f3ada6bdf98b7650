"""What a name says: which series it is, and in what unit. Patterns match the result of `spelling.words`."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from sortcycle.data.reading.codes import VALUE
from sortcycle.data.reading.spelling import bare_key, key, words

# Columns that are recognised without `column`, in order of preference.
KNOWN = {
    "labor_share": ("labor_share", "labsh", "LABSHPUSA156NRUG", "labour_share"),
    "tfp": ("tfp", "rtfpna", "RTFPNAUSA632NRUG"),
    "gdp": ("gdp", "rgdpna", "GDPCA", "GDPC1", "real_gdp", "rgdp", "gdp_real"),
    "consumption": ("consumption", "rconna", "PCECCA", "PCECC96", "real_consumption"),
    "investment": ("investment", "GPDICA", "GPDIC1", "real_investment"),
    "recessions": ("recessions", "USREC", "USRECQ"),
    "wage_inequality": ("wage_inequality", "var_log_wage", "var_log_inc", "std_log_inc"),
    "revenue_top10": ("revenue_top10", "top10", "top_10", "tsh_receipts_ipol_10pct"),
    "revenue_top50": ("revenue_top50", "top50", "top_50", "tsh_receipts_ipol_50pct"),
    "revenue_top50_10": ("revenue_top50_10", "top50_10"),
    "tfpq_dispersion": ("tfpq_dispersion", "var_log_tfpq"),
    "tfpr_dispersion": ("tfpr_dispersion", "var_log_tfpr", "var_log_tfp"),
}
PREFIXES = {"log": ("log_{}", "ln_{}", "ln{}", "l{}"), "growth": ("d{}", "{}_growth", "dlog_{}", "dln_{}")}
QUANTITIES = ("gdp", "consumption", "investment")  # which come nominal or real
DISPERSIONS = ("wage_inequality", "tfpq_dispersion", "tfpr_dispersion")
FRED_NOMINAL = {"GDP", "GDPA", "PCE", "PCEC", "PCECA", "GPDI", "GPDIA"}
FRED_AMERICAN = re.compile(r"(LABSHP|RTFPNA)USA|GDPC[A1]|PCECC(A|96)|GPDIC[A1]|USREC")
NEUTRAL = {*VALUE, "values", "observation", "val", "data", "level", "index", "series", "share", "x", "y"}
VARIABLE_COLUMNS = (
    *("variable_code", "variablecode", "variable", "series_code", "series_id", "series", "variable_name"),
    *("series_name", "indicator_code", "indicator", "indicator_name", "item", "na_item", "subject", "statistic"),
)
AREAS = ("ref_area", "geo")  # the dimensions of a series key that name one
SOURCE = re.compile(r"sources?\b|quelle|notes?\b|last (revised|updated?)")  # a title that is not about the series
MOST_JUDGED = 5000  # columns or groups of rows, when they are ranked for a hint

ABOUT = {
    "labor_share": re.compile(r"\b(labou?r|wage)\b.*share|share.*\blabou?r|labsh|compensation|share of gdp"),
    "tfp": re.compile(r"tfp|\bmfp|productivity|solow|per unit"),
    "gdp": re.compile(r"gdp|gross domestic product|\boutput|produit interieur brut|bruttoinlandsprodukt"),
    "consumption": re.compile(r"consumption|\bcons\b|rconna|\bpce"),
    "investment": re.compile(r"investment|\binv\b|capital formation|gfcf|gpdi"),
}
CURRENT_PRICES = re.compile(
    r"nominal|\bcurrent (\w+ )?(prices?|dollars|euros?|us|usd|lcu)\b|previous year( s|s)? prices|\bpyp\b"
    r"|(prix|dollars|euros) courants|jeweiligen preisen|precios corrientes|prezzi correnti"
)
NOMINAL = re.compile(rf"{CURRENT_PRICES.pattern}|\bnom\b|\bngdp|\bcurrent\b|\bcp (m(eur|nac)|n?sa)|mktp c[dn]\b")
REAL = re.compile(
    r"\breal(?! estate)|\bconst(?!r)|chain(?! type price)|volume|quantity ind"
    r"|\br ?gdp|gdp ?(r(pch?)?|k|v|real|c\d+|\d{4})\b|\bclv|\b(kd|kn|cvm)\b"
    r"|\b(19|20)\d\d (prices|dollars|usd)|\breel|preisbereinigt|verkettet|fixed prices"
)
AGGREGATE = re.compile("gross domestic product|final consumption|gross (fixed )?capital formation")
NOT_A_QUANTITY = re.compile(
    r"deflator|price (index|indices|level)|\bshares?\b|\b(of|to) gdp\b|\bgap\b|\bcycl|detrended|contribution"
)
NO_LEVEL_OR_GROWTH = re.compile(
    r"neither|moving average|cumulated sum|contribution|over \d+ periods|differences period"
)
INDEX = re.compile(r"\bindex\b|\b(19|20)\d\d 100\b")
LEVEL = re.compile(r"\b(levels?|index)\b")

_STEMS = r"(r?(tfp|gdp)\w*|y|c|i|cons\w*|inv\w*|output|prod\w*|labsh)"
LOG = re.compile(rf"\b(\d*(log(?!is|ic|in\b|o\b)|ln)\w*|l ?{_STEMS}|{_STEMS}(log|ln))\b")
LOG_10 = re.compile(r"\blog ?10\b")
LOG_CHANGE = re.compile(r"\b(log|ln)|\bd ?(log|ln|l?tfp)|\bcc[ha]\b|continuously")
GROWTH = re.compile(
    r"growth(?! (account|and\b|cent))|(?<!ex)change|\b(chg|diff\w*|delta|r?pch|pc1|pca|cch|cca|ch1|zg|gr|grw?th)\b"
    rf"|\b(yoy|qoq|mom|y y|q q|m m|[yqm] o [yqm])\b|\bd ?(log|ln)|\b(d|dl|g) ?{_STEMS}\b|\b{_STEMS} g\b"
    r"|wachstum|croissance|crecimiento|veranderung|191rl|annpct"
)
PERCENT = re.compile(r"\b(pct|annpct|percent\w*|per cent|r?pch|pc1|pca|zg)")
ANNUAL_RATE = re.compile(r"annual(i[sz]ed|( \w+)? rates?)|\b(saar|pca|cca|400|1200)\b")
PERIOD_RATE = re.compile(
    r"\b(qoq|mom|q q|m m|[qm] o [qm]|pch|cch)\b|(quarter|month) (on|over|to) (quarter|month)|per (quarter|month)"
    r"|period on period|on previous period"
)
NOT_ANNUAL_RATE = re.compile(r"\b(not|non|un) ?(at (an )?)?annual")
YEAR_ON_YEAR = re.compile(
    r"\b(yoy|y y|y o y|pc1)\b|year (on|over) year|year (ago|earlier)|(previous|last) year|over 1 year"
)

_MEASURED = r"(log|ln|l?w|l?wage|l?earn|l?inc|l?tfp|l?y)"
STD = re.compile(
    rf"\b(sd|std|stde?v|stddev|s d|st dev|sigma(?! ?2)|deviations?)\b|\b(sd|std|stde?v|stddev|sigma)(log|ln)"
    rf"|\b(sd|std){_MEASURED}(s|r|q|ings|ome)?\b|\b(log|ln|lw|wage|earn)\w*(?<!u)(sd|std)\b"
    r"|stde?v|stddev|\bsdev|standardabw|standarddev|ecart type|desviacion|desvio|deviazione"
)
VARIANCE = re.compile(rf"\b(var|varian[czs]\w*|sigma ?2)\b|\bvar{_MEASURED}|\b(log|ln|lw|wage|earn)\w*var\b")
PERHAPS_STD = re.compile(r"\b(sd|std|sig)|(?<!u)(sd|std|sigma)\b|\b(dev|vol|volatility)\b")
SQUARED = re.compile(r"\b(sq|sqrd?|squared?|sqrt|root)\b")
OTHER_STATISTIC = re.compile(
    r"gini|theil|\b(iqr|cv|mld|mad|se|stderr)\b|interquartile|\bp ?(10|25|50|75|90)|\b90 ?10\b|skew|kurt"
    r"|coef\w* (of )?var|\b(std|standard) err|(mean log\w*|absolute) deviation"
)
NOT_A_SPREAD = re.compile(r"^(mean|median|max|min)\b")
CENTRE = re.compile(r"\b(mean|median)\b")


def says(pattern: re.Pattern[str], names: Iterable[str]) -> str | None:
    """The first of `names` that has the pattern."""
    return next((name for name in names if pattern.search(words(name))), None)


def known_names(variable: str | None, transform: str | None) -> list[str]:
    """In order of preference. `dtfp` comes before `tfp` if `transform` says growth, and otherwise last."""
    own = KNOWN.get(variable, (variable,)) if variable else ()
    derived = {kind: [form.format(name) for name in own for form in forms] for kind, forms in PREFIXES.items()}
    if transform is None and variable in ABOUT:
        return [*own, *derived["log"], *derived["growth"]]
    return [*derived.get(transform or "", ()), *own]


def is_official(variable: str, names: Iterable[str]) -> bool:
    """Whether a name is one that is recognised for the variable."""
    return not set(map(key, KNOWN.get(variable, ()))).isdisjoint(map(bare_key, names))


def names_another(variable: str | None, names: list[str]) -> bool:
    """Whether the names are those of a different series. A variable of the user's own may have any."""
    if variable not in KNOWN or is_official(variable, names):
        return False
    if any(is_official(other, names) for other in KNOWN):
        return True
    if variable in ABOUT and not says(ABOUT[variable], names):
        return any(says(pattern, names) for pattern in ABOUT.values())
    return variable not in ABOUT and any(AGGREGATE.match(words(name)) for name in names[:1])


def is_nominal(names: list[str]) -> bool:
    return bool(says(NOMINAL, names)) and not says(REAL, names)


def likeliest(variable: str | None, options: Mapping[Any, list[str]]) -> list[Any]:
    """The options worth offering, by their names: not those of another series, a nominal one or another statistic."""
    unfit = [NOT_A_QUANTITY] if variable in QUANTITIES else []
    if variable in DISPERSIONS:
        unfit = [OTHER_STATISTIC, NOT_A_SPREAD]
    ranks = {
        option: (not (variable in ABOUT and says(ABOUT[variable], own)), bool(says(GROWTH, own)))
        for option, own in islice(options.items(), MOST_JUDGED)
        if not (names_another(variable, own) or any(says(pattern, own) for pattern in unfit))
        if not (variable in QUANTITIES and (is_nominal(own) or FRED_NOMINAL.intersection(own[:1])))
    }
    return sorted(ranks, key=ranks.__getitem__)


def is_unrelated(variable: str | None, names: list[str]) -> bool:
    """Whether the first name is a specific one, and none hints at the variable."""
    hints = (ABOUT[variable], REAL) if variable in ABOUT else (STD, VARIANCE, PERHAPS_STD)
    return len(key(names[0])) > 2 and key(names[0]) not in NEUTRAL and not any(says(hint, names) for hint in hints)
