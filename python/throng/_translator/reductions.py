"""sum, len, min, max and sorted. Over the neighbours in space, the first four are see()'s."""

import ast
from collections.abc import Callable
from dataclasses import replace

from . import arithmetic, calls, comparisons, ir, sequences, spaces
from . import conversions as to
from .builder import Builder, NotForSee, Term
from .ir import Assign, Do, Expr, Gathered, Lazy, Var, Visit, code
from .types import (
    BOOL,
    FLOAT,
    INT,
    NONE,
    NUMBER,
    ListOf,
    Simple,
    TupleOf,
    Type,
    VectorOf,
    cpp,
    is_implied,
    is_whole,
    item_of,
    required,
)


class Accumulator:
    """A variable of lowering's own, whose type takes in all that is put into it."""

    def __init__(self, b: Builder, name: str, key: object):
        self._b, self._key = b, key
        self.var = Var(name, b.facts.types.get(key, NONE), is_mutable=True, lasts=True)

    def set(self, value: Expr) -> None:
        value = sequences.in_memory(self._b, value)
        self.var.type = self._b.widened(self._key, value.type)
        self._b.emit(Assign(self.var, to.converted(self._b, value, self.var.type)))

    def get(self) -> Expr:
        return ir.implied(self.var.type) if is_implied(self.var.type) else ir.read(self.var)


def _gather(b: Builder, neighbors: Lazy, visit: Visit) -> None:
    if b.is_gathering:
        raise NotForSee(b.line, "it goes through the neighbours for each neighbour")
    b.is_gathering = True
    try:
        statements, ends = b.lowered(lambda: sequences.each(b, neighbors, visit))
    finally:
        b.is_gathering = False
    if not ends:
        raise NotForSee(b.line, "it always raises")
    b.emit(Gathered(tuple(statements)))


def _term(b: Builder, term: Term, value: Expr, of: Type, bits: int = 63) -> Expr:
    """Gives a reduction its term for the present neighbour, and returns its total."""
    if not (term.is_of_all and term in b.terms):
        b.terms.append(term)
    number = b.terms.index(term) + 1 if term.is_of_all else len(b.terms)
    b.emit(Do(code(NONE, f"term{number} = {{0}}", value)))
    return code(of, f"{cpp(of)}(total{number})", bits=bits, op="part", data="total")


def _counted(b: Builder, test: Expr, among: Lazy) -> Expr:
    is_of_all = among.neighbors == 1 and test.op == "const" and test.data
    return _term(b, Term("Count()", "Index", "0", "Index", is_of_all), test, INT, 31)


def count(b: Builder, sequence: Lazy, test: Callable[[Expr], Expr] | None = None) -> Expr:
    if not sequence.neighbors:
        total = b.variable("count", ir.whole(0, INT))
        sequences.each(
            b, sequence, lambda _: b.emit(Do(code(NONE, "++{0}", ir.read(total)), total)), True
        )
        return replace(ir.read(total), bits=52)
    totals = [ir.whole(0, INT)]

    def visit(item: Expr) -> None:
        b.drop(item)
        totals.append(_counted(b, test(item) if test else ir.boolean(True), sequence))

    _gather(b, sequence, visit)
    return totals[-1]


def _float_or_zero(b: Builder, has_floats: Expr, total: Expr, whole: Expr) -> Expr:
    """A sum without a float is an int."""
    return to.select(has_floats, to.converted(b, total, NUMBER), to.converted(b, whole, NUMBER))


