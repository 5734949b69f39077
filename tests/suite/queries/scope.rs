//! What an expression can see and hold, as the engine has it.

use fxsat::Verdict;

use crate::support::{PREFIXES, check, codes, select, service};

fn in_table(pattern: &str) -> String {
    codes(&check(&select(&service("a.csv,csv.headers=true", pattern))))
}

#[test]
fn a_nested_block_sees_no_outer_variable_but_those_of_its_options() {
    let inner = |rest: &str| service("b.json", &format!("?t xyz:title ?title {rest}"));
    assert_eq!(in_table(&format!("?r xyz:k ?k {}", inner("FILTER(?k = 'a')"))), "warning out-of-scope");
    assert_eq!(in_table(&format!("?r xyz:k ?k {}", inner("BIND(UCASE(?k) AS ?big)"))), "warning out-of-scope");
    assert_eq!(in_table(&format!("?r xyz:k ?k {} FILTER(?k = 'a')", inner(""))), "");
    assert_eq!(in_table(&format!("?r xyz:k ?k LATERAL {{ {} }}", inner("FILTER(?k = 'a')"))), "");

    let fed = service("", "fx:properties fx:content ?k . ?text rdf:_1 ?word");
    let beside = |name| format!("?r xyz:k ?k ; xyz:j ?j {{ {fed} BIND(CONCAT({name}, ?word) AS ?label) }}");
    assert_eq!([in_table(&beside("?k")), in_table(&beside("?j"))], ["", "warning out-of-scope"]);
}
