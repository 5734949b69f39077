//! The flags of `fxsat run`, which are the engine's own.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgGroup, Args};
use fxsat::{Engine, ResultForm, ResultFormat};

use crate::outcome::{Failure, note};
use crate::setting::{EngineName, seconds};

#[derive(Args)]
#[command(group(ArgGroup::new("input").required(true)))]
pub struct RunArgs {
    /// A file, or - for standard input
    #[arg(value_name = "QUERY", group = "input")]
    pub path: Option<PathBuf>,
    /// A file, or else the query's text
    #[arg(short, long, group = "input")]
    pub query: Option<String>,
    /// Run this query
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true, group = "input")]
    pub text: Option<String>,
    /// csv, tsv, json, xml or text for rows; ttl, nt or nq for a graph [default: by the extension of -o, or else csv or ttl]
    #[arg(short, long)]
    pub format: Option<ResultFormat>,
    /// Write to this file. A run that fails leaves it as it was
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Append to the file
    #[arg(short, long)]
    pub append: bool,
    /// Name a file for each set of values, as in out-?year.csv
    #[arg(short = 'p', long, value_name = "PATTERN")]
    pub output_pattern: Option<String>,
    /// The value of a parameter ?_NAME. A range 1...3, a repeated name or a file of results gives a run for each set
    #[arg(short, long, value_name = "NAME=VALUE|FILE")]
    pub values: Vec<String>,
    /// An option of the engine that is set outside the query
    #[arg(short = 'c', long = "configuration", value_name = "KEY=VALUE", value_parser = fxsat::engine_option)]
    pub engine_options: Vec<(String, String)>,
    /// An RDF file for the patterns outside SERVICE, or a folder of them, each a named graph
    #[arg(short, long, value_name = "PATH")]
    pub load: Option<String>,
    /// The release of SPARQL Anything whose behaviour to follow [default: any, which is the newest]
    #[arg(long, value_name = "RELEASE", value_parser = EngineName)]
    pub engine: Option<Engine>,
    /// Run nothing, and say for each block whether it is skipped, streamed or loaded, and why
    #[arg(long)]
    pub plan: bool,
    /// Print the plan on standard error, and then run
    #[arg(long)]
    pub explain: bool,
    /// Write no triple twice. It takes memory for each
    #[arg(long)]
    pub distinct: bool,
    /// Load every block, and stream none
    #[arg(long)]
    pub load_all: bool,
    /// Read the samples of fxsat.toml in place of URLs
    #[arg(long)]
    pub samples: bool,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// The most that loaded blocks, joins and sorting may hold
    #[arg(long, value_name = "MIB")]
    pub memory: Option<usize>,
    /// The time for all runs together [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// The engine takes this. It changes nothing
    #[arg(short, long, hide = true, value_parser = ["0", "1", "2"])]
    strategy: Option<String>,
}

impl RunArgs {
    /// The engine's choice: `-f`, then the extension of `-o`, then the form of the query.
    pub fn format_for(&self, form: ResultForm) -> Result<ResultFormat, Failure> {
        let extension = self.output.as_deref().and_then(Path::extension).unwrap_or_default().to_ascii_lowercase();
        Ok(match (self.format, extension.to_str().unwrap_or_default()) {
            (Some(format), _) => format,
            (_, "txt") => ResultFormat::Text,
            (_, end @ ("csv" | "json" | "xml" | "ttl" | "nt" | "nq")) => end.parse()?,
            (_, end @ ("rdf" | "owl" | "n3")) => {
                return Err(Failure::Message(format!("fxsat does not write .{end} files; choose a format with `-f`")));
            }
            _ if form == ResultForm::Graph => ResultFormat::Turtle,
            _ => ResultFormat::Csv,
        })
    }

    /// Says where a flag does not do what it seems to.
    pub fn remark(&self) {
        let is_tsv = self.output.as_deref().and_then(Path::extension).is_some_and(|end| end == "tsv");
        if is_tsv && self.format.is_none() {
            note(["as in the engine, the extension .tsv chooses no format; `-f tsv` does"]);
        }
        if self.output_pattern.is_some() && self.values.is_empty() {
            note(["as in the engine, `-p` counts only with `-v`"]);
        }
        for (key, _) in self.engine_options.iter().filter(|(_, value)| value.contains('=')) {
            note([format!("the engine would cut the value of `{key}` at its `=`; all of it was taken")]);
        }
    }
}
