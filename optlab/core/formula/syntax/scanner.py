"""Cutting typed or pasted text into tokens, each of which remembers its place."""

import re
import unicodedata
from collections.abc import Iterator

from optlab.core.errors import OptlabError
from optlab.core.formula.syntax.brackets import ELLIPSIS
from optlab.core.formula.syntax.domains import find_domain
from optlab.core.formula.syntax.grammar import Chain, parse
from optlab.core.formula.syntax.indices import LOWERED, RAISED, SUBSCRIPTS, SUM, read_sign
from optlab.core.formula.syntax.names import Vocabulary, spelt
from optlab.core.formula.syntax.punctuation import punctuate
from optlab.core.formula.syntax.source import MOST_LEVELS, Source, UnknownName
from optlab.core.formula.syntax.subscripts import Subscripted, find_subscripted
from optlab.core.formula.syntax.tree import DOTS, Node, Token

_MOST_NESTED, _LONGEST_RUN = 8, 200
_SUM = re.compile(SUM)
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
        ("RELATION", "<="): r"<= =< ≤ ≦ ⩽ \le \leq \leqslant \leqq",
        ("RELATION", "<"): r"< \lt",
        ("RELATION", ">="): r">= => ≥ ≧ ⩾ \ge \geq \geqslant \geqq",
        ("RELATION", ">"): r"> \gt",
        ("CONSTANT", "inf"): r"∞ \infty",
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
        r"∈ \in in": "write a range as x in [0, 1] or 0 <= x <= 1",
        "or ∨": "every constraint must hold; for 'a <= 0 or b <= 0' write min(a, b) <= 0",
        "±": "choose + or -",
    }.items()
    for spelling in spellings.split()
}
_SYMBOLS = sorted((each for each in _SIGNS | _REFUSED if not each[-1].isalpha()), key=len, reverse=True)
_LETTER = rf"[^\W_{RAISED}{_FRACTIONS}]"
_SUBSCRIPT = rf"_\{{{_LETTER}+\}}|\\?_"
_PATTERN = re.compile(
    rf"""(?P<space>(?:\s|\$|\\[ ,;:!()\[\]]|\\(?:q?quad|displaystyle|[bB]igg?[lr]?|left|right)(?![a-z|]))+)
    |(?P<dots>{ELLIPSIS})
    |(?P<number>(?:[0-9]+(?:\.(?![*/^]|\.(?![*/^]))[0-9]*|\{{,\}}[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<raised>[{RAISED}]+)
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
    if text.isascii():
        return text
    # Lowered digits alone are part of a name, but in xᵢ₊₁ they must stay lowered.
    pieces = re.split(f"([{SUBSCRIPTS}]+)", text)
    return "".join(
        piece if i % 2 and set(piece) & set(LOWERED) else "".join(map(_plain, piece))
        for i, piece in enumerate(pieces)
    )


def _plain(letter: str) -> str:
    if unicodedata.category(letter) == "Cf":
        return " "
    plain = unicodedata.normalize("NFKC", letter)
    if len(plain) > 1 or letter in RAISED or unicodedata.decomposition(letter).startswith("<super>"):
        return letter
    return _LOOKALIKES.get(plain, plain)


class Scanner:
    def __init__(self, source: Source, words: Vocabulary, depth: int = 0) -> None:
        self._source, self._words, self._depth = source, words, depth

    def chains(self, text: str, offset: int = 0) -> list[Chain]:
        """Tidy `text`, which stands at `offset` in the source, as the chains that commas separate."""
        tokens = list(self.scan(text, offset))
        if len(tokens) > 1 and tokens[0].kind == "DOMAIN" and tokens[1].kind == "NAME":
            tokens.append(tokens.pop(0)._replace(start=tokens[-1].end, end=tokens[-1].end))  # int x, y
        tokens = punctuate(self._source, tokens)
        if self._words.two_styles:
            self._refuse_lost_power(tokens)
        return parse(self._source, tokens)

    def expression(self, text: str, offset: int = 0) -> Node:
        chain, *others = self.chains(text, offset)
        if others:
            raise self._source.error(chain.end + 1, "give one formula; the comma before this starts another")
        if chain.relations or chain.domains:
            place = chain.relations[0].start if chain.relations else chain.end
            raise self._source.error(place, "a comparison belongs among the constraints")
        return chain.sides[0]

    def aside(self, text: str) -> Node:
        """A subscript, or the end of a range."""
        text = tidy(text.strip())
        if re.fullmatch("[0-9]{1,15}", text):
            return Node("number", value=float(text))
        if text in self._words.indices:
            return Node("name", name=text)
        try:
            return self._nested(Source("", text), 0).expression(text)
        except UnknownName:
            name = next((w for w in re.findall(r"[^\W\d]\w*", text) if not self._words.split(w)), text)
            raise OptlabError(f"{name[:30]} has no value; add a line such as {name[:30]} = 5") from None
        except OptlabError:
            raise OptlabError(
                f"{text[:30]!r} cannot be read here; write as in x_{{i+1}} and i = 1..n"
            ) from None

    def _nested(self, source: Source, place: int) -> "Scanner":
        if self._depth >= _MOST_NESTED:
            raise self._source.error(
                place, f"the limit is {_MOST_NESTED} sums or subscripts within each other"
            )
        return Scanner(source, self._words, self._depth + 1)

    def scan(self, text: str, offset: int) -> Iterator[Token]:
        place, last = 0, ""
        if (
            not self._depth
            and len(signs := list(_SUM.finditer(text))) > MOST_LEVELS
            and not self._words.is_variable(spelt(signs[0][0]))
        ):
            raise self._source.error(offset, f"the limit is {MOST_LEVELS} sums in a formula")
        while match := _PATTERN.match(text, place):
            tokens: list[Token] = []
            place = match.end()
            if match.lastgroup in ("word", "symbol", "indexed", "other"):
                try:
                    tokens, place = self._phrase(text, match, offset, last) or ([], place)
                except OptlabError as error:
                    if str(error).startswith(f"{self._source.label}, character"):
                        raise
                    raise self._source.error(offset + match.start(), str(error)) from None
            if not tokens and match.lastgroup != "space":
                tokens = self._tokens(str(match.lastgroup), match[0], offset + match.start())
            yield from tokens
            last = tokens[-1].kind if tokens else last

    def _phrase(
        self, text: str, match: re.Match[str], offset: int, last: str
    ) -> tuple[list[Token], int] | None:
        """A sum, a domain or a subscripted name that begins with the match, and where it ends."""
        start, words = match.start(), self._words
        if len(match[0]) > _LONGEST_RUN:
            return None
        declared = spelt(match[0]) in map(spelt, (*words.variables, *words.constants, *words.tables))
        if not declared and (sign := _SUM.match(text, start)) and not words.is_variable(spelt(sign[0])):
            return self._sum(text, sign, offset)
        # The Spanish "and" of "x >= 0 y entera".
        joins = re.compile(r"(?:and|y|e)\s+").match(text, start) if last in ("NUMBER", "DOMAIN") else None
        spaced = joins and text[start - 1].isspace()
        if declared and match[0] in ("in", "en"):
            return None
        if found := find_domain(text, joins.end() if joins and spaced else start, self.aside):
            domain, word, end = found
            if not (word and words.split(word) and not words.open) and word not in words.variables:
                return [Token("DOMAIN", "", offset + start, offset + end, domain=domain)], end
        if name := find_subscripted(text, start, words):
            if re.compile(r"[-+]\d+ +[-+<>=≤≥]").match(text, name.end) and text[name.end - 1].isalpha():
                raise OptlabError("this may be part of the subscript or not; write x_(i+1) or x_i + 1")
            return self._subscripted(name, offset + start, offset + name.end), name.end
        return None

    def _sum(self, text: str, match: re.Match[str], offset: int) -> tuple[list[Token], int]:
        sign = read_sign(text, match.end(), self._words.indices, self.aside)
        start = offset + match.start()
        node = Node("sum" if match["sum"] else "product", start=start, over=sign.over)
        if sign.end is None:
            return [Token("SUM", "", start, offset + sign.start, node)], sign.start
        term = self._nested(self._source, start).scan(text[sign.start : sign.end], offset + sign.start)
        opening = Token("OPEN", "(", offset + match.end(), offset + sign.start)
        closing = Token("CLOSE", "(", offset + sign.after - 1, offset + sign.after)
        return [Token("SUM", "bracketed", start, opening.start, node), opening, *term, closing], sign.after

    def _subscripted(self, name: Subscripted, start: int, end: int) -> list[Token]:
        before = self._word(name.before, start) if name.before else []
        start += len(name.before)
        meaning = self._words.meaning(spelt(name.stem))
        same = (
            meaning
            and meaning.kind == "NAME"
            and (spelt(meaning.value) == spelt(name.stem) or name.stem in "xX")
        )
        stem = meaning.value if meaning and same else name.stem
        node = Node(
            "name", start=start, name=stem, inner=tuple(map(self.aside, name.subscripts)), packed=name.packed
        )
        return [*before, Token("NAME", stem, start, end, node)]

    def _refuse_lost_power(self, tokens: list[Token]) -> None:
        """x² + y, copied from a PDF, arrives as x2 + y, which would otherwise be y + y."""
        places = {self._source.text[t.start : t.end]: t.start for t in tokens if t.kind == "NAME"}
        for name in ("x2", "x3"):
            if name in places and places.keys() & {"x", "y", "z"}:
                advice = f"write x^{name[1]} for a power, or use either x, y, z or x1, x2, x3 throughout"
                raise self._source.error(places[name], advice)

    def _check_number(self, number: str, start: int) -> None:
        """2E-3F is a sum where E is a variable, and 2e1 a product where e1 is."""
        words = self._words
        if re.fullmatch(r"[1-9]\d{,2}\{,\}\d{3}", number):
            self._doubt(start, "this comma is read as a decimal point; leave it out if it marks thousands")
        if not (parts := re.search(r"([eE])([-+]?)(\d+)", number)):
            return
        letter, sign, digits = parts.groups()
        name, factor = letter if sign else letter + digits, number[: parts.start()]
        after = self._source.text[start + len(number) :][:1]
        if words.is_variable(name) or (words.open and name == "E" and after in ("D", "F")):
            power = f"({sign}{digits})"
            advice = (
                f"{name} is a name here; write {factor}*{name} for a product, "
                f"or {factor}*10^{power} for a number"
            )
            if (name == "e" and sign) or (after.isalpha() and factor != "1"):
                raise self._source.error(start, advice)
            self._doubt(start, f"{number} is read as a number, but {advice}")

    def _doubt(self, place: int, message: str) -> None:
        self._words.doubts.append(str(self._source.error(place, message)))

    def _tokens(self, form: str, text: str, start: int) -> list[Token]:
        def here(*parts: tuple[str, str]) -> list[Token]:
            return [Token(kind, value, start, start + len(text)) for kind, value in parts]

        if text in _SIGNS:
            return here(_SIGNS[text])
        if text in _REFUSED and not self._words.is_variable(text):
            raise self._source.error(start, _REFUSED[text])
        match form:
            case "number":
                self._check_number(text, start)
                return here(("NUMBER", text.replace("{,}", ".")))
            case "dots":
                return here(("DOTS", ""))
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
                return here(("NAME", self._position(text, start)))
            case "qualified" | "styled":
                name = re.split(r"[.{]", text, maxsplit=1)[1]
                meaning = self._words.meaning(spelt(name))
                if meaning is None or (form == "qualified" and meaning.kind == "NAME"):
                    raise self._source.error(
                        start, f"{text[:40]} is not a known function or constant", UnknownName
                    )
                return here(meaning)
            case "word" if text.lower() in ("inf", "infinity") and not self._words.split(text):
                return here(("CONSTANT", "inf"))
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
            raise self._source.error(
                start, f"{text} may count from 0 or from 1; write x1, x2, … instead", UnknownName
            )
        if not 0 <= index - first < len(self._words.variables):
            raise self._source.error(start, f"{text} has no bounds; add a pair for it")
        return self._words.variables[index - first]


class Survey(Scanner):
    """Notes the words and the subscripted names of a text whose variables are not known yet."""

    def __init__(self, source: Source, words: Vocabulary, depth: int = 0) -> None:
        super().__init__(source, words, depth)
        #: Each with the character after it.
        self.words: list[tuple[str, str]] = []
        self.subscripted: list[Node] = []

    def aside(self, text: str) -> Node:
        return Node("number", value=float(text)) if re.fullmatch(r"\s*[0-9]{1,15}\s*", text) else DOTS

    def _nested(self, source: Source, place: int) -> Scanner:
        super()._nested(source, place)
        inner = Survey(source, self._words, self._depth + 1)
        inner.words, inner.subscripted = self.words, self.subscripted
        return inner

    def _subscripted(self, name: Subscripted, start: int, end: int) -> list[Token]:
        tokens = super()._subscripted(name, start, end)
        self.subscripted += [token.node for token in tokens if token.node]
        return tokens

    def _tokens(self, form: str, text: str, start: int) -> list[Token]:
        if form == "styled":
            return self._word(spelt(text.partition("{")[2]), start)
        if form in ("word", "qualified", "indexed", "number") and text not in _SIGNS | _REFUSED:
            named = form == "word" and text.lower() not in ("inf", "infinity")
            return self._word(text, start) if named else [Token("NUMBER", text, start, start + len(text))]
        return super()._tokens(form, text, start)

    def _word(self, word: str, start: int) -> list[Token]:
        self.words.append((word, self._source.text[start + len(word) :][:1]))
        return [Token("NAME", word, start, start + len(word))]
