"""Each way to corrupt a certificate, and each rule misused, is rejected."""

import ast
import copy
import json
import math
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath
import pytest
from instances import ROOT

import tracebandit as tb
from proofs_check import checker

CLAIMS = {
    "split": {"claim": "x^3 - x >= -0.385", "where": "x in [0, 1]"},
    "order": {
        "claim": "index(0,Delta) >= index(1,Delta) >= index(2,Delta)",
        "model": tb.bivariate(),
        "assume": "beta > ln(2*(1 + c*p)/(1 - exp(-alpha)))",
    },
    "any c": {"claim": "benefit(0, after=[]) > c", "model": tb.basic(1)},
    "substituted": {"claim": "x*y <= 1/4", "assume": "x + y == 1"},
    "constant": {"claim": "exp(-1) < 0.37"},
    "pole": {"claim": "1/x > 0", "where": "x in (0, 1]"},
    "witness": {"claim": "index(0,5) >= index(1,5)", "model": tb.bivariate(), "assume": "beta >= ln(6/5)"},
}


@cache
def _certificate(name):
    return tb.prove(**CLAIMS[name]).certificate


def _find(value, key):
    """Every object below a value that has a key."""
    if isinstance(value, dict) and key in value:
        yield value
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _find(inner, key)


def _reword(old, new):
    def corrupt(certificate):
        text = json.dumps(certificate["statement"])
        assert old in text
        certificate["statement"] = json.loads(text.replace(old, new))

    return corrupt


CORRUPTIONS = {
    "a changed claim": ("split", _reword("77/200", "76/200")),
    "a flipped sign": ("split", _reword(">= -", "<= -")),
    "a shifted box": ("split", _reword("0 <= x <= 1", "-2 <= x <= -1")),
    "a closed end": ("pole", _reword("0 < x", "0 <= x")),
    "a dropped piece": ("split", lambda c: next(_find(c, "above")).pop("above")),
    "an emptied piece": ("split", lambda c: next(_find(c, "above")).update(above=[])),
    "a moved cut": ("split", lambda c: next(_find(c, "at")).update(at="1")),
    "a dropped case": ("order", lambda c: c["cases"].pop()),
    "a dropped pole case": ("pole", lambda c: c["cases"].pop()),
    "a dropped prefix": ("order", lambda c: next(_find(c, "next"))["next"].popitem()),
    "no split over prefixes": ("order", lambda c: c["cases"].__setitem__(0, list(_find(c["cases"][0], "steps"))[-1])),
    "a weakened hypothesis": ("order", _reword("ln(2*", "ln(1/2*")),
    "a dropped hypothesis": ("order", lambda c: c["statement"]["hypotheses"].pop()),
    "a changed type": ("order", _reword("index(2, Delta)", "index(2, 0)")),
    "a changed model": ("order", _reword("bernoulli(c)", "fixed(3)")),
    "an invalid model": ("order", _reword('"p": "p"', '"p": "2"')),
    "a flipped substitution": (
        "substituted",
        lambda c: [s.update(sign=-s["sign"]) for s in _find(c, "proof") if "sign" in s],
    ),
    "a changed divisor": ("order", lambda c: next(_find(c, "by"))["by"].append(["7", *[1] * len(c["variables"])])),
    "a rival from another round": ("order", lambda c: [source.update(round=5) for source in _find(c, "rival")]),
    "a wrong constant": ("constant", lambda c: c["variables"][0].__setitem__(slice(1, 3), ["0", "1/3"])),
    "a proof called a refutation": ("split", lambda c: c.update(verdict="refuted", witness={"x": "1/2"})),
    "a refutation called a proof": ("witness", lambda c: c.update(verdict="proved", variables=[], cases=[])),
    "a witness at which the claim holds": ("witness", lambda c: c["witness"].update(beta="ln(3)")),
    "a witness outside the hypotheses": ("witness", lambda c: c["witness"].update(beta="ln(11/10)")),
    "a witness outside the ranges": ("witness", lambda c: c["witness"].update(p="2")),
    "a witness outside the model": (
        "any c",
        lambda c: (c["statement"].update(hypotheses=[]), c["witness"].update(c="7")),
    ),
    "a benefit without its prefix": ("any c", _reword(", after=[]", "")),
    "an incomplete witness": ("witness", lambda c: c["witness"].pop("c")),
    "code in a witness": ("witness", lambda c: c["witness"].update(p="__import__('os').getpid()")),
    "a later version": ("split", lambda c: c.update(version=2)),
}


@pytest.mark.parametrize("name", CORRUPTIONS)
def test_a_corrupted_certificate_is_rejected(name):
    which, corrupt = CORRUPTIONS[name]
    certificate = copy.deepcopy(_certificate(which))
    assert tb.check(certificate).valid
    corrupt(certificate)
    assert certificate != _certificate(which)
    assert not tb.check(certificate).valid


def _forged(claim, hypotheses, steps, facts=None):
    sources = [{"comparison": n} for n in range(len(hypotheses) + 1)] if facts is None else facts
    statement = {"claim": claim, "hypotheses": hypotheses, "values": {}, "model": None}
    header = {"format": "tracebandit-certificate", "version": 1, "verdict": "proved"}
    return header | {"statement": statement, "variables": ["x"], "cases": [{"facts": sources, "steps": steps}]}


