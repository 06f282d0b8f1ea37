import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.genetic.breeding import Genetic, admit, draw_breeding, tell_parents
from optlab.core.parameters import choice
from optlab.core.population import Population
from optlab.core.search import Search, Steps


@ALGORITHMS.register
class GeneticAlgorithm(Genetic):
    name = "ga"
    title = "Genetic algorithm (GA)"
    about = (
        "Each parent is the best of a few members picked at random. Two parents exchange and blend their "
        "variables to make two children (simulated binary crossover), and a child may then take a small "
        "random step (polynomial mutation). The best of parents and children are the next generation."
    )
    citation = (
        "J. H. Holland (1975), Adaptation in natural and artificial systems; in the real-coded form of "
        "K. Deb and R. B. Agrawal (1995), Simulated binary crossover for continuous search space."
    )
    classroom_budget = 1200

    survival: str = choice(
        "best",
        {"best": "The best of parents and children", "children": "The children, and the best parent"},
        label="Who survives",
        help="Keeping only children forgets faster, and keeps the population wider.",
    )

    def run(self, search: Search) -> Steps:
        handler, size = search.handler, self.population
        members = self.first_members(search)
        while True:
            yield members
            brood = self.breed(members, handler.rank(members), search)
            if search.sketch:
                draw_breeding(search, members.x, brood)
            children = search.evaluate(brood.mutated[:size])
            if self.survival == "best":
                survivors = handler.rank(Population.join(members, children))[:size]
            else:
                survivors = np.append(size + handler.rank(children)[:-1], handler.best(members))
            rows = admit(members, children, survivors)
            if search.sketch:
                tell_parents(search.sketch, brood, rows)
                search.sketch.say(
                    f"Tournaments, crossover and mutation make {size} children; "
                    f"{np.count_nonzero(survivors >= size)} of them replace members."
                )
