"""Draws docs/rules.svg with Graphviz, from the stages that the workflow makes its rules of.

`snakemake --rulegraph` shows only the rules of one configuration.
"""

import subprocess
from collections.abc import Iterator
from pathlib import Path

from simcore.base.columns import digest
from simcore.measurements.registry import STAGES
from simcore.tasks.stage import Stage

PICTURE = Path(__file__).with_name("rules.svg")
PRESENTATION = ("summary", "figures", "html_report")
STYLE = """
graph [fontname=Helvetica, fontsize=11, bgcolor=white, compound=true, nodesep=0.2, ranksep=0.35]
node [fontname=Helvetica, fontsize=11, shape=box, style="rounded,filled"]
node [fillcolor=white, height=0.3]
edge [color="#555555", arrowsize=0.7]
"""


def folder(stage: Stage) -> str:
    return stage.run.__module__.removeprefix("simcore.measurements.").partition(".")[0]


def statements() -> Iterator[str]:
    yield 'subgraph cluster_round { label="round, repeated until all is decided"; style=dashed'
    for name in dict.fromkeys(map(folder, STAGES.values())):
        yield f'subgraph cluster_{name} {{ label={name}; labeljust=l; style=filled; color="#e8eef5"'
        for stage in STAGES.values():
            if folder(stage) == name:
                yield f'"{stage.name}" [peripheries={2 if stage.by_chain else 1}]'
        yield "}"
    yield "}"
    for reader in STAGES.values():
        for writer in STAGES.values():
            if set(reader.reads) & set(writer.writes):
                yield f'"{writer.name}" -> "{reader.name}"'
    yield "sheet -> summary [ltail=cluster_round, minlen=2]"
    yield f"{{ rank=same; {' -> '.join(PRESENTATION)} }}"


def source() -> str:
    return "\n".join(["digraph rules {", STYLE, *statements(), "}"])


def stamp() -> str:
    """The picture's last line, which says what it was drawn from."""
    return f"<!-- {digest(source())} -->\n"


def is_current() -> bool:
    return PICTURE.exists() and PICTURE.read_text(encoding="utf-8").endswith(stamp())


if __name__ == "__main__" and not is_current():
    drawn = subprocess.check_output(["dot", "-Tsvg"], input=source(), encoding="utf-8")
    PICTURE.write_text(drawn + stamp(), encoding="utf-8")
