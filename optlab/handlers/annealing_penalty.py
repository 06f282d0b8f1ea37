from optlab.core.arrays import Array
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search
from optlab.handlers.base import HANDLERS, Penalty


@HANDLERS.register
class AnnealingPenalty(Penalty):
    name = "annealing-penalty"
    title = "Annealing penalty"
    about = (
        "The squared violations are divided by twice a temperature τ and added to f. The run is split into "
        "equal stages and τ drops after each, so the walls steepen in steps. The original starts every stage "
        "afresh from the best point; here the population carries on."
    )
    citation = "Z. Michalewicz and N. Attia (1994), Evolutionary optimization of constrained problems."

    temperature: float = param(
        1.0,
        1e-12,
        1e12,
        slider=(1e-4, 1e3),
        log=True,
        main=True,
        label="First temperature, τ",
        help="Higher starts with lower walls.",
    )
    cooling: float = param(
        0.1,
        0.001,
        1,
        slider=(0.01, 1),
        log=True,
        label="Cooling factor",
        help="τ is multiplied by this after each stage. Higher cools more gently.",
    )
    stages: int = param(
        7, 1, 50, slider=(1, 20), label="Cooling stages", help="More end at a lower temperature."
    )

    def excess(self, population: Population) -> Array:
        return (population.violations**2).sum(axis=1)

    def update(self, population: Population, search: Search) -> None:
        stage = min(int(search.progress * self.stages), self.stages - 1) if search.generation else 0
        self.weight = 1 / (2 * self.temperature * self.cooling**stage)
        if search.sketch:
            search.sketch.series("penalty weight", self.weight)
