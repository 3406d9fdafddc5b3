"""The displayed formulas of the paper's appendix, as printed. p_T is written p.

Nothing here is mended: where a line is wrong, the audit says so.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import sympy

from exact.paper_models import SPAN, bivariate
from proofs_check.audit import Display
from proofs_check.paper.notation import (
    DESCENDANT_SETS,
    FIRST_PREFIX,
    FREE_EPOCH,
    RECENCY_BOUND,
    SECOND_PREFIX,
    SPAN_ONE_BOUND,
    THIRD_PREFIX,
    WITH_A_CHILD_OF_TWO,
)
from symbolic.formulas import curve, duration, epoch

_MODEL = bivariate()
_NOTATION = {"p()": "p*exp(-alpha*#)", "b()": "exp(-beta*#)"}
_LARGE_BETA = ("Delta >= 2", f"beta > ln({RECENCY_BOUND})")
p, c, alpha, beta, h, x, Delta, b_l, gamma_l = sympy.symbols("p c alpha beta h x Delta b_l gamma_l")


def _display(name: str, used_in: str, subject: str, *lines: str, **rest: Any) -> Display:
    return Display(name, used_in, subject, lines, model=_MODEL, notation=_NOTATION, **rest)


def _gap(function: str, span: object, prefix: str) -> str:
    return f"{function}(1, {span}, after={prefix}) - {function}(2, {span}, after={prefix})"


# ---- Periods in general, and the order by span


def _index(span: sympy.Symbol, benefit: object = b_l, deficit: object = 1 - gamma_l) -> sympy.Expr:
    return curve(p * sympy.exp(-alpha * span), sympy.exp(-beta * h), sympy.exp(-beta), benefit, deficit)


def _free(name: str, subject: object, *lines: str, assume: Sequence[str] = (), note: str | None = None) -> Display:
    constants = {
        "C_0": "p*(exp(-beta*h) + exp(-beta)*b_h)",
        "C_1": "1 - exp(-beta)",
        "C_2": "p*exp(-beta)*(1 - gamma_h)",
        "b_h": "b_l",
        "gamma_h": "gamma_l",
    }
    return Display(
        name, "thm:biv:span", str(subject), lines, assume, FREE_EPOCH, notation=_NOTATION | constants, note=note
    )


def _children_epoch(recency: int, prefix: Sequence[tuple[int, int]]) -> dict[str, str]:
    """The expectation over Y(h) of an epoch's benefit and premultiplier, summed frontier by frontier."""
    children = [(j, recency - j) for j in range(recency)]
    terms = [
        (c**n * (1 - c) ** (recency - n), epoch(_MODEL, frontier, prefix))
        for n in range(recency + 1)
        for frontier in combinations(children, n)
    ]
    return {
        "b_Y": str(sum(chance * found.benefit for chance, found in terms)),
        "gamma_Y": str(sum(chance * found.premultiplier for chance, found in terms)),
        "sigma": str(list(prefix)),
        "h": str(recency),
    }


_EPOCHS = [
    _children_epoch(1, [(0, 1)]),
    _children_epoch(2, [(0, 1), (1, 1), (0, 2)]),
    _children_epoch(2, [(1, 1), (0, 2), (0, 1)]),
    _children_epoch(3, [(0, 1), (0, 2), (1, 2), (0, 3), (2, 1)]),
]
_SOME_EPOCHS: Mapping[str, Any] = {
    "instances": _EPOCHS,
    "partial": "recencies up to 3, Bernoulli contacts, four prefixes",
}
_IMMEDIATE = _index(Delta, 0, 0) * (1 - sympy.exp(-beta))
_F_H = (
    "p*exp(-alpha*{0})*(exp(-beta*h) + exp(-beta)*b_h)/(1 - exp(-beta) + exp(-beta)*(1 - gamma_h)*p*exp(-alpha*{0}))"
).format