def _bound(fact, sign=1):
    return {"rule": "bound", "fact": fact, "variable": 0, "sign": sign}


def _close(fact):
    return {"rule": "bernstein", "fact": fact}


X = [["1", 1]]
FORGERIES = {
    "zero at a closed end": _forged("x > 0", ["x >= 0"], [_bound(0), _close(1)]),
    "a bound from the wrong side": _forged("x >= 0", ["x <= 0"], [_bound(0), _close(1)]),
    "a point called empty": _forged("x > 0", ["x >= 0"], [_bound(0), _bound(1, -1), {"rule": "empty", "variable": 0}]),
    "a negative weight": _forged(
        "x <= 0", [], [{"rule": "combine", "facts": [[0, "1"], [0, "-1"]], "squares": []}, _close(1)]
    ),
    "a negative square": _forged(
        "x^2 <= 0".replace("^", "**"), [], [{"rule": "combine", "facts": [[0, "1"]], "squares": [[X, "-1"]]}, _close(1)]
    ),
    "a weak fact divided by a square": _forged(
        "x**2 > 0", [], [{"rule": "divide", "fact": 0, "by": X, "power": 2, "proof": []}, _close(0)]
    ),
    "an unproved lemma": _forged(
        "1 < 0", [], [{"rule": "lemma", "polynomial": [["-1", 0]], "relation": ">", "proof": [_close(1)]}, _close(1)]
    ),
    "an unexplained polynomial": _forged("x > 0", [], [_close(0)], facts=[{"polynomial": [["-1", 0]]}]),
    "half a claim in a comment": _forged("1 > 0 # and 0 > 1", [], [_close(0)]),
    "look-alike names": _forged("x >= \uff58", [], [_close(0)]),
    "an ignored keyword": _forged("ln(8, base=2) < ln(9)", [], [_close(0)], facts=[{"comparison": 0, "exp": 1}]),
    "a negative position": _forged("x >= 0", ["x >= 0"], [_bound(0), _close(-1)]),
    "a negative factor for exp": _forged("ln(2) < 0", [], [_close(0)], facts=[{"comparison": 0, "exp": -1}]),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_misused_rule_is_rejected(name):
    assert tb.check(_forged("x >= 0", ["x >= 0"], [_bound(0), _close(1)])).valid
    assert not tb.check(FORGERIES[name]).valid


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (lambda: json.dumps(_certificate("order"))[:-200], "not complete JSON"),
        (lambda: "", "not complete JSON"),
        (lambda: "[" * 100_000, "nested too deeply"),
        (lambda: " " * 21_000_000, "limit"),
        (lambda: json.dumps(_forged("(x + 1)**90000 > 0", [], [_close(0)])), "too large"),
        (lambda: json.dumps(_forged("((2**90000)**90000) > 0", [], [_close(0)])), "too large"),
        (lambda: json.dumps(_certificate("split"))[:-1] + ', "verdict": "proved"}', "twice"),
    ],
)
def test_broken_and_oversized_files_are_rejected(tmp_path, content, reason):
    (tmp_path / "c.json").write_text(content())
    assert reason in tb.check(tmp_path / "c.json").reason


@pytest.mark.parametrize("value", ["1/3", "5/2", "100", "1/1000000"])
def test_the_checkers_intervals_hold_mpmaths_values(value):
    with mpmath.workprec(2000):
        point = mpmath.mpf(Fraction(value).numerator) / Fraction(value).denominator
        for name, sign in (("exp", 1), ("exp", -1), ("ln", 1)):
            found = getattr(checker.Interval(sign * Fraction(value)), name)()
            low, high = (mpmath.mpf(end.numerator) / end.denominator for end in (found.low, found.high))
            assert low < getattr(mpmath, name)(sign * point) < high < low + abs(low) / mpmath.mpf(10) ** 100


def test_the_checkers_logarithm_of_an_interval_holds_both_ends():
    for high in (Fraction(3), Fraction(301, 100), Fraction(4)):  # one lower end, so that no result may be reused
        found = checker.Interval(3, high).ln()
        assert found.low < math.log(3) + 1e-12 and math.log(high) - 1e-12 < found.high


def test_the_checker_stands_alone(tmp_path):
    source = Path(checker.__file__).read_text()
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {getattr(node, "module", node.names[0].name).split(".")[0] for node in imports} <= sys.stdlib_module_names
    (tmp_path / "checker.py").write_text(source)
    (tmp_path / "good.json").write_text(json.dumps(_certificate("order")))
    (tmp_path / "bad.json").write_text(json.dumps(FORGERIES["zero at a closed end"]))
    good, bad = (
        subprocess.run(
            [sys.executable, "-I", "-S", "-O", "checker.py", name], cwd=tmp_path, capture_output=True, text=True
        )
        for name in ("good.json", "bad.json")
    )
    assert (good.returncode, bad.returncode) == (0, 1)
    assert "PROVED: index(0, Delta) >= index(1, Delta) >= index(2, Delta)" in good.stdout
    assert "where beta > ln(2*(1 + c*p)/" in good.stdout


@pytest.mark.parametrize("name", ["proof", "refutation"])
def test_stored_certificates_of_version_1_still_check(name):
    assert tb.check(ROOT / "tests" / "stored" / f"{name}-v1.json").valid
