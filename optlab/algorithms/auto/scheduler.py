"""Who gets the next turn."""

from collections.abc import Mapping

_LEAST_CREDIT, _MOST_CREDIT = 0.3, 3.0


class Scheduler:
    """Gives each move evaluations in proportion to its weight times its credit.

    Credit doubles with a gain and sinks without one, within limits, so that no move is ever starved.
    """

    def __init__(self, weights: Mapping[str, float]) -> None:
        self._weights = weights
        self._credit = dict.fromkeys(weights, 1.0)
        self._debts = dict.fromkeys(weights, 0.0)

    def next(self) -> str:
        return min(self._debts, key=self._debts.__getitem__)

    def charge(self, move: str, evaluations: float) -> None:
        self._debts[move] += evaluations / (self._weights[move] * self._credit[move])

    def odds(self, move: str) -> float:
        """Its share of the evaluations against that of all the others."""
        shares = {name: weight * self._credit[name] for name, weight in self._weights.items()}
        return shares.pop(move) / sum(shares.values())

    def reward(self, move: str, gain: bool, decay: float) -> None:
        credit = self._credit[move] * (2.0 if gain else decay)
        self._credit[move] = min(max(credit, _LEAST_CREDIT), _MOST_CREDIT)

    def head_start(self, moves: set[str], evaluations: float) -> None:
        """The other moves wait until these have spent about so many evaluations between them."""
        debt = evaluations / sum(self._weights.get(move, 0.0) for move in moves)
        for move in self._debts.keys() - moves:
            self._debts[move] += debt
