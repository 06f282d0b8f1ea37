"""Writing out sums, products and subscripts, so that a tree becomes steps on numbers and variables."""

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import IntEnum

from optlab.core.errors import OptlabError
from optlab.core.formula.expansion.constants import Constants
from optlab.core.formula.expansion.series import terms_between
from optlab.core.formula.expansion.variables import Variables, member_name
from optlab.core.formula.functions import CONSTANTS
from optlab.core.formula.program import Program, Step
from optlab.core.formula.syntax.names import Vocabulary, stem_of
from optlab.core.formula.syntax.source import MOST_CONSTRAINTS, MOST_STEPS, MOST_VARIABLES, Source
from optlab.core.formula.syntax.tree import Node, Over, everything, free_indices, parts_first

#: The present value of each index, and of any constant that is tried at another value.
Values = Mapping[str, float]
_HOLDS = {"!=": operator.ne, "<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_TOO_LONG = (
    f"written out, this is too large; the limits are {MOST_VARIABLES} variables, {MOST_CONSTRAINTS} "
    f"constraints and {MOST_STEPS:,} numbers, names and operations"
)


class NoRange(OptlabError):
    """An index whose range other lines may yet show."""


class FromZero(Exception):
    """A list turns out to be counted from 0, so what was read before must be read again."""


class Guess(IntEnum):
    """What may show the range of an index that has none, from the surest to the least sure."""

    LISTS = 0
    FAMILIES = 1
    COUNT = 2
    SINGLE_MEMBERS = 3


