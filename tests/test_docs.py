"""The manual's shell sessions and model files work. Its Python examples run as doctests."""

import re
import shlex

import pytest
from instances import ROOT

import tracebandit as tb

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def _blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{n}")
        for page in PAGES
        for n, block in enumerate(re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL))
    ]


@pytest.mark.parametrize("session", _blocks("console"))
def test_shell_sessions_run(run, session, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in session.splitlines():
        assert run(*shlex.split(line.removeprefix("$ tracebandit "))).status == 0


@pytest.mark.parametrize("text", _blocks("toml"))
def test_model_files_load_and_solve(text, tmp_path):
    (tmp_path / "model.toml").write_text(text)
    assert len(tb.order(tb.load(tmp_path / "model.toml")).levels) > 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
