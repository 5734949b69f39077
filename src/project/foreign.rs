//! Tells a query from the other things that share its extensions: Ruby's `config.ru`, a shader `.fx`, Russian prose.

use crate::base::spelling::nearest;
use crate::base::text::without_bom;
use crate::syntax;

const OPENERS: [&str; 16] = [
    "PREFIX",
    "BASE",
    "SELECT",
    "CONSTRUCT",
    "DESCRIBE",
    "ASK",
    "SERVICE",
    "INSERT",
    "DELETE",
    "WITH",
    "LOAD",
    "CLEAR",
    "DROP",
    "CREATE",
    "COPY",
    "MOVE",
];

/// A program that begins so may still hold a query in a string.
const RUBY_OPENERS: [&str; 5] = ["require", "require_relative", "run", "use", "map"];

const SIGNS: [&str; 6] = ["x-sparql-anything:", " fx:", " xyz:", " rdf:", "INSERT DATA", "DELETE DATA"];

/// Whether a text is meant as SPARQL, however broken it is.
///
/// ```
/// assert!(fxsat::is_meant_as_query("INSRT DATA { <a> <b> "));
/// assert!(!fxsat::is_meant_as_query("require './app'\nrun App"));
/// ```
pub fn is_meant_as_query(text: &str) -> bool {
    let lines = without_bom(text).split(['\n', '\r']).map(str::trim).filter(|line| !line.starts_with('#'));
    let code = lines.collect::<Vec<_>>().join(" ");
    let code = code.trim_start();
    let (word, rest) = code.split_at(code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len()));
    if RUBY_OPENERS.contains(&word) {
        return false;
    }
    // Ruby has `load 'x'` and `case`, so only a word in capitals may be misspelt.
    let is_opener = !rest.trim_start().starts_with(['\'', '"', '=', '.'])
        && nearest(word, OPENERS)
            .is_some_and(|opener| opener.eq_ignore_ascii_case(word) || word == word.to_uppercase());
    let is_variable = |word: &&str| word.strip_prefix('?').is_some_and(|name| name.starts_with(char::is_alphabetic));
    is_opener
        || code.starts_with(['?', '<', '{'])
        || SIGNS.iter().any(|sign| code.contains(sign))
        || code.split([' ', '\t', '{', '(']).filter(is_variable).count() > 1
        || syntax::parse(text).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_languages_are_no_queries() {
        for text in [
            "# frozen_string_literal: true\nrequire_relative 'config/environment'\nrun Rails.application",
            "require 'sparql'\nQUERY = 'SELECT ?s { ?s ?p ?o }'",
            "#\\ -p 4567\n$:.unshift 'lib'\nrun ->(env) { env.empty? ? [404] : [200] }",
            "load './app.rb'\nrun App",
            "case ENV['RACK_ENV']\nwhen 'test' then run A\nend",
            "APP = Rack::Builder.new\nrun APP",
            "// <https://example.org/licence>\nfloat4 main(float4 p : POSITION) : COLOR { return p.x > 0 ? p.xyzw : 0; }",
            "#include \"ReShade.fxh\"\nuniform float Blur < ui_min = 0.0; > = 1.0;",
            "[numthreads(8, 8, 1)]\nvoid main() {}",
            "Как это собрать? Запустите make.",
        ] {
            assert!(!is_meant_as_query(text), "{text}");
        }
    }

    #[test]
    fn a_broken_query_is_one() {
        for text in [
            "PREFX ex: <http://example.org/>\nINSERT { ex:a ex:b",
            "insert data { <a> <b> ",
            "load <a.ttl> int <g>",
            "// all rows\nselct ?a { ?a ?b",
            "@prefix ex: <http://example.org/> .\nINSERT DATA { ex:a ex:b 1 }",
            "[] a fx:root ;; [",
            "?s ?p",
            "$s $p $o",
            "",
        ] {
            assert!(is_meant_as_query(text), "{text}");
        }
    }
}
