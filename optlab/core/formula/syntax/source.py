"""A typed formula, the limits on its size, and refusals that point into it."""

from dataclasses import dataclass

from optlab.core.errors import OptlabError

MOST_CHARACTERS = 5_000
MOST_CHARACTERS_IN_ALL = 50_000
MOST_LEVELS = 100
MOST_VARIABLES = 100
MOST_CONSTRAINTS = 100
#: Numbers, names and operations that sums, products and families may be written out to.
MOST_STEPS = 20_000
MOST_DATA = 10_000
TOO_DEEP = f"the limit is {MOST_LEVELS} levels of nesting; simplify the formula"


class UnknownName(OptlabError):
    """A name that is no variable, constant or function."""


@dataclass(frozen=True)
class Source:
    #: Which formula this is, such as "Constraint 2".
    label: str
    text: str

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise OptlabError(
                f"{self.label} must be text, such as 'x + y', not {type(self.text).__name__}. "
                "For Python functions use Problem(objective, bounds, inequalities)."
            )
        if len(self.text) > MOST_CHARACTERS:
            raise OptlabError(
                f"{self.label} has {len(self.text):,} characters; the limit is {MOST_CHARACTERS:,}. "
                "Shorten it."
            )

    def error(self, place: int, message: str, kind: type[OptlabError] = OptlabError) -> OptlabError:
        """A refusal on one line, with ▸ before the character at fault."""
        first, last = max(0, place - 15), place + 15
        excerpt = f"{'…' * (first > 0)}{self.text[first:place]}▸{self.text[place:last]}"
        excerpt += "…" * (last < len(self.text))
        line = f'{self.label}, character {place + 1} ("{excerpt}"): {message}.'
        return kind("".join(letter if letter.isprintable() else " " for letter in line))

    def touches(self, place: int) -> bool:
        """Whether no space comes before this place."""
        return not self.text[place - 1].isspace()


def check_count(count: int) -> None:
    if count > MOST_CONSTRAINTS:
        raise OptlabError(
            f"The limit is {MOST_CONSTRAINTS} constraints, counting each member of a family, and a chain as "
            "two; remove some."
        )
