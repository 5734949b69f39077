//! Shrinks a contradiction until every part of it is needed.
//!
//! It goes by verdicts alone: varisat's own failed core can be wrong on a reused solver.

use crate::base::error::{Error, Result};
use crate::base::limits::model::CORE_STATEMENTS;

#[derive(Debug)]
pub struct Core<T> {
    pub members: Vec<T>,
    /// False if the search was cut short. The members still clash, but some may be spare.
    pub is_minimal: bool,
}

/// Finds a core of `all`, which must clash. Of several it finds the one that ends first.
pub fn minimize<T: Copy>(all: &[T], mut can_match: impl FnMut(&[T]) -> Result<bool>) -> Core<T> {
    // `needed` clashes with the first `end` of `all`, and holds later members, last first.
    let (mut needed, mut end, mut work) = (Vec::new(), all.len(), 0);
    let with =
        |needed: &[T], count: usize| -> Vec<T> { all[..count].iter().chain(needed.iter().rev()).copied().collect() };
    // The shortest beginning that clashes is at least this long.
    let mut shortest = 1;
    let mut tried_last = false;
    // The members found since anything was last left out.
    let mut streak = 0;
    while end > 0 {
        if shortest == end {
            needed.push(all[end - 1]);
            (end, shortest, tried_last, streak) = (end - 1, 0, false, streak + 1);
            if streak == 2
                && end * end > CORE_STATEMENTS.most
                && needs_every_third(&with(&needed, end), end, &mut can_match)
            {
                return Core { members: with(&needed, end), is_minimal: false };
            }
            continue;
        }
        // Cores are mostly dense or tiny, so try the two ends before the middle.
        let count = match (tried_last, shortest) {
            (false, _) => end - 1,
            (true, 0) => 0,
            (true, _) => shortest.midpoint(end),
        };
        tried_last = true;
        work += count + needed.len();
        match if work > CORE_STATEMENTS.most { Err(Error::TooLarge) } else { can_match(&with(&needed, count)) } {
            Ok(true) => shortest = count + 1,
            Ok(false) => (end, streak) = (count, 0),
            Err(_) => return Core { members: with(&needed, end), is_minimal: false },
        }
    }
    Core { members: with(&needed, 0), is_minimal: true }
}

/// Whether the core is spread over the first `end` members. Beside a streak, that foretells one too
/// large to finish, and it is kinder to say so at once.
fn needs_every_third<T: Copy>(members: &[T], end: usize, can_match: &mut impl FnMut(&[T]) -> Result<bool>) -> bool {
    let without = |third: usize| [&members[..third * end / 3], &members[(third + 1) * end / 3..]].concat();
    (0..3).all(|third| can_match(&without(third)) != Ok(false))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_exactly_the_members_that_clash() {
        let all: Vec<_> = (0..2000).collect();
        for clash in
            [vec![0], vec![1999], vec![3, 4, 30], all[..40].into(), all[1990..].into(), vec![1, 600, 1200, 1900]]
        {
            let core = minimize(&all, |part| Ok(!clash.iter().all(|member| part.contains(member))));
            assert_eq!((core.members, core.is_minimal), (clash, true));
        }
    }

    #[test]
    fn a_search_cut_short_keeps_a_clash_and_says_so() {
        let all: Vec<_> = (0..5000).collect();
        let core = minimize(&all, |part| Ok(part.len() < all.len()));
        assert_eq!((core.members, core.is_minimal), (all, false));
    }
}
