"""`self.random` in an interpreted rule."""

import bisect
import itertools
import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from .. import _core
from .._translator.draws import RULES
from .arithmetic import result_of

_T = TypeVar("_T")


class Draws:
    """The random numbers of one turn, under the names of Python's `random`."""

    def __init__(self, source: _core.Draws):
        self._source = source

    def _below(self, count: int) -> int:
        return self._source.bits() * count >> 64

    def _variate(self, name: str, a: float, b: float = 0) -> float:
        return result_of(self._source.variate(name, a * 1.0, b * 1.0), RULES.get(name))

    def random(self) -> float:
        """From 0 up to 1."""
        return (self._source.bits() >> 11) * 2.0**-53

    def uniform(self, a: float, b: float) -> float:
        """From `a` to `b`."""
        low, high = a * 1.0, b * 1.0
        return low + (high - low) * self.random()

    def randrange(self, start: int, stop: int | None = None, step: int = 1) -> int:
        """One of a range."""
        numbers = range(start) if stop is None else range(start, stop, step)
        if len(numbers) == 0:
            raise ValueError("the range to draw from is empty")
        return numbers[self._below(len(numbers))]

    def randint(self, a: int, b: int) -> int:
        """From `a` to `b`, both included."""
        return self.randrange(a, _core.within_64_bits(operator.index(b) + 1))

    def choice(self, seq: Sequence[_T]) -> _T:
        """One item."""
        if len(seq) == 0:
            raise IndexError("cannot choose from an empty sequence")
        # A set of agents draws among all that have lived in the pass, until one still does.
        places: Any = getattr(seq, "_places", None)
        while places:
            if (drawn := places[self._below(len(places))])._is_alive:
                return drawn  # type: ignore[no-any-return]
        return seq[self._below(len(seq))]

    def choices(
        self,
        population: Sequence[_T],
        weights: Iterable[float] | None = None,
        *,
        cum_weights: Iterable[float] | None = None,
        k: int = 1,
    ) -> list[_T]:
        """`k` items, of which some may be the same."""
        if weights is None and cum_weights is None:
            return [self.choice(population) for _ in range(k)]
        given = (weight * 1.0 for weight in (cum_weights if weights is None else weights) or ())
        totals = list(given) if weights is None else list(itertools.accumulate(given))
        if len(totals) != len(population):
            raise ValueError("there must be a weight for each item")
        if not totals:
            raise IndexError("cannot choose from an empty sequence")
        if not 0 < totals[-1] < math.inf:
            raise ValueError("the total of the weights must be finite, and above 0")
        last = len(totals) - 1
        return [
            population[bisect.bisect(totals, self.random() * totals[-1], 0, last)] for _ in range(k)
        ]

    def sample(self, population: Sequence[_T], k: int) -> list[_T]:
        """`k` items from different places, in random order."""
        if not 0 <= k <= len(population):
            raise ValueError("the sample is larger than its population, or negative")
        taken: list[int] = []
        for _ in range(k):
            place = self._below(len(population) - len(taken))
            for earlier in sorted(taken):
                place += earlier <= place
            taken.append(place)
        return [population[place] for place in taken]

    def gauss(self, mu: float = 0, sigma: float = 1) -> float:
        """From a normal distribution."""
        return self._variate("gauss", mu, sigma)

    def expovariate(self, lambd: float = 1) -> float:
        """From an exponential distribution with the mean 1 / lambd."""
        return self._variate("expovariate", lambd)

    def lognormvariate(self, mu: float, sigma: float) -> float:
        """e to the power of gauss(mu, sigma)."""
        return self._variate("lognormvariate", mu, sigma)

    def gammavariate(self, alpha: float, beta: float) -> float:
        """From a gamma distribution with the mean alpha * beta."""
        return self._variate("gammavariate", alpha, beta)

    def betavariate(self, alpha: float, beta: float) -> float:
        """From a beta distribution."""
        return self._variate("betavariate", alpha, beta)

    def poisson(self, lam: float) -> int:
        """A count of rare events with the mean `lam`."""
        return int(self._variate("poisson", lam))

    def binomial(self, n: int = 1, p: float = 0.5) -> int:
        """The successes in `n` trials."""
        return int(self._variate("binomial", operator.index(n), p))

    normalvariate = gauss
    binomialvariate = binomial
