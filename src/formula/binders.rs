//! The variables that only one BIND of a function gives a value.

use rustc_hash::FxHashSet;

use crate::algebra::{Algebra, Extend, Op, Projection};
use crate::model::bgp::NodeId;
use crate::syntax::ast::Term;

pub fn sole_targets(algebra: &Algebra) -> FxHashSet<NodeId> {
    let node = |variable: &Term| algebra.variables.get(&variable.span).copied();
    let of_projection = |Projection { select, exports, .. }: &Projection| -> Vec<_> {
        let aliases = select.columns().flat_map(|column| &column.alias);
        let named = aliases.chain(select.values.iter().flat_map(|values| &values.variables)).filter_map(node);
        named.chain(exports.iter().filter(|(inside, outside)| inside != outside).map(|(_, outside)| *outside)).collect()
    };
    // `others` are those that something else binds, or a second BIND.
    let (mut computed, mut others) = (FxHashSet::default(), of_projection(&algebra.whole));
    algebra.whole.walk(&mut |pattern| {
        for op in &pattern.ops {
            match op {
                Op::Extend(Extend { bind, .. }) => {
                    let is_computed = bind.is_standard && bind.expression.term().is_none();
                    if !(is_computed && node(&bind.variable).is_some_and(|target| computed.insert(target))) {
                        others.extend(bind.targets().filter_map(node));
                    }
                }
                Op::Bgp(triples) => others.extend(triples.iter().flat_map(|one| &one.binds).map(|(node, _)| node)),
                Op::Call(_, binds) => others.extend(binds.iter().map(|(node, _)| node)),
                Op::Table(table) => others.extend(table.values.variables.iter().filter_map(node)),
                Op::Graph(name, _) => others.extend(node(name)),
                Op::Project(projection) => others.extend(of_projection(projection)),
                _ => {}
            }
        }
        true
    });
    for other in &others {
        computed.remove(other);
    }
    computed
}
