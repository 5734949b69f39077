//! Stretches of the text that lie apart or inside one another, and which of them are around a place.

use std::cmp::Reverse;

use crate::base::text::Span;

/// In the order in which they begin, each with the one around it.
pub struct Nest<T>(Vec<(Span, T, Option<usize>)>);

impl<T> FromIterator<(Span, T)> for Nest<T> {
    fn from_iter<I: IntoIterator<Item = (Span, T)>>(stretches: I) -> Self {
        let mut sorted = Vec::from_iter(stretches);
        sorted.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
        let mut nest = Self(Vec::with_capacity(sorted.len()));
        for (span, value) in sorted {
            let parent = nest.indexes(span).next();
            nest.0.push((span, value, parent));
        }
        nest
    }
}

impl Nest<()> {
    pub fn of(spans: impl IntoIterator<Item = Span>) -> Self {
        spans.into_iter().map(|span| (span, ())).collect()
    }
}

impl<T> Nest<T> {
    pub fn contains(&self, place: Span) -> bool {
        self.indexes(place).next().is_some()
    }

    /// From the innermost out.
    pub fn around(&self, place: Span) -> impl Iterator<Item = (Span, &T)> {
        self.indexes(place).map(|index| (self.0[index].0, &self.0[index].1))
    }

    fn indexes(&self, place: Span) -> impl Iterator<Item = usize> {
        let last = self.0.partition_point(|(span, ..)| span.start <= place.start).checked_sub(1);
        std::iter::successors(last, |&index| self.0[index].2).filter(move |&index| self.0[index].0.contains(place))
    }
}

#[test]
fn it_finds_what_is_around_a_place_and_not_what_is_beside_it() {
    let nest: Nest<_> = [(2, 4, 'b'), (0, 9, 'a'), (5, 8, 'c'), (5, 6, 'd')]
        .into_iter()
        .map(|(start, end, name)| (Span::new(start, end), name))
        .collect();
    let around = |start, end| nest.around(Span::new(start, end)).map(|(_, name)| name).collect::<String>();
    assert_eq!([around(5, 6), around(7, 8), around(3, 6), around(9, 10)], ["dca", "ca", "a", ""]);
}
