//! A source that has been read, and what can be made of it.

use std::time::Duration;

use super::compose::{self, Block, Draft, DraftForm};
use super::draw::Drawing;
use super::look::{Look, Reading};
use super::pattern::Pattern;
use super::spelling::Speller;
use super::tree::Edge;
use super::trial::Trial;
use super::variables::{self, Variables};
use super::{join, part};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::limits::draft::{COUNTED_VALUES, DRAFTED_PATHS, SECONDS};
use crate::base::text::printable;
use crate::engine::release::Release;
use crate::engine::{Build, Engine, Settings, choose};
use crate::report::options::Options;
use crate::source::{Loader, Sources};

/// The graph that the engine makes of one file, and the options that the file needs.
///
/// ```
/// # struct OneFile;
/// # impl fxsat::Sources for OneFile {
/// #     fn open(&self, _: &str) -> std::io::Result<Box<dyn std::io::Read + '_>> {
/// #         Ok(Box::new("First Name;Born\nAda;1815\n".as_bytes()))
/// #     }
/// # }
/// let shape = fxsat::SourceShape::read("people.csv", &fxsat::Options::default(), &OneFile)?;
/// assert!(shape.to_tree().contains("xyz:First%20Name"));
/// assert!(shape.select()?.contains(r#"fx:csv.delimiter ";""#));
/// # Ok::<(), fxsat::Error>(())
/// ```
pub struct SourceShape {
    reading: Reading,
    engine: Engine,
}

impl SourceShape {
    /// Reads a file with [`Options::engine_options`], and with those that it turns out to need besides.
    /// [`Options::timeout`] is the time for all of that.
    ///
    /// # Errors
    /// [`Error::BadSource`] if the file is missing, malformed, or of a format that fxsat does not read.
    pub fn read(location: &str, options: &Options, sources: &dyn Sources) -> Result<Self> {
        let budget = Budget::start(options.timeout);
        let loader = Loader::within(sources, budget).with_census(COUNTED_VALUES.most);
        let read_on = |engine: Engine, build: Build| {
            let mut look = Look::new(Settings::from_outside(&[], &build), &loader, sources, budget);
            look.give("location", location);
            let given = options.engine_options.iter().filter(|(key, _)| key != "location");
            for (key, value) in given {
                look.give(key, value);
            }
            Ok(Self { reading: look.read()?, engine })
        };
        let engine = options.engine.unwrap_or_default();
        read_on(engine, engine.oldest()).or_else(|error| {
            let releases = Release::ALL.iter().filter_map(|release| release.name().parse().ok());
            let in_play: Vec<Engine> = releases.filter(|&one| [Engine::ANY, one].contains(&engine)).collect();
            // The first that surely reads it, or else the last if that may.
            let sure = in_play.iter().find_map(|&one| read_on(one, one.oldest()).ok());
            let likely = || in_play.last().and_then(|&one| read_on(one, one.newest()).ok());
            let Some(mut shape) = sure.or_else(likely) else { return Err(error) };
            shape
                .reading
                .notes
                .insert(0, format!("It needs release {} or later. On an earlier one, {error}", shape.engine));
            Ok(shape)
        })
    }

    /// Cuts it down to what lies at a path, and to so many levels of names below that.
    ///
    /// A path has keys or the names of elements, with `/` or `.` between them, as in `orders/lines`. The items of a
    /// list take no step in it and are no level. The empty path is the top.
    ///
    /// # Errors
    /// [`Error::BadSetting`] with the names that there are, if nothing is at the path. Nothing is cut then.
    pub fn cut(&mut self, path: &str, depth: Option<usize>) -> Result<()> {
        let Reading { location, top, top_type, cut_paths, .. } = &mut self.reading;
        let targets = part::find(top, top_type.as_ref().map(|name| name.text.as_str()), path)
            .map_err(|why| Error::BadSetting(format!("{} {why}", printable(location))))?;
        *cut_paths += part::keep(top, &targets, depth.unwrap_or(usize::MAX));
        Ok(())
    }

