"""The algorithm `auto`, and when it stops."""

from optlab.algorithms.auto.comparison import best_so_far, gained, key
from optlab.algorithms.auto.portfolio import Portfolio
from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.parameters import param
from optlab.core.search import Search, Steps

_FEWEST_MEMBERS = 4


@ALGORITHMS.register
class Auto(Algorithm):
    name = "auto"
    title = "Automatic (global and local search)"
    family = "Automatic"
    about = (
        "Two parts take turns. The **local** part follows measured slopes (SLSQP), from random points and "
        "from jumps away from the best point. The **global** part is differential evolution and CMA-ES. "
        "Whatever has lately gained gets more of the evaluations. Without a budget it stops once its "
        "searches keep ending at the same point. Choose it when you just want the answer."
    )
    citation = (
        "D. Kraft (1988), A software package for sequential quadratic programming; R. Tanabe and "
        "A. Fukunaga (2013), Success-history based parameter adaptation for differential evolution; "
        "D. Wales and J. Doye (1997), Global optimization by basin-hopping; N. Hansen (2016), The CMA "
        "evolution strategy; C. Boender and A. Rinnooy Kan (1987), Bayesian stopping rules for multistart."
    )
    cast = "members"
    classroom_budget = 800
    open_space = True

    population: int = param(
        0,
        0,
        100_000,
        slider=(0, 200),
        main=True,
        label="Members of the global part",
        help="0 lets it choose, and grow at each fresh start. More is slower but surer; 1 to 3 count as 4.",
    )

    def default_budget(self, dim: int) -> int:
        return min(50_000 * dim, 1_000_000)

    def run(self, search: Search) -> Steps:
        evaluate = search.evaluate
        portfolio = Portfolio(search, self.population and max(self.population, _FEWEST_MEMBERS))
        search.findings.converged = False
        yield portfolio.members
        portfolio.open()
        search.findings.converged = None
        yield portfolio.members
        evidence, record, record_at = portfolio.evidence, key(best_so_far(search)), evaluate.spent
        while not (reason := _reason_to_stop(search, portfolio, record_at)):
            portfolio.take_turn()
            now = key(best_so_far(search))
            if gained(now, record, least=evidence.resolution) or now > record:
                record, record_at = now, evaluate.spent
            yield portfolio.members
        return f"Stopped after {evaluate.spent:,} evaluations: {reason}."


def _reason_to_stop(search: Search, portfolio: Portfolio, record_at: int) -> str | None:
    if search.findings.unbounded:
        return "the objective is unbounded or never reaches its limit: it keeps gaining far out or at a pole"
    if search.budget_given or not portfolio.local.polished:
        return None
    evidence, spent = portfolio.evidence, search.evaluate.spent
    if portfolio.proof:
        return portfolio.proof
    if portfolio.may_stop and (verdict := evidence.verdict()):
        return verdict
    patience = min(5000 * search.dim, 200_000)
    if spent - record_at < max(patience, record_at):
        return None
    if evidence.keeps_finding and spent - record_at < 3 * patience:
        return None
    tally = f" ({evidence.tally()})" if evidence.hits else ""
    return f"the last {spent - record_at:,} gained nothing{tally}; give a budget to search for longer"
