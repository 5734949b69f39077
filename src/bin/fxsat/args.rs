//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use fxsat::{Algorithm, Options, Profile, Semantics};

use crate::Failure;

const EXAMPLES: &str = "\
Examples:
  fxsat check query.rq                         Check one query
  fxsat check --sources --fix queries/         Check a folder against its data, and repair
  fxsat check -e '?r a fx:root . ?x ?p ?r'     Check a bare pattern
  fxsat witness --as json query.rq             Show data that the query would match
  fxsat explain needs-headers                  Read about a rule

Exit status:
  0  no errors
  1  errors found
  2  something could not be checked";

/// Tells whether a SPARQL Anything query can ever match, and why not
#[derive(Parser)]
#[command(name = "fxsat", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check files and folders, and report findings
    #[command(
        after_help = "Examples:\n  fxsat check\n  fxsat check --sources query.rq\n  fxsat check -c csv.headers=true --format json queries/"
    )]
    Check(CheckArgs),
    /// Print the number of solution patterns, one line for each pattern
    #[command(after_help = "Example:\n  fxsat count -e '?s ?p ?o . ?o ?q ?z'")]
    Count(CountArgs),
    /// List the solution patterns
    #[command(
        after_help = "Examples:\n  fxsat solutions --limit 10 query.rq\n  fxsat solutions --summary -e '?s ?p ?o . ?o a ?t'"
    )]
    Solutions(SolutionsArgs),
    /// Print a Façade-X graph, or a source file, that a pattern matches
    #[command(
        after_help = "Examples:\n  fxsat witness --as tree query.rq\n  fxsat witness --as dot query.rq | dot -Tsvg > witness.svg"
    )]
    Witness(WitnessArgs),
    /// Print a pattern's formula as DIMACS
    #[command(after_help = "Example:\n  fxsat cnf -e '?s ?p ?o' | cadical")]
    Cnf(PatternArgs),
    /// Explain a rule with an example, or list the rules
    Explain(ExplainArgs),
    /// Run the language server on standard input and output
    Lsp {
        /// Some editors pass this. It changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
pub struct CheckArgs {
    /// Files, folders, or - for standard input [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Check this query or bare pattern
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    pub texts: Vec<String>,
    /// Also read the local CSV, JSON and XML files that queries name, and check names against them
    #[arg(long)]
    pub sources: bool,
    /// Apply the repairs that are certain
    #[arg(long)]
    pub fix: bool,
    /// Let warnings fail the run
    #[arg(long)]
    pub deny_warnings: bool,
    /// Leave out the files that fxsat.toml excludes, even when they are named outright
    #[arg(long)]
    pub force_exclude: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    pub format: ReportFormat,
    #[command(flatten)]
    pub theory: TheoryArgs,
}

#[derive(Args)]
pub struct PatternArgs {
    /// A file, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "text", conflicts_with = "text")]
    pub path: Option<PathBuf>,
    /// Take this query or bare pattern
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Take only this one of the Façade-X patterns, counting from 1
    #[arg(long, value_name = "N")]
    pub pattern: Option<usize>,
    #[command(flatten)]
    pub theory: TheoryArgs,
}

#[derive(Args)]
pub struct CountArgs {
    /// How to print the counts
    #[arg(long, value_enum, default_value_t)]
    pub format: ListFormat,
    #[command(flatten)]
    pub input: PatternArgs,
}

#[derive(Args)]
pub struct SolutionsArgs {
    /// Stop after so many for each pattern
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
    /// Show only which roles each node can take
    #[arg(long)]
    pub summary: bool,
    /// How to print the solutions
    #[arg(long, value_enum, default_value_t)]
    pub format: ListFormat,
    #[command(flatten)]
    pub input: PatternArgs,
}

#[derive(Args)]
pub struct WitnessArgs {
    /// What to print
    #[arg(long = "as", value_enum, default_value_t, value_name = "FORM")]
    pub form: WitnessForm,
    #[command(flatten)]
    pub input: PatternArgs,
}

#[derive(Args)]
pub struct ExplainArgs {
    /// The name of a rule, as a finding shows it
    pub rule: Option<String>,
    /// Print every rule in full, as Markdown
    #[arg(long, conflicts_with = "rule")]
    pub all: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Theory")]
pub struct TheoryArgs {
    /// What is assumed of the data: the block's own format, the model alone, or this format [default: auto]
    #[arg(long, value_parser = PossibleValuesParser::new(Profile::names()).try_map(|name| name.parse::<Profile>()))]
    profile: Option<Profile>,
    /// An option of the engine that is set outside the query
    #[arg(short = 'c', long = "configuration", value_name = "KEY=VALUE", value_parser = fxsat::engine_option)]
    engine_options: Vec<(String, String)>,
    /// Which annotations count as solutions [default: exact]
    #[arg(long, value_enum)]
    semantics: Option<SemanticsName>,
    /// How to search. The paper's two imply --semantics paper and --profile generic
    #[arg(long, value_enum, default_value_t)]
    algorithm: AlgorithmName,
    /// The time for each pattern, after which its verdict is unknown [default: 60, and none for a listing]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

pub const DEFAULT_TIMEOUT: Option<Duration> = Some(Duration::from_secs(60));

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, such as 5 or 0.2")
}

impl TheoryArgs {
    pub fn options(&self, default_timeout: Option<Duration>) -> Result<Options, Failure> {
        let is_beyond_paper = self.semantics == Some(SemanticsName::Exact)
            || self.profile.is_some_and(|profile| profile != Profile::GENERIC);
        if self.algorithm != AlgorithmName::Sat && is_beyond_paper {
            return Err(Failure::Message(
                "the paper's algorithms work only with --semantics paper and --profile generic".into(),
            ));
        }
        let mut options = Options::default();
        options.profile = self.profile.unwrap_or_default();
        options.engine_options.clone_from(&self.engine_options);
        options.timeout = self.timeout.or(default_timeout);
        if self.semantics == Some(SemanticsName::Paper) {
            options.semantics = Semantics::Paper;
        }
        options.algorithm = match self.algorithm {
            AlgorithmName::Sat => Algorithm::Sat,
            AlgorithmName::BottomUp => Algorithm::BottomUp,
            AlgorithmName::TopDown => Algorithm::TopDown,
        };
        Ok(options)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum SemanticsName {
    Exact,
    Paper,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum AlgorithmName {
    #[default]
    Sat,
    BottomUp,
    TopDown,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
    Sarif,
    Github,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ListFormat {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum WitnessForm {
    #[default]
    Ntriples,
    Tree,
    Dot,
    Csv,
    Json,
    Xml,
}
