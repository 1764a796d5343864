"""The methods of `self.random`."""

from collections.abc import Callable
from dataclasses import replace

from . import arithmetic, functions, ir, sequences, spaces
from . import conversions as to
from .builder import Builder
from .ir import Assign, Block, Expr, Lazy, Loop, Visit, code
from .types import BOOL, FLOAT, INT, NONE, Everybody, ListOf, Type, item_of


def _drawn(b: Builder, of: Type, form: str, *args: Expr, **more: object) -> Expr:
    return b.copy(code(of, form, *args, op="draw", **more), "drawn")


def _random(b: Builder) -> Expr:
    return _drawn(b, FLOAT, "py::random(source)")


def _floats(b: Builder, *values: Expr) -> list[Expr]:
    return [b.keep(to.as_float(b, value)) for value in values]


def _uniform(b: Builder, low: Expr, high: Expr, /) -> Expr:
    low, high = _floats(b, low, high)
    return code(FLOAT, "{0} + ({1} - {0}) * {2}", low, high, _random(b))


def _randrange(b: Builder, start: Expr, stop: Expr | None = None, step: Expr | None = None) -> Expr:
    size, item_at = sequences.indexed(b, functions.range_of(b, *filter(None, (start, stop, step))))
    b.fail_if(code(BOOL, "{0} == 0", size), ValueError, "the range to draw from is empty")
    return item_at(_drawn(b, INT, "py::below(source, {0})", size))


def _randint(b: Builder, a: Expr, c: Expr, /) -> Expr:
    low = b.keep(to.as_int(b, a))
    return _randrange(b, low, arithmetic.binary(b, "+", to.as_int(b, c), ir.whole(1)))


def _place_among(b: Builder, size: Expr, walk: object = None) -> Expr:
    form = (
        "Int(py::place_among(source, Index({0})))" if size.bits <= 31 else "py::below(source, {0})"
    )
    return _drawn(b, INT, form, size, data=walk)


def _anybody(b: Builder, of: Everybody) -> Expr:
    """It draws among all that have lived in this pass, until it has one that still does."""
    b.fail_if(
        code(BOOL, "{0} == 0", spaces.living(b, of.kind)),
        IndexError,
        "cannot choose from an empty set",
    )
    count = spaces.places(b, of.kind)
    first = spaces.member(b, of.kind, _place_among(b, count))
    if not getattr(first.type, "is_optional", False):
        return first
    picked = b.variable("picked", first)

    def again(done: Block) -> None:
        b.branch(to.negated(to.is_none(b, ir.read(picked))), lambda: b.leave(done))
        b.emit(Assign(picked, spaces.member(b, of.kind, _place_among(b, count))))

    b.block(lambda done: b.emit(Loop(b.lowered(lambda: again(done))[0])))
    return to.unwrapped(ir.read(picked))


def _chooser(b: Builder, sequence: Expr) -> Callable[[], Expr]:
    of = sequence.type
    if isinstance(of, Everybody):
        return lambda: _anybody(b, of)
    if isinstance(sequence, Lazy) and sequence.is_by_age and sequence.key and not b.is_at_once:
        # Finding the one of a rank is quicker than putting all in order.
        mixed = sequences.listed(b, lambda add: sequences.each(b, sequence, add, any_order=True))
        size, own = sequences.indexed(b, mixed)[0], item_of(mixed.type) or NONE

        def item_at(place: Expr) -> Expr:
            return ir.NOTHING if own == NONE else code(own, "oldest_but({0}, {1})", mixed, place)

    else:
        size, item_at = _population(b, sequence)  # type: ignore[assignment]

    def choose() -> Expr:
        is_empty = (
            ir.boolean(size.data == 0) if size.op == "const" else code(BOOL, "{0} == 0", size)
        )
        b.fail_if(is_empty, IndexError, "cannot choose from an empty sequence")
        return item_at(_place_among(b, size, sequence))

    return choose


def _population(b: Builder, sequence: Expr) -> ir.Indexed:
    if isinstance(sequence, Lazy) and sequence.key is None:
        b.refuse("a draw needs a sequence, and not a generator; put it in [brackets]")
    return sequences.indexed(b, sequence)


def choice(b: Builder, seq: Expr) -> Expr:
    return _chooser(b, seq)()


def _times(b: Builder, k: Expr, draw: Callable[[], Expr]) -> Expr:
    return sequences.listed(b, lambda add: b.loop(k, INT, lambda _: add(draw()), "i"))