_GENERAL = (
    _display(
        "eqn:biapp:id1",
        "thm:biv:span",
        "benefit(h, Delta, after=sigma)",
        "== p(Delta)*(exp(-beta*h) + exp(-beta)*b_Y)",
        **_SOME_EPOCHS,
    ),
    _display(
        "eqn:bivapp:id2",
        "thm:biv:span",
        "premultiplier(h, Delta, after=sigma)",
        "== exp(-beta)*(p(Delta)*gamma_Y + 1 - p(Delta))",
        **_SOME_EPOCHS,
    ),
    _free("eqn:biv:dp0", _IMMEDIATE, "== p(Delta)*exp(-beta*h)"),
    _free(
        "eqn:biv:dpk",
        _index(Delta),
        "== p(Delta)*(exp(-beta*h) + exp(-beta)*b_h)/(1 - exp(-beta)*(p(Delta)*gamma_h + 1 - p(Delta)))",
    ),
    _free(
        "display:span:first_round",
        _IMMEDIATE,
        "== p*exp(-alpha*Delta - beta*h)",
        "<= p*exp(-alpha*0 - beta*0)",
        assume=["alpha*Delta >= 0", "beta*h >= 0"],
        note="The paper names the period b(h, empty set) here, without its span.",
    ),
    _free("display:span:index", _index(Delta), f"== {_F_H('Delta')}"),
    _free("display:span:f_h", _index(x), f"== {_F_H('x')}", "== C_0*exp(-alpha*x)/(C_1 + C_2*exp(-alpha*x))"),
    _display(
        "display:span:constants",
        "thm:biv:span",
        "premultiplier(0, Delta, after=[]) - premultiplier(0, Delta, after=[(0,1)])",
        "> 0",
        note="C_2 = p exp(-beta) (1 - gamma_h) is called strictly positive. It is a positive multiple of the fall "
        "in the premultiplier, which is 0 for recency 0 and whenever no child is in the prefix. The derivative is "
        "negative for C_2 >= 0 too.",
    ),
    _free(
        "display:span:derivative",
        _index(x).diff(x),
        "== -C_0*C_1*alpha*exp(-alpha*x)/(C_1 + C_2*exp(-alpha*x))^2",
        "< 0",
        assume=["alpha > 0"],
    ),
)

# ---- (0, Delta) against (1, Delta), and the spans 0 and 1


def _first_pick(name: str, used_in: str, best: tuple[int, int], types: Sequence[Any], *assume: str) -> Display:
    """An argmax of the first round: the index of each type in the set, and that none beats the printed one."""
    return _display(
        name,
        used_in,
        "index(h, span, after=[])",
        "== p*exp(-alpha*span - beta*h)/(1 - exp(-beta))",
        f"<= p*exp(-alpha*{best[1]} - beta*{best[0]})/(1 - exp(-beta))",
        instances=[{"h": str(recency), "span": str(span)} for recency, span in types],
        assume=assume,
    )


_ONE_CHILD = "p({0})*(b({1}) + c*p({1})*b(0)*exp(-beta))".format
_FACTORED = "((1 - exp(-beta))*(1 + c*p({0})*exp(-beta)))".format
_ZERO_ONE = "index(0, Delta, after=[(0,1)]) - index(1, Delta, after=[(0,1)])"
_BOTH = "[(0,1), (0,2)]"
_SPAN_ZERO_TYPES = [(0, 1), (1, 0), (0, 2), (2, 0)]


def _span_zero_index(recency: int) -> Display:
    top = _ONE_CHILD(0, recency)
    return _display(
        f"display:10_20:index_{recency}0",
        "lem:10_20",
        f"index({recency}, 0, after={_BOTH})",
        f"== {top}/(1 - ((1 - c*p(0))*exp(-beta) + c*p(Delta)*exp(-2*beta)))",
        f"== {top}/(1 - exp(-beta) + c*p(0)*exp(-beta) - c*p(0)*exp(-2*beta))",
        f"== {top}/{_FACTORED(0)}",
        note="A misprint: the first line has p(Delta), although this lemma fixes no Delta. It should be p(0).",
        mended=f"{top}/(1 - ((1 - c*p(0))*exp(-beta) + c*p(0)*exp(-2*beta)))",
    )