class Expander:
    def __init__(
        self,
        words: Vocabulary,
        constants: Constants,
        variables: Variables,
        from_zero: set[str],
        payer: "Expander | None" = None,
    ) -> None:
        """`from_zero` holds the lists that count from 0. The work counts against `payer`'s limit."""
        self.words, self.constants, self.variables = words, constants, variables
        self._from_zero, self._payer = from_zero, payer or self
        #: Ranges for indices that come without one, and what else may be tried for them.
        self.usual: dict[str, tuple[Node, ...]] = {}
        self.guess = Guess.LISTS
        self.count: int | None = None
        #: The variables that were met by a subscript without arithmetic in it.
        self.named_plainly: set[str] = set()
        #: The families through which an index has run, or whose members all have bounds.
        self._spanned = {stem_of(name) for name in variables.declared}
        self._work, self._counting, self._place = 0, 0, 0

    @contextmanager
    def reading(self, source: Source) -> Iterator[None]:
        """Errors within point into `source`."""
        outer, self._place, self._counting = (self._place, self._counting), 0, 0
        try:
            yield
        except OptlabError as error:
            if str(error).endswith("."):
                raise
            raise source.error(self._place, str(error), type(error)) from None
        finally:
            self._place, self._counting = outer

    def steps(self, root: Node, values: Values) -> list[Step]:
        """A variable's step holds its name."""
        steps: list[Step] = []
        for node in parts_first(root):
            if node.parts or node.kind == "number":
                steps.append(Step(node.kind, len(node.parts), None if node.parts else node.value))
            elif node.kind in CONSTANTS or node.kind == "inf":
                steps.append(Step("number", 0, CONSTANTS.get(node.kind, math.inf)))
            else:
                self._place = self._place if self._counting else node.start
                steps += [self._name(node, values)] if node.kind == "name" else self._repeated(node, values)
        if values:
            self._spend(sum(1 for _ in parts_first(root)))
        return steps

    def number(self, node: Node, values: Values) -> float:
        steps = self.steps(node, values)
        for step in steps:
            if step.kind == "variable":
                raise OptlabError(f"{step.value} has no value; add a line such as {step.value} = 5")
        return float(steps[0].value if len(steps) == 1 else Program(steps).steps[0].value)

    def whole(self, node: Node, values: Values) -> int:
        """A subscript, or the end of a range."""
        if node.kind == "name" and node.name in values and not node.inner:
            value = values[node.name]
        else:
            self._counting += 1
            value = self.number(node, values)
            self._counting -= 1
        if not abs(value) < 1e15:
            raise OptlabError(_TOO_LONG)
        if abs(value - round(value)) > 1e-9:
            raise OptlabError(f"an index counts in whole numbers, and here it would be {value:g}")
        return round(value)

    def _spend(self, work: int) -> None:
        self._payer._work += work
        if self._payer._work > MOST_STEPS:
            raise OptlabError(_TOO_LONG)

    def _repeated(self, node: Node, values: Values) -> list[Step]:
        """A sum, a product, or the dots in one."""
        if node.over:
            sign, over = "+" if node.kind == "sum" else "*", node.over
            if not over.ranges:
                names = [name for name in free_indices(node.inner, self.words.indices) if name not in values]
                if not names and not values:
                    raise OptlabError("say what is counted, as in sum(x_i^2, i = 1..n)")
                over = over._replace(ranges=dict.fromkeys(names, ()))
            terms = (self.steps(node.inner[0], each) for each in self.instances(over, node.inner, values))
        elif node.inner:
            sign, terms = node.name, (self.steps(each, values) for each in self.between(node.inner, values))
        else:
            raise OptlabError("dots need a term on each side, as in x1 + ... + x5")
        steps = next(terms, [Step("number", 0, float(sign == "*"))])
        for term in terms:
            steps += [*term, Step(sign, 2)]
        return steps

    def between(self, terms: Sequence[Node], values: Values) -> Iterator[Node]:
        """What the dots before the last of `terms` stand for."""

        def counted(node: Node) -> int | None:
            known = node.name in values or node.name in self.constants.numbers
            plain = node.kind == "name" and not node.inner
            return None if plain and not known else self.whole(node, values)

        for term in terms_between(terms, counted):
            self._spend(1 + sum(1 for _ in parts_first(term)) * (not values))
            self._spanned |= {node.name for node in parts_first(term) if node.inner}
            yield term

    def _name(self, node: Node, values: Values) -> Step:
        name, constants = node.name, self.constants
        if not node.inner:
            if name in values:
                return Step("number", 0, values[name])
            if name in constants.numbers:
                return Step("number", 0, constants.value(name, bool(self._counting)))
            if name in self.words.indices:
                raise OptlabError(
                    f"{name} is an index, so it needs a sum, as in sum(x_{name}, {name} = 1..n)"
                )
            if name in constants.tables or self.variables.is_family(name):
                raise OptlabError(
                    f"{name} stands for several numbers; write {name}_1 for one, or {name}_i in a sum"
                )
            if table := self._table(stem_of(name)):
                digits = name[len(stem_of(name)) :].strip("_")
                listed = digits.split("_") if "_" in digits or constants.value(table).ndim == 1 else digits
                return self._entry(table, [int(each) for each in listed])
            self.named_plainly.add(name := self.variables.use(name))
            return Step("variable", 0, name)
        subscripts, table = [self.whole(each, values) for each in node.inner], self._table(name)
        count = constants.value(table).ndim if table else self.variables.families.get(name, len(subscripts))
        if node.packed and count == 1:
            subscripts = [math.prod(subscripts)]
        if table:
            return self._entry(table, subscripts)
        if name in constants.numbers:
            raise OptlabError(
                f"{name} is one number, so it takes no subscript; give a list, as in {name} = [1, 2, 3]"
            )
        if len(subscripts) != count:
            raise OptlabError(f"{name} has {count} subscripts elsewhere, and {len(subscripts)} here")
        if min(subscripts) < 0:
            raise OptlabError(f"{name} would have the subscript {min(subscripts)}; begin the range later")
        if (constant := constants.named(member := member_name(name, subscripts))) and not self._table(member):
            return Step("number", 0, constants.value(constant, bool(self._counting)))
        member = self.variables.use(member)
        self._spanned |= {name} if values else set()
        if not any(each.parts for each in node.inner):
            self.named_plainly.add(member)
        return Step("variable", 0, member)

    def _table(self, name: str) -> str | None:
        found = self.constants.named(name) if self.constants.tables else None
        return found if found in self.constants.tables else None

    def _entry(self, name: str, subscripts: list[int]) -> Step:
        table = self.constants.value(name, bool(self._counting))
        if len(subscripts) != table.ndim:
            example = f"{name}_{'ijk'[: table.ndim]}"
            raise OptlabError(f"{name} takes {table.ndim} subscript{'s' * (table.ndim > 1)}, as in {example}")
        if 0 in subscripts and name not in self._from_zero:
            raise FromZero(name)
        first = int(name not in self._from_zero)
        if not all(0 <= each - first < length for each, length in zip(subscripts, table.shape, strict=True)):
            size, place = " by ".join(map(str, table.shape)), ", ".join(map(str, subscripts))
            raise OptlabError(
                f"{name} has {size} numbers, counted from {first}, so there is no number {place}"
            )
        return Step("number", 0, table[tuple(each - first for each in subscripts)])

    def instances(self, over: Over, terms: Sequence[Node], values: Values) -> Iterator[Values]:
        """Each combination of the indices' values. `terms` show the range of an index that has none."""
        names = [name for name, items in over.ranges.items() if items or name not in values]
        inferred = {
            name: self._infer(name, terms)
            for name in names
            if not over.ranges[name] and name not in self.usual
        }

        def combinations(depth: int, given: Values) -> Iterator[Values]:
            if depth == len(names):
                if all(
                    _HOLDS[sign](self.whole(a, given), self.whole(b, given)) for a, sign, b in over.conditions
                ):
                    yield given
                return
            name = names[depth]
            listed = inferred.get(name) or self._listed(over.ranges[name] or self.usual[name], given)
            if not listed and not given:
                raise OptlabError(f"the range of {name} is empty; put the lower end first")
            self._spend(len(listed))
            for value in listed:
                yield from combinations(depth + 1, {**given, name: value})

        return combinations(0, values)

    def _listed(self, items: Sequence[Node], values: Values) -> Sequence[int]:
        if len(items) == 1 and not items[0].inner and (table := self._table(items[0].name)):
            entries = self.constants.value(table, True).ravel()
            return [self.whole(Node("number", value=each), {}) for each in entries]
        numbers = [self.whole(item, values) for item in items if item.kind != "dots"]
        if len(numbers) == len(items):
            return numbers
        step = numbers[1] - numbers[0] if items[1].kind != "dots" else 1
        listed = range(numbers[0], numbers[-1] + (1 if step > 0 else -1), step or 1)
        dots = [item.kind for item in items].index("dots")
        if not step or any(each != numbers[0] + i * step for i, each in enumerate(numbers[:dots])):
            raise OptlabError("a range must go in even steps, as in 1, 3, ..., 9")
        return listed

    def _infer(self, index: str, terms: Sequence[Node]) -> Sequence[int]:
        """An index runs through the lists that it subscripts, or else through its families."""
        lengths: dict[range, str] = {}
        ranges: list[set[int]] = []
        for node in everything(*terms):
            for place, subscript in enumerate(node.inner if node.kind == "name" else ()):
                shift = _shift(subscript, index)
                if shift is None:
                    continue
                if table := self._table(node.name):
                    first, shape = int(table not in self._from_zero), self.constants.value(table).shape
                    whole = range(first, first + shape[min(place, len(shape) - 1)])
                    lengths |= {} if shift else {whole: table}
                    ranges.append({each - shift for each in whole})
                elif self.guess >= (
                    Guess.FAMILIES if node.name in self._spanned else Guess.SINGLE_MEMBERS
                ) and (members := self.variables.members(node.name, self.constants.numbers)):
                    ranges.append({each[place] - shift for each in members.values() if place < len(each)})
        if len(lengths) > 1:
            raise OptlabError(
                f"{index} counts through {' and '.join(lengths.values())}, which differ in length"
            )
        found = next(iter(lengths), None) or (sorted(set.intersection(*ranges)) if ranges else None)
        if not found and (self.guess < Guess.COUNT or not self.count):
            raise NoRange(f"say how far {index} counts, as in {index} = 1..5, or give n a value, as in n = 5")
        return found or range(1, (self.count or 0) + 1)


def _shift(subscript: Node, index: str) -> int | None:
    """0 for i, 1 for i + 1, and None for whatever else."""
    left, right = subscript.parts if subscript.kind in ("+", "-") else (subscript, Node("number"))
    if left.kind != "name" or left.name != index or right.kind != "number":
        return None
    return int(-right.value if subscript.kind == "-" else right.value)