def _sum_by_see(b: Builder, terms: Lazy, are_offsets: bool) -> Expr:
    totals = [ir.whole(0)]

    def visit(term: Expr) -> None:
        term = b.keep(to.used(b, term))
        of = term.type
        if isinstance(of, VectorOf) and are_offsets and term.op == "input":
            offsets = Term(
                f"py::Offsets{{{spaces.space(b).code}.rounding.bound()}}", "Index", "0", cpp(of)
            )
            totals.append(_term(b, offsets, ir.whole(1, INT), of))
        elif are_offsets:
            raise NotForSee(b.line, "it adds offsets from another agent")
        elif isinstance(of, VectorOf):
            totals.append(_term(b, Term(f"Sum<{cpp(of)}>()", cpp(of), "{}", cpp(of)), term, of))
        elif is_whole(to.as_number(b, term).type):
            narrow = b.checked(INT, "py::narrowed<Index>", to.as_int(b, term))
            value = narrow if to.as_int(b, term).bits > 30 else to.as_int(b, term)
            totals.append(_term(b, Term("Sum<Index>()", "Index", "0", "Int"), value, INT, 62))
        else:
            is_float = ir.boolean(True) if of == FLOAT else code(BOOL, "!{0}.is_int", term)
            if of == NUMBER:
                b.fail_if(code(BOOL, "{0}.whole != 0", term), ValueError, "")
            total = _term(
                b, Term("Sum<double>()", "double", "0", "double"), to.as_float(b, term), FLOAT
            )
            has_floats = code(BOOL, "{0} > 0", _counted(b, is_float, terms))
            totals.append(_float_or_zero(b, has_floats, total, ir.whole(0)))

    _gather(b, terms, visit)
    return totals[-1]


def _sum_in_any_order(b: Builder, terms: Expr, of: Type, are_offsets: bool) -> Expr:
    """The same bits as see() gives, so that it does not matter which runs the pass."""
    real = of if isinstance(of, VectorOf) else FLOAT
    name = f"py::{'OffsetTotal' if are_offsets else 'Total'}<{cpp(real)}>"
    total = b.variable("total", code(Simple("a sum", name), f"{name}()"))
    whole, has_floats = (
        b.variable("whole", ir.whole(0, INT)),
        b.variable("has_floats", ir.boolean(False)),
    )
    place = f"at({b.place(None, 'a sum over agents in space has a term that is NaN or infinite')})"
    more = spaces.space(b).code if are_offsets else place

    def add(term: Expr) -> None:
        term = b.keep(to.converted(b, to.used(b, term), of))
        if of == NUMBER:
            b.emit(
                Assign(
                    whole, arithmetic.binary(b, "+", ir.read(whole), code(INT, "{0}.whole", term))
                )
            )
        is_float = (
            code(BOOL, "{0} || !{1}.is_int", ir.read(has_floats), term)
            if of == NUMBER
            else ir.boolean(True)
        )
        b.emit(Assign(has_floats, is_float))
        value = to.as_float(b, term) if real == FLOAT else term
        b.emit(
            Do(code(NONE, f"{{0}}.add({{1}}, {more})", ir.read(total), value, raises=True), total)
        )

    sequences.each(b, terms, add)
    result = code(real, f"{{0}}.value({more if are_offsets else ''})", ir.read(total))
    return (
        _float_or_zero(b, ir.read(has_floats), result, ir.read(whole)) if real == FLOAT else result
    )


def total_of(b: Builder, iterable: Expr, /, start: Expr | None = None) -> Expr:
    """`sum`."""
    written = b.node.args[0] if isinstance(b.node, ast.Call) and b.node.args else None
    of = required(item_of(iterable.type) or NONE)
    if written in b.over_space and written and start is None:
        if isinstance(iterable, Lazy) and iterable.neighbors:
            return _sum_by_see(b, iterable, b.over_space[written])
        if of in (FLOAT, NUMBER) or isinstance(of, VectorOf):
            return _sum_in_any_order(b, iterable, of, b.over_space[written])
    total = Accumulator(b, "total", b.key("sum"))
    total.set(start or ir.whole(0))

    def add(term: Expr) -> None:
        if is_whole(term.type) and term.bits <= 1 and start is None:
            # No count of bools is large enough to overflow.
            total.set(code(INT, "{0} + {1}", to.as_int(b, total.get()), to.as_int(b, term)))
        else:
            total.set(arithmetic.binary(b, "+", total.get(), term))

    sequences.each(b, iterable, add, is_whole(of))
    return total.get()