_SMALL_SPANS = (
    _first_pick("display:0_delta:first_span_0", "lem:0_delta_1_delta", (0, 0), [(0, 0), (1, 0), (0, 1)]),
    _first_pick("display:0_delta:first_span_1", "lem:0_delta_1_delta", (0, 1), [(0, 1), (1, 1)]),
    _first_pick("display:0_delta:first", "lem:0_delta_1_delta", (0, 1), [(0, SPAN), (1, SPAN), (0, 1)], "Delta > 1"),
    _display(
        "eq:0_delta_pv",
        "lem:0_delta_1_delta",
        "index(0, Delta, after=[(0,1)])",
        "== index(0, Delta, after=[])",
        "== p(Delta)*b(0)/(1 - exp(-beta))",
    ),
    _display(
        "eq:1_delta_pv",
        "lem:0_delta_1_delta",
        "index(1, Delta, after=[(0,1)])",
        f"== {_ONE_CHILD(SPAN, 1)}/(1 - ((1 - c*p(Delta))*exp(-beta) + c*p(Delta)*exp(-2*beta)))",
        f"== {_ONE_CHILD(SPAN, 1)}/(1 - exp(-beta) + c*p(Delta)*exp(-beta) - c*p(Delta)*exp(-2*beta))",
        f"== {_ONE_CHILD(SPAN, 1)}/{_FACTORED(SPAN)}",
    ),
    _display(
        "display:0_delta:difference",
        "lem:0_delta_1_delta",
        _ZERO_ONE,
        f"== p(Delta)*b(0)/(1 - exp(-beta)) - {_ONE_CHILD(SPAN, 1)}/{_FACTORED(SPAN)}",
        "== p(Delta)/(1 - exp(-beta))*(b(0) - (b(1) + c*p(1)*b(0)*exp(-beta))/(1 + c*p(Delta)*exp(-beta)))",
        "== p*exp(-alpha*Delta)/(1 - exp(-beta))"
        "*(1 - (exp(-beta) + c*p*exp(-alpha - beta))/(1 + c*p*exp(-alpha*Delta - beta)))",
    ),
    _display(
        "display:0_delta:positive",
        "lem:0_delta_1_delta",
        f"{_ZERO_ONE} > 0",
        "iff 1 > (exp(-beta) + c*p*exp(-alpha - beta))/(1 + c*p*exp(-alpha*Delta - beta))",
    ),
    _first_pick("display:10_20:first_large_alpha", "lem:10_20", (1, 0), _SPAN_ZERO_TYPES, "alpha >= beta"),
    _first_pick("display:10_20:first_small_alpha", "lem:10_20", (0, 1), _SPAN_ZERO_TYPES, "alpha < beta"),
    _display(
        "display:10_20:second",
        "lem:10_20",
        "index(0, 2, after=[(0,1)])",
        "== index(0, 2, after=[])",
        "> index(2, 0, after=[(0,1)])",
        "== index(2, 0, after=[])",
        assume=["alpha < beta"],
    ),
    _span_zero_index(1),
    _span_zero_index(2),
    _display(
        "eq:10_20_pv",
        "lem:10_20",
        _gap("index", 0, _BOTH),
        f"== {_ONE_CHILD(0, 1)}/{_FACTORED(0)} - {_ONE_CHILD(0, 2)}/{_FACTORED(0)}",
        f"== p(0)/{_FACTORED(0)}*((b(1) + c*p(1)*b(0)*exp(-beta)) - (b(2) + c*p(2)*b(0)*exp(-beta)))",
        "== p/((1 - exp(-beta))*(1 + c*p*exp(-beta)))"
        "*(exp(-beta) + c*p*exp(-alpha - beta) - exp(-2*beta) - c*p*exp(-2*alpha - beta))",
        "== p*exp(-beta)/((1 - exp(-beta))*(1 + c*p*exp(-beta)))"
        "*(1 + c*p*exp(-alpha) - exp(-beta) - c*p*exp(-2*alpha))",
        "== p*exp(-beta)/((1 - exp(-beta))*(1 + c*p*exp(-beta)))*(1 - exp(-beta) + c*p*exp(-alpha)*(1 - exp(-alpha)))",
        "> 0",
    ),
    _first_pick("display:11_21:first", "lem:11_21", (0, 1), [(0, 1), (1, 1), (0, 2), (2, 1)]),
    _display(
        "display:11_21:index_21",
        "lem:11_21",
        "index(2, 1, after=[(0,1)])",
        "== index(2, 1, after=[])",
        "== p(1)*b(2)/(1 - exp(-beta))",
        "== p*exp(-alpha - 2*beta)/(1 - exp(-beta))",
    ),
    _display(
        "display:11_21:index_11",
        "lem:11_21",
        "index(1, 1, after=[(0,1)])",
        f"== {_ONE_CHILD(1, 1)}/{_FACTORED(1)}",
        "== p*exp(-alpha)*(exp(-beta) + c*p*exp(-alpha - beta))/((1 - exp(-beta))*(1 + c*p*exp(-alpha - beta)))",
    ),
    _display(
        "display:11_21:first_difference",
        "lem:11_21",
        _gap("index", 1, "[(0,1)]"),
        "== p*exp(-alpha)*(exp(-beta) + c*p*exp(-alpha - beta))/((1 - exp(-beta))*(1 + c*p*exp(-alpha - beta)))"
        " - p*exp(-alpha - 2*beta)/(1 - exp(-beta))",
        "== p*exp(-alpha - beta)/(1 - exp(-beta))*((1 + c*p*exp(-alpha))/(1 + c*p*exp(-alpha - beta)) - exp(-beta))",
        ">= p*exp(-alpha - beta)/(1 - exp(-beta))"
        "*((1 + c*p*exp(-alpha))/(1 + c*p*exp(-alpha - beta)) - 1/(1 + c*p*exp(-alpha)))",
        "> 0",
        assume=[f"beta > ln({SPAN_ONE_BOUND})"],
    ),
    _display(
        "display:11_21:second_difference",
        "lem:11_21",
        _gap("index", 1, _BOTH),
        f"== {_ONE_CHILD(1, 1)}/{_FACTORED(1)} - {_ONE_CHILD(1, 2)}/{_FACTORED(1)}",
        f"== p(1)/{_FACTORED(1)}*((b(1) + c*p(1)*b(0)*exp(-beta)) - (b(2) + c*p(2)*b(0)*exp(-beta)))",
        "== p*exp(-alpha)/((1 - exp(-beta))*(1 + c*p*exp(-alpha - beta)))"
        "*(exp(-beta) + c*p*exp(-alpha - beta) - exp(-2*beta) - c*p*exp(-2*alpha - beta))",
        "== p*exp(-alpha - beta)/((1 - exp(-beta))*(1 + c*p*exp(-alpha - beta)))"
        "*(1 + c*p*exp(-alpha) - exp(-beta) - c*p*exp(-2*alpha))",
        "== p*exp(-alpha - beta)/((1 - exp(-beta))*(1 + c*p*exp(-alpha - beta)))"
        "*(1 - exp(-beta) + c*p*exp(-alpha)*(1 - exp(-alpha)))",
        "> 0",
    ),
)

