"""`check`, `why`, `shape` and `new`."""

import json
from pathlib import Path

import fxsat
import pytest
from queries import MISSPELT, NAMES, over_plants


def test_a_finding_has_its_place_and_the_report_reads_as_the_commands() -> None:
    report = fxsat.check(MISSPELT)
    [found] = report.findings
    assert (found.code, found.severity, found.line) == ("unknown-key", "warning", 6)
    assert "did you mean `name`" in found.message
    assert str(report).startswith("warning[unknown-key]")
    assert str(report).endswith("Read 1 of 1 source.")
    assert report.files[0]["sources"][0]["status"] == "read"


def test_a_report_is_true_only_if_the_command_would_pass() -> None:
    assert fxsat.check(NAMES)
    assert fxsat.check(MISSPELT)
    assert not fxsat.check(MISSPELT, deny_warnings=True)
    assert not fxsat.check("?r a fx:root . ?x ?p ?r")
    assert not fxsat.check("SELECT * {")
    assert not fxsat.check("absent.rq")


def test_what_was_not_read_is_said() -> None:
    report = fxsat.check(MISSPELT, sources=False)
    assert report.findings == []
    assert "Read 0 of 1 source" in str(report)
    with pytest.raises(fxsat.RefusedError, match="found no"):
        fxsat.check(".")


def test_a_folder_is_checked_and_repaired() -> None:
    Path("a.rq").write_text(NAMES)
    Path("b.rq").write_text(NAMES.replace("?row xyz:name", "?row fx:anyslot"))
    assert {Path(found.path).name for found in fxsat.check(".").findings} == {"b.rq"}
    assert fxsat.check(".", fix=True).findings == []
    assert "fx:anySlot" in Path("b.rq").read_text()


def test_a_notebook_shows_users_text_as_text() -> None:
    html = fxsat.check(MISSPELT.replace("?name\n", "?name # <script>\n"))._repr_html_()
    assert "&lt;script&gt;" in html
    assert ">warning[unknown-key]" in html
    Path("tags.json").write_text('{"tag": "<b>"}')
    assert "&lt;b&gt;" in fxsat.shape("tags.json")._repr_html_()


def test_a_draft_runs() -> None:
    assert "xyz:height" in repr(fxsat.shape(Path("plants.csv")))
    assert json.loads(fxsat.shape("plants.csv", format="json"))
    assert [row["height"] for row in fxsat.run(fxsat.new("plants.csv"))] == ["20", None, "60"]
    assert "thyme" in fxsat.run(fxsat.new("plants.csv", construct=True), engine="1.0")
    with pytest.raises(fxsat.RefusedError, match=r"plant\.csv"):
        fxsat.new("plant.csv")


def test_a_part_of_a_tree_is_taken() -> None:
    Path("shop.json").write_text('{"owner": "Ada", "orders": [{"id": 1, "lines": [{"sku": "a"}]}]}')
    tree = fxsat.shape("shop.json", at="orders", depth=1)
    assert ("xyz:id" in tree, "xyz:owner" in tree, "xyz:sku" in tree) == (True, False, False)
    assert list(fxsat.run(fxsat.new("shop.json", at="orders/lines"), engine="1.0")) == [{"sku": "a"}]


def test_two_files_are_joined() -> None:
    Path("uses.json").write_text('[{"plant": "thyme", "use": "soup"}, {"plant": "balm", "use": "tea"}]')
    with pytest.warns(fxsat.Note):
        query = fxsat.new("uses.json", "plants.csv")
    rows = fxsat.run(query, engine="1.0")
    assert {(row["uses_use"], row["plants_height"]) for row in rows} == {("soup", "20"), ("tea", "60")}


def test_a_query_inside_a_program_has_the_programs_lines() -> None:
    Path("program.py").write_text(f'import fxsat\n\nfxsat.run("""{MISSPELT}""")\n')
    assert [(found.code, found.line) for found in fxsat.check("program.py").findings] == [("unknown-key", 8)]


def test_a_funnel_names_the_step_that_loses_the_rows() -> None:
    funnel = fxsat.why(over_plants("SELECT *", "?row xyz:name ?name\nFILTER(?name = ?_name)"), values={"name": "<i>"})
    assert (funnel.rows, funnel.complete) == (0, True)
    assert (funnel.causes[0].kind, funnel.causes[0].line) == ("no-rows", 7)
    assert [(step.before, step.after) for step in funnel.steps if step.line == 7] == [(3, 0)]
    assert funnel.causes[0].message in str(funnel)
    with pytest.raises(fxsat.QueryError, match=":1:"):
        fxsat.why("SELECT * { ?a }")


def test_a_notebook_shows_a_funnel_with_users_text_as_text() -> None:
    html = fxsat.why(over_plants("SELECT *", "?row xyz:name ?name FILTER(?name = '<u>')"))._repr_html_()
    assert ("<table>" in html, "&lt;u&gt;" in html, "<u>" in html, "<b>sage" in html) == (True, True, False, False)
