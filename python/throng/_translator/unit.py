"""Writes the C++ file of one pass."""

from .._scripts.stores import Kind, ascii_name
from . import fields, ir
from .ir import Expr, For, Function
from .plan import Plan
from .printing import Printer
from .types import NEIGHBORHOOD, NONE, VectorOf, cpp, is_implied, struct_of

_HEADERS = {"alone": "alone", "see": "seeing", "at once": "in_turns", "in turn": "in_turns"}
_TURNS = {"cells": "LatticeTurn", "space": "SpaceTurn", "links": "PartnerTurn"}


def _braced(head: str, lines: list[str], tail: str = "") -> list[str]:
    return [f"{head} {{", *(f"  {line}" if line else "" for line in lines), f"}}{tail}"]


def _struct(kind: Kind) -> list[str]:
    members = [(fields.stored_type(f), fields.member_of(kind, f)) for f in kind.columns]
    members = members or [("std::int8_t", "unused_")]
    listed = f"THRONG_AGENT({', '.join(name for _, name in members)})"
    lines = [f"{of} {name}{{}};" for of, name in members]
    return _braced(f"struct {struct_of(kind).partition('::')[2]}", [*lines, listed], ";")


def _given(plan: Plan) -> list[str]:
    inputs = plan.builder.inputs
    members = (
        {"model": ("Values", "call.model<Values>()")} if inputs.numbers else {}
    ) | inputs.members
    first = ", ".join(value for _, value in members.values())
    made = _braced("static Given of(const py::Call& call)", [f"return {{{first}}};"])
    return [
        *_braced("struct Values", [f"{of} {name};" for name, of in inputs.numbers], ";"),
        "",
        *_braced(
            "struct Given",
            [*(f"{of} {name};" for name, (of, _) in members.items()), "", *made],
            ";",
        ),
    ]


def _function(function: Function, names: dict[Function, str], margin: int) -> list[str]:
    result = function.result or NONE
    printer = Printer(names, is_implied(result), (2 * margin + 1) ** 2 if margin else 0)
    parameters = ", ".join(f"{cpp(var.type)} {printer.name(var)}" for var in function.parameters)
    returned = "void" if is_implied(result) else cpp(result)
    head = f"THRONG_FUNCTION {returned} {names[function]}({parameters})"
    return ["", *_braced(head, printer.body(function.body, function.parameters))]


def _hints(plan: Plan, functions: list[Function]) -> list[str]:
    """What the pass should prefetch. A wrong guess costs only time."""
    if plan.form != "in turn" or plan.metric != "cells":
        return []
    nodes = list(ir.walk(*(statement for function in functions for statement in function.body)))
    arounds = {n.var: n.value for n in nodes if isinstance(n, ir.Assign) and n.value.op == "around"}
    drawn = plan.reach.first_draw and plan.reach.first_draw.data
    around = arounds.get(drawn.data) if isinstance(drawn, Expr) and drawn.op == "var" else None
    walk = around.args[1].data if around and around.args[1].op == "const" else 0
    loops = [ir.effects_of(n) for n in nodes if isinstance(n, For) and n.over.type == NEIGHBORHOOD]
    sight = (
        1 if any("on cell" in e.ops for e in loops) else 0 if "on cell" in plan.effects.ops else -1
    )
    cells = [name for name in plan.builder.inputs.members if name.startswith("cells_")]
    lines = [f"expect({min(walk, 1024)}, {sight});"]
    return lines + [f"expect(given.{name}, {str(bool(loops)).lower()});" for name in cells[:1]]


def _for_see(plan: Plan, names: dict[Function, str]) -> list[str]:
    assert plan.fused is not None
    terms, actor = list(enumerate(plan.builder.terms, 1)), plan.builder.request.actor
    effects = ir.effects_of(*(statement for block in plan.fused.terms for statement in block))
    # A term beyond its bound makes see() give up.
    reductions = [term.reduction for _, term in terms] + ["Sum<float>{1}"] * effects.raises
    given = [f"term{i}" for i, _ in terms] + ["fault != 0 ? 2.F : 0.F"] * effects.raises
    totals = [f"{term.total} of_{i}" for i, term in terms] + ["float"] * effects.raises
    pair = (
        f"Agent<{struct_of(plan.kinds[-1])}>* seen, {cpp(VectorOf(actor.fields['pos'].of))} offset"
    )
    printer = Printer(names, True)
    gather = [
        line
        for block in plan.fused.terms
        for line in _braced("", Printer(names, True).body(block, []))
    ]
    return [
        *(f"{term.term} term{i} = {term.neutral};" for i, term in terms),
        *(f"{term.total} total{i} = {{}};" for i, term in terms),
        "",
        *_braced(
            "static double radius(const Given& given)",
            [f"return {printer.text(plan.fused.radii[0])};"],
        ),
        *_braced(
            "static auto reductions(const Given& given)",
            [f"return throng::reductions({', '.join(reductions)});"],
        ),
        "",
        *_braced(
            f"THRONG_FUNCTION void gather({pair})",
            [line[1:] if line == " {" else line for line in gather],
        ),
        *_braced(
            f"THRONG_FUNCTION auto terms_of({pair})",
            ["gather(seen, offset);", f"return terms({', '.join(given)});"],
        ),
        *_braced(
            f"THRONG_FUNCTION void take({', '.join(totals)})",
            [*(f"total{i} = of_{i};" for i, _ in terms), "take();"],
        ),
    ]


