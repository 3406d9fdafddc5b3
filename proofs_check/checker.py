"""The checker of tracebandit's certificates.    Usage: python checker.py CERTIFICATE...

This file stands alone: it uses only the standard library, shares no code with the prover, and
searches for nothing. It reads the statement, derives its polynomials afresh, and replays the steps.

A statement says that a claim holds wherever its hypotheses do. A refutation gives a point, at which
both are evaluated in exact intervals. A proof shows that each way to fail (a "case": the hypotheses,
with the claim negated or one of its denominators zero) is impossible. It works on *facts*,
polynomials known to be > 0, >= 0 or = 0 on a box, until one of them cannot hold there.

Three things about the model are taken as known (Weiss 1988). While its probabilities are in [0, 1]
and beta > 0, a premultiplier is below 1. Final indices do not depend on how ties are broken. And in the
round that picks the first of two types, their indices compare as their final indices do.

Sections: polynomials, intervals, expressions, models, proofs, certificates.
"""

from __future__ import annotations

import ast
import heapq
import json
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from math import floor, gcd, lcm, prod
from typing import Any
from unicodedata import is_normalized

VERSION = 1
MAX_BYTES, MAX_TEXT, MAX_VARIABLES, MAX_CASES = 20_000_000, 200_000, 24, 256
MAX_DEGREE, MAX_POWER, MAX_BITS = 600, 100_000, 4_000_000
MAX_STEP_WORK, MAX_WORK = 100_000_000, 2_000_000_000


class Rejected(Exception):
    """The certificate does not establish its statement."""


def require(condition: Any, problem: str) -> None:
    if not condition:
        raise Rejected(problem)


work_done = [0]


def spend(operations: int) -> None:
    """Called before any costly step, so that an oversized certificate is refused, not run."""
    work_done[0] += operations
    require(operations <= MAX_STEP_WORK and work_done[0] <= MAX_WORK, "the certificate is too large to check")


def rational(text: Any) -> Fraction:
    require(isinstance(text, str) and re.fullmatch(r"-?[0-9]{1,9999}(/[0-9]{1,9999})?", text), "a number is malformed")
    return Fraction(text)


def pick(items: list[Any], position: Any) -> Any:
    require(type(position) is int and 0 <= position < len(items), "a step refers to something that does not exist")
    return items[position]


# ---------------------------------------------------------------- Polynomials
# A polynomial maps monomials to rationals. A monomial holds each variable's exponent in 16 bits.

Poly = dict[int, Any]
ONE: Poly = {0: 1}
OVERFLOW = sum(0x8000 << 16 * k for k in range(MAX_VARIABLES))


def exponent(monomial: int, k: int) -> int:
    return monomial >> 16 * k & 0xFFFF


def variable(k: int) -> Poly:
    return {1 << 16 * k: 1}


def plus(a: Poly, b: Poly, weight: Any = 1) -> Poly:
    total = dict(a)
    for monomial, coefficient in b.items():
        total[monomial] = total.get(monomial, 0) + weight * coefficient
    return {m: c for m, c in total.items() if c}


