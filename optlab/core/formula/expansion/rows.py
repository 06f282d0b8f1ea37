"""From statements to single comparisons: families written out, and each index given its range."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from optlab.core.errors import OptlabError
from optlab.core.formula.expansion.expander import Expander, Guess, NoRange, Values
from optlab.core.formula.program import Program, Step
from optlab.core.formula.statements import Side, Statement
from optlab.core.formula.syntax.source import check_count
from optlab.core.formula.syntax.tree import Node, Over, everything, free_indices, parts_first

_FLIPPED = {"<=": ">=", "<": ">", ">=": "<=", ">": "<"}


class Limit(NamedTuple):
    """What a comparison of one variable with a number says."""

    variable: str
    relation: str
    value: float
    #: "bound" if it was written as one, "domain" if it is part of what the variable is, or "constraint".
    role: str


class Row(NamedTuple):
    left: list[Step]
    relation: str
    right: list[Step]
    name: str
    limit: Limit | None


@dataclass
class Rows:
    objective: list[Step] = field(default_factory=list)
    comparisons: list[Row] = field(default_factory=list)
    whole: set[str] = field(default_factory=set)


class _Term(NamedTuple):
    node: Node
    steps: list[Step]
    text: str

    @property
    def variable(self) -> str | None:
        return str(self.steps[0].value) if len(self.steps) == 1 and self.steps[0].kind == "variable" else None


class Writer:
    def __init__(self, expander: Expander, count: int | None) -> None:
        """An index runs to `count` if nothing else tells how far."""
        self._expander, self._count = expander, count
        self._words, self._constants, self._variables = expander.words, expander.constants, expander.variables
        self._rows = Rows()
        self._usual: dict[str, tuple[Node, ...]] = {}
        self._constraints = 0

    def write(self, objective: Statement, statements: Sequence[Statement]) -> Rows:
        """Lines that state their ranges come first, since the others take theirs from them."""
        for statement in statements:
            self._usual |= {} if statement.sides else statement.over.ranges
        statements = [objective, *(each for each in statements if each.sides)]
        last = [i for i, each in enumerate(statements) if i and self._is_for_all(each)]
        written: dict[int, list[Row]] = {}
        errors: list[NoRange] = []
        for guess in Guess:
            self._expander.guess, self._expander.count, errors = guess, self._count, []
            for i, statement in enumerate(statements):
                if i not in written and i not in last:
                    try:
                        written[i] = self._write(statement, not i)
                    except NoRange as error:
                        errors.append(error)
        if errors:
            raise errors[0]
        written |= {i: self._write(statements[i], False) for i in last}
        self._refuse_overrun(statements, written)
        self._rows.comparisons = [row for i in sorted(written) for row in written[i]]
        return self._rows

    def _write(self, statement: Statement, is_objective: bool) -> list[Row]:
        expander = self._expander
        rows: list[Row] = []
        own = self._own_indices(statement, is_objective)
        given = {name: items for name, items in statement.over.ranges.items() if items}
        expander.usual = self._usual | {name: items for name, items in given.items() if name not in own}
        with expander.reading(statement.source):
            if is_objective:
                self._rows.objective = expander.steps(statement.nodes[0], {})
                return []
            for_all = self._is_for_all(statement)
            over = Over({name: given.get(name, ()) for name in own}, statement.over.conditions)
            instances: Iterator[Values] = (
                iter([{}]) if for_all else expander.instances(over, statement.nodes, {})
            )
            for values in instances:
                rows += self._compare(statement, values, for_all)
                check_count(self._constraints + sum(not row.limit for row in rows[-101:]))
        self._constraints += sum(not row.limit for row in rows)
        return rows

    def _own_indices(self, statement: Statement, is_objective: bool) -> list[str]:
        """Those that make the statement a family. A range after it may instead belong to a sum in it."""
        indices, ranged = self._words.indices, statement.over.ranges
        sides = [side for a, _, b in statement.over.conditions for side in (a, b)]
        own = free_indices([*statement.nodes, *sides], indices)
        counted = set()
        for node in everything(*statement.nodes):
            if node.over and not node.over.ranges:
                inside = set(free_indices(node.inner, indices)) - set(own)
                own += [name for name in ranged if name in inside and not inside <= set(ranged)]
            elif node.over and node.over.conditions:
                counted.add(next(iter(node.over.ranges)))
                own += [
                    name
                    for name, items in node.over.ranges.items()
                    if name in ranged and name not in counted and not items
                ]
        return [] if is_objective else list(dict.fromkeys([*(name for name in ranged if name in own), *own]))

    def _is_for_all(self, statement: Statement) -> bool:
        """Whether it bounds whole families, as x >= 0 and "x_ij binary" do, or every variable."""
        if not statement.nodes:
            return True
        ranged = {*self._usual, *(name for name, items in statement.over.ranges.items() if items)}

        def whole_family(node: Node) -> bool:
            names = [each.name for each in node.inner if each.name in self._words.indices and not each.inner]
            plain = len(set(names) - ranged) == len(node.inner)
            return node.kind == "name" and plain and self._variables.is_family(node.name)

        def fixed(node: Node) -> bool:
            return all(
                not each.over and each.name in ("", *self._constants.numbers) for each in parts_first(node)
            )

        subjects = [side for side in statement.sides if not all(map(fixed, side.nodes))]
        if len(subjects) != 1 or statement.over.conditions:
            return False
        nodes = subjects[0].nodes
        return any(map(whole_family, nodes)) and all(
            whole_family(each) or (each.name and not each.inner) for each in nodes
        )

    def _terms(self, side: Side, values: Values, for_all: bool) -> Iterator[_Term]:
        names = [] if side.nodes else self._variables.names
        yield from (_Term(Node("name"), [Step("variable", 0, name)], name) for name in names)
        for node, text in zip(side.nodes, side.texts, strict=True):
            if for_all and node.kind == "name" and self._variables.is_family(node.name):
                members = self._variables.members(node.name)
                for name in sorted(members, key=members.__getitem__):
                    yield _Term(node, [Step("variable", 0, name)], name)
                continue
            for each in (
                self._expander.between(node.inner, values) if node.kind == "dots" and node.inner else [node]
            ):
                term = _Term(each, self._expander.steps(each, values), text)
                yield term._replace(text=term.variable) if term.variable and each.inner else term

    def _compare(self, statement: Statement, values: Values, for_all: bool) -> Iterator[Row]:
        sides, relations = self._chain(statement, values, for_all)
        subjects = next((side for side in sides if all(term.variable for term in side)), None)
        dots = any(node.kind == "dots" for node in statement.nodes)
        role = "bound" if values or for_all or dots or len(sides) == 3 else "constraint"
        for (lefts, rights), relation in zip(itertools.pairwise(sides), relations, strict=True):
            for left, right in itertools.product(lefts, rights):
                yield self._row(left, relation, right, values, role)
        for domain in statement.domains:
            if subjects is None:
                raise OptlabError("only a variable can be whole, free or in a range; name the variables")
            ends = [*domain.limits, *zip((">=", "<="), domain.members, strict=False)]
            for term in subjects:
                self._rows.whole |= {str(term.variable)} if domain.whole else set()
                for relation, node in ends:
                    end = _Term(node, self._expander.steps(node, values), "")
                    text = f"{self._expander.number(node, values):g}"
                    yield self._row(
                        term,
                        relation,
                        end._replace(text=node.name if node.name and not node.inner else text),
                        values,
                        "domain",
                    )

    def _chain(
        self, statement: Statement, values: Values, for_all: bool
    ) -> tuple[list[list[_Term]], list[str]]:
        """The sides and the comparisons between them, with the dots of x1 <= ... <= x5 filled in."""
        sides: list[list[_Term]] = []
        relations: list[str] = []
        nodes = statement.nodes
        for i, (side, relation) in enumerate(zip(statement.sides, ("", *statement.relations), strict=True)):
            links = [side]
            if len(nodes) == len(statement.sides) and 0 < i < len(nodes) - 1 and nodes[i].kind == "dots":
                between = self._expander.between([*nodes[max(0, i - 2) : i], nodes[i + 1]], values)
                links = [Side((node,), ("…",)) for node in between]
            sides += [list(self._terms(link, values, for_all)) for link in links]
            relations += [relation] * len(links)
        return sides, relations[1:]

    def _row(self, left: _Term, relation: str, right: _Term, values: Values, role: str) -> Row:
        name = f"{left.text} {relation} {right.text}"
        if values and not (left.variable and right.variable):
            shown = not (left.variable or right.variable) or any(
                each.node.parts or (each.node.inner and not each.variable) for each in (left, right)
            )
            name += "".join(f", {index} = {value}" for index, value in values.items()) * shown
        limit = None
        for term, sign, other in ((left, relation, right), (right, _FLIPPED.get(relation), left)):
            if term.variable and sign in _FLIPPED and all(step.kind != "variable" for step in other.steps):
                limit = self._limit(term.variable, sign, other, role)
        return Row(left.steps, relation, right.steps, name, limit)

    def _limit(self, variable: str, relation: str, end: _Term, role: str) -> Limit | None:
        """A limit with a named number stays a constraint, and closes no bound if a slider is moving it."""
        names = {node.name for node in everything(end.node)} & set(self._constants.numbers)
        value = float(Program(end.steps).steps[0].value)
        if math.isnan(value) or self._constants.have_ranges(names):
            return None
        return Limit(variable, relation, value, "constraint" if names else role)

    def _refuse_overrun(self, statements: Sequence[Statement], written: dict[int, list[Row]]) -> None:
        """x_i <= x_(i+1) for i = 1..n would bring in a variable that nothing else knows."""
        known = self._expander.named_plainly | {step.value for step in self._rows.objective}
        known |= self._variables.declared
        known |= {
            step.value
            for rows in written.values()
            for row in rows
            if row.relation == "="
            for step in row.left + row.right
        }
        for i, rows in written.items():
            for step in (step for row in rows for step in row.left + row.right):
                if (
                    step.kind == "variable"
                    and step.value not in known
                    and not self._is_for_all(statements[i])
                ):
                    raise statements[i].source.error(
                        0, f"this reaches {step.value}, which occurs nowhere else; shorten the range"
                    )
