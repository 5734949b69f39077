//! The recorded calls of functions are what the engine gives. `src/function/recorded.rs` has their form, and replays them.

use serde_json::{Value, json};

use super::harness::Engine;
use super::recording::load;

pub const PROLOGUE: &str = "BASE <http://b/c/d?e> PREFIX fx: <http://sparql.xyz/facade-x/ns/> \
    PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX apf: <http://jena.apache.org/ARQ/property#> \
    PREFIX afn: <http://jena.apache.org/ARQ/function#> PREFIX fn: <http://www.w3.org/2005/xpath-functions#> \
    PREFIX math: <http://www.w3.org/2005/xpath-functions/math#>";

/// A constant in SPARQL's syntax, or `None` for a call.
pub fn constant(expression: &Value) -> Option<String> {
    let Some(parts) = expression.as_array() else {
        return Some(if expression.is_null() { "UNDEF".into() } else { expression.to_string() });
    };
    let words: Vec<_> = parts.iter().map(Value::as_str).collect::<Option<_>>()?;
    Some(match words[..] {
        ["^^", text, datatype] if datatype.contains(':') => format!("{}^^<{datatype}>", json!(text)),
        ["^^", text, datatype] => format!("{}^^xsd:{datatype}", json!(text)),
        ["@", text, tag] => format!("{}@{tag}", json!(text)),
        ["<", iri] => format!("<{iri}>"),
        _ => return None,
    })
}

/// Constants go into `values`, since Jena treats those in an expression otherwise.
fn written(expression: &Value, values: &mut String) -> String {
    if let Some(constant) = constant(expression) {
        let variable = format!("?v{}", values.len());
        values.push_str(&format!("VALUES {variable} {{ {constant} }} "));
        return variable;
    }
    let name = expression[0].as_str().unwrap();
    let operands: Vec<_> = expression.as_array().unwrap()[1..].iter().map(|one| written(one, values)).collect();
    match &operands[..] {
        _ if name.starts_with(char::is_alphabetic) => format!("{name}({})", operands.join(", ")),
        [operand] => format!("({name}{operand})"),
        _ => format!("({})", operands.join(&format!(" {name} "))),
    }
}

/// A pattern that binds `?result`.
fn pattern(call: &Value) -> String {
    let constants = call.as_array().unwrap()[1..].iter().filter_map(constant).collect::<Vec<_>>().join(" ");
    let joined = "(GROUP_CONCAT(CONCAT('[', STR(?v), ']'); SEPARATOR='') AS ?result)";
    match call[0].as_str().unwrap() {
        "split" => format!("SELECT {joined} {{ ?v apf:strSplit ({constants}) }}"),
        "order" => format!("SELECT {joined} {{ SELECT ?v {{ VALUES ?v {{ {constants} }} }} ORDER BY ?v }}"),
        name @ ("COUNT" | "SUM" | "AVG" | "MIN" | "MAX" | "SAMPLE" | "GROUP_CONCAT") => {
            format!("SELECT ({name}(?v) AS ?result) {{ VALUES ?v {{ {constants} }} }}")
        }
        _ => {
            let mut values = String::new();
            let expression = written(call, &mut values);
            format!("{values} BIND({expression} AS ?result)")
        }
    }
}

#[test]
#[ignore = "needs the engine"]
fn each_recorded_call_is_what_the_engine_gives() {
    let mut engine = Engine::start();
    for [call, result] in load::<[Value; 2]>("calls") {
        let wanted = match result.as_array().map(Vec::as_slice) {
            None if !result.is_string() => "!BOUND(?result)".into(),
            Some([_, iri]) => format!("isIRI(?result) && STR(?result) = {iri}"),
            // A literal from `fx:literal` is the same as no other.
            Some([mark, text, _]) if mark == "^^" => {
                format!("STR(?result) = {text} && DATATYPE(?result) = DATATYPE({})", constant(&result).unwrap())
            }
            Some([_, text, tag]) => format!("STR(?result) = {text} && LANG(?result) = {tag}"),
            _ => format!("STR(?result) = {result} && DATATYPE(?result) = xsd:string"),
        };
        let query =
            format!("{PROLOGUE} SELECT ?fits {{ {{ {} }} BIND(IF({wanted}, 1, ?unbound) AS ?fits) }}", pattern(&call));
        let fits = engine.select(&query).map(|rows| rows[0].contains_key("fits"));
        assert_eq!(fits.as_ref().ok(), (result != false).then_some(&true), "{query}: {fits:?}");
    }
}
