//! Drafts the join of two files. Every row of the one that refers is kept, with what its key leads to in the other.

use super::column::{Column, Columns, Form, NOTHING};
use super::compose::{self, Block, Draft, DraftForm};
use super::group::{Group, Part};
use super::look::Reading;
use super::mapping::class;
use super::meeting::{self, Link, Meeting};
use super::pattern::{Field, Origin, Pattern, is_cell};
use super::query::bind;
use super::spelling::{EXAMPLE, Speller};
use super::tree::{Edge, Node, Values};
use super::trial::Trial;
use super::variables::{self, Variables, joined};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::text::printable;

const MOST_COLUMNS_SHOWN: usize = 8;

struct File<'a> {
    reading: &'a Reading,
    top: Node,
    /// What its variables begin with.
    scope: String,
    columns: Columns,
}

pub fn draft(readings: [&Reading; 2], form: DraftForm, trial: Trial) -> Result<Draft> {
    let file = |reading| -> Result<File> {
        // Each file gets a third of the time that is left, so that some remains for the comparison.
        let budget = Budget::start(trial.budget.left().map(|left| left / 3));
        let (top, scope) = (Reading::drafted(reading), variables::of_file(&reading.location));
        Ok(File { columns: Columns::read(reading, &top, Trial { budget, ..trial })?, reading, top, scope })
    };
    let (first, mut second) = (file(readings[0])?, file(readings[1])?);
    if first.scope == second.scope {
        second.scope.push('2');
    }
    let gaps = [&first, &second].into_iter().filter_map(|file| file.columns.gap.as_ref());
    let gaps: Vec<_> = gaps.map(|gap| format!("Only a part was searched for keys: {gap}.")).collect();
    let sides = [&first, &second].map(|file| (&file.columns.all[..], file.scope.as_str()));
    let links = meeting::links(sides, first.reading.location == second.reading.location, trial.budget)?;
    let Some(meeting) = meeting::choose(&links) else {
        return Err(Error::BadSource([no_meeting([&first, &second], &links), gaps].concat().join(" ")));
    };
    let [from, to] = if meeting.links[0].is_reversed { [&second, &first] } else { [&first, &second] };
    let speller = Speller::new(trial.engine, from.reading.settings.namespace(), None);
    let mut draft = write([from, to], &meeting, form, &speller)?;
    draft.notes = [notes(&meeting, [&first, &second]), gaps].concat();
    Ok(draft)
}

fn write([from, to]: [&File; 2], meeting: &Meeting, form: DraftForm, speller: &Speller) -> Result<Draft> {
    let is_mapping = form == DraftForm::Construct;
    let mut branch = to.top.clone();
    let cut = keep_branch(&mut branch, meeting.links[0].to.origin.node);
    let cell = if let [only] = meeting.links[..] { repeat_cell(&mut branch, only.to.origin.node) } else { None };
    let target = |link: &Link| Origin { node: cell.unwrap_or(link.to.origin.node), ..link.to.origin };
    let pattern = |file: &File, top, variables| Pattern::of(file.reading, top, speller, variables, is_mapping);
    let mut left = pattern(from, &from.top, Variables::of_file(&from.scope, true))?;
    let apart = pattern(to, &branch, Variables::of_file(&to.scope, true))?;

    // An unbound variable would meet every row, so one is shared only where both sides always have it.
    let (mut variables, mut unshared) = (Variables::of_file(&to.scope, true), Vec::new());
    for link in &meeting.links {
        let (one, other) = (field(&left, link.from.origin)?, field(&apart, target(link))?);
        let has_gaps = [(from, link.from), (to, link.to)]
            .map(|(file, column)| !file.columns.has_all_rows || column.prints(link.form).any(|print| print == NOTHING));
        let is_plain = link.form == Form::Term && one.expression.is_none() && other.expression.is_none();
        if is_plain && has_gaps == [false; 2] && (other.record.is_some() || !is_mapping) {
            variables.share(&other.name, &one.variable);
        } else {
            unshared.push((link, has_gaps));
        }
    }
    let mut right = pattern(to, &branch, variables)?;
    right.left_out -= cut;
    for (link, [from_has_gaps, to_has_gaps]) in unshared {
        let expression = |pattern, column: &Column, origin| -> Result<String> {
            let Field { expression, variable, .. } = field(pattern, origin)?;
            Ok(column.expression(link.form, &expression.clone().unwrap_or(format!("?{variable}")), speller))
        };
        let (one, other) =
            (expression(&left, link.from, link.from.origin)?, expression(&right, link.to, target(link))?);
        let key = left.variables.take(&joined(&link.from.name, "key"), "");
        left.group.parts.push(bind(&if from_has_gaps { format!("COALESCE({one}, \"\")") } else { one }, &key));
        right.group.parts.push(bind(&other, &key));
        right.group.parts.extend(to_has_gaps.then(|| Part::Line(format!("FILTER(STR(?{key}) != \"\")"))));
    }

    let (record, target) =
        (field(&left, meeting.links[0].from.origin)?.record, field(&right, target(&meeting.links[0]))?);
    let (target_record, value) = (target.record, format!("?{}", target.variable));
    let name = target_record.map_or(target.name.clone(), |record| class(&right, Some(record)));
    let mut left = Block::new(from.reading, left, form, speller);
    let mut right = Block::new(to.reading, right, form, speller);
    if let (Some(one), Some(other)) = (&mut left.mapping, &right.mapping) {
        // The item of a plain list is no resource.
        let object = if target_record.is_some() { other.subject(&right.pattern, target_record) } else { value };
        let (subject, verb) = (one.subject(&left.pattern, record), speller.term(EXAMPLE, &joined("has", &name)));
        let last = one.template.triples.iter().rposition(|(known, _)| *known == subject);
        one.template.triples.insert(last.map_or(0, |last| last + 1), (subject, format!("{verb} {object}")));
    }
    let (mut parts, mut others) = (left.parts(speller), right.parts(speller));
    if meeting.unmet_rows > 0 || !from.columns.has_all_rows {
        parts.insert(1, Part::optional(Group { parts: others, ..Group::default() }));
    } else {
        parts.insert(1, others.remove(0));
        parts.append(&mut others);
    }
    Ok(compose::draft(vec![left, right], parts, speller))
}

