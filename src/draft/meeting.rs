//! Finds the key by which one file refers to the records of another.
//!
//! Only values that meet make a candidate. Small numbers meet by chance, so names and uniqueness rank those.

use super::column::{Column, FORMS, Form, NOTHING, distinct};
use super::variables::{singular, without_key_word};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::source::summary::fingerprint;

/// If none of so many values meets, far fewer than half do.
const SAMPLE: usize = 64;
/// So many texts do not meet by chance.
const MANY: usize = 10;
/// Of the columns that have one name in both files, so many are tried as the parts of a key.
const MOST_PARTS: usize = 4;

/// The columns of a file, and the name of the file as a word.
pub type Side<'a> = (&'a [Column], &'a str);

/// A column that refers, and the one that it refers to.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    pub from: &'a Column,
    pub to: &'a Column,
    pub form: Form,
    /// How many distinct values they share.
    met: usize,
    naming: Naming,
    /// Whether it is the second file that refers to the first.
    pub is_reversed: bool,
}

/// What the names of two columns say.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Naming {
    Unrelated,
    /// Both are `id`, or the like.
    Generic,
    Same,
    /// One is named after the records of the other.
    Refers,
}

/// The links that together make the key, with what they come to.
pub struct Meeting<'a> {
    pub links: Vec<Link<'a>>,
    /// The distinct keys of the side that refers, and how many of them meet.
    pub keys: usize,
    pub met: usize,
    /// The rows of that side that meet nothing.
    pub unmet_rows: usize,
    /// Whether a key is on several rows of the other side.
    pub repeats: bool,
    /// Whether only numbers speak for it.
    pub is_guess: bool,
    /// The next best, if that is nearly as good.
    pub rival: Option<Link<'a>>,
}

/// All the pairs of columns that meet, in both directions, the likeliest first. `is_one_file` keeps a column from
/// meeting itself.
pub fn links<'a>(sides: [Side<'a>; 2], is_one_file: bool, budget: Budget) -> Result<Vec<Link<'a>>> {
    let [(firsts, first_name), (seconds, second_name)] = sides;
    let mut links = Vec::new();
    for one in firsts {
        for other in seconds.iter().filter(|other| !is_one_file || other.origin != one.origin) {
            budget.check()?;
            let namings = [naming(one, other, second_name), naming(other, one, first_name)];
            let (form, met) = closest(one, other, namings.iter().any(|&naming| naming >= Naming::Same));
            if met > 0 {
                links.push(Link { from: one, to: other, form, met, naming: namings[0], is_reversed: false });
                let back = Link { from: other, to: one, form, met, naming: namings[1], is_reversed: true };
                links.extend((!is_one_file).then_some(back));
            }
        }
    }
    links.sort_by(|one, other| other.score().total_cmp(&one.score()));
    Ok(links)
}

/// The key that the links come to, if one does.
pub fn choose<'a>(links: &[Link<'a>]) -> Option<Meeting<'a>> {
    let mut credible = links.iter().copied().filter(Link::is_credible);
    let best = credible.next();
    if !best.is_some_and(|best| best.to.is_unique)
        && let Some(meeting) = composite(links)
    {
        return Some(meeting);
    }
    let best = best?;
    let is_other = |link: &Link| !std::ptr::eq(link.from, best.to) || !std::ptr::eq(link.to, best.from);
    let rival = credible.find(is_other).filter(|link| link.score() > 0.7 * best.score());
    // Where both are keys or neither is, the first file comes first.
    let turned = Link { from: best.to, to: best.from, is_reversed: false, ..best };
    let link = if best.is_reversed && best.from.is_unique == best.to.is_unique { turned } else { best };
    Some(Meeting { rival, is_guess: best.is_numeric() && best.naming < Naming::Same, ..measure(vec![link]) })
}

/// `file` is that of `to`.
fn naming(from: &Column, to: &Column, file: &str) -> Naming {
    let (topic, own) = (from.topic(), to.topic());
    let is_about = |owner: &str| {
        let owner = owner.to_lowercase();
        topic.len() > 2 && owner.len() > 2 && (abbreviates(&topic, &owner) || topic.ends_with(&owner))
    };
    let names_owner = [file, &singular(file), &to.record_name].into_iter().any(is_about);
    match () {
        () if names_owner && (own.is_empty() || own == topic || to.is_first) => Naming::Refers,
        () if own != topic || from.is_numbered => Naming::Unrelated,
        () if topic.is_empty() => Naming::Generic,
        () => Naming::Same,
    }
}

/// As `dept` and `depart` do `department`.
fn abbreviates(short: &str, word: &str) -> bool {
    let mut letters = word.chars();
    short.chars().take(3).eq(word.chars().take(3)) && short.chars().all(|letter| letters.any(|it| it == letter))
}

