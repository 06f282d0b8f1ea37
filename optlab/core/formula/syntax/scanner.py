"""Cutting typed or pasted text into tokens, each of which remembers its place."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from optlab.core.formula.syntax.names import Vocabulary, spelt
from optlab.core.formula.syntax.source import Source, UnknownName


class Token(NamedTuple):
    kind: str
    value: str
    start: int
    end: int


_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ˣʸᶻ"
_FRACTIONS = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒"
_LOOKALIKES = {
    letter: plain
    for plain, letters in {"-": "−–—‐‑‒", "*": "·⋅×∗∙•✕⨯", "/": "÷∕⁄", "^": "ˆ", "|": "∣│"}.items()
    for letter in letters
}
_SIGNS = {
    spelling: meaning
    for meaning, spellings in {
        ("PLUS", "+"): "+",
        ("MINUS", "-"): "-",
        ("TIMES", "*"): r"* .* \cdot \times \ast",
        ("OVER", "/"): r"/ ./ \div",
        ("POWER", "^"): "^ ** .^",
        ("RELATION", "<="): r"<= =< < ≤ ≦ ⩽ \le \leq \leqslant \lt",
        ("RELATION", ">="): r">= => > ≥ ≧ ⩾ \ge \geq \geqslant \gt",
        ("RELATION", "="): "= ==",
        ("COMMA", ","): ",",
        ("COMMA", ";"): "; && ∧ and",
        ("OPEN", "("): "(",
        ("OPEN", "["): "[",
        ("OPEN", "{"): r"{ \{",
        ("OPEN", "|"): r"\left| \lvert",
        ("OPEN", "⌊"): r"⌊ \lfloor",
        ("OPEN", "⌈"): r"⌈ \lceil",
        ("CLOSE", "("): ")",
        ("CLOSE", "["): "]",
        ("CLOSE", "{"): r"} \}",
        ("CLOSE", "|"): r"\right| \rvert",
        ("CLOSE", "⌊"): r"⌋ \rfloor",
        ("CLOSE", "⌈"): r"⌉ \rceil",
        ("BAR", "|"): r"| \vert",
        ("FUNCTION", "sqrt"): "√",
        ("FUNCTION", "cbrt"): "∛",
        ("FRACTION", ""): r"\frac \dfrac \tfrac",
    }.items()
    for spelling in spellings.split()
}
_REFUSED = {
    spelling: advice
    for spellings, advice in {
        r"!= <> ≠ ~= \ne \neq": "a search cannot use 'not equal'; use <=, >= or =",
        "%": "write a remainder as mod(a, b), and a percentage as a fraction",
        "!": "factorials are not available",
        "°": "angles are in radians; multiply degrees by pi/180",
        r"∑ ∏ \sum \prod sum prod": "sums and products over an index are not available; write the terms out",
        r"∞ \infty inf": "use a finite number",
        r"∈ \in in": "write a range as 0 <= x <= 1",
        "or ∨": "every constraint must hold; for 'a <= 0 or b <= 0' write min(a, b) <= 0",
        "±": "choose + or -",
    }.items()
    for spelling in spellings.split()
}
_SYMBOLS = sorted((each for each in _SIGNS | _REFUSED if not each[-1].isalpha()), key=len, reverse=True)
_LETTER = rf"[^\W_{_RAISED}{_FRACTIONS}]"
_SUBSCRIPT = rf"_\{{{_LETTER}+\}}|\\?_"
_PATTERN = re.compile(
    rf"""(?P<space>(?:\s|\$|\\[ ,;:!()\[\]]|\\(?:q?quad|displaystyle|[bB]igg?[lr]?|left|right)(?![a-z|]))+)
    |(?P<number>(?:[0-9]+(?:\.(?![*/^])[0-9]*|\{{,\}}[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<raised>[{_RAISED}]+)
    |(?P<fraction>[{_FRACTIONS}]|\\[dt]?frac\s*[0-9]\s*[0-9])
    |(?P<root>\\sqrt(?=\[))
    |(?P<symbol>{"|".join(map(re.escape, _SYMBOLS))})
    |(?P<indexed>[xX](?:\[\s*[0-9]{{1,3}}\s*\]|\([0-9]{{1,3}}\)))
    |(?P<qualified>(?:np|numpy|[mM]ath)\.[a-zA-Z]\w*)
    |(?P<styled>\\(?:mathrm|mathit|operatorname|text)\{{(?:{_LETTER}|\\?_)+\}}(?:_\{{{_LETTER}+\}})?)
    |(?P<word>\\[a-zA-Z]+(?:_\{{{_LETTER}+\}}|_{_LETTER})?|{_LETTER}(?:{_LETTER}|{_SUBSCRIPT})*|_\w*)
    |(?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)


def tidy(text: str) -> str:
    """The text with plain signs and letters for those that PDFs use. Every character keeps its place."""
    return text if text.isascii() else "".join(map(_plain, text))


def _plain(letter: str) -> str:
    if unicodedata.category(letter) == "Cf":
        return " "
    plain = unicodedata.normalize("NFKC", letter)
    if len(plain) > 1 or letter in _RAISED or unicodedata.decomposition(letter).startswith("<super>"):
        return letter
    return _LOOKALIKES.get(plain, plain)


def scan_words(text: str) -> Iterator[tuple[str, str]]:
    """Each word, with the character after it."""
    for match in _PATTERN.finditer(text):
        if match.lastgroup == "word" and match[0] not in _SIGNS and match[0] not in _REFUSED:
            yield match[0], text[match.end() :].lstrip(" ")[:1]


class Scanner:
    def __init__(self, source: Source, words: Vocabulary) -> None:
        self._source = source
        self._words = words

    def scan(self, text: str, offset: int) -> Iterator[Token]:
        """The tokens of tidy `text`, which stands at `offset` in the source."""
        for match in _PATTERN.finditer(text):
            if match.lastgroup != "space":
                yield from self._tokens(str(match.lastgroup), match[0], offset + match.start())

    def _tokens(self, form: str, text: str, start: int) -> list[Token]:
        def here(*parts: tuple[str, str]) -> list[Token]:
            return [Token(kind, value, start, start + len(text)) for kind, value in parts]

        if text in _SIGNS:
            return here(_SIGNS[text])
        if text in _REFUSED and not self._words.is_variable(text):
            raise self._source.error(start, _REFUSED[text])
        match form:
            case "number":
                if re.search("e[-+]", text) and self._words.is_variable("e"):
                    raise self._source.error(start, "e is also a variable here; write 2*e or 2*10^-3")
                return here(("NUMBER", text.replace("{,}", ".")))
            case "raised":
                inside = self.scan(tidy(unicodedata.normalize("NFKC", text)), start)
                return [*here(("POWER", "^"), ("OPEN", "{")), *inside, *here(("CLOSE", "{"))]
            case "fraction":
                top, *bottom = re.findall("[0-9]", unicodedata.normalize("NFKC", text))
                over = ("NUMBER", top), ("OVER", "/"), ("NUMBER", "".join(bottom))
                return here(("SMALL_FRACTION", ""), *over)
            case "root":
                return here(("ROOT", ""))
            case "indexed":
                return here(("VARIABLE", self._position(text, start)))
            case "qualified" | "styled":
                name = re.split(r"[.{]", text, maxsplit=1)[1]
                meaning = self._words.meaning(spelt(name))
                if meaning is None or (form == "qualified" and meaning.kind == "VARIABLE"):
                    raise self._source.error(start, f"{text[:40]} is not a known function or constant")
                return here(meaning)
            case "word":
                return self._word(text, start)
        code = "; a formula is not Python code" if text in ".'\":@#" else ""
        raise self._source.error(start, f"{text!r} has no meaning in a formula{code}; remove it")

    def _word(self, word: str, start: int) -> list[Token]:
        pieces = None if word[0] == "_" or word[-1] == "_" else self._words.split(word)
        if not pieces or (word[0] == "\\" and len(pieces) > 1):
            raise self._source.error(
                start, f"unknown name {word[:40]!r}; {self._words.advice(word)}", UnknownName
            )
        if re.match("a(sin|cos|tan)(?!2)", word) and self._words.is_variable("a"):
            raise self._source.error(start, f"a is a variable here; write a*{word[1:4]} or arc{word[1:4]}")
        return [Token(*meaning, start + first, start + last) for first, last, meaning in pieces]

    def _position(self, text: str, start: int) -> str:
        index, first = int(text[2:-1]), self._words.first_index
        if text[1] == "(":
            raise self._source.error(start, f"write x{index} for a variable, or {index}x for a product")
        if first is None:
            raise self._source.error(start, f"{text} may count from 0 or from 1; write x1, x2, … instead")
        if not 0 <= index - first < len(self._words.variables):
            raise self._source.error(start, f"{text} has no bounds; add a pair for it")
        return str(index - first)