# ---- The premultipliers. Pr_1 is Pr[tau = 1] and Pr_more is Pr[tau > 1], from the duration's distribution.


def _durations(recency: int, prefix: Sequence[tuple[int, int]], suffix: str = "") -> dict[str, str]:
    chances = duration(_MODEL, (recency, SPAN), prefix).probabilities
    return {
        f"Pr_1{suffix}": str(chances[1]),
        f"Pr_2{suffix}": str(chances.get(2, 0)),
        "sum_over_j": " + ".join(f"({chance})*exp(-{steps}*beta)" for steps, chance in chances.items()),
        f"Pr_more{suffix}": str(sum(chance for steps, chance in chances.items() if steps > 1)),
        "pi": str(list(prefix)),
        "h": str(recency),
        "l": str(sum((j, recency - j) in prefix for j in range(recency))),
    }


_TWO_TERMS = "Pr_1{0}*exp(-beta) + Pr_more{0}*exp(-2*beta)".format
_EVERY_PERIOD = [_durations(recency, prefix) for recency in range(3) for prefix in DESCENDANT_SETS]
# An optimal prefix that holds a child of (2, Delta) also holds (0, 1), which precedes both children.
_OPTIMAL_SETS = [prefix for prefix in WITH_A_CHILD_OF_TWO if (0, 1) in prefix]
_ONES, _TWOS = ([_durations(recency, prefix) for prefix in _OPTIMAL_SETS] for recency in (1, 2))
_PREMULTIPLIER = "premultiplier(h, Delta, after=pi)"

