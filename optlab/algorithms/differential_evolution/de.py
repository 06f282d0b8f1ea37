from typing import Any

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.differential_evolution.drawing import draw_brood
from optlab.algorithms.differential_evolution.variation import (
    REPAIRS,
    STARTS,
    VARIANTS,
    Brood,
    Variant,
    breed,
    distinct_others,
    halfway_back,
    redrawn,
    starting_points,
)
from optlab.core.arrays import Mask
from optlab.core.errors import OptlabError
from optlab.core.parameters import choice, param
from optlab.core.population import Population
from optlab.core.search import Search, Steps


def population_size(least: int) -> Any:
    return param(
        50,
        least,
        100_000,
        slider=(least, 200),
        main=True,
        label="Members, N",
        help="More is slower but surer.",
    )


def start_choice(default: str) -> Any:
    return choice(
        default,
        STARTS,
        label="Starting points",
        help="Halton points leave no gaps or clumps, but are the same for every seed and line up in many "
        "variables; scrambling cures both.",
    )


class DifferentialFamily(Algorithm):
    """What every differential evolution here shares."""

    family = "Differential evolution"
    cast = "members"
    classroom = {"population": 30}

    population: int = population_size(4)
    start: str = start_choice("uniform")
    repair: str = choice(
        "halfway",
        REPAIRS,
        label="A trial outside the box goes",
        help="Onto the bound finds an optimum there sooner, but the members may all stick to one wall. "
        "A random place never sticks, but is slow to close in on a bound.",
    )

    def first_members(self, search: Search) -> Population:
        members = search.evaluate(starting_points(self.start, self.population, search))
        if search.sketch:
            places = "random places" if self.start == "uniform" else "the first points of a Halton sequence"
            search.sketch.say(f"{len(members)} members start at {places}.")
        return members

    def evaluate_trials(self, brood: Brood, members: Population, search: Search) -> Population:
        if self.repair == "halfway":
            return search.evaluate(halfway_back(brood.points, members.x, search))
        # The evaluator clips whatever is still outside.
        return search.evaluate(redrawn(brood.points, search) if self.repair == "redraw" else brood.points)


def breed_at_random(
    variant: Variant, members: Population, best: int | None, scale: float, rate: float, search: Search
) -> Brood:
    """Trials from members that differ from each other and from the parent. `best` is a row."""
    x = members.x
    others = x.take(distinct_others(search.rng, len(x), variant.others), axis=0)
    guides, ends = (x[best], others) if variant.follows_best else (others[0], others[1:])
    return breed(variant, x, guides, ends, scale, rate, search)


@ALGORITHMS.register
class DifferentialEvolution(DifferentialFamily):
    name = "de"
    title = "Differential evolution (DE)"
    about = (
        "For each member, the difference d of two others, scaled by F, is added to a third. This mutant is "
        "crossed with the member, and the resulting trial replaces it if it is better. Steps shrink by "
        "themselves as the members gather. A variant's name gives the point that the step starts from, the "
        "number of differences, and the crossover: scattered coordinates (bin) or one block of them (exp)."
    )
    citation = "R. Storn and K. Price (1997), Differential evolution."

    variant: str = choice(
        "rand/1/bin",
        {name: name for name in VARIANTS},
        main=True,
        label="Variant",
        help="Those that follow the best member are quicker, and more easily trapped.",
    )
    F: float = param(0.7, 0, 2, main=True, label="Scale, F", help="Higher takes longer steps.")
    CR: float = param(
        0.9, 0, 1, main=True, label="Crossover rate, CR", help="Higher changes more coordinates at once."
    )

    def check(self) -> None:
        least = VARIANTS[self.variant].others + 1
        if self.population < least:
            raise OptlabError(
                f"{self.name}: the variant {self.variant} needs a population of at least {least}, "
                f"not {self.population}."
            )

    def run(self, search: Search) -> Steps:
        variant = VARIANTS[self.variant]
        members = self.first_members(search)
        while True:
            yield members
            best = search.handler.best(members) if variant.follows_best else None
            brood = breed_at_random(variant, members, best, self.F, self.CR, search)
            trials = self.evaluate_trials(brood, members, search)
            wins = self.winners(trials, members, search)
            if search.sketch:
                draw_brood(search.sketch, brood, members.x, trials.x, wins)
            members.accept(wins, trials)

    def winners(self, trials: Population, members: Population, search: Search) -> Mask:
        wins = search.handler.better(trials, members)
        if search.sketch:
            search.sketch.say(f"{wins.sum()} of {len(wins)} trials beat their parents and replace them.")
        return wins
