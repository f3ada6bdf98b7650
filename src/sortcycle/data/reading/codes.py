"""What the statistical agencies' columns and codes mean: SDMX's concepts and code lists, and Statistics Canada's.

A code is put into the words that `names.py` knows, so that a code and a name are judged by the same rules.
Columns and codes are matched by their `key`, so letter case does not matter.
"""

import re
from typing import Any, NamedTuple

from sortcycle.data.reading.spelling import LONGEST_NAME, key

PERIOD = ("time_period", "ref_date", "période_de_référence")
VALUE = ("obs_value", "value", "valeur")
TRANSACTION = ("transaction", "sto", "na_item", "transact")  # of the System of National Accounts
SUBJECT = ("transaction", "sto", "measure", "estimates", "estimations")
FREQUENCY = ("freq", "frequency", "frequency_of_observation", "time_frequency")
PRICES = ("price_base", "prices", "price_type", "price_basis", "prix")
TRANSFORMATION = ("transformation", "type_of_transformation", "data_transformation")
UNIT = ("unit", "unit_measure", "unit_of_measure")
MULTIPLIER = ("unit_mult", "unit_multiplier", "scalar_id", "identificateur_scalaire", "scalar_factor", "powercode_code")
STATUS = ("obs_status", "obs_flag", "observation_status", "status", "statut")
# Columns that are neither a value nor a part of what tells one series from another.
ATTRIBUTE = re.compile(
    r"flag|statu[st]|note|comment|source|remark|quality|^i_|^obs_(conf|pre|key)|update|release|unit_mult|scala(i?re?)"
    r"|^(structure|dataflow|action|valid_(from|to)|(series_)?key|d[eé]cimale?s|base_per(iod)?|ref_year|price_reference"
    r"|reference_period|powercode|time_format|uom_id|identificateur|dguid|symbole?|termin(ated|é))(_|$)|^scale$"
)
KEYS = {  # of the blocks that the ONS and the Bundesbank put above their data
    *("title", "cdid", "preunit", "unit", "units", "unit_multiplier", "release_date", "last_update", "decimals"),
    *("einheit", "dimension", "stand_vom", "series_id", "series_type", "frequency", *PRICES),
    *("series_start", "series_end", "data_type"),
}
ASIDE = re.compile("note|comment|source|release|update|bemerkung|quelle|stand_vom")  # keys that describe no series

