"""What the statistical agencies' columns and codes mean: SDMX's concepts and code lists, and Statistics Canada's.

A code is put into the words that `names.py` knows, so that a code and a name are judged by the same rules.
Columns and codes are matched by their `key`, so letter case does not matter.
"""

import re
from typing import Any, NamedTuple

from sortcycle.data.reading.spelling import key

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
}
ASIDE = re.compile("note|comment|source|release|update|bemerkung|quelle|stand_vom")  # keys that describe no series

NEITHER = "neither a level nor growth over one period"
PART = "only a part of the economy"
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
        "n|la": "level",
        "g1": "percent growth, period on period",
        "gy": "percent growth, year on year",
        r"(?!g1$)[acdfgr][oc]?\d\w*|[cdf]y|goy|gr": NEITHER,
    },
    UNIT: {  # the OECD's, then Eurostat's
        "p[cat]": "percent",
        "ix": "index",
        r"\w+_(b1gq|gdp)": "share of GDP",
        r"\w+_(ps|hab)": "per head",
        r"cp_\w+": "current prices",
        r"pyp_\w+": "previous year's prices",
        r"pd(\d\d)?_\w+": "deflator",
        r"clv\w+": "chain linked volume",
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
    ("sector", "ref_sector"): {r"s1[1235]\w*": PART},  # households stand for the whole, as consumers
    ("activity", "nace_r2"): {r"[a-s]\d*([_t][a-u]\d*)*": PART},
    ("instr_asset", "asset10"): {r"n11\d\w*": PART},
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

    @property
    def meaning(self) -> str:
        """That of its code, if it is one."""
        codes = next((codes for headers, codes in CODE_LISTS.items() if code_of(self.header) in headers), {})
        return ", ".join(meaning for code, meaning in codes.items() if re.fullmatch(code, code_of(self.text)))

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
