"""Tells the rules that `simcore init` of an earlier release copied, if nobody has edited them."""

from pathlib import Path

from simcore.base.columns import digest

RELEASES = {"b441fc74c18099b7": "1.0", "e3f5efa84ebe1836": "1.1"}


def rules_digest(folder: Path) -> str:
    paths = [folder / "Snakefile", *sorted(folder.glob("workflow/rules/*.smk"))]
    texts = [path.read_text(encoding="utf-8", errors="replace") for path in paths]
    return digest(texts)[:16]


def copied_release(folder: Path) -> str | None:
    return RELEASES.get(rules_digest(folder))
