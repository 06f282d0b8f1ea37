"""What all algorithms share."""

from typing import ClassVar

from optlab.core.parameters import Part
from optlab.core.registry import PartRegistry
from optlab.core.search import Search, Steps


class Algorithm(Part):
    """A search method. It holds parameters, never the state of a run."""

    #: What its members are called, and whether they move (or are replaced) between generations.
    cast: ClassVar[str] = "points"
    glides: ClassVar[bool] = False
    #: The player's view that shows it best.
    picture: ClassVar[str] = "landscape"
    default_handler: ClassVar[str] = "feasibility"
    #: If it takes no handler, or no operators, the reason: "it ...".
    why_no_handler: ClassVar[str] = ""
    why_no_operators: ClassVar[str] = ""
    several_objectives: ClassVar[bool] = False
    #: It may leave the stated box, on the sides where the problem's bounds are open.
    open_space: ClassVar[bool] = False
    #: Evaluations for a run that is pleasant to watch, with the `classroom` values in two variables.
    classroom_budget: ClassVar[int] = 2000

    def default_budget(self, dim: int) -> int:
        return 10_000 * dim

    def run(self, search: Search) -> Steps:
        """Yield the population at the start and after each generation, for as long as it is asked.

        Operators change the yielded population in place; `yield` gives back the rows they replaced.
        """
        raise NotImplementedError


ALGORITHMS: PartRegistry[Algorithm] = PartRegistry(
    "algorithm",
    families=[
        "Automatic",
        "Brainstorm",
        "Gravitational",
        "Swarm",
        "Differential evolution",
        "Evolution strategies",
        "Local search",
    ],
    first=[
        "mbso",
        "bso",
        "sgo",
        "sgo-nm",
        "sgo-gradient",
        "sgo-segmentation",
        "sgo-wormhole",
        "vso",
        "de",
        "es",
        "paes",
    ],
)
