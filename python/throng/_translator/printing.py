"""Writes expressions and statements as C++."""

import re
from dataclasses import replace

from .ir import (
    Assign,
    Block,
    Do,
    Exit,
    Expr,
    For,
    Function,
    If,
    Loop,
    Note,
    Raise,
    Return,
    Stmt,
    Using,
    Var,
    effects_of,
    walk,
)
from .types import BOOL, FLOAT, INT, NEIGHBORHOOD, NONE, cpp, cpp_name, is_implied

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|(?<=\w)<[^<>]*>| /\*.*?\*/")
_SLOT = re.compile(r"\{\{|\}\}|\{(\d+)\}")


def _is_loose(text: str) -> bool:
    """Whether it needs parentheses as an operand."""
    count = 1
    while count:
        text, count = _BRACKETS.subn("", text)
    return " " in text or text.startswith(("-", "~", "*", "!"))


class Printer:
    """That of one function."""

    def __init__(self, functions: dict[Function, str], is_void: bool, unrolled: int = 0):
        """`unrolled` is how many cells a loop over a neighbourhood should write out."""
        self._unrolled = unrolled
        self._functions, self._leave = functions, "return;" if is_void else "return {};"
        self._names: dict[Var | Block, str] = {}
        self._jumps: dict[Exit, str] = {}

    def name(self, of: Var | Block) -> str:
        if of not in self._names:
            first = cpp_name(of.name or "value") if isinstance(of, Var) else "done"
            taken, name, count = {*self._names.values(), *self._functions.values()}, first, 1
            while name in taken:
                name = f"{first}_{(count := count + 1)}"
            self._names[of] = name
        return self._names[of]

    def text(self, value: Expr, may_be_int: bool = False) -> str:
        if value.op == "var":
            return self.name(value.data)
        if value.op == "const":
            return value.code if may_be_int or value.type in (BOOL, FLOAT) else f"Int({value.code})"
        if value.op == "call":
            return f"{self._functions[value.data]}({', '.join(map(self.text, value.args))})"
        has_variable = any(arg.op != "const" for arg in value.args) and "?" not in value.code

        def filled(slot: re.Match[str]) -> str:
            if slot[1] is None:
                return slot[0][0]
            before, after = value.code[: slot.start()], value.code[slot.end() :]
            is_assigned = before.endswith(" = ") and not after
            is_whole = (not before or before.endswith(("(", "[", ", "))) and after[:1] in ")],"
            text = self.text(value.args[int(slot[1])], is_assigned or has_variable and not is_whole)
            return f"({text})" if _is_loose(text) and not (is_whole or is_assigned) else text

        return _SLOT.sub(filled, value.code) if value.args else value.code

    def _flat(
        self, statements: list[Stmt], ends: set[Block], loop: tuple[set[Block], set[Block]]
    ) -> list[Stmt]:
        """Without the blocks that no goto needs.

        `ends` end where these statements do. `loop` has those that `break` and `continue` leave.
        """
        flat: list[Stmt] = []
        for statement in statements:
            own = ends if statement is statements[-1] else set()
            match statement:
                case Exit(block) if block not in own:
                    word = "break" if block in loop[0] else "continue" if block in loop[1] else None
                    self._jumps[statement] = word or f"goto {self.name(block)}"
                    flat.append(statement)
                case Block() | Using():
                    is_block = isinstance(statement, Block)
                    inner = own | {statement} if isinstance(statement, Block) else own
                    if is_block and own is loop[1]:
                        loop[1].update(inner)
                        inner = loop[1]
                    body = self._flat(statement.body, inner, loop)
                    if isinstance(statement, Block) and statement in self._names:
                        self._names[kept := Block(body)] = self._names.pop(statement)
                        body = [kept]
                    flat += body
                case If():
                    then, otherwise = (
                        self._flat(b, own, loop) for b in (statement.then, statement.otherwise)
                    )
                    flat.append(If(statement.test, then, otherwise))
                case For() | Loop():
                    rounds: set[Block] = set()
                    flat.append(
                        replace(statement, body=self._flat(statement.body, rounds, (own, rounds)))
                    )
                case Assign() if is_implied(statement.var.type):
                    if effects_of(statement.value).raises:
                        flat.append(Do(Expr(NONE, "static_cast<void>({0})", (statement.value,))))
                case Assign() | Do() | Return() | Raise() | Note():
                    flat.append(statement)
        return flat

    def body(self, statements: list[Stmt], parameters: list[Var]) -> list[str]:
        flat = self._flat(statements, set(), (set(), set()))
        self._writes = [
            n.var if isinstance(n, Assign) else n.changes
            for n in walk(*flat)
            if isinstance(n, Assign | Do)
        ]
        counters = {node.var for node in walk(*flat) if isinstance(node, For)}
        self._declared = {*parameters, *counters}
        if flat and isinstance(flat[-1], Return) and self._leave == "return;":
            flat.pop()
        ends = self._leave == "return;" or flat and isinstance(flat[-1], Return)
        return [*self._lines(flat, True), *([] if ends else [self._leave])]

    def _variables(self, *nodes: Stmt | Expr) -> list[Var]:
        found = (
            node.var if isinstance(node, Assign) else node.data
            for node in walk(*nodes)
            if isinstance(node, Assign) or isinstance(node, Expr) and node.op == "var"
        )
        return [var for var in dict.fromkeys(found) if var not in self._declared]

    def _lines(self, statements: list[Stmt], is_top: bool = False) -> list[str]:
        """A variable is declared in the innermost block that has all its uses."""
        lines, uses = [], [self._variables(statement) for statement in statements]
        for place, statement in enumerate(statements):
            expressions, blocks = statement.parts()
            outside = {
                *self._variables(*expressions),
                *(v for later in uses[place + 1 :] for v in later),
            }
            first = ""
            for var in uses[place]:
                is_inner = sum(var in self._variables(*block) for block in blocks) == 1
                if (
                    var in self._declared
                    or is_inner
                    and var not in outside
                    and not (is_top and var.lasts)
                ):
                    continue
                self._declared.add(var)
                of = cpp(var.type)
                if (
                    isinstance(statement, Assign)
                    and statement.var is var
                    and var not in self._variables(statement.value)
                    and not var.lasts
                ):
                    # g++ keeps a const struct out of registers.
                    is_constant = (
                        self._writes.count(var) == 1
                        and not var.is_mutable
                        and of in ("bool", "Int", "double")
                    )
                    first = f"{'const ' * is_constant}{of} "
                else:
                    lines.append(f"{of} {self.name(var)}{{}};")
            lines += self._statement(statement, first)
        return lines

    def _nested(self, head: str, statements: list[Stmt]) -> list[str]:
        return [f"{head}{{", *(f"  {line}" for line in self._lines(statements)), "}"]

    def _statement(self, statement: Stmt, declaration: str) -> list[str]:
        match statement:
            case Note():
                return [
                    "// " + ascii(statement.text)[1:-1].replace("\\'", "'")[:160].rstrip("\\?/ ")
                ]
            case Assign():
                return [
                    f"{declaration}{self.name(statement.var)} = {self.text(statement.value, True)};"
                ]
            case Do():
                return [f"{self.text(statement.effect)};"]
            case If():
                lines = self._nested(f"if ({self.text(statement.test)}) ", statement.then)
                if statement.otherwise:
                    return lines[:-1] + self._nested("} else ", statement.otherwise)
                is_short = len(lines) == 3 and lines[1].endswith(";") and "//" not in lines[1]
                return (
                    [lines[0][:-1] + lines[1].strip()]
                    if is_short and not isinstance(statement.then[0], Assign)
                    else lines
                )
            case For(var, over) if over.type == INT:
                name, stop = self.name(var), " && fault == 0" * (over.bits > 31)
                return self._nested(
                    f"for (Int {name} = 0; {name} < {self.text(over, True)}{stop}; ++{name}) ",
                    statement.body,
                )
            case For(var, over):
                unroll = [f"THRONG_PY_UNROLL({self._unrolled})"] * (
                    self._unrolled > 0 and over.type == NEIGHBORHOOD
                )
                return unroll + self._nested(
                    f"for ({cpp(var.type)} {self.name(var)} : {self.text(over)}) ",
                    statement.body,
                )
            case Loop():
                return self._nested("while (true) ", statement.body)
            case Block():
                return [*self._nested("", statement.body), f"{self.name(statement)}:;"]
            case Exit():
                return [f"{self._jumps[statement]};"]
            case Return():
                return [
                    "return;"
                    if self._leave == "return;"
                    else f"return {self.text(statement.value, True)};"
                ]
            case Raise(None):
                return [f"if (fault != 0) {self._leave}"]
        assert isinstance(statement, Raise)
        return (
            [f"return raise({statement.place});"]
            if self._leave == "return;"
            else [f"raise({statement.place});", self._leave]
        )