def _base_and_pass(plan: Plan) -> tuple[str, str]:
    is_of_cells = not isinstance(plan.builder.request.actor, Kind)
    structs = [struct_of(kind) for kind in plan.kinds]
    if plan.form in ("at once", "in turn"):
        turn = f"{'CellTurn' if is_of_cells else _TURNS[plan.metric]}<{', '.join(structs)}>"
        base = f"py::Turn<Given, {turn}, {str(plan.form == 'at once').lower()}>"
        return base, f"py::InTurns<{', '.join(['Rule', *structs])}>"
    if is_of_cells:
        return "py::Alone<Given, py::Cell>", "py::CellsAlone<Rule>"
    base = f"py::Alone<Given, Agent<{structs[0]}>*>"
    if plan.fused is None:
        return base, f"py::AgentsAlone<Rule, {structs[0]}>"
    raises = ir.effects_of(*(statement for block in plan.fused.terms for statement in block)).raises
    totals = [term.total for term in plan.builder.terms] + ["float"] * raises
    return base, f"py::Seeing<{', '.join(['Rule', structs[0], structs[-1], *totals])}>"


def _margin_of(plan: Plan, functions: list[Function]) -> int:
    """For a pass over cells, the largest small radius that its rule names."""
    nodes = ir.walk(*(statement for function in functions for statement in function.body))
    radii = [
        n.args[1]
        for n in nodes
        if isinstance(n, Expr) and n.op == "around" and n.args[0].op == "me"
    ]
    is_of_cells = not isinstance(plan.builder.request.actor, Kind) and plan.form == "alone"
    is_of_cells &= not has_lists(plan)
    return max(
        (r.data for r in radii if is_of_cells and r.op == "const" and 0 < r.data < 3), default=0
    )


def has_lists(plan: Plan) -> bool:
    return bool(plan.effects.ops & {"append", "neighbors"})


def text_of(plan: Plan) -> str:
    request = plan.builder.request
    terms = [statement for block in (plan.fused.terms if plan.fused else []) for statement in block]
    functions = ir.called_by(*plan.entry.body, *terms)
    names: dict[Function, str] = {}
    margin = _margin_of(plan, functions)
    for function in functions:
        name = (
            function.name
            if function.name[:1].isupper() and "_" in function.name
            else f"helper_{function.name}"
        )
        names[function] = (
            name if name not in names.values() and not name.isupper() else f"{name}_v{len(names)}"
        )
    facts = {
        "is_shuffled": request.is_shuffled,
        "is_of_subset": request.is_of_subset,
        "has_lists": has_lists(plan),
    }
    rule = [
        *(f"static constexpr bool {name} = {str(value).lower()};" for name, value in facts.items()),
        *[f"static constexpr Index margin = {margin};"] * (plan.form == "alone"),
        *(_for_see(plan, names) if plan.fused else []),
        "",
        *_braced(
            "THRONG_FUNCTION void take()",
            _hints(plan, functions) + Printer(names, True).body(plan.entry.body, []),
        ),
        *(line for function in functions for line in _function(function, names, margin)),
    ]
    base, whole = _base_and_pass(plan)
    body = "\n".join(
        [
            *_given(plan),
            "",
            *_braced(f"struct Rule : {base}", rule, ";"),
            "",
            f"using Pass = {whole};",
        ]
    )
    kinds = [
        kind
        for kind in plan.builder.world.kinds
        if f"{struct_of(kind)}>" in body or kind in plan.kinds
    ]
    lines = [
        f"// {ascii_name(request.actor.name)}: {'shuffle_' * request.is_shuffled}do, translated "
        "from Python.",
        f"#include <throng/python/{_HEADERS[plan.form]}.hpp>",
        "",
        "namespace translated {",
        "using namespace throng;",
        "using py::Int, throng::max, throng::min;",
        "",
        "namespace agents {",
        *(line for kind in kinds for line in _struct(kind)),
        "}  // namespace agents",
        "",
        body,
        "}  // namespace translated",
        "",
        'extern "C" throng::py::Pass* throng_pass(throng::Simulation& simulation) {',
        "  return new translated::Pass(simulation);",
        "}",
    ]
    return "\n".join(lines) + "\n"
