//! The graphs of the Façade-X community group's tests, which are those of the newest release.

use std::fs;

use fxsat::Options;

use crate::engine::graphs::{canonical, quads};
use crate::shared::shared;
use crate::support::Files;

#[test]
#[ignore = "needs the shared cases"]
fn each_is_made_of_its_source() {
    for test in ["csv/4-tsv", "json/2-features", "xml/2-features"] {
        let path = |extension| shared(&format!("corpus/facade-x-tests/{test}.{extension}"));
        let mut options = Options::default();
        let properties = fs::read_to_string(path("properties")).unwrap();
        options.engine_options = properties.lines().map(|line| fxsat::engine_option(line).unwrap()).collect();
        let [location, root] = [0, 1].map(|at| options.engine_options[at].1.clone());
        let bytes = fs::read(path(location.rsplit('.').next().unwrap())).unwrap();
        let made = fxsat::source_graph(&location, &options, &Files(&[(&location, &bytes)])).unwrap();

        let triples = oxttl::NTriplesParser::new().for_reader(fs::File::open(path("nt")).unwrap()).map(Result::unwrap);
        let expected: Vec<_> = triples
            .map(|it| [format!("<{root}>"), it.subject.to_string(), it.predicate.to_string(), it.object.to_string()])
            .collect();
        assert_eq!(canonical(&quads(&made)), canonical(&expected), "{test}");
    }
}
