//! The flags of `fxsat why`, which names its query as `fxsat run` does.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, ValueEnum};
use fxsat::Engine;

use crate::setting::{EngineName, seconds};

#[derive(Args)]
#[command(group(ArgGroup::new("input").required(true)))]
pub struct WhyArgs {
    /// A file, or - for standard input
    #[arg(value_name = "QUERY", group = "input")]
    pub path: Option<PathBuf>,
    /// A file, or else the query's text
    #[arg(short, long, group = "input")]
    pub query: Option<String>,
    /// Explain this query
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true, group = "input")]
    pub text: Option<String>,
    /// Read every source to its end, however long that takes
    #[arg(long)]
    pub all: bool,
    /// How to print the answer
    #[arg(short, long, value_enum, default_value_t = WhyFormat::Text, ignore_case = true)]
    pub format: WhyFormat,
    /// The value of a parameter ?_NAME. Of several sets, the first is explained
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
    /// The most that sources and joins may hold
    #[arg(long, value_name = "MIB")]
    pub memory: Option<usize>,
    /// Answer with the rows that were counted by then [default: 2, or no limit with --all]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum WhyFormat {
    /// The causes, and the rows at each step
    Text,
    /// One object
    Json,
}
