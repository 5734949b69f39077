//! `merged-records`

use rustc_hash::{FxHashMap, FxHashSet};

use super::counted::Counted;
use super::found::show;
use crate::eval::tally::{Event, Kind};
use crate::rules::diagnostic::{CauseKind, Diagnostic};
use crate::rules::rule::{Rule, Severity, topic};

pub static MERGED_RECORDS: Rule = Rule {
    name: "merged-records",
    topic: topic::VALUES,
    severity: Severity::Hint,
    summary: "Records that differ get one IRI, and so become one thing.",
    reason: "The subject then has the values of all of them. That is meant where a file has a row for each value of one \
             thing, so this is reported only if few records share an IRI, or a key that tells them apart is read and not used.",
    wrong: "PREFIX xyz: <http://sparql.xyz/facade-x/data/>\nCONSTRUCT { ?desk xyz:user ?user } WHERE {\n  \
              SERVICE <x-sparql-anything:desks.csv,csv.headers=true> { ?row xyz:floor ?floor ; xyz:desk ?n ; xyz:user ?user }\n  \
              BIND(IRI(CONCAT(\"urn:desk:\", ?n)) AS ?desk)\n}",
    right: "PREFIX xyz: <http://sparql.xyz/facade-x/data/>\nCONSTRUCT { ?desk xyz:user ?user } WHERE {\n  \
              SERVICE <x-sparql-anything:desks.csv,csv.headers=true> { ?row xyz:floor ?floor ; xyz:desk ?n ; xyz:user ?user }\n  \
              BIND(IRI(CONCAT(\"urn:desk:\", ?floor, \"-\", ?n)) AS ?desk)\n}",
    files: &[("desks.csv", "floor,desk,user\n1,1,Ana\n1,2,Bo\n2,1,Cy\n")],
};

pub fn check(counted: &Counted, diagnostics: &mut Vec<Diagnostic>) {
    let (tally, mut said) = (counted.tally, FxHashSet::default());
    let results = &counted.probe(tally.end).seen(Event::Passed).samples;
    let variable = |span| tally.variables.get(&span).copied();
    for triple in counted.context.query.made() {
        let (Some(subject), Some(object)) = (variable(triple.subject.span), variable(triple.object.span)) else {
            continue;
        };
        let (&[maker], &[reader, ..]) = (counted.binders(subject), counted.binders(object)) else { continue };
        let (bind, origins) = (counted.probe(maker), counted.origins(maker));
        let Some(key) = origins.first().filter(|_| matches!(bind.kind, Kind::Bind(_)) && !said.contains(&subject))
        else {
            continue;
        };
        // Only a literal of the same record shows that two records are two things.
        if !counted.origins(reader).iter().any(|origin| origin.subject == key.subject) {
            continue;
        }
        let (mut first_of, mut records, mut merged) = (FxHashMap::default(), FxHashSet::default(), Vec::new());
        for sample in results
            .iter()
            .filter(|one| one.get(object).is_some_and(|value| value.is_literal() && !value.text().is_empty()))
        {
            let Some(iri) = sample.get(subject).filter(|iri| iri.is_iri() && records.insert(sample.get(key.subject)))
            else {
                continue;
            };
            let first = *first_of.entry(iri).or_insert(sample);
            // Labels in two languages may well be those of one thing.
            let values = first.get(object).zip(sample.get(object));
            if values.is_some_and(|(one, other)| one != other && one.language() == other.language()) {
                merged.push([first, sample]);
            }
        }
        let Some(&[first, second]) = merged.first() else { continue };
        let [Some(iri), Some(one), Some(other)] =
            [first.get(subject), first.get(object), second.get(object)].map(|term| term.map(show))
        else {
            continue;
        };
        let (records, iris, property) = (records.len(), first_of.len(), counted.context.quote(triple.verb_span));
        let message =
            format!("{records} records get only {iris} IRIs, so {iri} has both {one} and {other} for {property}");
        // A key of the record that is read and then used for nothing may have been meant for the IRI.
        let unused = counted
            .before(maker)
            .into_iter()
            .filter(|step| step.subject == key.subject && first.get(step.variable) != second.get(step.variable));
        let unused = unused
            .filter_map(|step| step.triple()?.object.variable())
            .find(|name| counted.context.mentions(name).len() == 1);
        let diagnostic =
            Diagnostic::new(&MERGED_RECORDS, bind.span, message).notes(counted.evidence(&[key], [first, second]));
        let diagnostic = match unused {
            Some(name) => diagnostic.help(format!("if they are different things, put `?{name}` into the IRI too")),
            None => diagnostic
                .help("if they are different things, put more of each record into the IRI")
                .at_most((merged.len() * 5 <= records).then_some(Severity::Hint)),
        };
        diagnostics.push(diagnostic.effect(CauseKind::LosesRows, (records - iris) as u64, records as u64));
        said.insert(subject);
    }
}

#[test]
fn records_that_agree_may_share_an_iri() {
    let message = "3 records get only 2 IRIs, so `<urn:desk:1>` has both `Ana` and `Cy` for `xyz:user`";
    assert!(MERGED_RECORDS.findings(MERGED_RECORDS.wrong, &[]).concat().ends_with(message));
    assert_eq!(
        MERGED_RECORDS.findings(MERGED_RECORDS.wrong, &[("desks.csv", "floor,desk,user\n1,1,Ana\n2,1,Ana\n")]),
        [""; 0]
    );
}

#[test]
fn a_thing_may_have_a_label_in_each_language() {
    let tagged = MERGED_RECORDS
        .wrong
        .replace("xyz:user ?user }\n", "xyz:user ?name ; xyz:in ?in }\n BIND(STRLANG(?name, ?in) AS ?user)");
    let count = |last: &str| {
        let file = format!("floor,desk,user,in\n1,1,Ana,en\n2,1,Cy,{last}\n");
        MERGED_RECORDS.findings(&tagged, &[("desks.csv", &file)]).len()
    };
    assert_eq!([count("en"), count("fr")], [1, 0]);
}
