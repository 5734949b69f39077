//! A core that takes more of the query than one pattern.

use crate::algebra::PartKind;
use crate::base::text::{Span, quote};
use crate::formula::Said;
use crate::model::bgp::StatementId;
use crate::rules::clash::Tier;
use crate::rules::context::Context;

pub struct Conflict {
    pub part: usize,
    /// The kind and the keyword of the part that it kills. `None` if only HAVING is to blame.
    pub place: Option<(PartKind, Span)>,
    /// In the order in which rows meet them.
    pub members: Vec<(StatementId, Said)>,
    pub is_minimal: bool,
    pub tier: Tier,
}

/// A member of the core.
#[derive(Clone, Copy)]
pub struct Member {
    pub id: StatementId,
    pub said: Said,
    pub span: Span,
}

impl Conflict {
    pub fn members(&self, context: &Context) -> Vec<Member> {
        let member = |&(id, said)| Member { id, said, span: context.algebra.store.statement(id).span };
        self.members.iter().map(member).collect()
    }
}

impl Member {
    pub fn quoted(self, context: &Context) -> String {
        let text = context.algebra.store.text(self.id).split_whitespace().collect::<Vec<_>>().join(" ");
        quote(
            text.strip_prefix('(')
                .and_then(|inner| inner.strip_suffix(')'))
                .filter(|inner| is_balanced(inner))
                .unwrap_or(&text),
        )
    }

    pub fn graph(self) -> Option<usize> {
        if let Said::Triple { graph } = self.said { Some(graph) } else { None }
    }
}

fn is_balanced(text: &str) -> bool {
    text.chars().try_fold(0usize, |depth, c| (depth + usize::from(c == '(')).checked_sub(usize::from(c == ')')))
        == Some(0)
}
