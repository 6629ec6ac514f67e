"""A user's text, made safe to put in a CSV cell or in LaTeX."""

import itertools
import unicodedata

_FORMULA_STARTS = ("=", "+", "-", "@")

_SYMBOLS = {
    **{mark: f"\\{mark}" for mark in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": r"\`{}",
    # These three would join the `\\` before a row, or each other.
    "[": "{[}",
    "*": "{*}",
    "-": "{-}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "−": "$-$",
    "×": r"$\times$",
    "°": r"$^\circ$",
    "£": r"\pounds{}",
    "€": r"\texteuro{}",
    "¥": r"\textyen{}",
}
_SYMBOLS |= {
    letter: f"\\{name}{{}}"
    for letter, name in zip(
        "ßæÆœŒøØłŁı", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"), strict=True
    )
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def one_line(text: str) -> str:
    """With a space for each control character."""
    return "".join(c if c.isprintable() else " " for c in text)


def csv_text(text: str) -> str:
    """A spreadsheet would run some cells as formulas. An apostrophe before them keeps them text."""
    text = one_line(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def _in_plain_latex(character: str) -> str | None:
    """What every engine can set with no package, if there is such a form."""
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    if character in _GREEK:
        _, case, _, name = unicodedata.name(character).lower().replace("lamda", "lambda").split()
        return f"$\\{name if case == 'small' else name.title()}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return None


def latex_text(text: str) -> str:
    """Other scripts stay as they are for XeLaTeX and LuaLaTeX, and are code points for pdfLaTeX."""
    parts = []
    text = unicodedata.normalize("NFC", one_line(text))
    for foreign, run in itertools.groupby(text, lambda character: _in_plain_latex(character) is None):
        if foreign:
            own = "".join(run)
            points = " ".join(f"U+{ord(character):04X}" for character in own)
            parts.append(rf"{{\ifdefined\Umathcode {own}\else ({points})\fi}}")
        else:
            parts += filter(None, map(_in_plain_latex, run))
    return "".join(parts)