def _choices(
    b: Builder,
    population: Expr,
    weights: Expr | None = None,
    *,
    cum_weights: Expr | None = None,
    k: Expr | None = None,
) -> Expr:
    given = [each for each in (weights, cum_weights) if each and each is not ir.NOTHING]
    count = b.keep(to.as_int(b, k or ir.whole(1)))
    if len(given) == 2:
        b.refuse("give either weights or cum_weights")
    if not given:
        return _times(b, count, _chooser(b, population))
    size, item_at = _population(b, population)
    total = b.variable("total", ir.real(0.0))

    def fill(add: Visit) -> None:
        def note(weight: Expr) -> None:
            form = "{0} + {1}" if given[0] is weights else "{1}"
            b.emit(Assign(total, code(FLOAT, form, ir.read(total), to.as_float(b, weight))))
            add(b.copy(ir.read(total)))

        sequences.each(b, given[0], note)

    totals = sequences.listed(b, fill, FLOAT)
    b.fail_if(
        code(BOOL, "{0}.size != {1}", totals, size),
        ValueError,
        "there must be a weight for each item",
    )
    b.fail_if(code(BOOL, "{0} == 0", size), IndexError, "cannot choose from an empty sequence")
    is_unfit = code(BOOL, "!({0} > 0 && math::is_finite({0}))", ir.read(total))
    b.fail_if(is_unfit, ValueError, "the total of the weights must be finite, and above 0")
    return _times(
        b, count, lambda: item_at(_drawn(b, INT, "py::weighted_place(source, {0})", totals))
    )


def _sample(b: Builder, population: Expr, k: Expr) -> Expr:
    count = b.keep(to.as_int(b, k))
    size, item_at = _population(b, population)
    b.fail_if(
        code(BOOL, "{0} < 0 || {0} > {1}", count, size),
        ValueError,
        "the sample is larger than its population, or negative",
    )
    taken = b.variable("taken", code(ListOf(INT), "py::List<Int>()", op="append"))
    place = b.place_of_list()
    form = f"py::fresh_place(source, {{0}}, {{1}}, scratch, at({place}))"
    return _times(b, count, lambda: item_at(_drawn(b, INT, form, size, ir.read(taken))))


def _variate(b: Builder, name: str, of: Type, rule: str | None, *args: Expr) -> Expr:
    source = code(FLOAT, "source")
    return b.copy(
        replace(b.checked(of, f"py::{name}", source, *args, message=rule), op="draw"), "drawn"
    )


def _gauss(b: Builder, mu: Expr | None = None, sigma: Expr | None = None) -> Expr:
    drawn = _variate(
        b, "gauss", FLOAT, None, *_floats(b, mu or ir.real(0.0), sigma or ir.real(1.0))
    )
    last = b.statements[-1]
    assert isinstance(last, Assign)
    last.value.raises = False
    return drawn


def _binomial(b: Builder, n: Expr | None = None, p: Expr | None = None) -> Expr:
    trials = b.keep(to.as_int(b, n or ir.whole(1)))
    return _variate(b, "binomial", INT, RULES["binomial"], trials, *_floats(b, p or ir.real(0.5)))


RULES = {
    "gammavariate": "alpha and beta must be finite, and above 0",
    "betavariate": "alpha and beta must be finite, and above 0",
    "poisson": "the mean must be from 0 to 1e15",
    "binomial": "n must be from 0 to 1e15, and p from 0 to 1",
}
METHODS: dict[str, Callable[..., Expr]] = {
    "random": _random,
    "uniform": lambda builder, /, a, b: _uniform(builder, a, b),
    "randint": lambda builder, /, a, b: _randint(builder, a, b),
    "randrange": _randrange,
    "choice": choice,
    "choices": _choices,
    "sample": _sample,
    "gauss": _gauss,
    "normalvariate": _gauss,
    "expovariate": lambda b, lambd=None: _variate(
        b, "expovariate", FLOAT, None, *_floats(b, lambd or ir.real(1.0))
    ),
    "lognormvariate": lambda b, mu, sigma: _variate(
        b, "lognormvariate", FLOAT, None, *_floats(b, mu, sigma)
    ),
    "gammavariate": lambda b, alpha, beta: _variate(
        b, "gammavariate", FLOAT, RULES["gammavariate"], *_floats(b, alpha, beta)
    ),
    "betavariate": lambda b, alpha, beta: _variate(
        b, "betavariate", FLOAT, RULES["betavariate"], *_floats(b, alpha, beta)
    ),
    "poisson": lambda b, lam: _variate(b, "poisson", INT, RULES["poisson"], *_floats(b, lam)),
    "binomial": _binomial,
    "binomialvariate": _binomial,
}