    /// A timeout that is ample for an ordinary file of this name and size.
    pub fn usual_timeout(location: &str, bytes: u64) -> Duration {
        let is_workbook = choose::extension(location).is_some_and(|end| end.to_ascii_lowercase().starts_with("xls"));
        Duration::from_secs(SECONDS.most as u64 + bytes / if is_workbook { 500_000 } else { 10_000_000 })
    }

    /// What has to be known of the file besides, such as a guess, or a row that the engine gets wrong.
    pub fn notes(&self) -> &[String] {
        &self.reading.notes
    }

    /// The same for its drafts, which may be cut short or pair the items of lists.
    pub fn draft_notes(&self) -> Vec<String> {
        let (top, mut notes) = (self.reading.drafted(), self.reading.notes.clone());
        if top.all_left_out() > self.reading.top.all_left_out() {
            notes.push(format!("What lies past {DRAFTED_PATHS} is not read."));
        }
        if top.any(&|node| node.step == Edge::Place) {
            notes.push(
                "Lists of one length are taken for the columns of a table, and paired by place. That is a guess."
                    .into(),
            );
        }
        notes
    }

    /// A tree of a screen or two, with each key as a query must spell it.
    pub fn to_tree(&self) -> String {
        self.drawing().tree()
    }

    /// Every path, as JSON.
    pub fn to_json(&self) -> String {
        self.drawing().json()
    }

    /// The tree in the DOT language of Graphviz.
    pub fn to_dot(&self) -> String {
        self.drawing().dot()
    }

    /// A query that returns every record with its values.
    ///
    /// # Errors
    /// [`Error::BadSource`] if the file holds no value.
    pub fn select(&self) -> Result<String> {
        Ok(self.draft(DraftForm::Select)?.text().into())
    }

    /// A mapping to start from, with an IRI for each record and a cast for each value that survives one.
    ///
    /// # Errors
    /// [`Error::BadSource`] if the file holds no value.
    pub fn construct(&self) -> Result<String> {
        Ok(self.draft(DraftForm::Construct)?.text().into())
    }

    /// Either of those two, with its notes and a way to check it.
    ///
    /// # Errors
    /// [`Error::BadSource`] if the file holds no value.
    pub fn draft(&self, form: DraftForm) -> Result<Draft> {
        let (reading, speller, is_mapping) = (&self.reading, self.speller(), form == DraftForm::Construct);
        let variables = Variables::of_file(&variables::of_file(&reading.location), is_mapping);
        let pattern = Pattern::of(reading, &reading.drafted(), &speller, variables, is_mapping)?;
        let mut block = Block::new(reading, pattern, form, &speller);
        let parts = block.parts(&speller);
        let mut draft = compose::draft(vec![block], parts, &speller);
        draft.notes = self.draft_notes();
        Ok(draft)
    }

    /// A draft that joins it to another file. It reads both again, to find the keys whose values meet.
    ///
    /// # Errors
    /// [`Error::BadSource`] if none meet, or fxsat cannot run a query on one of the files. [`Error::Timeout`].
    pub fn join(
        &self,
        other: &Self,
        form: DraftForm,
        timeout: Option<Duration>,
        sources: &(dyn Sources + Sync),
    ) -> Result<Draft> {
        let trial = Trial { engine: self.engine.or_later(other.engine), budget: Budget::start(timeout), sources };
        let mut draft = join::draft([&self.reading, &other.reading], form, trial)?;
        let notes = [self, other].into_iter().flat_map(|shape| {
            shape.draft_notes().into_iter().map(|note| format!("{}: {note}", printable(&shape.reading.location)))
        });
        draft.notes.splice(..0, notes);
        Ok(draft)
    }

    fn speller(&self) -> Speller<'_> {
        Speller::new(self.engine, self.reading.settings.namespace(), None)
    }

    fn drawing(&self) -> Drawing<'_> {
        Drawing { reading: &self.reading, speller: self.speller() }
    }
}
