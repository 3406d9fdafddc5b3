from dataclasses import replace

import pytest
import sympy

import tracebandit as tb
from proofs_check.audit import audit
from proofs_check.paper.appendix_displays import APPENDIX_DISPLAYS
from proofs_check.paper.univariate_displays import UNIVARIATE_DISPLAYS

DISPLAYS = {display.id: display for display in (*UNIVARIATE_DISPLAYS, *APPENDIX_DISPLAYS)}
WRONG = {
    "display:univ:equal_total",
    "display:span:constants",
    "display:10_20:index_10",
    "display:10_20:index_20",
    "eq:third_prefix_r1",
    "eq:third_prefix_r2",
    "display:third_prefix:difference",
}


@pytest.mark.parametrize("name", DISPLAYS)
def test_each_displays_verdict(name):
    verdict = tb.verify(name)[name]
    assert verdict.verdict == ("refuted" if name in WRONG else "checked" if DISPLAYS[name].partial else "proved")
    assert (verdict.certificate is None) == (verdict.verdict == "checked")
    assert all(part.verdict == "proved" for part in verdict.parts if name not in WRONG or part.id.endswith("mended"))


@pytest.mark.parametrize(
    "name", ["eq:r_2", "eq:1_delta_pv", "eqn:biapp:id1", "display:univ:il_derivative", "eq:first_prefix_end"]
)
def test_a_planted_typo_is_found(name):
    *earlier, last = DISPLAYS[name].lines
    typo = last.replace("exp(-", "exp(-2*", 1)
    assert audit(replace(DISPLAYS[name], lines=[*earlier, typo]), lambda _: tb.prove("1 > 0")).verdict == "refuted"


def test_an_error_comes_with_the_difference_the_correct_formula_and_the_lemmas_standing():
    notes = tb.verify("eq:third_prefix_r2")["eq:third_prefix_r2"].notes
    symbols = {name: sympy.Symbol(name) for name in ("p", "c", "alpha", "beta", "Delta")}

    def formula(start):
        return sympy.sympify(next(note for note in notes if note.startswith(start)).partition(": ")[2], locals=symbols)

    # Reaching (0,2) without (0,1) before it has the chance below, and is one step earlier than printed.
    expected = "p*exp(-alpha*Delta) * c*p*exp(-alpha)*(1 - c) * c*p*exp(-2*alpha) * (exp(-3*beta) - exp(-2*beta))"
    assert sympy.expand(formula("Printed minus") - sympy.sympify(expected, locals=symbols)) == 0
    assert (
        sympy.expand(formula("Correct") - tb.period(tb.bivariate(), (2, "Delta"), [(0, 1), (1, 1), (0, 2)]).benefit)
        == 0
    )
    assert "lem:third_prefix, which is proved" in notes[-1]
