"""One reading of an exercise: finding its names, parsing its lines, and putting the parts together."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from optlab.core.definition.variables import read_integers
from optlab.core.errors import OptlabError
from optlab.core.formula.assembly import difference, narrowed, program
from optlab.core.formula.bounds import Bounds
from optlab.core.formula.discovery import find_variables, in_order
from optlab.core.formula.exercise.parts import Exercise
from optlab.core.formula.expansion.constants import Constants
from optlab.core.formula.expansion.expander import Expander, FromZero
from optlab.core.formula.expansion.rows import Rows, Writer
from optlab.core.formula.expansion.variables import Variables
from optlab.core.formula.program import Step
from optlab.core.formula.statements import Statement, heading_names, read_constraint, read_objective, survey
from optlab.core.formula.syntax.brackets import ELLIPSIS
from optlab.core.formula.syntax.indices import FOR, SUM, find_indices
from optlab.core.formula.syntax.names import Vocabulary, numbered, spelt, stem_of
from optlab.core.formula.syntax.scanner import Scanner, tidy
from optlab.core.formula.syntax.source import Source, check_count
from optlab.core.formula.syntax.tree import everything
from optlab.core.formula.typed_problem import TypedProblem
from optlab.core.formula.typesetting import typeset


class Given(NamedTuple):
    """What came beside the formulas."""

    box: Bounds
    #: The bounds were a plain list, so their names are made up.
    listed: bool
    #: A name without bounds is a variable too.
    open: bool
    integers: Any
    constants: Mapping[str, Any]
    #: Lines of bounds that are more than names and numbers.
    lines: Sequence[Source] = ()


class Reading:
    def __init__(self, exercise: Exercise, given: Given, indexed: bool = True) -> None:
        """Unless `indexed`, no letter is an index and no name a family."""
        self._given, self._sources = given, [exercise.objective, *exercise.constraints, *given.lines]
        self._text = tidy("\n".join(source.text for source in self._sources))
        self._written = {**exercise.constants, **given.constants}
        self._constants = Constants(self._written)
        self._box = dict(given.box)
        #: The bounds of whole families, and each family's number of subscripts.
        self._shared: Bounds = {}
        self._families: dict[str, int] = {}
        self._open = given.open
        self._found: list[str] = []
        for name in self._box:
            if self._constants.named(name) and not given.listed:
                raise OptlabError(
                    f"{name} is a constant, but has bounds like a variable; remove one of the two."
                )
        taken = [*self._written, *self._box]
        counts = (
            given.open or self._constants.tables or re.search(f"{SUM}|{FOR}|{ELLIPSIS}|= ?1, ?2", self._text)
        )
        self._indices = (
            find_indices(self._text, taken, bool(self._constants.tables)) if indexed and counts else set()
        )
        if indexed:
            self._find_names()
        self._words = self._vocabulary()
        self._words.doubts += exercise.doubts

    def _vocabulary(self, surveying: bool = False) -> Vocabulary:
        constants = self._constants
        return Vocabulary(
            [] if surveying else list(self._box),
            _first_index(self._text, len(self._box)),
            found=self._found if self._open else None,
            constants=constants.numbers,
            tables=constants.tables,
            indices=self._indices,
            families=self._families,
        )

    def _find_names(self) -> None:
        if re.search(ELLIPSIS, self._text):  # The x of x1 + ... + xn.
            self._families = dict.fromkeys(re.findall(r"(?<![a-zA-Z])([a-zA-Z])_?\{?\d", self._text), 0)
        words = self._vocabulary(surveying=True)
        if not (self._open or self._indices or self._families or words.constants):
            return
        surveys = [survey(source, words, not i) for i, source in enumerate(self._sources)]
        self._families = {}
        uses = [node for each in surveys for node in each.subscripted if not self._constants.named(node.name)]
        for node in sorted(uses, key=lambda node: node.packed):
            if (
                node.packed
                and node.name not in self._families
                and node.inner[0].value == 2
                and not any(each.inner[0].value == 1 for each in uses)
            ):
                raise OptlabError(
                    f"{node.name}_{{2i}} may have one subscript or two; "
                    f"write {node.name}_{{2*i}} or {node.name}_{{2,i}}."
                )
            self._families.setdefault(node.name, len(node.inner))
        if self._given.listed and self._families:
            self._box, self._open = {}, True
        for name in list(self._box):
            stem = re.sub(r"(?<=.)_?[ijkt]{1,3}$", "", name) if name not in self._families else name
            if stem in self._families:
                self._shared[stem] = self._box.pop(name)
        if self._open:
            known = [*self._box, *self._written, *self._constants.tables, *self._indices, *self._families]
            found = find_variables([word for each in surveys for word in each.words], known, self._sources)
            self._found = [name for name in found if stem_of(name) not in self._constants.tables]
            for name in [*self._found, *self._box]:
                # Beside x1 and x2, x stands for both.
                if {f"{name}1", f"{name}2"} <= {*self._found, *self._box} and name in self._found:
                    self._found.remove(name)
                    self._families[name] = 1

    def problem(self) -> TypedProblem:
        words = self._words
        objective, negated = read_objective(self._sources[0], words)
        statements = []
        for source in self._sources[1:]:
            statements += read_constraint(source, words)
            check_count(len(statements) // 4)
        from_zero = set(self._constants.tables) if "range(" in self._text else set()
        while True:
            growing = None if self._open else self._shared
            variables = Variables(self._box, self._families, growing)
            expander = self._expander(words, variables, from_zero)
            try:
                self._constants.check()
                rows = Writer(expander, self._count()).write(objective, statements)
                break
            except FromZero as table:
                from_zero.add(str(table))
        self._check_bounds(statements, variables)
        box = self._ranges(variables)
        places = {name: i for i, name in enumerate(box)}
        whole = rows.whole | self._whole(box, variables)
        box, kept = narrowed(box, rows.comparisons, whole)
        columns = sorted(range(len(kept)), key=lambda i: kept[i].relation == "=")
        inequalities, equalities = (
            [row for row in kept if (row.relation == "=") == each] for each in (False, True)
        )
        sliders = self._constants.sliders()
        return TypedProblem(
            program(_signed(rows, negated), places),
            tuple(difference(row, places, whole) for row in inequalities),
            tuple(difference(row, places, whole) for row in equalities),
            tuple(box),
            list(box.values()),
            sorted(places[name] for name in whole),
            negated,
            typeset(objective, negated, statements, list(box), self._constants.shown()),
            tuple(row.name for row in inequalities),
            tuple(row.name for row in equalities),
            tuple(columns.index(i) for i in range(len(kept))),
            sliders,
            tuple(dict.fromkeys(words.doubts)),
            {name: ends for name in sliders if (ends := self._constants.given_range(name))},
        )

    def _expander(self, words: Vocabulary, variables: Variables, from_zero: set[str]) -> Expander:
        constants = self._constants

        def evaluate(source: Source) -> float:
            text = tidy(source.text)
            indices = find_indices(text, self._written, bool(constants.tables))
            known = Vocabulary(constants=constants.numbers, tables=constants.tables, indices=indices)
            node = Scanner(source, known).expression(text)
            own = Expander(
                known,
                constants,
                Variables((), {}, ()),
                set(constants.tables) if "range(" in text else set(),
                expander,
            )
            with own.reading(source):
                try:
                    return own.number(node, {})
                except FromZero:
                    raise OptlabError("lists are counted from 1 here") from None

        constants.evaluate = evaluate
        expander = Expander(words, constants, variables, from_zero)
        return expander

    def _count(self) -> int | None:
        """How far an index counts if nothing else tells."""
        sizes = [name for name in "nNmM" if name in self._constants.numbers]
        if self._indices and sizes in (["n"], ["N"]):
            value = self._constants.value(sizes[0], counting=True)
            return None if value % 1 else int(value)
        return len(self._given.box) if self._given.listed and set(self._families.values()) == {1} else None

    def _check_bounds(self, statements: Sequence[Statement], variables: Variables) -> None:
        """Lines of bounds cover every variable, as a mapping does, so that a misspelt name is caught."""
        known = {"", "+", "*", *self._written, *self._constants.tables, *self._indices}
        covered = {*self._box, *self._shared}
        for statement in (each for each in statements if each.source in self._given.lines and each.sides):
            sides = [
                names
                for side in statement.sides
                if (names := {node.name for node in everything(*side.nodes)} - known)
            ]
            sides = [
                names for names in sides if not all(stem_of(name) in self._constants.tables for name in names)
            ]
            if len(sides) > 1:
                listed = " and ".join(sorted(set.union(*sides)))
                raise statement.source.error(
                    0, f"a bound compares with numbers or constants, and {listed} are neither"
                )
            dotted = any(node.kind == "dots" for node in statement.nodes)
            covered |= (
                {stem_of(name) if dotted else name for name in sides[0]} if sides else set(variables.names)
            )
        for name in variables.names if self._given.lines else ():
            if not {name, stem_of(name)} & covered:
                raise OptlabError(
                    f"{name} has no bounds; add a line such as 0 <= {name} <= 1, or {name} free."
                )

    def _ranges(self, variables: Variables) -> Bounds:
        """Every variable in its place, with the bounds that were given for it."""
        given, names = self._given, [name for name in variables.names if name not in self._box]
        heading = [
            name for each in heading_names(self._sources[0].text) for name in names if spelt(name) == each
        ]
        subscripts = {name: each for stem in self._families for name, each in variables.members(stem).items()}
        names = list(dict.fromkeys([*heading, *in_order(names, subscripts)]))
        if given.listed and not self._box:
            usual = numbered(len(given.box))
            names = list(usual) if set(names) <= set(usual) else names
            if len(names) != len(given.box):
                shown = ", ".join(names if len(names) <= 6 else [*names[:3], "…", names[-1]])
                raise OptlabError(
                    f"There are {len(given.box)} pairs of bounds for {len(names)} variables ({shown}); "
                    "give each a pair."
                )
            return dict(zip(names, given.box.values(), strict=True))
        if not names and not self._box:
            raise OptlabError("The formulas hold no variable; write one such as x^2 + y^2.")
        box = self._box | {name: self._shared.get(stem_of(name), (-math.inf, math.inf)) for name in names}
        return {name: box[name] for name in in_order(list(box), subscripts)} if given.lines else box

    def _whole(self, box: Bounds, variables: Variables) -> set[str]:
        """`integers` holds names, families' names or positions, or is a mask."""
        names, integers = list(box), self._given.integers
        named: set[str] = set()
        for item in (
            (each.strip() for each in integers if isinstance(each, str)) if isinstance(integers, list) else ()
        ):
            meaning = self._words.meaning(spelt(item))
            name = meaning.value if meaning and meaning.kind == "NAME" else item
            stem = name if variables.members(name) else re.sub(r"_?\{?[ijkt]{1,3}\}?$", "", name)
            found = [each for each in names if spelt(each) == spelt(name)] or list(variables.members(stem))
            if not found and item.lower() != "all":
                shown = ", ".join(names[:6]) + ", …" * (len(names) > 6)
                raise OptlabError(f"integers names {item!r:.40}, which is not a variable; they are {shown}.")
            named.update(found or names)
        others = (
            [each for each in integers if not isinstance(each, str)]
            if isinstance(integers, list)
            else integers
        )
        return named | {names[i] for i in read_integers(others, np.array(list(box.values())), names)}


def _signed(rows: Rows, negated: bool) -> list[Step]:
    return [*rows.objective, Step("negative", 1)] if negated else rows.objective


def _first_index(text: str, dim: int) -> int | None:
    """x[0] shows that the writer counts from 0, and x[dim] that they count from 1."""
    used = {int(i) for i in re.findall(r"[xX]\[\s*([0-9]{1,3})\s*\]", text)}
    return 0 if 0 in used else 1 if max(used, default=0) >= dim else None
