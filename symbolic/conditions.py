"""When one type comes before another, as a formula in several free parameters.

The program's prefixes form a tree. A branch is cut only where Bernstein coefficients prove that
another type always beats it, so the prefixes that remain cover every case.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly

from exact.display import latex_text
from exact.errors import LimitError, TracebanditError
from exact.models import Key, Model, label, labels
from exact.network import Network
from exact.paper_models import SPAN, has_symbolic_span
from exact.parameters import Range
from exact.polynomials import Derived, Ratio, RationalFunctions, by_power
from exact.program import Program
from exact.reals import Real
from symbolic.bernstein import Interval, enclose, sign_on
from symbolic.cells import ALTERNATIVE, Stage, check_size
from symbolic.expressions import SCREEN_TERMS, factorise, polynomial_to_expr, real_to_expr, render, to_expr

MAX_TYPES, MAX_TREE, MAX_PREFIXES = 10, 16, 400
_SAMPLES = 150
_RADICAND_TERMS = 8


@dataclass(frozen=True)
class Condition:
    """If `prefix` is what the program picks before either type, the first leads exactly when `condition` holds.

    The program picks that prefix where all of `region` holds. `reached` says that an instance with
    this prefix was found; otherwise it has merely not been ruled out.
    """

    prefix: tuple[Key, ...]
    condition: sympy.Basic
    region: tuple[sympy.Basic, ...]
    reached: bool
    tied: bool = False

    def text(self, latex: bool = False, whole: bool = True) -> str:
        """The condition; unless `whole`, a long one is summarised."""
        if self.tied:
            return latex_text("always tied") if latex else "always tied"
        return relation_text(self.condition, latex, whole)


def relation_text(relation: Any, latex: bool = False, whole: bool = True) -> str:
    """An inequality as text or LaTeX."""
    terms = sum(len(part.args) for part in relation.atoms(sympy.Add))
    if whole or terms <= SCREEN_TERMS:
        return render(relation, latex, large=terms > SCREEN_TERMS)
    summary = f"an inequality of {terms:,} terms"
    return latex_text(summary) if latex else summary


@dataclass(frozen=True, repr=False)
class Conditions:
    """The condition for `types[0]` to come strictly before `types[1]`, for each possible prefix."""

    types: tuple[Key, Key]
    scope: str
    conditions: tuple[Condition, ...]

    @property
    def title(self) -> str:
        """What the conditions are about."""
        return f"{label(self.types[0])} comes before {label(self.types[1])}, for {self.scope}"

    def _rows(self, latex: bool) -> Iterator[tuple[str, str]]:
        for case in self.conditions:
            where = f"after {labels(case.prefix)}" if case.prefix else "after the empty prefix"
            yield where + ("" if case.reached else " (not ruled out)"), case.text(latex, whole=False)

    def __repr__(self) -> str:
        return "\n".join([self.title, *(f"  {where}: {text}" for where, text in self._rows(False))])

    def _repr_latex_(self) -> str:
        lines = [rf"&{latex_text(where + ':')}\quad {text}" for where, text in self._rows(True)]
        return r"$$\begin{aligned}" + r" \\ ".join([f"&{latex_text(self.title)}", *lines]) + r"\end{aligned}$$"


class _Domain:
    """A box that holds every variable of a field, for signs that are the same everywhere."""

    def __init__(self, field: RationalFunctions, ranges: dict[str, Range]) -> None:
        self.field, self.ranges = field, ranges
        self._images = list(field.ring.gens())
        known = {m: k for k, m in enumerate(field.meanings) if not isinstance(m, Derived)}
        for meaning, position in known.items():
            if SPAN in meaning.symbols:  # exp(-alpha Delta) = t exp(-2 alpha), with t in (0, 1]
                self._images[position] *= field.convert(meaning.substitute({SPAN: Real.of(2)})).num
        self._box = tuple(map(self._interval, range(field.ring.nvars())))

    def _interval(self, position: int) -> Interval:
        meaning = self.field.meanings[position] if position < len(self.field.meanings) else None
        if not isinstance(meaning, Real) or SPAN in meaning.symbols:
            return Interval(fmpq(0), fmpq(1), False, True)
        if not meaning.symbols:
            return enclose(meaning)
        ((atom, power),) = meaning.powers()
        allowed = self.ranges[min(meaning.symbols)]
        if atom.kind == "symbol":
            low, high = (None if end is None else enclose(end) for end in (allowed.lower, allowed.upper))
            return Interval(low and low.lower, high and high.upper, allowed.lower_closed, allowed.upper_closed)
        if atom.kind == "exp" and atom.arg == Real.symbol(min(meaning.symbols)) and power < 0 and allowed.lower:
            return Interval(fmpq(0), enclose((allowed.lower * power).exp()).upper, False, allowed.lower_closed)
        return Interval(fmpq(0)) if atom.kind == "exp" else Interval()

    def sign(self, polynomial: fmpq_mpoly, strict: bool = True) -> int:
        return sign_on(polynomial.compose(*self._images), self._box, strict)

    def essential(self, gap: Ratio) -> fmpq_mpoly:
        """A polynomial with the sign of `gap`, without the factors whose sign never changes."""
        constant, factors = factorise(gap.num * gap.den)
        kept = self.field.ring.constant(1 if constant > 0 else -1 if constant else 0)
        for factor, power in factors:
            kept *= self.sign(factor) ** power or factor ** (2 - power % 2)
        return kept

    def never_leads(self, gap: Ratio) -> bool:
        """Whether a gap is never positive. Such a type can lead only in a tie, which may go either way."""
        constant, factors = factorise(gap.num * gap.den)
        return constant * prod(self.sign(factor, strict=False) for factor, power in factors if power % 2) < 0


def _expr(field: RationalFunctions, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> sympy.Expr:
    return to_expr(Ratio(field, top, field.unit if bottom is None else bottom))


def _positive_root(domain: _Domain, parts: list[fmpq_mpoly]) -> sympy.Expr | None:
    """The root of c + b u + a u^2 with u > 0, if signs show that there is exactly one and it is short."""
    field, lead = domain.field, domain.sign(parts[-1])
    if not lead or domain.sign(parts[0]) != -lead or len(parts) > 3:
        return None
    if len(parts) == 2:
        return _expr(field, -parts[0], parts[1])
    c, b, a = (lead * part for part in parts)
    radicand = b * b - 4 * a * c
    if len(radicand) > _RADICAND_TERMS:
        return None
    return (sympy.sqrt(_expr(field, radicand)) - _expr(field, b)) / _expr(field, 2 * a)


def _solved(domain: _Domain, polynomial: fmpq_mpoly, name: str | None) -> sympy.Basic:
    """`polynomial` > 0, solved for a parameter if possible, and otherwise collected in its powers."""
    field = domain.field
    if polynomial.is_constant():
        return sympy.true if not polynomial.is_zero() and polynomial.leading_coefficient() > 0 else sympy.false
    used = [(k, field.meanings[k]) for k, degree in enumerate(polynomial.degrees()) if degree > 0]
    moving = [(k, m) for k, m in used if isinstance(m, Derived) or name in m.symbols]
    if len(moving) != 1 or not isinstance(meaning := moving[0][1], Real) or name is None:
        return sympy.StrictGreaterThan(polynomial_to_expr(field, polynomial), 0, evaluate=False)
    position, parameter = moving[0][0], sympy.Symbol(name)
    parts = by_power(polynomial, position)
    ((atom, power),) = meaning.powers()
    bound, above = None, domain.sign(parts[-1]) > 0
    if atom.kind == "exp" and atom.arg == Real.symbol(name) and power < 0:
        if (root := _positive_root(domain, parts[::-1])) is not None:
            bound, above = (
                (root.args[0] if isinstance(root, sympy.exp) else sympy.log(root)) / real_to_expr(Real.of(-power)),
                not above,
            )
    elif atom.kind == "symbol" and len(parts) == 2 and domain.sign(parts[1]):
        bound = _expr(field, -parts[0], parts[1])
    elif atom.kind == "symbol" and domain.sign(field.ring.gen(position)) > 0:
        bound = _positive_root(domain, parts)
    if bound is not None:
        return (sympy.StrictGreaterThan if above else sympy.StrictLessThan)(parameter, bound, evaluate=False)
    collected = sympy.Add(*(_expr(field, part) * real_to_expr(meaning) ** k for k, part in enumerate(parts)))
    return sympy.StrictGreaterThan(collected, 0, evaluate=False)


def _reached(model: Model, a: Key, b: Key) -> set[tuple[Key, ...]]:
    """The prefixes that the exact engine meets at a seeded sample of instances."""
    found, chance = set(), random.Random(0)
    for _ in range(_SAMPLES):
        point = {
            name: r.at(Fraction(chance.randrange(1, 64), 64) ** chance.choice((1, 1, 2)))
            for name, r in model.parameters.items()
        }
        span = chance.choice((2, 2, 3, 5, 12))
        pair = [(key[0], span) if isinstance(key, tuple) and key[1] == SPAN else key for key in (a, b)]
        try:
            network = Network(model.at(**point), pair)
            prefix: list[Key] = []
            for level in Program(network):
                if network.keys[level[0]] in pair:
                    break
                prefix += [network.keys[i] for i in level]
        except TracebanditError:
            continue
        found.add(tuple(prefix))
    return found


def conditions(model: Model, a: Key, b: Key, name: str | None) -> Conditions:
    """The condition for `a` to lead `b` after each prefix, solved for the parameter `name` where possible."""
    network = Network(model, [a, b])
    check_size(network, MAX_TYPES, MAX_TREE)
    symbolic_span = any(map(has_symbolic_span, (a, b)))
    spans = [value.substitute({SPAN: Real.of(2)}) for value in network.numbers() if SPAN in value.symbols]
    start = Stage.first(network, spans)
    domain = _Domain(start.state.system, model.parameters)  # type: ignore[arg-type]
    reached, cases = _reached(model, a, b), list[Condition]()
    pending: list[tuple[Stage, tuple[sympy.Basic, ...]]] = [(start, ())]
    for stage, region in pending:  # grows with the tree
        if len(pending) > MAX_PREFIXES:
            raise LimitError(f"more than the limit of {MAX_PREFIXES} prefixes are possible; {ALTERNATIVE}")
        possible = list(stage.remaining)
        for i in reversed(stage.remaining):
            gaps = [stage.gap(i, j) for j in possible if j != i]
            if any(domain.field.is_zero(gap) or domain.never_leads(gap) for gap in gaps):
                possible.remove(i)
        if possible[0] < 2:
            prefix, gap = tuple(network.keys[i] for (i,) in stage.levels), stage.gap(0, 1)
            condition = _solved(domain, domain.essential(gap), name)
            cases.append(Condition(prefix, condition, region, prefix in reached, domain.field.is_zero(gap)))
        for i in possible:
            if i >= 2:
                beats = [domain.essential(stage.gap(i, j)) for j in possible if j != i]
                sides = [polynomial_to_expr(domain.field, gap) for gap in beats if not gap.is_constant()]
                pending.append((stage.then((i,)), (*region, *(sympy.Ge(side, 0, evaluate=False) for side in sides))))
    scope = [f"{symbol} in {allowed}" for symbol, allowed in model.parameters.items()]
    return Conditions((a, b), ", ".join(scope + [f"{SPAN} >= 2"] * symbolic_span) or "this instance", tuple(cases))