_PREMULTIPLIERS = (
    _display(
        "eq:gamma_bd",
        "lem:gamma_lemma",
        _PREMULTIPLIER,
        "== sum_over_j",
        f"<= {_TWO_TERMS('')}",
        instances=_EVERY_PERIOD,
    ),
    _display("eq:child_bd", "lem:gamma_lemma", "Pr_more", "== p(Delta)*(1 - (1 - c)^l)", instances=_EVERY_PERIOD),
    _display(
        "eq:gamma_1",
        "lem:gamma_lemma",
        _PREMULTIPLIER,
        "== Pr_1*exp(-beta) + Pr_2*exp(-2*beta)",
        f"== {_TWO_TERMS('')}",
        instances=_ONES,
    ),
    _display("eq:p_tau1", "lem:gamma_lemma", "Pr_more", "== p(Delta)*(1 - (1 - c))", "== p(Delta)*c", instances=_ONES),
    _display("eq:gamma_2", "lem:gamma_lemma", _PREMULTIPLIER, f"<= {_TWO_TERMS('')}", instances=_TWOS),
    _display(
        "eq:p_tau2",
        "lem:gamma_lemma",
        "Pr_more",
        "== p(Delta)*(1 - (1 - c)^l)",
        ">= p(Delta)*(1 - (1 - c))",
        "== p(Delta)*c",
        instances=_TWOS,
    ),
    _display(
        "display:gamma:conclusion",
        "lem:gamma_lemma",
        "premultiplier(2, Delta, after=pi)",
        f"<= {_TWO_TERMS('_two')}",
        f"<= {_TWO_TERMS('_one')}",
        "== premultiplier(1, Delta, after=pi)",
        instances=[_durations(1, prefix, "_one") | _durations(2, prefix, "_two") for prefix in _OPTIMAL_SETS],
    ),
)

# ---- The three prefixes


def _compare(name: str, used_in: str, prefix: str) -> Display:
    one, two = (f"({recency}, Delta, after={prefix})" for recency in (1, 2))
    return _display(
        name,
        used_in,
        _gap("index", SPAN, prefix),
        f"== benefit{one}/(1 - premultiplier{one}) - benefit{two}/(1 - premultiplier{two})",
        f">= 1/(1 - premultiplier{one})*(benefit{one} - benefit{two})",
        assume=_LARGE_BETA,
    )


