//! `unknown-term`

use crate::base::spelling::nearest;
use crate::base::text::quote;
use crate::base::vocabulary::{RDF, RDFS, XSD};
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};
use crate::syntax::ast::{ExpressionKind, Operator};

pub static UNKNOWN_TERM: Rule = Rule {
    name: "unknown-term",
    topic: topic::OUTPUT,
    severity: Severity::Warning,
    summary: "The output uses a name that RDF, RDFS, XSD, OWL, SKOS or Dublin Core does not have.",
    reason: "Nothing checks the names in a template, so the triple is written and no reader of that vocabulary sees it. \
             A cast to a type that does not exist fails on every row.",
    wrong: "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
CONSTRUCT { ?s rdfs:lable ?o } { SERVICE <x-sparql-anything:a.json> { ?s ?p ?o } }",
    right: "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
CONSTRUCT { ?s rdfs:label ?o } { SERVICE <x-sparql-anything:a.json> { ?s ?p ?o } }",
    files: &[],
};

/// Vocabularies that no longer grow, with all their names.
const CLOSED: [(&str, &str, &str); 8] = [
    (
        "RDF",
        RDF,
        "type value first rest nil subject predicate object reifies language direction Property Statement List Bag Seq Alt \
         langString dirLangString PlainLiteral langRange XMLLiteral HTML JSON CompoundLiteral PropositionForm \
         propositionFormSubject propositionFormPredicate propositionFormObject",
    ),
    (
        "RDFS",
        RDFS,
        "label comment seeAlso isDefinedBy member domain range subClassOf subPropertyOf Class Resource Literal Datatype \
         Container ContainerMembershipProperty Proposition",
    ),
    (
        "XSD",
        XSD,
        "string boolean decimal integer double float date time dateTime dateTimeStamp gYear gMonth gDay gYearMonth \
         gMonthDay duration yearMonthDuration dayTimeDuration byte short int long unsignedByte unsignedShort unsignedInt \
         unsignedLong positiveInteger nonNegativeInteger negativeInteger nonPositiveInteger hexBinary base64Binary anyURI \
         language normalizedString token NMTOKEN NMTOKENS Name NCName QName NOTATION ID IDREF IDREFS ENTITY ENTITIES \
         anyType anySimpleType anyAtomicType precisionDecimal length minLength maxLength pattern enumeration whiteSpace \
         minInclusive maxInclusive minExclusive maxExclusive totalDigits fractionDigits explicitTimezone",
    ),
    (
        "SKOS",
        "http://www.w3.org/2004/02/skos/core#",
        "Concept ConceptScheme Collection OrderedCollection inScheme hasTopConcept topConceptOf prefLabel altLabel \
         hiddenLabel notation note changeNote definition editorialNote example historyNote scopeNote semanticRelation \
         broader narrower related broaderTransitive narrowerTransitive member memberList mappingRelation broadMatch \
         narrowMatch relatedMatch exactMatch closeMatch",
    ),
    ("SKOS-XL", "http://www.w3.org/2008/05/skos-xl#", "Label literalForm prefLabel altLabel hiddenLabel labelRelation"),
    (
        "OWL",
        "http://www.w3.org/2002/07/owl#",
        "AllDifferent AllDisjointClasses AllDisjointProperties Annotation AnnotationProperty AsymmetricProperty \
         Axiom Class DataRange DatatypeProperty DeprecatedClass DeprecatedProperty FunctionalProperty \
         InverseFunctionalProperty IrreflexiveProperty NamedIndividual NegativePropertyAssertion Nothing \
         ObjectProperty Ontology OntologyProperty ReflexiveProperty Restriction SymmetricProperty Thing \
         TransitiveProperty allValuesFrom annotatedProperty annotatedSource annotatedTarget assertionProperty \
         backwardCompatibleWith bottomDataProperty bottomObjectProperty cardinality complementOf \
         datatypeComplementOf deprecated differentFrom disjointUnionOf disjointWith distinctMembers equivalentClass \
         equivalentProperty hasKey hasSelf hasValue imports incompatibleWith intersectionOf inverseOf \
         maxCardinality maxQualifiedCardinality members minCardinality minQualifiedCardinality onClass onDataRange \
         onDatatype onProperties onProperty oneOf priorVersion propertyChainAxiom propertyDisjointWith \
         qualifiedCardinality rational real sameAs someValuesFrom sourceIndividual targetIndividual targetValue \
         topDataProperty topObjectProperty unionOf versionIRI versionInfo withRestrictions",
    ),
    (
        "DCTERMS",
        "http://purl.org/dc/terms/",
        "Agent AgentClass BibliographicResource Box DCMIType DDC FileFormat Frequency IMT ISO3166 ISO639-2 ISO639-3 \
         Jurisdiction LCC LCSH LicenseDocument LinguisticSystem Location LocationPeriodOrJurisdiction MESH \
         MediaType MediaTypeOrExtent MethodOfAccrual MethodOfInstruction NLM Period PeriodOfTime PhysicalMedium \
         PhysicalResource Point Policy ProvenanceStatement RFC1766 RFC3066 RFC4646 RFC5646 RightsStatement \
         SizeOrDuration Standard TGN UDC URI W3CDTF abstract accessRights accrualMethod accrualPeriodicity \
         accrualPolicy alternative audience available bibliographicCitation conformsTo contributor coverage created \
         creator date dateAccepted dateCopyrighted dateSubmitted description educationLevel extent format hasFormat \
         hasPart hasVersion identifier instructionalMethod isFormatOf isPartOf isReferencedBy isReplacedBy \
         isRequiredBy isVersionOf issued language license mediator medium modified provenance publisher references \
         relation replaces requires rights rightsHolder source spatial subject tableOfContents temporal title type \
         valid",
    ),
    (
        "DC",
        "http://purl.org/dc/elements/1.1/",
        "contributor coverage creator date description format identifier language publisher relation rights source \
         subject title type",
    ),
];

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    // Elsewhere such a name may be one of the source's: an XML schema has `xsd:element`.
    let computed = context.expressions.iter().filter_map(|expression| match &expression.kind {
        ExpressionKind::Apply(Operator::Function(name), _) => Some(name),
        ExpressionKind::Apply(Operator::BuiltIn("STRDT"), operands) => operands.get(1)?.term(),
        _ => None,
    });
    let made = context
        .query
        .made()
        .iter()
        .flat_map(|triple| triple.terms().map(|term| (term, triple.verb_span.contains(term.span))));
    for (term, is_property) in made.chain(computed.map(|term| (term, false))) {
        let Some(iri) = term.iri().or_else(|| Some(term.literal()?.datatype().as_str())) else { continue };
        let Some((title, namespace, names)) = CLOSED.iter().find(|(_, namespace, _)| iri.starts_with(namespace)) else {
            continue;
        };
        let name = &iri[namespace.len()..];
        if name.is_empty() || name.starts_with('_') || names.split(' ').any(|known| known == name) {
            continue;
        }
        // `prefix-mismatch` names the cause.
        if term.span.of(context.text).split_once(':').is_some_and(|(prefix, _)| {
            // `dc:` is the usual prefix of two namespaces.
            prefix != "dc" && CLOSED.iter().any(|(other, ..)| other != title && other.eq_ignore_ascii_case(prefix))
        }) {
            continue;
        }
        let elsewhere = || CLOSED.iter().find(|(.., names)| names.split(' ').any(|known| known == name));
        let meant = elsewhere().map(|(_, other, _)| format!("{other}{name}"));
        let fitting = names.split(' ').filter(|known| !is_property || known.starts_with(char::is_lowercase));
        let meant = meant.or_else(|| nearest(name, fitting).map(|near| format!("{namespace}{near}")));
        let meant = meant.map(|iri| context.repairs.iri(&iri));
        let message = format!("{title} has no {}", quote(name));
        let diagnostic = Diagnostic::new(&UNKNOWN_TERM, term.span, message).suggest(meant.as_deref());
        let help = meant.as_ref().map_or_else(
            || "use a name that it has, or one of your own".into(),
            |meant| format!("write {}", quote(meant)),
        );
        let edit = term.iri().and(meant).map(|meant| (term.span, meant));
        diagnostics.push(diagnostic.help(help).guess(edit).shares_cause(iri));
    }
}

