"""The names that engineers give to units, in terms of pint's. Sizes follow NIST SP 811."""

import re

from hazgraph._model.display import NM3, SCF

# Names that pint lacks, or reads otherwise than an engineer: its cfm is a centifermi. Their case does not matter.
OURS = {
    name: (count, unit)
    for names, count, unit in (
        ("mil mils", 1e-3, "in"),
        ("sqft sf", 1, "ft^2"),
        ("sqin", 1, "in^2"),
        ("sqm qm", 1, "m^2"),
        ("cf cft cuft acf", 1, "ft^3"),
        ("cbm cum", 1, "m^3"),
        ("ltr ltrs lt", 1, "L"),
        ("usg usgal", 1, "gal"),
        ("lbm", 1, "lb"),
        ("zoll", 1, "in"),
        ("std", 1, "h"),
        ("sek", 1, "s"),
        ("kl", 1, "m^3"),
        ("kld", 1, "m^3/day"),
        ("kcfm", 1000, "ft^3/min"),
        ("gm gms", 1, "g"),
        ("te", 1, "t"),
        ("mtr mtrs", 1, "m"),
        ("mmcf", 1e6, "ft^3"),
        ("lbmol lbmole", 453.59237, "mol"),
        ("kgs kilos", 1, "kg"),
        ("y annum", 1, "year"),
        ("mo mth mths", 1, "month"),
        ("wk wks", 1, "week"),
        ("ach", 1, "1/h"),
        ("fit fits", 1e-9, "1/h"),
        ("fpmh", 1e-6, "1/h"),
        ("fpm", 1, "ft/min"),
        ("kph kmh", 1, "km/h"),
        ("cfs", 1, "ft^3/s"),
        ("cfm acfm", 1, "ft^3/min"),
        ("cfh acfh", 1, "ft^3/h"),
        ("cfd", 1, "ft^3/day"),
        ("cmh", 1, "m^3/h"),
        ("cmm", 1, "m^3/min"),
        ("ccm", 1, "cm^3/min"),
        ("lps", 1, "L/s"),
        ("lpm", 1, "L/min"),
        ("lph", 1, "L/h"),
        ("gpm usgpm", 1, "gal/min"),
        ("gph usgph", 1, "gal/h"),
        ("gpd", 1, "gal/day"),
        ("igpm", 1, "imperial_gallon/min"),
        ("pph", 1, "lb/h"),
        ("mmbtu", 1e6, "Btu"),
        ("scf", SCF, "mol"),
        ("scfm", SCF, "mol/min"),
        ("scfh", SCF, "mol/h"),
        ("scfd", SCF, "mol/day"),
        ("mmscf", 1e6 * SCF, "mol"),
        ("mmscfh", 1e6 * SCF, "mol/h"),
        ("mmscfd", 1e6 * SCF, "mol/day"),
        ("sccs", NM3 / 1e6, "mol/s"),
        ("sccm", NM3 / 1e6, "mol/min"),
        ("slpm slm nlpm", NM3 / 1000, "mol/min"),
        ("slph nlph", NM3 / 1000, "mol/h"),
        ("normalcubicmetre", NM3, "mol"),
        ("normallitre", NM3 / 1000, "mol"),
        ("nml", NM3 / 1e6, "mol"),
        ("psf", 1, "lbf/ft^2"),
        ("psid", 1, "psi"),
        ("bard", 1, "bar"),
        ("kpad", 1, "kPa"),
        ("ksc", 1, "kgf/cm^2"),
        ("inh2o iwc iwg inaq", 0.0254 * 9806.65, "Pa"),
        ("fth2o", 0.3048 * 9806.65, "Pa"),
        ("mmh2o mmaq", 9.80665, "Pa"),
        ("cmh2o", 98.0665, "Pa"),
        ("mh2o", 9806.65, "Pa"),
        ("ppmv vppm", 1, "ppm"),
        ("ppb ppbv", 1e-3, "ppm"),
    )
    for name in names.split()
}
# Names whose case tells nothing apart. Those that could be milli or mega (mPa, MPa) are never among them.
ANY_CASE = {
    name.lower(): name
    for name in (
        *("psi", "bar", "torr", "atm", "Pa", "kPa", "hPa", "mmHg", "inHg", "kg", "kgf", "lb"),
        *("lbs", "lbf", "oz", "ft", "in", "kJ", "kW", "kWh", "kcal", "Btu", "gal", "cc", "ppm", "hr", "hrs", "min"),
        *("mins", "sec", "secs", "yr", "yrs", "degC", "degF", "degR"),
        *("h", "s", "m", "mm", "cm", "km"),  # nobody here means henries, siemens or molars
    )
}
_THOUSAND = "M is a thousand in US practice, and a million in SI: write k, or the number in full"
_TON = "a ton is short, long or metric: write t (1000 kg), short_ton or long_ton"
AMBIGUOUS = {
    name: advice
    for names, advice in (
        ("ton tons Ton Tons TON TONS tph tpd tpy TPH TPD TPY", _TON),
        ("Mscf Mscfh Mscfd MSCF MSCFH MSCFD mscf mscfh mscfd Mcf MCF mcf mbtu MBH MGD mgd", _THOUSAND),
        ("mpa", "write MPa, or mPa for a thousandth of a pascal"),
        ("Mpa MPA", "write MPa, since mPa is a thousandth of a pascal"),
        ("bpd bph BPD BPH", "a barrel is 31.5 US gallons, or 42 of oil: write gal, or oil_barrel"),
        ("мПа", "write МПа, since мПа is a thousandth of a pascal"),
        ("Mm", "write mm, or km"),
        ("Mbar", "write mbar, or bar"),
        ("Mg", "write mg, or t"),
        ("ML", "write mL, or m^3"),
        ("nl", "write Nl for normal litres"),
        ("nL", "write NL for normal litres"),
        ("Sm sm SM scm SCM scmh SCMH", "standard conditions vary, so write Nm3 (0 °C) or scf (60 °F)"),
        ("MT mt", "write t for a metric ton"),
        ("ppt", "it is parts in a thousand or in a trillion, so write ‰ or ppm"),
    )
    for name in names.split()
}
# Names with two readings that are read as pint has them, with a warning: by the name typed, and pint's own.
CAVEATS = (
    (r"grs?", r"grain", "is read as grains (0.0648 g), not grams: write g, or grain"),
    (
        r".*",
        r"(?!oil_|beer_|imperial_)\w*?(?<!oil_)barrel",
        "is read as barrels of 31.5 US gallons, not as the oil barrel of 42: write gal, or oil_barrel",
    ),
    (r"(?!.*short).*", r"(kilo|mega|giga|milli)ton", f"is read as short tons of 2000 lb. But {_TON}"),
    (
        r"M.*",
        r"mega(pound|gallon|british_thermal_unit|foot|cubic_foot)",
        f"is read with M as a million. But {_THOUSAND}",
    ),
    (
        r"m.*",
        r"milli(pound|gallon|british_thermal_unit)",
        "is read with m as a thousandth, not as a thousand or a million: write the number in full",
    ),
    (r"mPa|mW", r"milli\w+", "is read with m as a thousandth: a million is M"),
    (r"Mt", r"mega\w+", "is read as millions of tonnes: a metric ton is t"),
    (r".*", r"hundredweight", "is read as 100 lb, not as the long hundredweight of 112: write lb"),
)

