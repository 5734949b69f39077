import json
import pickle
from decimal import Decimal
from pathlib import Path

import fxsat
import pandas
import pytest
import rdflib
from queries import ENDLESS, MAPPING, MISSPELT, NAMES, PREFIXES, over_plants

ALL = ["thyme", "<b>sage</b>", "balm"]


def test_rows_go_straight_into_pandas() -> None:
    query = over_plants(
        "SELECT ?name ?cm", "?row xyz:name ?name ; xyz:height ?height BIND(xsd:integer(?height) AS ?cm)"
    )
    frame = pandas.DataFrame(fxsat.run(query=query))
    assert list(frame.columns) == ["name", "cm"]
    assert (list(frame["name"]), frame["cm"].sum(), frame["cm"].count()) == (ALL, 80, 2)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("7", 7),
        ("-" + "9" * 30, 1 - 10**30),
        ("1.10", Decimal("1.10")),
        ("1e3", 1000.0),
        ("false", False),
        ("'7'", "7"),
        ("'seven'^^xsd:integer", "seven"),
        (r"'é\t\n\u0000😀'@fr", "é\t\n\0😀"),
        ("<urn:a>", "urn:a"),
        ("UNDEF", None),
    ],
)
def test_a_term_is_a_python_value(term: str, value: object) -> None:
    [row] = fxsat.run(f"{PREFIXES} SELECT ?x {{ VALUES ?x {{ {term} }} }}")
    assert (row, type(row["x"])) == ({"x": value}, type(value))


def test_a_graph_loads_in_rdflib_and_its_runs_share_no_blank_node() -> None:
    query = MAPPING.replace("?row xyz:name ?name", "?row xyz:name ?name FILTER(?_n != '')")
    graph = rdflib.Graph().parse(data=fxsat.run(query, values={"n": range(2)}), format="turtle")
    assert sorted(map(str, graph.objects())) == sorted(ALL * 2)


def test_an_ask_is_a_bool_for_each_set_of_values() -> None:
    query = over_plants("ASK", "?row xyz:name ?_name")
    assert fxsat.run(query, values={"name": "thyme"}) is True
    assert fxsat.run(query, values={"name": ["rue", "balm"]}) == [False, True]


def test_the_keywords_are_those_of_pysparql_anything() -> None:
    Path("-q.rq").write_text(PREFIXES + "SELECT * { SERVICE <x-sparql-anything:> { [] xyz:height ?_h ; xyz:name ?n } }")
    configuration = {"location": Path("plants.csv"), "csv.headers": True}
    assert [row["n"] for row in fxsat.run(query="-q.rq", values={"h": 60}, configuration=configuration)] == ["balm"]
    Path("heights.csv").write_text("h\n60\n20\n")
    rows = fxsat.run(Path("-q.rq"), values="heights.csv", configuration=configuration)
    assert [row["n"] for row in rows] == ["balm", "thyme"]
    Path("known.ttl").write_text("<urn:a> <urn:b> 1 .")
    assert list(fxsat.run("SELECT ?o { ?s ?p ?o }", load="known.ttl")) == [{"o": 1}]
    assert json.loads(fxsat.run(NAMES, format="JSON"))["results"]["bindings"][0]["name"]["value"] == "thyme"
    assert fxsat.run(MAPPING, output="out.nt") is None
    assert len(Path("out.nt").read_text().splitlines()) == 3


def test_a_fault_holds_its_place_and_leaves_the_file_as_it_was() -> None:
    Path("q.rq").write_text(over_plants("SELECT *", "?row xyz:name ?name ?more"))
    Path("out.csv").write_text("old")
    with pytest.raises(fxsat.QueryError, match=r"^q\.rq:6:21: ") as caught:
        fxsat.run("q.rq", output="out.csv")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.path, copy.line, copy.column, Path("out.csv").read_text()) == ("q.rq", 6, 21, "old")


def test_what_fxsat_cannot_do_is_told_from_a_fault() -> None:
    with pytest.raises(fxsat.RefusedError, match="never fetches a URL") as caught:
        fxsat.run(over_plants("SELECT *", "?s ?p ?o", "https://example.invalid/a.csv"))
    assert caught.value.line == 5
    with pytest.raises(fxsat.RefusedError, match=r"cannot read absent\.rq"):
        fxsat.run("absent.rq")
    with pytest.raises(fxsat.RefusedError, match="time limit"):
        fxsat.run(ENDLESS, format="csv", timeout=0.01)


def test_rows_that_were_cut_short_never_look_complete() -> None:
    Path("plants.csv").write_text('name\nthyme\n"sa"ge\n')
    rows = fxsat.run(NAMES)
    for _ in range(2):
        with pytest.raises(fxsat.QueryError, match=r"plants\.csv"):
            list(rows)
    rows = fxsat.run(ENDLESS)
    rows.close()
    with pytest.raises(ValueError, match="stopped"):
        next(rows)


def test_a_note_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(fxsat.Note, match="^the result is empty") as notes:
        assert list(fxsat.run(MISSPELT)) == []
    assert notes[0].filename == __file__


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"format": "pdf"}, ValueError, "does not write `pdf`"),
        ({"configuration": {"csv.header": True}}, ValueError, "did you mean `csv.headers`"),
        ({"values": {"a": []}}, ValueError, "'a' is given no value"),
        ({"values": {"a": None}}, TypeError, "not NoneType"),
        ({"timeout": -1}, ValueError, "seconds"),
        ({"format": "ttl"}, fxsat.RefusedError, "only as csv"),
    ],
)
def test_a_bad_keyword_is_named(keywords: dict, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        fxsat.run(NAMES, **keywords)


def test_a_notebook_shows_the_first_rows_as_text_and_keeps_them() -> None:
    rows = fxsat.run(NAMES)
    assert rows.columns == ["name"]
    assert "&lt;b&gt;sage" in rows._repr_html_()
    assert [row["name"] for row in rows] == ALL
    assert "The first 10 rows" in fxsat.run(ENDLESS)._repr_html_()
