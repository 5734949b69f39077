//! What every kind of help starts from: a mended text, its options and its sources.

use super::cursor::Cursor;
use super::focus::Focus;
use super::mend::Mended;
use crate::algebra::{Algebra, Block};
use crate::base::text::{Lines, Span};
use crate::engine::{Build, Outcome, Settings};
use crate::model::theory::Theory;
use crate::report::directive;
use crate::report::options::Options;
use crate::report::reading::Reader;
use crate::rules::Repairs;
use crate::source::{Sources, Survey};

pub struct Context<'a> {
    pub mended: Mended,
    pub options: Options,
    reader: Reader<'a>,
}

/// What is known of the triple at the cursor.
pub struct Seen<'a> {
    pub focus: Focus,
    pub theory: &'a Theory,
    pub survey: Option<&'a Survey>,
}

impl<'a> Context<'a> {
    pub fn new(mended: Mended, options: &Options, sources: &'a dyn Sources) -> Self {
        let Mended { text, document } = &mended;
        let options = directive::read(text, &document.comments, &Lines::new(text)).added_to(options);
        Self { reader: Reader::new(Some(sources), options.timeout, options.effective_profile()), options, mended }
    }

    pub fn on_each_build<T>(&self, work: impl FnMut(&Build) -> T) -> Vec<Outcome<T>> {
        self.options.engine.unwrap_or_default().explore(work)
    }

    /// Looks at what surrounds a byte of the text, on one build.
    pub fn at<T>(&self, offset: usize, build: &Build, then: impl FnOnce(&Cursor) -> Option<T>) -> Option<T> {
        let Mended { text, document } = &self.mended;
        let query =
            document.queries.iter().find(|query| offset <= query.select.body.span.end).or(document.queries.last())?;
        let algebra = Algebra::new(text, query, &self.options.outside(build)).ok()?;
        then(&Cursor::new(&algebra, Repairs { text, query }, offset))
    }

    /// The block's options, with the place where its source was found for its location.
    pub fn settings_as_found(&self, block: &Block) -> Option<Settings> {
        let (_, report) = self.reader.read(block, &Lines::new(""));
        match report?.paths.first() {
            Some(path) => Some(block.settings.reading(path)),
            None => block.settings.known("content").map(|_| (*block.settings).clone()),
        }
    }

    /// Solves for the term at `asked`, against the block's source or else its format.
    pub fn look<T>(&self, asked: Span, cursor: &Cursor, then: impl FnOnce(&Seen) -> T) -> Option<T> {
        let block = cursor.block;
        let (sources, _) = self.reader.read(block, &Lines::new(""));
        let survey = sources.iter().find_map(|source| source.survey.as_deref());
        let of_format = || block.theories.regular.as_ref().or(block.theories.theory());
        let theory = survey.map(|survey| &survey.theory).or_else(of_format)?;
        let focus = Focus::on(asked, cursor, theory, self.options.method())?;
        Some(then(&Seen { focus, theory, survey }))
    }
}
