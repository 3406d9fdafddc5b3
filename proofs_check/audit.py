"""Checking a displayed formula, line by line, against what the recurrence derives."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from exact.errors import TracebanditError
from exact.models import Model
from exact.polynomials import Ratio
from exact.syntax import parse
from proofs_check.claims import Part
from proofs_check.prover.cases import cases
from proofs_check.prover.translation import NotPolynomialError, Translation
from proofs_check.typesetting import formula_latex
from proofs_check.verdicts import Verdict
from symbolic.expressions import Formula

_RELATION = re.compile(r"(==|>=|<=|>|<|iff|implies) (.*)", re.DOTALL)
_LATEX = {"==": "=", ">=": r"\ge", "<=": r"\le", ">": ">", "<": "<", "iff": r"\iff", "implies": r"\Rightarrow"}


@dataclass(frozen=True)
class Display:
    """A displayed formula of the paper, transcribed as printed.

    `subject` is what it describes, derived by us. Each of `lines` is a relation and the printed text;
    "iff" and "implies" join inequalities. `notation` maps the paper's symbols to the claim language. A display about
    many types or prefixes lists them as `instances`, each with more notation. It is `partial` if these
    are not all that the paper means.
    """

    id: str
    used_in: str
    subject: str
    lines: Sequence[str]
    assume: Sequence[str] = ()
    where: Sequence[str] = ()
    model: Model | None = None
    notation: Mapping[str, str] = field(default_factory=dict)
    instances: Sequence[Mapping[str, str]] = ({},)
    partial: str | None = None
    note: str | None = None
    mended: str | None = None

    @property
    def label(self) -> str | None:
        """The paper's LaTeX label; ids of ours begin with "display:"."""
        return None if self.id.startswith("display:") else self.id

    def expand(self, text: str, instance: Mapping[str, str]) -> str:
        """Printed text in the claim language. A key such as "p()" is a function, with # for its argument."""
        for symbol, meaning in {**instance, **self.notation}.items():
            if symbol.endswith("()"):
                text = re.sub(rf"\b{symbol[:-2]}\((\w+)\)", "(" + meaning.replace("#", r"\1") + ")", text)
            else:
                text = re.sub(rf"\b{symbol}\b(?!\()", meaning if meaning[0] == "[" else f"({meaning})", text)
        return text

    def relate(self, left: str, relation: str, right: str) -> str:
        """The claim that two texts are so related, in every instance."""
        claims = []
        for instance in self.instances:
            a, b = self.expand(left, instance), self.expand(right, instance)
            if relation in ("iff", "implies"):
                claims += [f"({b} or {_negated(a)})", f"({a} or {_negated(b)})"][: 1 + (relation == "iff")]
            else:
                claims.append(f"{a} {relation} {b}")
        return " and ".join(claims)

    def part(self, says: str, claim: str) -> Part:
        """A claim under this display's hypotheses. Ranges of variables that it does not use are dropped."""
        words = set(re.findall(r"\w+", " ".join([claim, *self.assume])))
        return Part(says, claim, self.assume, [text for text in self.where if text.split()[0] in words], self.model)


def _negated(inequality: str) -> str:
    return inequality.replace(">", "<=")


def _split(line: str) -> tuple[str, str]:
    match = _RELATION.fullmatch(line)
    assert match is not None, line
    return match[1], match[2]


def _derived(display: Display, printed: str) -> tuple[str, ...]:
    """The correct formula, and by how much the printed one differs."""
    claim = display.part("", display.relate(display.subject, "==", printed)).statement
    try:
        ways = cases(claim)
        translation, equation = Translation(claim, ways), ways[0].comparisons[-1]
        right, wrong = (Ratio(translation.field, *translation.quotient(s)) for s in (equation.left, equation.right))
    except (NotPolynomialError, TracebanditError):
        return ()
    return f"Correct: {Formula(right).shown()}", f"Printed minus correct: {Formula(wrong - right).shown()}"


def _line_verdicts(display: Display) -> tuple[list[Verdict], list[str]]:
    """Each line against the subject, and against the line before where that says more."""
    verdicts, claims, overall, previous = [], [], "==", None
    for number, (relation, printed) in enumerate(map(_split, display.lines), 1):
        overall = overall if relation == "==" else relation
        name, shown = f"{display.id}/{number}", "=" if overall == "==" else overall
        claims.append(display.relate(display.subject, overall, printed))
        verdict = display.part(f"Line {number}: ... {shown} {printed}", claims[-1]).decide(name)
        if verdict.verdict == "refuted" and overall == "==":
            verdict = replace(verdict, notes=(*verdict.notes, *_derived(display, printed)))
        verdicts.append(replace(verdict, latex=None))
        if previous and relation != "iff" and (relation != "==" or verdict.verdict == "refuted"):
            claims.append(display.relate(previous, relation, printed))
            step = display.part(f"Line {number} follows from line {number - 1} as printed", claims[-1])
            verdicts.append(replace(step.decide(f"{name}-step"), latex=None))
        previous = printed
    return verdicts, claims


def _latex(display: Display) -> str:
    lines = [formula_latex(parse(display.subject))] if len(display.subject) < 200 else []
    lines += [f"{_LATEX[relation]} {formula_latex(parse(printed))}" for relation, printed in map(_split, display.lines)]
    return r"\begin{array}{l}" + r" \\ ".join(rf"\displaystyle {line}" for line in lines) + r"\end{array}"


def audit(display: Display, standing: Callable[[str], Verdict]) -> Verdict:
    """The verdict on a display. `standing` gives the verdict on the lemma that uses it."""
    parts, claims = _line_verdicts(display)
    kind = "chain of formulas" if len(display.lines) > 1 else "formula"
    says = f"A {kind} in the proof of {display.used_in}" + f", for {display.subject}" * (len(display.subject) < 60)
    wrong = [part for part in parts if part.verdict == "refuted"]
    notes = [display.note] if display.note else []
    if wrong:
        whole = wrong[0]
        lines = sorted({part.id.rpartition("/")[2].removesuffix("-step") for part in wrong})
        notes += [f"Wrong as printed: line {', '.join(lines)}.", *whole.notes]
        notes.append(f"It is used in {display.used_in}, which is {standing(display.used_in).verdict} without it.")
        if display.mended:
            mended = display.relate(display.subject, "==", display.mended)
            parts.append(display.part(f"Mended: ... = {display.mended}", mended).decide(f"{display.id}/mended"))
    elif len(parts) == 1:
        whole, parts = parts[0], parts if display.partial else []
    else:
        whole = display.part("", " and ".join(claims)).decide(display.id)
    verdict = replace(whole, id=display.id, label=display.label, statement=says, notes=tuple(notes), parts=tuple(parts))
    if display.partial and verdict.verdict == "proved":
        evidence = f"proved only for {display.partial}"
        verdict = replace(verdict, verdict="checked", evidence=evidence, scope=display.partial, certificate=None)
    return replace(verdict, latex=_latex(display))
