from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """Each test works in a folder of its own, with one table."""
    monkeypatch.chdir(tmp_path)
    Path("plants.csv").write_text("name,height\nthyme,20\n<b>sage</b>,\nbalm,60\n")
    return tmp_path
