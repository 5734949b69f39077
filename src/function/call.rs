//! A call of a function: prepared once, and applied to each row.

use super::context::Context;
use super::datatype::Xsd;
use super::entry::{Code, Function, Kind, Parameter};
use super::failure::{Failure, Outcome, refuse, stop};
use super::standard::cast::cast;
pub use super::standard::matching::Splitter;
use super::standard::matching::{Replacer, Searcher};
use super::table;
use super::term::Term;
use super::value;
use crate::base::text::quote;
use crate::base::vocabulary::FXE;

/// Where Jena has more functions than the table.
const JENAS_OWN: [&str; 6] = [
    "http://jena.apache.org/",
    "http://jena.hpl.hp.com/",
    "http://www.w3.org/2005/xpath-functions",
    "http://www.w3.org/ns/sparql#",
    "http://www.dotnetrdf.org/leviathan#",
    "java:",
];

pub struct Call(Option<(&'static Function, Prepared)>);

enum Prepared {
    Pure(fn(&[&Term]) -> Outcome),
    InContext(fn(&[&Term], &mut Context) -> Outcome),
    Cast(Xsd),
    Search(Box<Searcher>),
    Replace(Box<Replacer>),
    /// It has too many or too few arguments.
    Miscounted(Failure),
}

impl Call {
    /// `constants` has an entry for each argument.
    pub fn built_in(name: &str, constants: &[Option<&Term>]) -> Result<Self, Failure> {
        match table::built_in(name) {
            Some(function) if !function.is_later => Self::prepare(function, constants),
            _ => stop(format!("release 1.0 has no function {}", quote(name))),
        }
    }

    /// A function that the engine lacks fails on each row.
    pub fn of_iri(iri: &str, constants: &[Option<&Term>]) -> Result<Self, Failure> {
        match table::of_iri(iri) {
            Some(function) if !iri.starts_with(FXE) => Self::prepare(function, constants),
            _ if JENAS_OWN.iter().any(|start| iri.starts_with(start)) => refuse(format!("the function {}", quote(iri))),
            _ => Ok(Self(None)),
        }
    }

    fn prepare(function: &'static Function, constants: &[Option<&Term>]) -> Result<Self, Failure> {
        let prepared = match function.code {
            _ if !function.takes(constants.len()) => Prepared::Miscounted(Failure::Stop(
                format!("{function} does not take {} arguments", constants.len()).into(),
            )),
            Code::Pure(code) => Prepared::Pure(code),
            Code::InContext(code) => Prepared::InContext(code),
            Code::Regex => Prepared::Search(Searcher::new(constants)?.into()),
            Code::Replace => Prepared::Replace(Replacer::new(constants)?.into()),
            _ if let (Kind::Cast, Some(datatype)) = (function.kind, Xsd::named(function.name)) => {
                Prepared::Cast(datatype)
            }
            Code::None | Code::Aggregate(_) => return refuse(format!("the function {function}")),
        };
        Ok(Self(Some((function, prepared))))
    }

    /// Its name in the table, if it is there.
    pub fn name(&self) -> Option<&'static str> {
        self.0.as_ref().map(|(function, _)| function.name)
    }

    /// Whether the same arguments always give the same term.
    pub fn is_pure(&self) -> bool {
        // No two terms from `fx:literal` are the same.
        let varies =
            |function: &Function| function.name == "literal" || function.signature.is_some_and(|one| !one.is_pure);
        !self.0.as_ref().is_some_and(|(function, _)| varies(function))
    }

    /// Whether Java leaves its last digit to the machine.
    pub fn is_inexact(&self) -> bool {
        matches!(self.name(), Some("math:pow" | "math:exp" | "math:exp10" | "math:log" | "math:log10"))
    }

    /// Whether it may take long on a short text.
    pub fn may_backtrack(&self) -> bool {
        matches!(self.0, Some((_, Prepared::Search(_) | Prepared::Replace(_))))
    }

    /// Whether it has to see all rows in their order, with one context.
    pub fn needs_order(&self) -> bool {
        self.name() == Some("serial")
    }

    /// What stops the engine before any row, if this call is somewhere in a FILTER or a HAVING.
    pub fn stops_in_filter(&self) -> Option<Failure> {
        match &self.0 {
            Some((function, Prepared::Miscounted(failure))) if !function.is_method => Some(failure.clone()),
            _ => None,
        }
    }

    /// There must be as many `arguments` as it was prepared for.
    pub fn apply(&self, arguments: &[&Term], context: &mut Context) -> Outcome {
        let Some((function, prepared)) = &self.0 else { return Err(Failure::Error) };
        // REGEX first looks at its text, and may fail on that.
        if !matches!(prepared, Prepared::Search(_)) {
            for (argument, &parameter) in arguments.iter().zip(function.strict) {
                check(function, argument, parameter)?;
            }
        }
        for argument in arguments {
            if argument.language().is_some() && function.kind != Kind::Engine && function.name != "LANG" {
                value::check_tag(argument)?;
            }
        }
        match prepared {
            Prepared::Pure(code) => code(arguments),
            Prepared::InContext(code) => code(arguments, context),
            Prepared::Cast(datatype) => cast(arguments[0], *datatype),
            Prepared::Search(searcher) => searcher.apply(arguments, context),
            Prepared::Replace(replacer) => replacer.apply(arguments, context),
            Prepared::Miscounted(failure) => Err(failure.clone()),
        }
    }
}

fn check(function: &Function, argument: &Term, parameter: Parameter) -> Result<(), Failure> {
    let checked = match parameter {
        Parameter::Any => Ok(()),
        Parameter::Literal => argument.datatype().map(drop).ok_or(Failure::Error),
        Parameter::Text => value::plain_text(argument).map(drop),
        Parameter::Integer => value::int(argument).map(drop),
        Parameter::TextOrInteger => value::int(argument).map(drop).or_else(|_| value::plain_text(argument).map(drop)),
    };
    match checked {
        Err(Failure::Error) => stop(format!("{function} cannot take {}", quote(&argument.to_string()))),
        _ => checked,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::vocabulary::FX;

    fn prepare(name: &str, constants: &[Option<&Term>]) -> Result<Call, Failure> {
        match name.strip_prefix("fx:") {
            Some(name) => Call::of_iri(&[FX, name].concat(), constants),
            None => Call::built_in(name, constants),
        }
    }

    fn apply(name: &str, arguments: &[&Term], context: &mut Context) -> Outcome {
        prepare(name, &vec![None; arguments.len()])?.apply(arguments, context)
    }

    fn context() -> Context {
        Context::new(None, 951_782_400_250, 7, crate::source::text_of_html)
    }

    #[test]
    fn a_bad_pattern_stops_the_engine_only_as_a_constant() {
        let [text, pattern] = ["a", "("].map(Term::string);
        assert!(matches!(prepare("REGEX", &[None, Some(&pattern)]), Err(Failure::Stop(_))));
        assert_eq!(apply("REGEX", &[&text, &pattern], &mut context()), Err(Failure::Error));

        let [text, pattern, replacement] = ["a-b\n", "(.)-(.)$", "$2$1"].map(Term::string);
        let call = prepare("REPLACE", &[None, Some(&pattern), Some(&replacement)]).unwrap();
        assert_eq!(call.apply(&[&text, &pattern, &replacement], &mut context()), Ok(Term::string("ba\n")));
    }

    #[test]
    fn what_is_not_run_is_refused_by_name_before_any_row() {
        let refusal = |what: &str| Some(Failure::Refused(what.into()));
        assert_eq!(prepare("fx:DigestUtils.md2Hex", &[None]).err(), refusal("the function `fx:DigestUtils.md2Hex`"));
        assert_eq!(Call::of_iri("java:a.B", &[]).err(), refusal("the function `java:a.B`"));
        let expected = refusal(r"`\G`, in the regular expression `\G`");
        assert_eq!(prepare("REGEX", &[None, Some(&Term::string(r"\G"))]).err(), expected);
        assert_eq!(apply("fx:unheard", &[], &mut context()), Err(Failure::Error));
    }

    #[test]
    fn a_filter_counts_the_arguments_of_all_but_javas_methods() {
        let stops = |name| prepare(name, &[None, None, None]).unwrap().stops_in_filter().is_some();
        assert_eq!(["fx:literal", "fx:String.trim", "fx:entity"].map(stops), [true, false, false]);
    }

    #[test]
    fn what_is_fresh_depends_on_the_item_and_not_on_the_thread() {
        for name in ["BNODE", "RAND", "UUID", "STRUUID"] {
            let draws = |context: &mut Context, item| {
                context.begin_item(item);
                [(); 2].map(|()| apply(name, &[], context).unwrap())
            };
            let mut busy = context();
            let [first, second] = [1, 2].map(|item| draws(&mut busy, item));
            assert_eq!(second, draws(&mut context(), 2));
            assert!(first[0] != first[1] && first[0] != second[0] && !prepare(name, &[]).unwrap().is_pure());
        }
        let uuid = apply("STRUUID", &[], &mut context()).unwrap();
        assert_eq!((uuid.text().split('-').map(str::len).collect(), &uuid.text()[14..15]), (vec![8, 4, 4, 4, 12], "4"));
        assert_eq!(apply("NOW", &[], &mut context()).unwrap().text(), "2000-02-29T00:00:00.250+00:00");
    }

    #[test]
    fn a_key_keeps_its_blank_node_for_an_expression_and_its_counter_for_the_run() {
        let (key, mut context) = (Term::string("k"), context());
        let [first, again] = [(); 2].map(|()| apply("BNODE", &[&key], &mut context));
        context.begin_expression();
        assert!(first == again && first != apply("BNODE", &[&key], &mut context));
        let counts = [&key, &Term::TRUE, &key].map(|key| apply("fx:serial", &[key], &mut context).unwrap());
        assert_eq!(counts, [1, 1, 2].map(Term::integer));
    }

    #[test]
    fn work_past_a_limit_is_refused() {
        let [long, huge, wide] = [
            Term::string("a".repeat(40_000)),
            Term::xsd("9".repeat(10_001), Xsd::Integer),
            Term::string("(a{999}){999}"),
        ];
        for (name, arguments) in [
            ("ABS", vec![&huge]),
            ("REGEX", vec![&long, &wide]),
            ("fx:LevenshteinDistance", vec![&long, &long]),
            ("fx:String.replace", vec![&long, &Term::string("a"), &long]),
        ] {
            let failure = apply(name, &arguments, &mut context());
            assert!(matches!(&failure, Err(Failure::Refused(what)) if what.contains("the limit of")), "{name}");
        }
    }

    const _: fn(&Call) -> &(dyn Send + Sync) = |call| call;
}