NEITHER = "neither a level nor growth over one period"
SECTOR = ("sector", "ref_sector")
# The dimensions in which any code but a known one makes another series.
DEFINING = (*SECTOR, *UNIT, *TRANSFORMATION, "activity", "nace_r2", "instr_asset", "asset10", "expenditure")
TOTAL = ("t", "z", "x", "total", "not_applicable")  # SDMX's _T, _Z and _X, which leave nothing out
# Columns and keys that cannot make a series another one.
BESIDE_THE_POINT = re.compile(
    r"adj|saisonnal|freq|currency|table_id|accounting_entry|valuation|consolid|^(vecto?e?ur|vector|co?ordi?o?n+\w+)$"
    r"|^(cdid|data_type|series_(start|end)|line|preunit|dimension|time|counterpart_area)$"
)
SERIES_KEYS = [  # the groups are dimensions: the ECB's national accounts, Eurostat's, and any key that has an area
    re.compile(pattern)
    for pattern in (
        r"\b[A-Z]{3}\.[AQM]\.[A-Z]\.(?P<REF_AREA>\w+)\.\w+\.(?P<REF_SECTOR>\w+)\.\w+\.\w+\.(?P<STO>\w+)"
        r"\.(?P<INSTR_ASSET>\w+)\.(?P<ACTIVITY>\w+)\.(?P<EXPENDITURE>\w+)\.(?P<UNIT_MEASURE>\w+)\.(?P<PRICES>\w+)"
        r"\.(?P<TRANSFORMATION>\w+)",
        r"\b[AQ]\.(?P<unit>[A-Z]+\d*_\w+)\.([NS]?[CS]A\.)?(?P<na_item>[BDP]\d\w*)\.(?P<geo>[A-Z]{2}\w*)",
        r"\b[A-Z]{2}\w+\.[AQMH]\.(?P<REF_AREA>[A-Z]{2})\.[\w.]+",
    )
]
CODE_LISTS = {
    PRICES: {
        "v|vq|u": "current prices",
        "y|o": "previous year's prices",
        "dr?": "deflator",
        "lr?": "chain linked volume",
        "qr?|rr?": "constant prices",
        "z|x|not_applicable": "not applicable",
    },
    TRANSFORMATION: {
        "n|la|xdc": "level",
        "g1": "percent growth, period on period",
        "gy": "percent growth, year on year",
        r"(?!g1$)[acdfgr][oc]?\d\w*|[cdf]y|goy|gr": NEITHER,
    },
    UNIT: {  # the OECD's, then Eurostat's
        "p[cat]": "percent",
        "ix": "index",
        r"xdc|lc|usd(_exc|_ppp)?|eur": "currency",
        r"\w+_(b1gq|gdp)": "share of GDP",
        r"cp_\w+": "current prices",
        r"pyp_\w+": "previous year's prices",
        r"pd(\d\d)?_\w+": "deflator",
        r"clv(\d\d)?_(m?(eur|nac)|i\d\d|pch\w+)": "chain linked volume",
        r"clv\w+_hab\w*": "chain linked volume per head",
        r"(\w+_)?pch_pre\w*": "percent growth, period on period",
        r"(\w+_)?pch_sm\w*": "percent growth, year on year",
        r"(\w+_)?pch_ann": "percent growth, annualized",
        r"con_ppch\w+": NEITHER,
    },
    (*TRANSACTION, *SUBJECT, "indicator", "subject"): {
        "b1gq|b1_g[ae]": "gross domestic product",
        "p3|p31_?s14(_s15)?": "final consumption",
        "p5g?|p51g": "gross capital formation",
    },
    (*SECTOR, "counterpart_sector"): {"s1": "total economy"},
    SECTOR: {"s14(_s15)?|s1m": "households"},
    ("instr_asset", "asset10"): {"n11?g": "total"},
    STATUS[:3]: {r"[hlmoq]|missing\w*": "missing", "b": "a break", "e": "an estimate", "f": "a forecast"},
}
MONTHS_IN = {"a|annual": 12, r"[sh]|half_yearly\w*": 6, "q|quarterly": 3, "m|monthly": 1}
POWERS = {"units": 0, "tens": 1, "hundreds": 2, "thousands": 3, "millions": 6, "billions": 9, "trillions": 12}


def code_of(cell: Any) -> str:
    """'v' for V, and for 'V: Current prices', as SDMX writes a code or a header together with its name."""
    return "" if cell is None else key(str(cell).partition(": ")[0])


def months_in(frequency: Any) -> int | None:
    return next((months for codes, months in MONTHS_IN.items() if re.fullmatch(codes, code_of(frequency))), None)


def power_of(multiplier: Any) -> int | None:
    number = re.match(r"-?\d\d?(?!\d)", str(multiplier))
    return int(number[0]) if number else POWERS.get(code_of(multiplier))


class Label(NamedTuple):
    """A text that describes a series, and the column or the key that it stands under."""

    text: str
    header: str = ""
    coded: bool = False  # it is of an agency's dimension, where even one letter tells series apart

    @property
    def meaning(self) -> str:
        """That of its code, if it is one."""
        lists = (codes for headers, codes in CODE_LISTS.items() if code_of(self.header) in headers)
        codes = (pair for codes in lists for pair in codes.items())
        return ", ".join(meaning for code, meaning in codes if re.fullmatch(code, code_of(self.text)))

    @property
    def words(self) -> str:
        return f"{self.meaning} {self.text.partition(': ')[2]}".strip() if self.meaning else self.text

    @property
    def informs(self) -> bool:
        """In an agency's table, GR is no growth rate and LC no log, and 'adjusted at annual rates' is of the level."""
        known = self.meaning or code_of(self.header) in PRICES + TRANSFORMATION
        return bool(known or (len(self.text) > 3 and not re.search("adj|saisonnal", code_of(self.header))))

    def __str__(self) -> str:
        """As a message quotes it."""
        explained = f" ({self.meaning})" if self.meaning and " " not in self.text else ""
        return f"{self.header} '{self.text[:120]}'{explained}".strip()


def with_keys_spelled_out(label: Label) -> list[Label]:
    """A label, and each dimension of a series key in it as a label of its own."""
    match = next(filter(None, (pattern.search(label.text[:LONGEST_NAME]) for pattern in SERIES_KEYS)), None)
    return [label, *(Label(code, header, True) for header, code in match.groupdict().items())] if match else [label]