_RUSSIAN = {
    name: unit
    for names, unit in (
        ("м метр метра метров", "m"),
        ("г гр", "g"),
        ("т тн тонн тонна тонны", "t"),
        ("л литр литра литров", "L"),
        ("с сек", "s"),
        ("мин", "min"),
        ("ч час часа часов", "h"),
        ("сут сутки суток день дня дней", "day"),
        ("нед", "week"),
        ("мес", "month"),
        ("год года лет", "year"),
        ("га", "hectare"),
        ("К", "K"),
        ("С", "degC"),
        ("Н", "N"),
        ("Па", "Pa"),
        ("бар", "bar"),
        ("атм", "atm"),
        ("ат", "at"),
        ("ата", "at(a)"),
        ("ати", "at(g)"),
        ("кгс", "kgf"),
        ("Дж", "J"),
        ("кал", "cal"),
        ("Вт", "W"),
        ("моль", "mol"),
        ("об мол", "vol"),
        ("град", "deg"),
        ("изб", "gauge"),
        ("абс", "abs"),
        ("в", "per"),
        ("кв", "sq"),
        ("куб", "cu"),
        ("раз раза", "times"),
    )
    for name in names.split()
}
_RUSSIAN_PREFIXES = {"": "", "мк": "µ", "м": "m", "с": "c", "д": "d", "г": "h", "к": "k", "К": "k", "М": "M", "Г": "G"}


def _from_russian(found: re.Match[str]) -> str:
    for word in (found[0], found[0].lower()) if found[0] not in AMBIGUOUS else ():
        for prefix, meant in _RUSSIAN_PREFIXES.items():
            if word.startswith(prefix) and (unit := _RUSSIAN.get(word[len(prefix) :])):
                return meant + unit
    return found[0]


_CHARACTERS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–μº˚∙×₂", "0123456789---µ°°··2")
_WATER = r"(?i:w\.? ?[cgs]\b\.?|(?:of )?(?:water(?: (?:column|gauge|gage))?|h2o)\b|вод\.? ?ст\.?)"
_COUNTED = r"events?|failures?|leaks?|fires?|times?|occurrences?|releases?|demands?|(?:air ?)?changes?|ac"
_BY_VOLUME = r"(?:vol(?:ume)?|mole?|v ?/ ?v|by vol(?:ume)?|v)\b\.?"


def _degrees(found: re.Match[str]) -> str:
    return f"deg{found[found.lastindex or 0].upper()}"


