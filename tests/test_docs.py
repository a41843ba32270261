"""Runs the examples of the README and the manual, page by page and in order.

Python blocks run in full. Of shell blocks, the lines that start with `evrp-exact` run, and must
end with status 0 or the one that `# exit status N` names. A block after `<!-- not run -->` is
skipped, and one after `<!-- file: NAME -->` is saved under that name.
"""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest
from markdown_it import MarkdownIt

from support.command import run_command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SHELLS = ("sh", "bash", "shell", "console")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


class Block(NamedTuple):
    language: str
    text: str
    line: int
    comment: str


def tokens_of(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks_of(page):
    lines = ["", *page.read_text(encoding="utf-8").splitlines()]
    for token in tokens_of(page):
        if token.type == "fence":
            start = token.map[0]
            before = next((line for line in reversed(lines[: start + 1]) if line.strip()), "")
            comment = re.fullmatch(r"\s*<!--\s*(.*?)\s*-->\s*", before)
            yield Block(token.info.strip(), token.content, start + 1, comment[1] if comment else "")


def command_lines(block):
    lines = (line.removeprefix("$ ") for line in block.text.replace("\\\n", " ").splitlines())
    return [line for line in lines if line.startswith("evrp-exact ")]


def run_line(line):
    words, redirection = shlex.split(line, comments=True)[1:], None
    if words[-2:-1] == [">"]:
        words, redirection = words[:-2], words[-1]
    stated = re.search(r"# exit status (\d+)", line)
    outcome = run_command(*words)
    assert outcome.status == (int(stated[1]) if stated else 0), f"{line}\n{outcome.err}"
    if redirection:
        Path(redirection).write_text(outcome.out, encoding="utf-8")


@each_page
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    blocks = [block for block in blocks_of(page) if block.comment != "not run"]
    if not any(b.language == "python" or command_lines(b) for b in blocks):
        pytest.skip("the page has no example to run")
    names = {"__name__": "__main__"}
    for block in blocks:
        if block.comment.startswith("file:"):
            Path(block.comment.removeprefix("file:").strip()).write_text(block.text, "utf-8")
        elif block.language == "python":
            # The padding makes a traceback name the line of the page.
            exec(compile("\n" * block.line + block.text, str(page), "exec"), names)
        elif block.language in SHELLS:
            for line in command_lines(block):
                run_line(line)


@each_page
def test_links_lead_somewhere(page):
    inline = [child for token in tokens_of(page) for child in token.children or ()]
    targets = [token.attrGet("href") or token.attrGet("src") for token in inline]
    paths = [target.partition("#")[0] for target in targets if target and ":" not in target]
    assert [path for path in paths if not (page.parent / path).exists()] == []
