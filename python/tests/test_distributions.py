"""Random's distributions, against SciPy's."""

import numpy as np
import pytest
from scipy import stats

import throng

SOURCE = """
#include <throng/throng.hpp>
using namespace throng;
struct Sample {
  double value = 0;
  THRONG_AGENT(value)
};
struct Parameters {
  Index law = 0;
  double a = 1, b = 1;
  void declare(Flags& flags) {
    flags.number("law", law, 0, 5, "Which");
    flags.number("a", a, -1e300, 1e300, "The first parameter");
    flags.number("b", b, -1e300, 1e300, "The second");
  }
};
THRONG_FUNCTION void sample(Sample& me, Step& step, Index law, double a, double b) {
  if (law == 0) me.value = step.exponential(a);
  if (law == 1) me.value = step.lognormal(a, b);
  if (law == 2) me.value = step.gamma(a, b);
  if (law == 3) me.value = step.beta(a, b);
  if (law == 4) me.value = step.poisson(a);
  if (law == 5) me.value = step.binomial(static_cast<std::int64_t>(a), b);
}
struct Samples : ModelWith<Parameters> {
  static constexpr About about{"samples", "Draws", 1};
  Population<Sample>& all = population<Sample>("all");
  explicit Samples(const Setup& setup) : ModelWith(setup) { populate(all, 1000000); }
  void step() override { act(all, rule<sample>(given.law, given.a, given.b)); }
};
int main(int argc, char** argv) { return run<Samples>(argc, argv); }
"""

LAWS = {
    "exponential": lambda rate, _: stats.expon(scale=1 / rate),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "beta": stats.beta,
    "poisson": lambda mean, _: stats.poisson(mean),
    "binomial": lambda n, p: stats.binom(int(n), p),
}

# They take in both sides of every change of algorithm.
CASES = {
    "exponential": [(1e-30, 0), (1, 0), (250, 0)],
    "lognormal": [(0, 1), (-3, 0.01), (10, 5)],
    "gamma": [(0.01, 1), (0.5, 3), (0.999, 1), (1, 1), (2.5, 0.1), (100, 1), (1e5, 2)],
    "beta": [(0.02, 0.5), (0.5, 0.5), (1, 1), (0.3, 40), (7, 0.8), (2, 5), (1e5, 3e5)],
    "poisson": [(mean, 0) for mean in (1e-3, 0.7, 9.99, 10, 14.5, 37.2, 1e3, 1e5 + 0.5)],
    "binomial": [
        (1, 0.3),
        (19, 0.5),
        (20, 0.5),
        (60, 0.82),
        (1e3, 0.01),
        (1e3, 0.999),
        (1e6, 0.3),
        (1e9, 2e-8),
        (1e9, 3e-9),
    ],
}


@pytest.fixture(scope="module")
def draws(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        program = throng.program(SOURCE)

    def draw(law, a, b):
        run = throng.model(program, law=list(LAWS).index(law), a=a, b=b).run(1)
        return run.table().to_pandas()["value"].to_numpy()

    return draw


def p_value(values, law):
    """Pearson's test, on bins that reach far into both tails."""
    tail = np.array([3e-5, 1e-4, 1e-3, 3e-3])
    edges = np.unique(law.ppf(np.concatenate([tail, np.linspace(0.01, 0.99, 99), 1 - tail])))
    # Doubles are too coarse there to tell which side of an edge a value is on.
    if not isinstance(law.dist, stats.rv_discrete):
        edges = edges[(edges > 1e-300) & (abs(edges - 1) > 1e-12)]
    expected = np.diff(law.cdf(edges), prepend=0, append=1) * len(values)
    counts = np.bincount(np.searchsorted(edges, values), minlength=len(expected))
    assert counts[expected == 0].sum() == 0
    return stats.chisquare(counts[expected > 0], expected[expected > 0]).pvalue


@pytest.mark.parametrize("law", LAWS)
def test_draws_follow_scipys_distribution(draws, law):
    for a, b in CASES[law]:
        values = draws(law, a, b)
        assert p_value(values, LAWS[law](a, b)) > 1e-4, (a, b)
    # The test is sharp enough to notice a parameter that is a little off.
    factor = 1.02 if law == "exponential" else 1.01
    assert p_value(values, LAWS[law](factor * a, b)) < 1e-6


def test_huge_parameters_keep_their_spread(draws):
    for law, a, b, mean, variance in [
        ("poisson", 1e15, 0, 1e15, 1e15),
        ("binomial", 1e15, 0.25, 2.5e14, 1.875e14),
        ("gamma", 1e22, 1, 1e22, 1e22),
        ("beta", 1e20, 1e20, 0.5, 0.125e-20),
    ]:
        assert p_value((draws(law, a, b) - mean) / variance**0.5, stats.norm()) > 1e-4, law


def test_parameters_at_their_limits(draws):
    assert not draws("poisson", 0, 0).any()
    assert not draws("binomial", 0, 0.5).any()
    assert not draws("binomial", 50, 0).any()
    assert (draws("binomial", 50, 1) == 50).all()
    assert (draws("lognormal", 0, 0) == 1).all()
    assert not draws("gamma", 1e-300, 1).any()
    coins = draws("beta", 1e-300, 3e-300)
    assert set(coins) == {0, 1}
    assert stats.binomtest(int(coins.sum()), len(coins), 0.25).pvalue > 1e-4