_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\bнм\s*\^?3", "Nm3"),
        (r"\bнл\b", "Nl"),
        (r"\bст\.? ?м(?=\^?3)", "Sm"),
        (r"рт\.? ?ст\.?", "Hg"),
        (r"^(['′’]|[\"″”]|''|’’|′′)(?= |$|[WwH])", lambda mark: "ft" if mark[0] in "'′’" else "in"),
        (rf"\b(?:(?i:(in)(?:ch(?:es)?)?|(f)(?:ee)?t)|(mm|cm|m|мм|м))\.? ?{_WATER}", lambda each: _column(each, "H2O")),
        (r"[А-Яа-я]+", _from_russian),
        (r"\b(?:(?i:(in)ch(?:es)?|(f)t)|(in|mm))\.? ?(?i:(?:of )?(?:hg|mercury))\b", lambda each: _column(each, "Hg")),
        (r"(?i)^p\.? ?a\.$|^p\.a$", "/ year"),
        (r"^v/v ?%", "%"),
        (r"(?<=[^\W\d])\.(?![\d])", " "),
        (r"(?<=/)(kg|lb|mol|m)(?=(?:K|°[CFR]|℃)$)", r"\1 "),
        (r"(?i)\bgal(?:lons?|s)? ?\((US|UK|imp) ?\)", r"\1 gal"),
        (r"℃", "degC"),
        (r"℉", "degF"),
        (r"(?i)(?:° ?|\bdeg(?:rees?)? ?|\b)(?:(c)e(?:lsius|ntigrade)|(f)ahrenheit)\b", _degrees),
        (r"(?i:(?:°|\bdeg(?:rees?)?)\s*(?:deg)?([cfr]))\b|\bo?([CFR])\b", _degrees),
        (r"(?:°|\bdeg)\s*K\b", "K"),
        (r"\bN[mM]\s*(?:\^|\*\*)?\s*3|\bm\^?3 ?(?:\( ?[nN] ?\)|n\b)|\bm[nN]3", "normalcubicmetre"),
        (r"\bN[lL]\b|\b[lL] ?\([nN]\)|\bln\b", "normallitre"),
        (r"\b[Aa]m\^?3|\bm\^?3 ?\((?:a|act|actual)\)", "m^3"),
        (r"(?i)\bsq(?:uare)? +([^\W\d]+)", r"\1^2"),
        (r"(?i)\bcu(?:bic)? +([^\W\d]+)", r"\1^3"),
        (r"(?i)\bU ?S +gal(?:lons?|s)?\b", "gal"),
        (r"(?i)\b(?:imp(?:erial)?|U ?K) +gal(?:lons?|s)?\b", "imperial_gallon"),
        (r"(?i)\b(metric|short|long) ton(?:ne)?s?\b", lambda each: f"{each[1].lower()}_ton"),
        (r"(?i)\b(fl(?:uid)? +(?:oz|ounces?))\b", "fluid_ounce"),
        (r"(?i)\bparts per million\b", "ppm"),
        (r"(?i)\bper ?cent\b|%", " percent"),
        (r"‰", "permille"),
        (
            rf"(?i)^{_BY_VOLUME}[ -]*(?=percent)|(?<=percent)\s*(?:{_BY_VOLUME}|\({_BY_VOLUME} ?\))",
            "",
        ),
        (r"(?i)(?<=ppm) *\(?(?:v ?/ ?v|by volume|vol|v)\)?$", ""),
        (r"(?i)\b(?:per|(?<=times )an?)\b", "/"),
        (rf"(?i)^(?:{_COUNTED}) *(?=/)", ""),
        (r"\bat[uü]\b", "at(g)"),
        (r"\bata\b", "at(a)"),
        (r"(?<=bar) ?(?:ü|\(ü\)|\(e\))", "(g)"),
        (r"\bkp(?= ?/)", "kgf"),
        (r"(?i)\bft[ -]?lb[fs]?\b", "ft lbf"),
        (r"(?<=[^\W\d])-(?=[^\W\d])", " "),
        (r"^1\s*/", "/"),
    )
]
# A mass on a small area is a weight, unless the input asks for a mass.
_WEIGHT = re.compile(r"(?i)^(kg|lb)s?(?= ?/ ?(?:cm|mm|in|ft)\^?2)")


def _column(found: re.Match[str], liquid: str) -> str:
    length = "in" if found[1] else "ft" if found[2] else found[3].replace("м", "m")
    return f"{length}{liquid}"


def respelled(text: str, *, weights: bool) -> str:
    """
    >>> respelled("sq. ft.", weights=True), respelled("кгс/см²", weights=True), respelled("kg/cm2", weights=True)
    ('ft^2', 'kgf/cm2', 'kgf/cm2')
    """
    text = " ".join(text.translate(_CHARACTERS).split())
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text).strip()
    return _WEIGHT.sub(r"\1f", text) if weights else text