#[test]
fn a_name_is_judged_in_the_template_and_as_a_type() {
    let text = |object: &str, bind| {
        let block = "SERVICE <x-sparql-anything:a.xml> { ?s a xsd:element ; ?p ?o }";
        format!(
            "PREFIX xsd: <{XSD}> PREFIX rdf: <{RDF}> CONSTRUCT {{ ?s ?p {object} }} {{ {block} BIND({bind} AS ?v) }}"
        )
    };
    let expected = "warning at «xsd:datetime»: XSD has no `datetime`; did you mean `xsd:dateTime`?";
    UNKNOWN_TERM.assert_finds(&text("?v", "STRDT(?o, xsd:datetime)"), expected);
    UNKNOWN_TERM.assert_finds(
        &text("rdf:label", "1"),
        &format!("warning at «rdf:label»: RDF has no `label`; did you mean `<{RDFS}label>`?"),
    );
    let (created, terms) = ("<http://purl.org/dc/elements/1.1/created>", "<http://purl.org/dc/terms/created>");
    let expected = format!("warning at «{created}»: DC has no `created`; did you mean `{terms}`?");
    UNKNOWN_TERM.assert_finds(&text(created, "1"), &expected);
    let class_as_property = "<http://purl.org/dc/terms/location>";
    let expected = format!("warning at «{class_as_property}»: DCTERMS has no `location`");
    UNKNOWN_TERM.assert_finds(&text(&format!("1 ; {class_as_property} 1"), "1"), &expected);
    UNKNOWN_TERM.assert_passes(&text("rdf:_2, 'a'@en, 1.5", "xsd:int(?o)"));
}