fn field(pattern: &Pattern, origin: Origin) -> Result<&Field> {
    let found = pattern.fields.iter().find(|field| field.origin == Some(origin));
    found.ok_or_else(|| Error::BadSource("the columns of the key are not in one list, so there is no join".into()))
}

/// In an HTML table a key leads to its whole row. So the row gets that cell a second time, as a value of its own, and
/// this gives the id of the copy.
fn repeat_cell(node: &mut Node, id: usize) -> Option<usize> {
    let mut cells = node.children.iter().filter(|child| is_cell(child));
    let Some((cell, key)) = cells.find_map(|cell| Some((cell, cell.children.iter().find(|key| key.id == id)?))) else {
        return node.children.iter_mut().find_map(|child| repeat_cell(child, id));
    };
    let (count, id) = (node.count, usize::MAX);
    let values = key.values.clone().map(|values| Values { is_doubtful: false, ..values });
    let key = Node { id, count, holders: count, values, ..key.clone() };
    let copy = Node { children: vec![key], ..Node::new(cell.step.clone(), count, count) };
    node.children.insert(0, copy);
    Some(id)
}

/// Cuts the lists beside the one that a node is in, whose rows have no key. It gives how many paths it has cut.
fn keep_branch(node: &mut Node, id: usize) -> usize {
    let leads_there = |child: &Node| child.any(&|inner| inner.id == id);
    if node.step == Edge::Place || !node.children.iter().any(|child| child.fans_out() && leads_there(child)) {
        return 0;
    }
    let cut = node.set_aside(|child| child.fans_out() && !leads_there(child));
    cut + node.children.iter_mut().map(|child| keep_branch(child, id)).sum::<usize>()
}

/// As in "`a` of x.csv meets `b` of y.csv", and the names of those two files.
fn ends(links: &[Link], files: [&File; 2]) -> (String, String, String) {
    let [from, to] = [0, 1].map(|end| printable(&files[end ^ usize::from(links[0].is_reversed)].reading.location));
    let (ones, others): (Vec<_>, Vec<_>) = links.iter().map(|link| (&*link.from.title, &*link.to.title)).unzip();
    (format!("{} of {from} meets {} of {to}", ones.join(" with "), others.join(" with ")), from, to)
}

fn notes(meeting: &Meeting, files: [&File; 2]) -> Vec<String> {
    let Meeting { links, keys, met, unmet_rows, .. } = meeting;
    let (pair, from, to) = ends(links, files);
    let manner = links.iter().find_map(|link| match link.form {
        Form::Term => None,
        Form::Text => Some(", as text"),
        Form::Trimmed => Some(", once white space is trimmed"),
        Form::LowerCase => Some(", once letter case is ignored"),
        Form::NoZeros => Some(", once leading zeros are dropped"),
    });
    let mut notes = vec![format!("{pair} in {met} of its {keys} distinct values{}.", manner.unwrap_or_default())];
    if meeting.is_guess {
        notes.push("That is a guess, since numbers can meet by chance.".into());
    }
    notes.extend(meeting.rival.map(|rival| format!("{} too, which is not used.", ends(&[rival], files).0)));
    if *unmet_rows > 0 {
        notes.push(format!(
            "Rows of {from} whose key is missing or meets nothing: {unmet_rows}. The OPTIONAL keeps them."
        ));
    }
    if meeting.repeats {
        notes.push(format!("A key can be on several rows of {to}, and a row of {from} is repeated for each."));
    }
    notes
}

fn no_meeting(files: [&File; 2], links: &[Link]) -> Vec<String> {
    let [(one, ones), (other, others)] = files.map(|file| {
        let mut titles: Vec<_> = file.columns.all.iter().take(MOST_COLUMNS_SHOWN).map(|it| it.title.as_str()).collect();
        titles.extend((file.columns.all.len() > titles.len()).then_some("…"));
        (printable(&file.reading.location), if titles.is_empty() { "nothing".into() } else { titles.join(", ") })
    });
    let mut sentences = vec![format!(
        "no keys of {one} and {other} meet, so there is no join to draft. It compared {ones} with {others}, \
         also without letter case, white space and leading zeros."
    )];
    let nearest = links.first().map(|&link| ends(&[link], files).0);
    sentences.extend(nearest.map(|pair| format!("{pair}, but too little speaks for that being a key.")));
    sentences
}