def _extreme_by_see(b: Builder, sign: str, values: Lazy) -> tuple[Expr, Expr]:
    found: list[Expr] = []

    def visit(value: Expr) -> None:
        if value.type not in (INT, FLOAT):
            raise NotForSee(b.line, "it takes an extreme of something other than ints or floats")
        of, name = cpp(value.type), "Min" if sign == "<" else "Max"
        neutral = {"<": ("INT64_MAX", "py::inf()"), ">": ("INT64_MIN", "-py::inf()")}[sign][
            of == "double"
        ]
        value = b.checked(FLOAT, "py::unsigned_zero", value) if of == "double" else value
        found.append(_term(b, Term(f"{name}<{of}>()", of, neutral, of), value, value.type))
        found.append(code(BOOL, "{0} > 0", _counted(b, ir.boolean(True), values)))

    _gather(b, values, visit)
    if not found:
        raise NotForSee(b.line, "it takes an extreme of nothing")
    return found[0], found[1]


def extreme(
    b: Builder, sign: str, *args: Expr, key: Expr | None = None, default: Expr | None = None
) -> Expr:
    """`min` for <, and `max` for >. The first of equals wins."""
    key = None if key is ir.NOTHING else key
    if not args or len(args) > 1 and default:
        b.refuse("min() and max() take a sequence, or several values and no default")
    if len(args) > 1 and key is None:
        best, *rest = (b.keep(value) for value in args)
        for value in rest:
            wins = comparisons.ordering(b, sign, value, best)
            best = b.keep(to.chosen(b, wins, lambda v=value: v, lambda v=best: v))  # type: ignore[misc]
        return best
    values = args[0] if len(args) == 1 else to.tuple_of(list(args))
    default = default and b.keep(default)
    if isinstance(values, Lazy) and values.neighbors and key is None:
        result, is_found = _extreme_by_see(b, sign, values)
    else:
        found = b.variable("found", ir.boolean(False))
        item, score = (
            Accumulator(b, "best", b.key("best")),
            Accumulator(b, "best_key", b.key("key")),
        )

        def offer(value: Expr) -> None:
            value = b.keep(sequences.in_memory(b, value))
            own = b.keep(calls.call(b, key, [value], {}), "key") if key else value
            score.var.type = b.widened(b.key("key"), own.type)
            wins = to.chosen(
                b,
                ir.read(found),
                lambda: comparisons.ordering(b, sign, own, score.get()),
                lambda: ir.boolean(True),
            )

            def take() -> None:
                score.set(own)
                item.set(value) if key else None
                b.emit(Assign(found, ir.boolean(True)))

            b.branch(wins, take)

        sequences.each(b, values, offer)
        result, is_found = (item if key else score).get(), ir.read(found)
    if default is None:
        b.fail_if(
            to.negated(is_found),
            ValueError,
            f"{'min' if sign == '<' else 'max'}() of an empty sequence",
        )
        return result
    return to.chosen(b, is_found, lambda: result, lambda: default or ir.NOTHING)


def in_order(
    b: Builder, iterable: Expr, /, *, key: Expr | None = None, reverse: Expr | None = None
) -> Expr:
    """`sorted`."""
    if reverse and reverse.op != "const":
        b.refuse("`reverse` is True or False here; for a choice at run time, change the key's sign")
    values = sequences.in_memory(b, sequences.snapshot(b, iterable))

    def keyed(value: Expr) -> Expr:
        value = b.keep(value)
        return to.tuple_of(
            [calls.call(b, key, [value], {}) if key and key.type != NONE else value, value]
        )

    pairs = sequences.listed(
        b, lambda add: sequences.each(b, values, lambda value: add(keyed(value)))
    )
    assert isinstance(pairs.type, ListOf)
    if isinstance(pair := pairs.type.item, TupleOf):
        one, other = (to.items_of(b, code(pair, name, op="input"))[0] for name in ("one", "other"))
        checks: list[ir.Stmt] = []
        with b.into(checks):
            is_before = comparisons.ordering(
                b, ">" if reverse and reverse.data else "<", one, other
            )
        if checks:
            b.refuse("sorted() needs keys that are numbers or tuples of numbers, and never None")
        order = f"[](const {cpp(pair)}& one, const {cpp(pair)}& other) {{{{ return {{1}}; }}}}"
        place = b.place_of_list()
        b.emit(
            Do(
                code(NONE, f"py::sort({{0}}, scratch, {order}, at({place}))", pairs, is_before),
                pairs.data,
            )
        )
    return sequences.listed(
        b,
        lambda add: sequences.each(
            b, pairs, lambda p: add(to.items_of(b, p)[1] if p.type != NONE else p)
        ),
    )
