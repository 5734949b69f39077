//! The rows at each step of a query, beside its text.

use super::counter::Counter;
use super::directive;
use super::options::Options;
use super::reading::Reader;
use crate::algebra::Algebra;
use crate::base::budget::Budget;
use crate::base::text::{Lines, Location, Span, printable};
use crate::engine::Engine;
use crate::eval::tally::{Event, Filled, Kind, Probe, Tally};
use crate::source::Sources;
use crate::syntax::ast::Query;

/// A triple, a FILTER, a BIND, an OPTIONAL, a join, a modifier or a triple of the template, with its rows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FunnelStep {
    /// Where it is.
    pub location: Location,
    /// What it says, on one line and with control characters escaped.
    pub text: String,
    /// How many of the steps before it it is inside.
    pub depth: usize,
    /// The rows that reach it.
    pub before: u64,
    /// The rows that leave it, or the triples that it makes.
    pub after: u64,
    /// What the two numbers do not show, such as `3 matched` or `2 unbound`.
    pub detail: Option<String>,
}

/// The steps of a query on its sources, within the budget of a check. It is for an editor, and seeks no cause.
pub fn count_rows(text: &str, options: &Options, sources: &dyn Sources) -> Vec<FunnelStep> {
    with_tally(text, 0, options, sources, |query, tally| steps(text, query, tally, &Lines::new(text)))
        .unwrap_or_default()
}

/// Counts the query that is at a byte of the text, as a check would.
pub(crate) fn with_tally<T>(
    text: &str,
    offset: usize,
    options: &Options,
    sources: &dyn Sources,
    then: impl FnOnce(&Query, &Tally) -> T,
) -> Option<T> {
    let lines = Lines::new(text);
    let (document, options) = directive::parse_strictly(text, options, &lines).ok()?;
    let query =
        document.queries.iter().find(|query| offset <= query.select.body.span.end).or(document.queries.last())?;
    let reader = Reader::new(Some(sources), options.timeout, options.effective_profile());
    let counter = Counter::new(Some(sources), &options, None);
    let on = |engine: Engine| {
        let build = engine.to_run();
        let algebra = Algebra::new(text, query, &options.outside(&build)).ok()?;
        let files: Vec<_> = algebra.blocks.iter().map(|block| reader.read(block, &lines).0.swap_remove(0)).collect();
        counter.tally((&algebra, query), &files, &build, Budget::start(options.timeout)).0
    };
    let engine = options.engine.unwrap_or_default();
    let tally = on(engine)?;
    // With no release named, a query that has rows only on the oldest is taken to be written for that one.
    let oldest = (engine == Engine::ANY && tally.results[0] == 0).then(|| on(Engine::first())).flatten();
    Some(then(query, &oldest.filter(|oldest| oldest.results[0] > 0).unwrap_or(tally)))
}

pub(crate) fn steps(text: &str, query: &Query, tally: &Tally, lines: &Lines) -> Vec<FunnelStep> {
    let on_one_line = |text: &str| printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    let words = |span: Span| on_one_line(span.of(text));
    let step = |span, text, depth, [before, after]: [u64; 2], detail| FunnelStep {
        location: lines.locate(span),
        text,
        depth,
        before,
        after,
        detail,
    };
    // The join inside an OPTIONAL is that OPTIONAL, and a subquery that is joined is that join.
    let is_shown = |probe: &Probe| match probe.kind {
        Kind::Group | Kind::End | Kind::Expression { .. } | Kind::Skipped => false,
        _ => probe.parent.is_none_or(|parent| {
            tally.probes[parent].span != probe.span || matches!(tally.probes[parent].kind, Kind::Group)
        }),
    };
    let mut steps = Vec::new();
    for (id, probe) in tally.steps().filter(|(_, probe)| is_shown(probe)) {
        let mut own = probe.triple().map_or_else(|| words(probe.span), |triple| on_one_line(&triple.spelt(text)));
        // A triple that is taken out of its list needs its subject back.
        if let Some(triple) = probe.triple().filter(|triple| !triple.span.contains(triple.subject.span))
            && steps.last().is_none_or(|last: &FunnelStep| {
                !(triple.subject.span.start..triple.span.start).contains(&last.location.bytes.start)
            })
            && let Some(name) = triple.subject.variable()
        {
            own = format!("?{} {own}", printable(name));
        }
        let mut counts = [probe.entered, probe.left()];
        let some = |count: u64, what: &str| (count > 0).then(|| format!("{count} {what}"));
        let (text, detail) = match &probe.kind {
            Kind::Filter => (format!("FILTER {own}"), some(probe.count(Event::Failed), "failed")),
            Kind::Bind(_) => (own, some(probe.count(Event::Failed), "unbound")),
            Kind::Optional => {
                (own, Some(format!("{} matched", probe.entered.saturating_sub(probe.count(Event::Dropped)))))
            }
            Kind::Join => (
                format!("join with {}", if own.starts_with(['<', '?']) { &own } else { "a group" }),
                some(probe.count(Event::Dropped), "unmatched"),
            ),
            Kind::Call if own.ends_with('(') => (own + "…)", None),
            Kind::Union => ("UNION".into(), None),
            Kind::Subquery => ("subquery".into(), None),
            Kind::Groups => {
                let ends =
                    tally.probes[..id].iter().filter(|end| matches!(end.kind, Kind::End) && end.parent == probe.parent);
                counts[0] = ends.rev().nth(1).map_or(0, |body| body.entered);
                (if own.is_empty() { "one group".into() } else { format!("GROUP BY {own}") }, None)
            }
            _ => (own, some(probe.count(Event::Dropped), "dropped").filter(|_| probe.count(Event::Multiplied) > 0)),
        };
        steps.push(step(probe.span, text, tally.around(probe).filter(|outer| is_shown(outer)).count(), counts, detail));
    }
    if let Some(end) = tally.probes.get(tally.end) {
        steps.extend(
            query.select.distinct.map(|span| step(span, words(span), 0, [end.entered, tally.results[0]], None)),
        );
        steps.extend(
            query.select.slice.as_ref().map(|slice| step(slice.keyword, words(slice.keyword), 0, tally.results, None)),
        );
    }
    let made = query.template.iter().zip(&tally.template);
    steps.extend(made.map(|(triple, &Filled { count, .. })| {
        step(
            triple.span,
            on_one_line(&triple.spelt(text)),
            0,
            [tally.results[0], count],
            Some("in the template".into()),
        )
    }));
    steps
}