_R_2 = (
    "p(Delta)*(b(2) + c*(p(2)*b(0)*exp(-beta) + c*p(1)*(b(1)*exp(-2*beta) + c*p(1)*b(0)*exp(-3*beta)))"
    " + (1 - c)*c*p(1)*(b(1)*exp(-beta) + c*p(1)*b(0)*exp(-2*beta)))"
)
_LOWER_BOUND = (
    "p*exp(-alpha*Delta)*(c*p*exp(-alpha - beta) - c*p*exp(-2*alpha - beta) - 2*c*p*exp(-alpha - 2*beta)"
    " - 2*c^2*p^2*exp(-2*alpha - 2*beta))"
)
_START = (
    "c*p*exp(-alpha - beta) > c*p*exp(-2*alpha - beta) + 2*c*p*exp(-alpha - 2*beta) + 2*c^2*p^2*exp(-2*alpha - 2*beta)"
)
_SECOND_BOUND = (
    "p*exp(-alpha*Delta)*(c*p*exp(-alpha - beta) - c*p*exp(-alpha - 2*beta) - c^2*p^2*exp(-2*alpha - 2*beta))"
)
_THIRD_R2 = (
    "p(Delta)*(b(2) + c*(p(1)*(b(1)*exp(-beta) + c*p(1)*b(0)*exp(-2*beta) + {})"
    " + (1 - p(1))*c*p(2)*b(0)*exp(-2*beta)) + (1 - c)*c*p(2)*b(0)*exp(-beta))"
).format
_AS_PRINTED = _THIRD_R2("c*p(2)*b(0)*exp(-3*beta)")