/// The plainest form in which most values meet, and how many do. No form may merge the values of a key.
fn closest(one: &Column, other: &Column, is_thorough: bool) -> (Form, usize) {
    let keeps_keys = |form| {
        let keeps = |column: &Column| column.distinct(form).len() == column.distinct(Form::Term).len();
        let keys: Vec<_> = [one, other].into_iter().filter(|column| column.is_unique).collect();
        keys.is_empty() || keys.into_iter().any(keeps)
    };
    let forms = FORMS.into_iter().filter(|&form| form == Form::Term || one.changes(form) || other.changes(form));
    let counts = forms.filter(|&form| keeps_keys(form)).map(|form| {
        let mut sets = [one.distinct(form), other.distinct(form)];
        sets.sort_by_key(|set| set.len());
        let is_hopeless = !is_thorough && shared(&sets[0][..sets[0].len().min(SAMPLE)], sets[1]) == 0;
        (form, if is_hopeless { 0 } else { shared(sets[0], sets[1]) })
    });
    counts.fold((Form::Term, 0), |best, next| if next.1 > best.1 { next } else { best })
}

fn shared(prints: &[u64], sorted: &[u64]) -> usize {
    prints.iter().filter(|print| sorted.binary_search(print).is_ok()).count()
}

impl Link<'_> {
    /// The part of a column's distinct values that meet.
    fn share(&self, column: &Column) -> f64 {
        self.met as f64 / column.distinct(self.form).len() as f64
    }

    fn is_numeric(&self) -> bool {
        self.from.is_numeric || self.to.is_numeric
    }

    /// Whether it is a key that meets, and not a category that both files have, or chance.
    fn is_credible(&self) -> bool {
        let (to, share) = (self.to, self.share(self.from));
        let is_named_key = without_key_word(&to.name).is_some();
        let is_nearly_key = to.is_unique || to.variety() >= 2.0 / 3.0;
        let are_many = !self.is_numeric() && self.met >= MANY;
        match self.naming {
            Naming::Refers => true,
            Naming::Same => is_named_key || is_nearly_key || are_many,
            Naming::Generic => share >= 0.5 || !self.is_numeric(),
            Naming::Unrelated if self.is_numeric() => {
                to.is_unique && (to.is_first || is_named_key) && self.met > 1 && share >= 0.6
            }
            Naming::Unrelated => share >= 0.5 && (is_nearly_key || are_many),
        }
    }

    fn score(&self) -> f64 {
        let naming = [1.0, 1.5, 2.5, 4.0][self.naming as usize];
        let uniqueness = if self.to.is_unique { 1.0 } else { 0.6 * self.to.variety() };
        let chance = match self.is_numeric() {
            false => 1.0,
            // Two lists that are each numbered from 1 meet as far as the shorter goes.
            true if self.from.is_unique && self.naming < Naming::Same => 0.5 * self.share(self.to),
            true => 0.25 * (1.0 + self.share(self.to)),
        };
        let evidence = self.met as f64 / (self.met as f64 + 1.0);
        self.share(self.from) * naming * uniqueness * chance * evidence
    }
}

/// Two or three columns of the same names that together are a key, where none is one alone.
fn composite<'a>(links: &[Link<'a>]) -> Option<Meeting<'a>> {
    let mut sets = Vec::new();
    for is_reversed in [false, true] {
        let is_part =
            |link: &&Link| link.is_reversed == is_reversed && link.from.name == link.to.name && !link.from.is_numbered;
        let parts: Vec<_> = links.iter().filter(is_part).take(MOST_PARTS).collect();
        for choice in (0..1_u32 << parts.len()).filter(|choice| (2..=3).contains(&choice.count_ones())) {
            let chosen = parts.iter().enumerate().filter(|(index, _)| choice >> index & 1 == 1);
            sets.push(chosen.map(|(_, &&link)| link).collect::<Vec<_>>());
        }
    }
    let keys = sets.into_iter().map(measure).filter(|it| !it.repeats && it.met > 1 && 2 * it.met >= it.keys);
    keys.min_by_key(|it| (it.links.len(), it.keys - it.met))
}

fn measure(links: Vec<Link>) -> Meeting {
    let keys = |side: for<'l> fn(&Link<'l>) -> &'l Column| {
        let columns = links.iter().map(|link| side(link).prints(link.form).collect::<Vec<_>>());
        let both = |(one, other)| if one == NOTHING || other == NOTHING { NOTHING } else { fingerprint((one, other)) };
        columns.reduce(|all, next| all.into_iter().zip(next).map(both).collect()).unwrap_or_default()
    };
    let (from_rows, to_rows) = (keys(|link| link.from), keys(|link| link.to));
    let (from, to) = (distinct(from_rows.iter().copied()), distinct(to_rows.iter().copied()));
    Meeting {
        keys: from.len(),
        met: shared(&from, &to),
        unmet_rows: from_rows.len() - shared(&from_rows, &to),
        repeats: to_rows.iter().filter(|&&print| print != NOTHING).count() > to.len(),
        is_guess: false,
        rival: None,
        links,
    }
}