def times(a: Poly, b: Poly) -> Poly:
    bits = sum(
        max((c.numerator.bit_length() + c.denominator.bit_length() for c in p.values()), default=0) for p in (a, b)
    )
    require(bits <= MAX_BITS, "a number is too large to check")
    spend(len(a) * len(b) * (4 + bits * bits // 400_000))
    total: Poly = {}
    for m, c in a.items():
        for n, d in b.items():
            total[m + n] = total.get(m + n, 0) + c * d
    require(not any(m & OVERFLOW for m in total), "a degree is too large to check")
    return {m: c for m, c in total.items() if c}


def quotient(a: Poly, b: Poly) -> Poly:
    """a / b by long division, which must leave no remainder."""
    require(b, "a division by zero")
    top, rest, result = max(b), dict(a), {}
    queue = sorted(-m for m in a)
    while queue:
        m = -heapq.heappop(queue)
        if coefficient := rest[m]:
            require(m >= top and not (m - top) & OVERFLOW, "a division leaves a remainder")
            spend(8 * len(b) + coefficient.numerator.bit_length())
            share = Fraction(coefficient, b[top])
            result[m - top] = share = share.numerator if share.denominator == 1 else share  # type: ignore[assignment]
            for n, d in b.items():
                if m - top + n not in rest:
                    heapq.heappush(queue, top - m - n)
                rest[m - top + n] = rest.get(m - top + n, 0) - share * d
    return result


def primitive(a: Poly) -> Poly:
    """The positive multiple of a polynomial that has coprime whole coefficients."""
    scale = Fraction(lcm(*(c.denominator for c in a.values())), gcd(*(c.numerator for c in a.values())) or 1)
    return {m: c.numerator * (scale.numerator // c.denominator) // scale.denominator for m, c in a.items()}


def by_power(a: Poly, k: int) -> list[Poly]:
    """The coefficients of a polynomial in variable k, from the constant term up."""
    parts: list[Poly] = [{} for _ in range(1 + max((exponent(m, k) for m in a), default=0))]
    for m, c in a.items():
        parts[exponent(m, k)][m - (exponent(m, k) << 16 * k)] = c
    return parts


class Ratio:
    """A quotient of polynomials. Its denominator is positive wherever the value is defined."""

    def __init__(self, num: Poly, den: Poly = ONE) -> None:
        constant = den.keys() == {0} and den != ONE
        self.num, self.den = (plus({}, num, 1 / Fraction(den[0])), ONE) if constant else (num, den)

    def __add__(self, other: Ratio) -> Ratio:
        if self.den == other.den:
            return Ratio(plus(self.num, other.num), self.den)
        return Ratio(plus(times(self.num, other.den), times(other.num, self.den)), times(self.den, other.den))

    def __sub__(self, other: Ratio) -> Ratio:
        return self + Ratio(plus({}, other.num, -1), other.den)

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(times(self.num, other.num), times(self.den, other.den))

    def inverse(self) -> Ratio:
        require(self.num, "a division by zero")
        return Ratio(times(self.den, self.num), times(self.num, self.num))


# ---------------------------------------------------------------- Intervals


def rounded(value: Fraction, direction: int) -> Fraction:
    """A nearby number of 640 bits, at or beyond `value` in the given direction."""
    size = value.numerator.bit_length() - value.denominator.bit_length()
    require(abs(size) <= MAX_BITS, "a number is too large to check")
    unit = Fraction(2) ** (size - 640)
    return -direction * floor(-direction * value / unit) * unit


class Interval:
    """A closed interval that certainly holds a value. It stays a single point while that is short."""

    def __init__(self, low: Any, high: Any = None) -> None:
        low, high = Fraction(low), Fraction(low if high is None else high)
        bits = low.numerator.bit_length() + low.denominator.bit_length()
        spend(400 + bits)
        self.low: Fraction
        self.high: Fraction
        self.low, self.high = (low, high) if low == high and bits < 40_000 else (rounded(low, -1), rounded(high, 1))

    def __add__(self, other: Interval) -> Interval:
        return Interval(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Interval) -> Interval:
        return Interval(self.low - other.high, self.high - other.low)

    def __mul__(self, other: Interval) -> Interval:
        corners = [a * b for a in {self.low, self.high} for b in {other.low, other.high}]
        return Interval(min(corners), max(corners))

    def inverse(self) -> Interval:
        require(self.sign(), "a divisor may be zero at the witness")
        return Interval(1 / self.high, 1 / self.low)

    def sign(self) -> int | None:
        return 1 if self.low > 0 else -1 if self.high < 0 else 0 if self.low == self.high else None

    def exp(self) -> Interval:
        """Halve the argument to below 1/64, sum Taylor's series, and square again."""
        require(max(-self.low, self.high) <= MAX_POWER, "an exponent is too large to check")
        halvings = floor(max(-self.low, self.high)).bit_length() + 6
        small, total = self * Interval(Fraction(1, 2**halvings)), Interval(0, 2)  # [0, 2] bounds the tail's factor
        for k in range(64, 0, -1):
            total = Interval(1) + total * small * Interval(Fraction(1, k))
        for _ in range(halvings):
            total = total * total
        return total

    def ln(self) -> Interval:
        """Take out a power of 2, which leaves a number near 1."""
        require(self.low > 0 and self.high < 2 * self.low, "a logarithm may be undefined at the witness")
        shift = self.low.numerator.bit_length() - self.low.denominator.bit_length()
        rest = self * Interval(Fraction(2) ** -shift)
        return ln_series(rest.low, rest.high) + Interval(shift) * ln_series(2, 2)


@cache
def ln_series(low: Any, high: Any) -> Interval:
    """For m from low to high, ln(m) = 2 (z + z^3/3 + ...) with z = (m - 1) / (m + 1)."""
    m = Interval(low, high)
    z, total = (m - Interval(1)) * (m + Interval(1)).inverse(), Interval(0, 1)  # [0, 1] bounds the tail
    require(max(-z.low, z.high) < Fraction(2, 3), "a logarithm is too wide to check")
    square = z * z
    for k in range(399, 0, -2):
        total = Interval(Fraction(1, k)) + total * square
    return Interval(2) * z * total


# ---------------------------------------------------------------- Expressions

PERIODS = ("index", "benefit", "premultiplier")
FUNCTIONS = ("exp", "ln", "sqrt", "bernoulli", "fixed", "binomial", "pmf", "poisson", "geometric", "negbinomial")
SIGNS = {ast.Gt: {1}, ast.GtE: {0, 1}, ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.NotEq: {-1, 1}}
Atom = tuple[ast.expr, ast.expr, set[int]]  # left - right has one of these signs
Sum = dict[tuple[str, ...], Fraction]  # products of names (or of other subexpressions) with their weights


def is_call(node: ast.AST, *names: str) -> bool:
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in names


def ways(node: Any, true: bool) -> list[list[Atom]]:
    """The ways for a formula to be true (or false), each a list of comparisons that all hold."""
    if isinstance(node, ast.BoolOp):
        parts, every = [ways(part, true) for part in node.values], isinstance(node.op, ast.And) == true
    else:
        require(isinstance(node, ast.Compare), "a claim or hypothesis is not a comparison")
        links = zip(pairwise([node.left, *node.comparators]), node.ops, strict=True)
        atoms = [(a, b, SIGNS[type(op)] if true else {-1, 0, 1} - SIGNS[type(op)]) for (a, b), op in links]
        parts, every = [[[(a, b, {1})], [(a, b, {-1})]] if s == {-1, 1} else [[(a, b, s)]] for a, b, s in atoms], true
    return together(parts) if every else [way for part in parts for way in part]


def together(parts: list[list[list[Atom]]]) -> list[list[Atom]]:
    require(prod(map(len, parts)) <= MAX_CASES, "the statement has too many cases")
    return [[atom for way in choice for atom in way] for choice in product(*parts)]


def expand(node: Any) -> Sum:
    """An expression multiplied out, with whatever is not a sum or product kept whole as text."""
    if isinstance(node, ast.Constant) and type(node.value) is int:
        return {(): Fraction(node.value)} if node.value else {}
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return {names: -weight for names, weight in expand(node.operand).items()}
    if isinstance(node, ast.BinOp):
        a, b = expand(node.left), expand(node.right)
        if isinstance(node.op, ast.Add | ast.Sub):
            sign = 1 if isinstance(node.op, ast.Add) else -1
            return {n: weight for n in a | b if (weight := a.get(n, Fraction(0)) + sign * b.get(n, 0))}
        if isinstance(node.op, ast.Div) and b.keys() == {()}:
            return {names: weight / b[()] for names, weight in a.items()}
        if isinstance(node.op, ast.Mult) and min(len(a), len(b)) <= 1:
            return {tuple(sorted(m + n)): v * w for m, v in a.items() for n, w in b.items()}
    return {(ast.unparse(node),): Fraction(1)}


def power(base: Any, n: int, one: Any) -> Any:
    require(abs(n) <= MAX_POWER, "a power is too large to check")
    if n < 0:
        return power(base.inverse(), -n, one)
    half = power(base, n // 2, one) if n > 1 else one
    return half * half * base if n % 2 else half * half


class Evaluator:
    """The value of an expression: an `Interval` at a point, or with `variables`, a `Ratio` in them."""

    def __init__(self, values: dict[str, str], variables: list[str] | None = None) -> None:
        self.values, self.variables = values, variables
        self.one = self.constant(Fraction(1))
        self.model: Model | None = None
        self.prefix: tuple[Any, ...] = ()
        # A variable such as exp(-beta/2) is known by its product of names and that product's weight.
        self.exponentials: list[tuple[int, tuple[str, ...], Fraction]] = []
        for k, node in enumerate(map(self.parse, variables or [])):
            if not isinstance(node, ast.Name):
                require(is_call(node, "exp"), "a variable is neither a name nor an exponential")
                ((names, weight),) = expand(node.args[0]).items()
                require(all(map(str.isidentifier, names)), "a variable's exponent is not a product of names")
                self.exponentials.append((k, names, weight))

    def parse(self, text: Any, substitute: bool = True) -> Any:
        """The tree of a text, with the fixed values in place of their names. It is never executed."""
        require(isinstance(text, str) and len(text) <= MAX_TEXT and text.isprintable(), "an expression is malformed")
        spend(100 * len(text))
        evaluator = self

        class Substitute(ast.NodeTransformer):
            def visit_Name(self, node: ast.Name) -> Any:
                return evaluator.parse(evaluator.values[node.id], False) if node.id in evaluator.values else node

        # Python drops comments and merges look-alike names, and the text must mean what it shows.
        bare, tree = re.sub(r"'[^']*'|\"[^\"]*\"", "", text), ast.parse(text, mode="eval").body
        plain = (
            "#" not in bare and "\\" not in text and not re.search(r"['\"]{3}", text) and is_normalized("NFKC", bare)
        )
        calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
        known = all(is_call(c, *PERIODS) or (is_call(c, *FUNCTIONS) and not c.keywords) for c in calls)
        require(plain and known, "an expression is malformed")
        return Substitute().visit(tree) if substitute else tree

    def constant(self, value: Fraction) -> Any:
        if self.variables is None:
            return Interval(value)
        return Ratio({0: value.numerator if value.denominator == 1 else value} if value else {})

    def value(self, node: Any) -> Any:
        if isinstance(node, ast.Constant) and type(node.value) is int:
            return self.constant(Fraction(node.value))
        if isinstance(node, ast.Name):
            require(node.id in (self.variables or []), f"{node.id} has no value and is no variable")
            return Ratio(variable((self.variables or []).index(node.id)))
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            return self.constant(Fraction(-1)) * self.value(node.operand)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
            n = expand(node.right)
            if n.keys() <= {()} and n.get((), 0).denominator == 1:
                return power(self.value(node.left), int(n.get((), 0)), self.one)
            return (self.value(node.right) * self.logarithm(node.left)).exp()
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub | ast.Mult | ast.Div):
            a, b = self.value(node.left), self.value(node.right)
            if isinstance(node.op, ast.Add | ast.Sub):
                return a + b if isinstance(node.op, ast.Add) else a - b
            return a * (b if isinstance(node.op, ast.Mult) else b.inverse())
        if is_call(node, "exp", "ln", "sqrt") and len(node.args) == 1 and not node.keywords:
            if node.func.id == "exp":
                if self.variables is None:
                    self.value(node.args[0])  # it must be defined, even the terms that cancel
                return self.exponential(expand(node.args[0]))
            logarithm = self.logarithm(node.args[0])
            return logarithm if node.func.id == "ln" else (logarithm * Interval(Fraction(1, 2))).exp()
        if self.model is None or not is_call(node, *PERIODS):
            raise Rejected(f"cannot evaluate {ast.unparse(node)[:60]}")
        key, prefix = self.model.read(node)
        if prefix is None:
            require(node.func.id == "index", "a benefit or premultiplier needs a prefix")
            prefix = self.before([key])
        if node.func.id == "index":
            return self.model.index(key, prefix)
        return self.model.benefit(key, prefix) if node.func.id == "benefit" else self.model.premultiplier(key, prefix)

    def logarithm(self, node: Any) -> Interval:
        require(self.variables is None, "a logarithm or root is not a rational function")
        return self.value(node).ln()

    def exponential(self, argument: Sum) -> Any:
        result = self.one
        for names, weight in argument.items():
            nodes = [self.parse(name, False) for name in names]
            if len(nodes) == 1 and is_call(nodes[0], "ln") and weight.denominator == 1:
                (inner,) = nodes[0].args
                base = self.value(inner)
                require(self.variables is not None or base.sign() == 1, "a logarithm may be undefined at the witness")
                result *= power(base, int(weight), self.one)
            elif self.variables is None:
                result *= prod(map(self.value, nodes), start=Interval(weight)).exp()
            else:
                fits = [(k, weight / unit) for k, n, unit in self.exponentials if n == names and weight % unit == 0]
                require(fits, "an exponential is not a whole power of any variable")
                k, n = fits[-1]
                monomial = power(Ratio(variable(k)), abs(int(n)), self.one).num
                result *= Ratio(monomial) if n > 0 else Ratio(ONE, monomial)
        return result

    def before(self, keys: list[Any]) -> tuple[Any, ...]:
        """The optimal prefix up to the first of these types. At a witness the program is run to find it."""
        while not set(keys) & set(self.prefix):
            require(self.variables is None and self.model, "an index is used before the program has picked its type")
            self.prefix += (self.model.choose(self.prefix),)  # type: ignore[union-attr]
        return self.prefix[: min(self.prefix.index(key) for key in keys if key in self.prefix)]

    def difference(self, left: Any, right: Any) -> Any:
        """A value with the sign of left - right."""
        if self.model and is_call(left, "index") and is_call(right, "index") and not left.keywords + right.keywords:
            keys = [self.model.read(side)[0] for side in (left, right)]
            prefix = self.before(keys)
            return self.model.gap(keys[0], keys[1], prefix)
        return self.value(left) - self.value(right)

    def exponential_difference(self, left: Any, right: Any, factor: Any) -> Any:
        """The same through exp, which turns beta > ln(R) into 1 - R exp(-beta) > 0. `factor` scales both sides."""
        terms = expand(ast.BinOp(factor, ast.Mult(), ast.BinOp(left, ast.Sub(), right)))
        above = self.exponential({names: weight for names, weight in terms.items() if weight > 0})
        return above - self.exponential({names: -weight for names, weight in terms.items() if weight < 0})


# ---------------------------------------------------------------- Models


class Model:
    """Periods by Weiss's recurrence. A prefix is a tuple of types, and x = exp(-beta)."""

    def __init__(self, description: dict[str, Any], evaluator: Evaluator) -> None:
        self.description, self.evaluator, self.one = description, evaluator, evaluator.one
        self.name, self.T = description["name"], description.get("T")
        require(self.name in ("basic", "univariate", "bivariate", "general"), "the model is unknown")
        require(type(self.T) is int or (self.T is None and self.name != "univariate"), "the model's T is malformed")
        self.x = self.number(f"exp(-({self.text('beta')}))", 1, strict=True)
        if self.name != "general":
            self.number(self.text("alpha"), None, check_only=True)
            self.number(self.text("p"), 1, check_only=True)
        self.universe: list[Any] = []
        for name in ("person", "descendants", "premultiplier", "benefit", "number"):
            setattr(self, name, cache(getattr(self, name)))

    def require_valid(self) -> None:
        """At a witness, every number of the model must be in its range, used or not."""
        if self.name != "general":
            self.generating_function(self.description["contacts"], self.one)
        for key in self.description["types"] if self.name == "general" else ():
            for _, contacts in (child for outcome in self.person(key)[1] for child in outcome[3]):
                self.generating_function(contacts, self.one)

    def text(self, name: str) -> str:
        return ast.unparse(self.evaluator.parse(self.description[name], False))

    def number(self, text: str, most: int | None, strict: bool = False, check_only: bool = False) -> Any:
        """A number of the model. If it is a constant, it must be in [0, most]."""
        node = self.evaluator.parse(text)
        if not any(isinstance(n, ast.Name) and n.id not in ("exp", "ln", "sqrt") for n in ast.walk(node)):
            fixed = Evaluator({}).value(node)
            inside = most is None or fixed.high < most or (fixed.high == most and not strict)
            require(fixed.low >= 0 and inside, f"the model's number {text[:60]} is out of range")
        if check_only:
            return None
        value = self.evaluator.value(node)
        require(isinstance(value, Interval) or value.den == ONE, "the model's numbers are not polynomials")
        return value

    def key(self, node: Any) -> Any:
        if self.name == "general":
            require(isinstance(node, ast.Constant) and node.value in self.description["types"], "a type is unknown")
            return node.value
        parts = [ast.unparse(part) for part in (node.elts if isinstance(node, ast.Tuple) else [node])]
        require(len(parts) == 1 + (self.name == "bivariate"), "a type is malformed")
        key = tuple(part if (k, part) == (1, "Delta") else int(part) for k, part in enumerate(parts))
        require(
            all(isinstance(n, str) or 0 <= n <= (MAX_POWER if self.T is None else self.T) for n in key), "no such type"
        )
        return key

    def read(self, call: Any) -> tuple[Any, tuple[Any, ...] | None]:
        """The type of a call such as index(1, 2, after=[(0, 1)]), and its prefix if it names one."""
        key = self.key(call.args[0] if len(call.args) == 1 else ast.Tuple(call.args))
        if not call.keywords:
            return key, None
        (after,) = call.keywords
        require(after.arg == "after" and isinstance(after.value, ast.List), "a prefix is malformed")
        prefix = tuple(map(self.key, after.value.elts))
        require(len(set(prefix)) == len(prefix) and not any(k[1:] == ("Delta",) for k in prefix), "a prefix is invalid")
        return key, prefix

    def person(self, key: Any) -> tuple[Any, list[tuple[Any, Any, int, list[Any]]]]:
        """A type's chance of infection, and its outcomes: probability, reward, duration and children."""
        if self.name == "general":
            entry = self.description["types"][key]
            outcomes = [
                (self.number(o["probability"], 1), self.number(o["reward"], None), o["duration"], o["children"])
                for o in entry["outcomes"]
            ]
            require(all(type(o[2]) is int and o[2] >= 1 for o in outcomes), "a duration is not a positive integer")
            self.require_total([o[0] for o in outcomes])
            return self.number(entry["p"], 1), outcomes
        h, contacts = key[0], self.description["contacts"]
        spend(h**3)
        age = key[1] if self.name == "bivariate" else self.T - h if self.name == "univariate" else 0
        children = [((j, h - j) if self.name == "bivariate" else (j,), contacts) for j in range(h)]
        p = self.number(f"({self.text('p')})*exp(-({self.text('alpha')})*{age})", 1)
        return p, [(self.one, self.number(f"exp(-({self.text('beta')})*{h})", None), 1, children)]

    def require_total(self, probabilities: list[Any]) -> None:
        excess = sum(probabilities[1:], probabilities[0]) - self.one
        require(excess.sign() == 0 if isinstance(excess, Interval) else not excess.num, "probabilities must sum to 1")

    def descendants(self, key: Any, among: tuple[Any, ...] | None = None) -> set[Any]:
        """The types that can be reached from a type, passing only through types `among` a prefix if given."""
        found: set[Any] = set()
        pending = [key]
        while pending:
            children = {child for outcome in self.person(pending.pop())[1] for child, _ in outcome[3]}
            spend(10 * len(children))
            fresh = (children if among is None else children.intersection(among)) - found
            found |= fresh
            pending += fresh
        return found

    def generating_function(self, contacts: str, z: Any) -> Any:
        call, one = self.evaluator.parse(contacts, False), self.one
        family, args = call.func.id, [ast.unparse(arg) for arg in call.args]
        if family == "pmf":
            chances = [self.number(q, 1) for q in args]
            self.require_total(chances)
            return sum((q * power(z, j, one) for j, q in enumerate(chances) if j), chances[0])
        if family in ("bernoulli", "fixed", "binomial"):
            n, q = {"bernoulli": ["1", *args], "fixed": [*args, "1"], "binomial": args}[family]
            require(n.isdigit(), "a count is not a whole number")
            return power(one - self.number(q, 1) * (one - z), int(n), one)
        require(isinstance(z, Interval) and family in ("poisson", "geometric", "negbinomial"), "no such polynomial")
        mean, k = (self.number(arg, None) for arg in (args if family == "negbinomial" else [*args, "1"]))
        if family == "poisson":
            return (mean * (z - one)).exp()
        base = (one + mean * k.inverse() * (one - z)).inverse()
        return base if family == "geometric" else (k * base.ln()).exp()

    def relevant(self, key: Any, prefix: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(s for s in prefix if s in self.descendants(key))

    def premultiplier(self, key: Any, prefix: tuple[Any, ...]) -> Any:
        """g(i) = x (1 - p + p G(z)), where z_j = g(j) for j in the prefix and 1 otherwise."""
        if prefix != self.relevant(key, prefix):
            return self.premultiplier(key, self.relevant(key, prefix))
        require(key not in self.descendants(key, prefix), "the prefix closes a cycle, which has no finite recurrence")
        p, outcomes = self.person(key)
        total = (self.one - p) * self.x
        for probability, _, duration, children in outcomes:
            factors = (self.generating_function(d, self.premultiplier(j, prefix)) for j, d in children if j in prefix)
            total += prod(factors, start=p * probability * power(self.x, duration, self.one))
        return total

    def benefit(self, key: Any, prefix: tuple[Any, ...]) -> Any:
        """Appending s to a prefix adds (the index of s) * (the fall in g(i)) to B(i)."""
        if prefix != self.relevant(key, prefix):
            return self.benefit(key, self.relevant(key, prefix))
        if not prefix:
            p, outcomes = self.person(key)
            return p * sum((q * reward for q, reward, _, _ in outcomes[1:]), outcomes[0][0] * outcomes[0][1])
        earlier, s = prefix[:-1], prefix[-1]
        fall = self.premultiplier(key, earlier) - self.premultiplier(key, prefix)
        deficit = self.one - self.premultiplier(s, earlier)
        share = fall * deficit.inverse() if isinstance(fall, Interval) else Ratio(quotient(fall.num, deficit.num))
        return self.benefit(key, earlier) + self.benefit(s, earlier) * share

    def index(self, key: Any, prefix: tuple[Any, ...]) -> Any:
        benefit, deficit = self.benefit(key, prefix), self.one - self.premultiplier(key, prefix)
        return benefit * deficit.inverse() if isinstance(benefit, Interval) else Ratio(benefit.num, deficit.num)

    def gap(self, a: Any, b: Any, prefix: tuple[Any, ...]) -> Any:
        """A value with the sign of a's index minus b's."""
        deficit_a, deficit_b = (self.one - self.premultiplier(key, prefix) for key in (a, b))
        return self.benefit(a, prefix) * deficit_b - self.benefit(b, prefix) * deficit_a

    def concern(self, atoms: list[Atom]) -> None:
        """The program need only order the types whose final periods are named, and their descendants."""
        nodes = [node for a, b, _ in atoms for side in (a, b) for node in ast.walk(side)]
        calls = [self.read(node) for node in nodes if is_call(node, *PERIODS)]
        keys = {key for key, prefix in calls if prefix is None}
        self.universe = sorted(keys.union(*map(self.descendants, keys)), key=str)

    def choose(self, prefix: tuple[Any, ...]) -> Any:
        """At a witness: a type whose index is certainly the largest."""
        indices = {key: self.index(key, prefix) for key in self.universe if key not in prefix}
        best = max(indices, key=lambda key: indices[key].low)
        require(all(indices[best].low >= v.high for key, v in indices.items() if key != best), "the order is unclear")
        return best


# ---------------------------------------------------------------- Proofs

Fact = tuple[Poly, str]  # the polynomial is ">" 0, ">=" 0 or "=" 0
Side = tuple[Any, Any, bool, bool]  # low and high (None is infinite), and whether each end is included


def bernstein(poly: Poly, box: list[Side]) -> tuple[list[int], list[tuple[int, int]]]:
    """Positive multiples of the Bernstein coefficients, with the (variable, degree) of each axis.

    With the ends written a/c and b/d (infinity is 1/0), put x = (a + b w) / (c + d w) for w >= 0, and
    multiply by (c + d w)^degree. The coefficients are those of the polynomial in w.
    """
    axes = [(k, n) for k in range(len(box)) if (n := max((exponent(m, k) for m in poly), default=0))]
    size = prod(n + 1 for _, n in axes)
    require(all(n <= MAX_DEGREE for _, n in axes), "a degree is too large to check")
    spend(size * sum(n + 1 for _, n in axes))
    values = [0] * size
    for m, c in primitive(poly).items():
        place = 0
        for k, n in axes:
            place = place * (n + 1) + exponent(m, k)
        values[place] = c
    for k, n in axes:
        low, high = box[k][:2]
        require(low is not None or high is not None, "a variable is unbounded on both sides")
        scale = lcm(*(end.denominator for end in (low, high) if end is not None))
        a, c = (-scale, 0) if low is None else (int(low * scale), scale)
        b, d = (scale, 0) if high is None else (int(high * scale), scale)
        spend(size * n * n * max(abs(a), abs(b), scale).bit_length() // 256)
        # Horner's rule on the slices of the leading axis, each a list; the new axis is stored last.
        block = size // (n + 1)
        rows, weights = [values[n * block :]], [1]
        for j in range(n - 1, -1, -1):
            weights = [c * u + d * v for u, v in zip([*weights, 0], [0, *weights], strict=True)]
            layer, none = values[j * block : (j + 1) * block], [0] * block
            rows = [
                [a * u + b * v + w * t for u, v, t in zip(same, lower, layer, strict=True)]
                for same, lower, w in zip([*rows, none], [none, *rows], weights, strict=True)
            ]
        values = [entry for column in zip(*rows, strict=True) for entry in column]
    return values, axes


def is_impossible(fact: Fact, box: list[Side]) -> bool:
    """Whether the Bernstein coefficients show that a fact holds nowhere in the box."""
    values, axes = bernstein(fact[0], box)
    if max(values) > 0 or fact[1] == ">":
        return max(values) <= 0
    # It must be negative everywhere. Inside a face it is, if one of that face's coefficients is. The
    # smallest faces in the box lie at its closed ends, or run across an axis that has none.
    negative = [value < 0 for value in values]
    for k, n in axes:
        block = len(negative) // (n + 1)
        rows = [negative[j * block : (j + 1) * block] for j in range(n + 1)]
        ends = rows[:1] * box[k][2] + rows[-1:] * box[k][3]
        negative = list(map(all, zip(*ends, strict=True)) if ends else map(any, zip(*rows, strict=True)))
    return negative[0]


def narrowed(side: Side, end: Fraction, closed: bool, from_below: bool) -> Side:
    low, high, low_closed, high_closed = side
    if from_below and (low is None or end > low or (end == low and not closed)):
        return end, high, closed, high_closed
    if not from_below and (high is None or end < high or (end == high and not closed)):
        return low, end, low_closed, closed
    return side


def read_poly(terms: Any, count: int) -> Poly:
    """A polynomial written as a list of [coefficient, exponent, exponent, ...]."""
    poly: Poly = {}
    for coefficient, *exponents in terms:
        require(len(exponents) == count and all(type(e) is int and 0 <= e < 0x8000 for e in exponents), "a bad term")
        value = rational(coefficient)
        poly[sum(e << 16 * k for k, e in enumerate(exponents))] = value.numerator if value.denominator == 1 else value
    return {m: c for m, c in poly.items() if c}


def refute(steps: Any, facts: list[Fact], box: list[Side]) -> None:
    """Check that the steps show the facts to be contradictory on the box."""
    facts, box = list(facts), list(box)

    def establish(poly: Poly, relation: str, proof: Any) -> None:
        require(relation in (">", ">="), "a relation is unknown")
        refute(proof, [*facts, (plus({}, poly, -1), ">=" if relation == ">" else ">")], box)

    for step in steps:
        rule = step["rule"]
        spend(1000)
        if rule == "split":  # the two halves cover the interval
            k, at = step["variable"], rational(step["at"])
            for proof, side in (
                ("below", narrowed(pick(box, k), at, True, False)),
                ("above", narrowed(box[k], at, False, True)),
            ):
                refute(step[proof], facts, [*box[:k], side, *box[k + 1 :]])
            return
        if rule == "empty":
            low, high, low_closed, high_closed = pick(box, step["variable"])
            empty = None not in (low, high) and (low > high or (low == high and not (low_closed and high_closed)))
            return require(empty, "an interval is said to be empty and is not")
        if rule == "lemma":
            poly = read_poly(step["polynomial"], len(box))
            establish(poly, step["relation"], step["proof"])
            facts.append((poly, step["relation"]))
            continue
        if rule == "combine":  # a sum of facts and squares with positive weights
            total: Poly = {}
            parts = [(pick(facts, position), rational(weight)) for position, weight in step["facts"]]
            squares = [(read_poly(root, len(box)), rational(weight)) for root, weight in step["squares"]]
            for (poly, relation), weight in parts + [((times(root, root), ">="), w) for root, w in squares]:
                require(weight > 0 or relation == "=", "a weight is not positive")
                total = plus(total, poly, weight)
            facts.append((primitive(total), ">" if any(relation == ">" for (_, relation), _ in parts) else ">="))
            continue
        poly, relation = pick(facts, step["fact"])
        if rule == "bernstein":
            return require(is_impossible((poly, relation), box), "the Bernstein coefficients show no contradiction")
        if rule == "divide":  # by a positive factor; a strict fact rules out a factor's zeros by itself
            factor, n = read_poly(step["by"], len(box)), step["power"]
            require(type(n) is int and 0 < n < 0x8000, "a power is malformed")
            if relation != ">" or n % 2:
                establish(factor, ">=" if relation == ">" else ">", step["proof"])
            facts[step["fact"]] = primitive(quotient(poly, power(Ratio(factor), n, Ratio(ONE)).num)), relation
            continue
        require(rule in ("bound", "substitute"), "a rule is unknown")
        k, sign = step["variable"], step["sign"]
        side = pick(box, k)
        require(len(by_power(poly, k)) == 2 and sign in (1, -1) and type(sign) is int, "a fact is not linear")
        rest, slope = by_power(poly, k)
        top, bottom = plus({}, rest, -sign), plus({}, slope, sign)  # the variable is beyond top / bottom
        if rule == "bound":
            require(top.keys() <= {0} and bottom.keys() == {0} and bottom[0] > 0, "a bound is not a constant")
            for from_below in (True, False) if relation == "=" else (sign > 0,):
                box[k] = narrowed(box[k], Fraction(top.get(0, 0), bottom[0]), relation != ">", from_below)
            continue
        establish(bottom, ">", step["proof"])
        for end, closed, direction in ((side[0], side[2], 1), (side[1], side[3], -1)):
            if end is not None:  # the old ends become facts
                facts.append((plus({0: -direction * end}, variable(k), direction), ">=" if closed else ">"))
        far, far_closed = (side[1], side[3]) if sign > 0 else (side[0], side[2])
        if relation == "=":
            box[k] = Fraction(0), Fraction(0), True, True
        elif far is None:  # variable = top / bottom + sign * s, with s from 0 up
            top, box[k] = plus(top, times(variable(k), bottom), sign), (Fraction(0), None, relation != ">", False)
        else:  # variable = far + s * (top / bottom - far), with s from 0 to 1
            top = plus(times(variable(k), plus(top, bottom, -far)), bottom, far)
            box[k] = Fraction(0), Fraction(1), far_closed, relation != ">"
        for position, (old, kind) in enumerate(facts):
            *lower, new = by_power(old, k)
            scale = ONE
            for part in reversed(lower):
                scale = times(scale, bottom)
                new = plus(times(new, top), times(part, scale))
            facts[position] = primitive(new), kind
    raise Rejected("a proof ends without a contradiction")


def as_fact(value: Ratio, signs: set[int], evaluator: Evaluator) -> Fact:
    """A comparison with zero as a fact, without the exponentials that divide every term."""
    common = sum(min((exponent(m, k) for m in value.num), default=0) << 16 * k for k, _, _ in evaluator.exponentials)
    poly = primitive({m - common: -c if -1 in signs else c for m, c in value.num.items()})
    return poly, "=" if signs == {0} else ">=" if 0 in signs else ">"


def refute_case(proof: Any, atoms: list[Atom], evaluator: Evaluator, box: list[Side], prefix: tuple[Any, ...]) -> None:
    """Check that a case is impossible wherever the program begins with `prefix`."""
    model: Any = evaluator.model
    if "next" in proof:
        remaining = [key for key in model.universe if key not in prefix]
        branches = {model.key(evaluator.parse(text, False)): branch for text, branch in proof["next"].items()}
        require(remaining and branches.keys() == set(remaining), "the prefixes do not cover all cases")
        for key, branch in branches.items():
            refute_case(branch, atoms, evaluator, box, (*prefix, key))
        return
    evaluator.prefix, facts = prefix, []
    for source in proof["facts"]:
        if "rival" in source:  # a round picks the best type, and of tied types the first in `universe`
            chosen, rival = pick(list(prefix), source["round"]), model.key(evaluator.parse(source["rival"], False))
            earlier = prefix[: source["round"]]
            require(rival in model.universe and rival not in (*earlier, chosen), "a rival is not in that round")
            signs = {1} if model.universe.index(rival) < model.universe.index(chosen) else {0, 1}
            facts.append(as_fact(model.gap(chosen, rival, earlier), signs, evaluator))
            continue
        left, right, signs = pick(atoms, source["comparison"])
        if "exp" not in source:
            value = evaluator.difference(left, right)
        elif source["exp"] == "alpha":  # alpha >= 0 turns Delta >= 2 into exp(-alpha Delta) <= exp(-2 alpha)
            require(model and model.name != "general", "only the paper's models have an alpha")
            value, signs = (
                evaluator.exponential_difference(left, right, evaluator.parse(model.text("alpha"))),
                signs | {0},
            )
        else:
            require(type(source["exp"]) is int and source["exp"] > 0, "a factor is not a positive integer")
            value = evaluator.exponential_difference(left, right, ast.Constant(source["exp"]))
        facts.append(as_fact(value, signs, evaluator))
    refute(proof["steps"], facts, box)


# ---------------------------------------------------------------- Certificates


def undefined_ways(node: Any) -> list[list[Atom]]:
    """The ways for a claim to be undefined, from left to right, each after those inside it."""
    found = [way for child in ast.iter_child_nodes(node) for way in undefined_ways(child)]
    risk, signs = None, {0}
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        risk = node.right
    elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
        n = expand(node.right)
        require(n.keys() <= {()} and n.get((), 0).denominator == 1, "a proved claim has whole powers only")
        risk = node.left if n.get((), 0) < 0 else None
    elif is_call(node, "ln", "sqrt"):
        risk, signs = node.args[0], {-1, 0}
    if risk is None or (expand(risk).keys() == {()} and expand(risk)[()] > 0):
        return found
    return [*found, [(risk, ast.Constant(0), signs)]]


def holds(way: list[Atom], evaluator: Evaluator) -> bool:
    """Whether comparisons certainly hold at a witness."""
    for left, right, signs in way:
        sign = evaluator.difference(left, right).sign()
        if sign is None:  # equal logarithms are equal only after exp
            sign = evaluator.exponential_difference(left, right, ast.Constant(1)).sign()
        if sign not in signs:
            return False
    return True


def read_values(values: Any) -> dict[str, str]:
    for name, text in values.items():
        require(name.isidentifier() and name not in (*PERIODS, *FUNCTIONS[:3]), "a bad name")
        Evaluator({}).value(Evaluator({}).parse(text))  # it must be a number
    return dict(values)


def establish_statement(certificate: Any) -> str:
    require(
        isinstance(certificate, dict) and certificate.get("format") == "tracebandit-certificate", "not a certificate"
    )
    require(certificate.get("version") == VERSION, f"this checker reads version {VERSION} of the format only")
    statement, proved = certificate["statement"], certificate["verdict"] == "proved"
    require(proved or certificate["verdict"] == "refuted", "the verdict is neither proved nor refuted")
    values, witness = read_values(statement["values"]), {} if proved else read_values(certificate["witness"])
    require(not values.keys() & witness.keys(), "the witness changes a fixed value")
    declared = [[entry] if isinstance(entry, str) else entry for entry in certificate["variables"]] if proved else []
    require(len(declared) <= MAX_VARIABLES, "there are too many variables")
    evaluator = Evaluator(values | witness, [entry[0] for entry in declared] if proved else None)
    model = evaluator.model = None if statement["model"] is None else Model(statement["model"], evaluator)
    claim, hypotheses = evaluator.parse(statement["claim"]), list(map(evaluator.parse, statement["hypotheses"]))
    failures = ways(claim, False) + (undefined_ways(claim) if proved else [])
    cases = together([*(ways(hypothesis, True) for hypothesis in hypotheses), failures])
    if proved:
        box: list[Side] = [(None, None, False, False)] * len(declared)
        for k, _, _ in evaluator.exponentials:
            box[k] = Fraction(0), None, False, False
        for k, (text, *ends) in enumerate(declared):
            if ends:  # a constant such as exp(-3/10), with bounds on it
                low, high = map(rational, ends)
                actual = Evaluator({}).value(evaluator.parse(text))
                require(low <= actual.low and actual.high <= high, "a constant is outside its bounds")
                box[k] = low, high, True, True
        require(len(certificate["cases"]) == len(cases), "the cases do not cover the statement")
        for proof, atoms in zip(certificate["cases"], cases, strict=True):
            if model:
                model.concern(atoms)
            refute_case(proof, atoms, evaluator, box, ())
    else:
        if model:
            model.require_valid()
            model.concern([atom for case in cases for atom in case])
        require(
            any(holds(case, evaluator) for case in cases), "the witness does not break the claim under its hypotheses"
        )
    return describe(statement, proved, witness)


def describe(statement: Any, proved: bool, witness: dict[str, str]) -> str:
    listed: Callable[[Any], str] = lambda pairs: ", ".join(f"{name} = {value}" for name, value in pairs.items())  # noqa: E731
    lines = [f"{'PROVED' if proved else 'REFUTED'}: {statement['claim']}"]
    lines.append("  for all real values" + "".join(f"\n  where {text}" for text in statement["hypotheses"]))
    if statement["values"]:
        lines.append(f"  with {listed(statement['values'])}")
    if statement["model"] is not None:
        lines.append(f"  in the model {json.dumps(statement['model'])}")
        lines.append("  wherever that model is valid: probabilities in [0, 1], alpha >= 0, beta > 0")
    return "\n".join(lines + ([] if proved else [f"  It fails at {listed(witness) or 'these values'}"]))


def no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is given twice")
    return dict(pairs)


def check(data: bytes | str) -> str:
    """The statement that a certificate's JSON establishes. Raises `Rejected` if it establishes none."""
    require(len(data) <= MAX_BYTES, f"the certificate is past the limit of {MAX_BYTES:,} bytes")
    depth, digits, work_done[0] = sys.getrecursionlimit(), sys.get_int_max_str_digits(), 0
    ln_series.cache_clear()  # so that the work counted does not depend on earlier certificates
    sys.setrecursionlimit(max(depth, 6000))
    sys.set_int_max_str_digits(MAX_TEXT)
    try:
        return establish_statement(json.loads(data, object_pairs_hook=no_repeats))
    except (json.JSONDecodeError, UnicodeError) as error:
        raise Rejected(f"the file is not complete JSON: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, SyntaxError, ArithmeticError) as error:
        raise Rejected(f"the certificate is malformed ({type(error).__name__}: {str(error)[:80]})") from None
    except (RecursionError, MemoryError):
        raise Rejected("the certificate is nested too deeply") from None
    finally:
        sys.setrecursionlimit(depth)
        sys.set_int_max_str_digits(digits)


def main(paths: list[str]) -> int:
    status = 0 if paths else 2
    for path in paths:
        try:
            with open(path, "rb") as file:
                print(f"{path}: valid\n{check(file.read(MAX_BYTES + 1))}")
        except (Rejected, OSError) as error:
            print(f"{path}: REJECTED: {error}")
            status = max(status, 1 if isinstance(error, Rejected) else 2)
    if not paths:
        print(__doc__.splitlines()[0])
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