_PREFIXES = (
    _compare("eq:first_prefix_compare", "lem:first_prefix", FIRST_PREFIX),
    _display("eq:r_1", "lem:first_prefix", f"benefit(1, Delta, after={FIRST_PREFIX})", f"== {_ONE_CHILD(SPAN, 1)}"),
    _display(
        "eq:r_2",
        "lem:first_prefix",
        f"benefit(2, Delta, after={FIRST_PREFIX})",
        f"== {_R_2}",
        note="One closing bracket is missing in print. It is read where the paper's next display has it.",
    ),
    _display(
        "display:first_prefix:difference",
        "lem:first_prefix",
        _gap("benefit", SPAN, FIRST_PREFIX),
        f"== {_ONE_CHILD(SPAN, 1)} - {_R_2}",
        "== p(Delta)*(b(1) + c*p(1)*b(0)*exp(-beta) - b(2) - c*p(2)*b(0)*exp(-beta) - c^2*p(1)*b(1)*exp(-2*beta)"
        " - c^3*p(1)^2*b(0)*exp(-3*beta) - (1 - c)*c*p(1)*b(1)*exp(-beta) - (1 - c)*c^2*p(1)^2*b(0)*exp(-2*beta))",
        "== p*exp(-alpha*Delta)*(exp(-beta) + c*p*exp(-alpha - beta) - exp(-2*beta) - c*p*exp(-2*alpha - beta)"
        " - c^2*p*exp(-alpha - 3*beta) - c^3*p^2*exp(-2*alpha - 3*beta) - (1 - c)*c*p*exp(-alpha - 2*beta)"
        " - (1 - c)*c^2*p^2*exp(-2*alpha - 2*beta))",
        f">= {_LOWER_BOUND}",
        assume=_LARGE_BETA,
    ),
    _display("eq:first_prefix_start", "lem:first_prefix", f"{_LOWER_BOUND} > 0", f"iff {_START}"),
    _display(
        "eq:first_prefix_end",
        "lem:first_prefix",
        _START,
        "iff 1 > exp(-alpha) + 2*exp(-beta) + 2*c*p*exp(-alpha - beta)",
        "iff 1 > exp(-alpha) + 2*exp(-beta)*(1 + c*p*exp(-alpha))",
        "iff 1 - exp(-alpha) > 2*exp(-beta)*(1 + c*p*exp(-alpha))",
        "iff exp(beta) > 2*(1 + c*p*exp(-alpha))/(1 - exp(-alpha))",
        "iff beta > ln(2*(1 + c*p*exp(-alpha))/(1 - exp(-alpha)))",
    ),
    _compare("eq:second_prefix", "lem:second_prefix", SECOND_PREFIX),
    _display(
        "eq:second_prefix_r1",
        "lem:second_prefix",
        f"benefit(1, Delta, after={SECOND_PREFIX})",
        f"== {_ONE_CHILD(SPAN, 1)}",
    ),
    _display(
        "eq:second_prefix_r2",
        "lem:second_prefix",
        f"benefit(2, Delta, after={SECOND_PREFIX})",
        "== p(Delta)*(b(2) + c*p(1)*(b(1)*exp(-beta) + c*p(1)*b(0)*exp(-2*beta)))",
    ),
    _display(
        "display:second_prefix:difference",
        "lem:second_prefix",
        _gap("benefit", SPAN, SECOND_PREFIX),
        "== p(Delta)*(b(1) + c*p(1)*b(0)*exp(-beta) - b(2) - c*p(1)*(b(1)*exp(-beta) + c*p(1)*b(0)*exp(-2*beta)))",
        "== p*exp(-alpha*Delta)*(exp(-beta) + c*p*exp(-alpha - beta) - exp(-2*beta) - c*p*exp(-alpha - 2*beta)"
        " - c^2*p^2*exp(-2*alpha - 2*beta))",
        f">= {_SECOND_BOUND}",
        assume=_LARGE_BETA,
    ),
    _display(
        "display:second_prefix:positive",
        "lem:second_prefix",
        f"{_SECOND_BOUND} > 0",
        "iff c*p*exp(-alpha - beta) > c*p*exp(-alpha - 2*beta) + c^2*p^2*exp(-2*alpha - 2*beta)",
        "iff 1 > exp(-beta) + c*p*exp(-alpha - beta)",
        "iff 1 > exp(-beta)*(1 + c*p*exp(-alpha))",
        "iff exp(beta) > 1 + c*p*exp(-alpha)",
        "iff beta > ln(1 + c*p*exp(-alpha))",
    ),
    _compare("eq:third_prefix_compare", "lem:third_prefix", THIRD_PREFIX),
    _display(
        "eq:third_prefix_r1",
        "lem:third_prefix",
        f"benefit(1, Delta, after={THIRD_PREFIX})",
        "== p(Delta)*(b(1) + c*p(1)*r_0*exp(-beta))",
        where=["r_0 in [0, inf)"],
        note="A misprint: r(0) is not defined in the appendix, and is read here as a free number. It should be b(0).",
        mended=_ONE_CHILD(SPAN, 1),
    ),
    _display(
        "eq:third_prefix_r2",
        "lem:third_prefix",
        f"benefit(2, Delta, after={THIRD_PREFIX})",
        f"== {_AS_PRINTED}",
        assume=_LARGE_BETA,
        note="When (1,1) is infected but has no child, (0,2) is queried at step 2. The paper always puts it at step 3.",
        mended=_THIRD_R2("c*p(2)*b(0)*(c*exp(-3*beta) + (1 - c)*exp(-2*beta))"),
    ),
    _display(
        "display:third_prefix:difference",
        "lem:third_prefix",
        _gap("benefit", SPAN, THIRD_PREFIX),
        f"== {_ONE_CHILD(SPAN, 1)} - {_AS_PRINTED}",
        "== p*exp(-alpha*Delta)*(exp(-beta) + c*p*exp(-alpha - beta) - exp(-2*beta) - c*p*exp(-alpha - 2*beta)"
        " - c^2*p^2*exp(-2*alpha - 2*beta) - c^2*p^2*exp(-3*alpha - 3*beta)"
        " - (1 - p*exp(-alpha))*c^2*p*exp(-2*alpha - 2*beta) - (1 - c)*c*p*exp(-2*alpha - beta))",
        ">= p*exp(-alpha*Delta)*(c*p*exp(-alpha - beta) - (1 - c)*c*p*exp(-2*alpha - beta)"
        " - (c*p*exp(-alpha - 2*beta) + (1 - p*exp(-alpha))*c^2*p*exp(-2*alpha - 2*beta))"
        " - (c^2*p^2*exp(-2*alpha - 2*beta) + c^2*p^2*exp(-3*alpha - 3*beta)))",
        f">= {_LOWER_BOUND}",
        assume=_LARGE_BETA,
        note="It inherits the error of eq:third_prefix_r2.",
    ),
)

APPENDIX_DISPLAYS = (*_GENERAL, *_SMALL_SPANS, *_PREMULTIPLIERS, *_PREFIXES)
