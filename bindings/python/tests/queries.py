"""Queries that several tests use."""

PREFIXES = """\
PREFIX fx: <http://sparql.xyz/facade-x/ns/>
PREFIX xyz: <http://sparql.xyz/facade-x/data/>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""


def over_plants(form: str, pattern: str, location: str = "plants.csv") -> str:
    """The block begins on line 5, and its pattern is on line 6."""
    return f"{PREFIXES}{form} {{\nSERVICE <x-sparql-anything:{location},csv.headers=true> {{\n{pattern}\n}} }}"


NAMES = over_plants("SELECT ?name", "?row xyz:name ?name")
MAPPING = over_plants("CONSTRUCT { [] <urn:name> ?name } WHERE", "?row xyz:name ?name")
MISSPELT = over_plants("SELECT ?name", "?row xyz:nmae ?name")

_DIGITS = " ".join(f"VALUES ?{name} {{ 0 1 2 3 4 5 6 7 8 9 }}" for name in "abcdefghijkl")
ENDLESS = f"SELECT * {{ {_DIGITS} }}"
ENDLESS_AND_EMPTY = (
    f"SELECT * {{ {_DIGITS} FILTER(STRLEN(STR({' + '.join('?' + name for name in 'abcdefghijkl')})) > 5) }}"
)
