//! The variables that only one BIND of a function gives a value.

use rustc_hash::FxHashSet;

use crate::algebra::ops::{Lowered, Op, Scope, Selection};
use crate::model::bgp::NodeId;
use crate::syntax::ast::Term;

pub fn sole_targets(lowered: &Lowered) -> FxHashSet<NodeId> {
    let mut binders = Binders { lowered, computed: FxHashSet::default(), others: Vec::new() };
    binders.selection(&lowered.whole);
    let Binders { mut computed, others, .. } = binders;
    others.iter().for_each(|node| _ = computed.remove(node));
    computed
}

struct Binders<'a> {
    lowered: &'a Lowered<'a>,
    computed: FxHashSet<NodeId>,
    /// Those that something else binds, or a second BIND.
    others: Vec<NodeId>,
}

impl Binders<'_> {
    fn add<'t>(&mut self, variables: impl IntoIterator<Item = &'t Term>) {
        self.others.extend(variables.into_iter().filter_map(|variable| self.lowered.variables.get(&variable.span)));
    }

    fn selection(&mut self, Selection { select, body, tests, exports, .. }: &Selection) {
        self.scope(body);
        self.scope(tests);
        self.add(select.columns().flat_map(|column| &column.alias));
        self.add(select.values.iter().flat_map(|values| &values.variables));
        self.others.extend(exports.iter().filter(|(inside, outside)| inside != outside).map(|(_, outside)| outside));
    }

    fn scope(&mut self, scope: &Scope) {
        for op in scope.ops.iter().chain(&scope.filters) {
            match op {
                Op::Bind(_, bind) => {
                    let is_computed = bind.is_standard && bind.expression.term().is_none();
                    let target = self.lowered.variables.get(&bind.variable.span).filter(|_| is_computed);
                    if !target.is_some_and(|&node| self.computed.insert(node)) {
                        self.add(bind.targets());
                    }
                }
                Op::Triples(triples) => self.others.extend(triples.iter().flat_map(|one| &one.binds).map(|one| one.0)),
                Op::MayBind(variables) => self.others.extend(variables.iter().map(|(node, _)| node)),
                Op::Values(_, values) => self.add(&values.variables),
                Op::Group(inner) => self.scope(inner),
                Op::Subquery(selection) => self.selection(selection),
                Op::Aside { bodies, .. } => bodies.iter().for_each(|body| self.scope(&body.scope)),
                Op::Filter(..) | Op::Enters(_) => {}
            }
        }
    }
}
