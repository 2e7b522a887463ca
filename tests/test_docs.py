import re
import shlex
import sys
from pathlib import Path

import pytest

from helpers import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def test_write_a_backend_works_as_written(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    page = ROOT / "docs" / "write-a-backend.md"
    for code in blocks(page, "python"):
        Path(re.match(r"# (\S+)", code)[1]).write_text(code)
    commands = [line for block in blocks(page, "sh") for line in block.splitlines()]
    assert len(commands) >= 5
    for command in commands:
        run(*shlex.split(command, comments=True))


@pytest.mark.parametrize("name", ["README.md", "docs/maxflow.md", "docs/lab.md"])
def test_the_python_examples_run(name):
    code = "\n".join(blocks(ROOT / name, "python"))
    assert "assert" in code
    run(Path(sys.executable).name, "-c", code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
