//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use fxsat::{Algorithm, Engine, Options, Profile, Rounds, Semantics};

use crate::outcome::{Failure, say};
use crate::run_args::RunArgs;
use crate::setting::{self, EngineName, seconds};
use crate::why_args::WhyArgs;

const EXAMPLES: &str = "\
Examples:
  fxsat shape data.csv                         Show the graph that the engine makes of a file
  fxsat new data.csv > query.rq                Draft a query that reads it
  fxsat check query.rq                         Check one query
  fxsat check --fix queries/                   Check a folder against its data, and repair
  fxsat check --engine 1.2 --hints             Check for one release, with advice
  fxsat check -e '?r a fx:root . ?x ?p ?r'     Check a bare pattern
  fxsat run -q query.rq -o out.ttl             Run a query, in place of the engine
  fxsat why query.rq                           Show where its rows are lost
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
    /// Run a query on local files, with the flags and the result of the engine
    #[command(
        after_help = "Examples:\n  fxsat run query.rq\n  fxsat run -q mapping.rq -v year=2020...2024 -p 'out-?year.ttl'\n  fxsat run --plan mapping.rq\n\nExit status:\n  0  the whole result was written\n  1  the query or its data is at fault\n  2  fxsat could not do it"
    )]
    Run(RunArgs),
    /// Show the rows that reach each step of a query, and why they are lost or multiplied
    #[command(after_help = "Examples:\n  fxsat why query.rq\n  fxsat why --all --format json -v year=2024 mapping.rq")]
    Why(WhyArgs),
    /// Show the graph that the engine makes of a file, with keys as a query must spell them
    #[command(
        after_help = "Examples:\n  fxsat shape people.csv\n  fxsat shape --depth 2 shop.json\n  fxsat shape --at orders/lines shop.json"
    )]
    Shape(ShapeArgs),
    /// Print a query that reads a file or joins two, and check it by running it
    #[command(
        after_help = "Examples:\n  fxsat new people.csv > people.rq\n  fxsat new --construct --at orders shop.json\n  fxsat new orders.csv customers.json"
    )]
    New(NewArgs),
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
    /// Say for each block whether it gives the same rows with slice=true, which needs far less memory
    #[command(
        after_help = "Examples:\n  fxsat stream query.rq\n  fxsat stream --counterexample --block 2 query.rq > differs.csv"
    )]
    Stream(StreamArgs),
    /// Print the formula of a pattern, or of the whole query, as DIMACS
    #[command(after_help = "Example:\n  fxsat cnf -e '?s ?p ?o' | cadical")]
    Cnf(CnfArgs),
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
    /// Read every local source, also outside the project, hidden or large, and warn of one that is missing
    #[arg(long, overrides_with = "no_sources")]
    pub sources: bool,
    /// Read no source. Without either flag, those inside the project are read
    #[arg(long, overrides_with = "sources")]
    pub no_sources: bool,
    /// Apply the repairs that are certain
    #[arg(long)]
    pub fix: bool,
    /// Print what --fix would change, in place of the findings, and write nothing
    #[arg(long, conflicts_with = "format")]
    pub diff: bool,
    /// Also show hints: likely slips that can be meant, and advice. They never fail the run
    #[arg(long)]
    pub hints: bool,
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
pub struct SourceArgs {
    /// A CSV, JSON, XML, YAML, HTML or Excel file
    pub file: String,
    /// The release of SPARQL Anything that reads it [default: any]
    #[arg(long, value_name = "RELEASE", value_parser = EngineName)]
    engine: Option<Engine>,
    /// An option of the engine, which wins over what is found by looking
    #[arg(short = 'c', long = "configuration", value_name = "KEY=VALUE", value_parser = fxsat::engine_option)]
    engine_options: Vec<(String, String)>,
    /// Take only what lies at this path of keys or element names, such as orders/lines
    #[arg(long, value_name = "PATH")]
    pub at: Vec<String>,
    /// Take only so many levels of names, from the top or from --at
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// The time for the whole command [default: 5, and more for a large file]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

impl SourceArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.engine, options.engine_options) = (self.engine, self.engine_options.clone());
        options
    }
}

#[derive(Args)]
pub struct ShapeArgs {
    /// How to print the shape
    #[arg(long, value_enum, default_value_t)]
    pub format: ShapeFormat,
    #[command(flatten)]
    pub source: SourceArgs,
}

#[derive(Args)]
pub struct NewArgs {
    /// Print a mapping to RDF in place of a SELECT
    #[arg(long)]
    pub construct: bool,
    #[command(flatten)]
    pub source: SourceArgs,
    /// A second file, to join to the first by the keys whose values meet
    pub other: Option<String>,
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
pub struct CnfArgs {
    /// Print that of the whole query, with the lemmas that solving added
    #[arg(long, conflicts_with = "pattern")]
    pub query: bool,
    #[command(flatten)]
    pub input: PatternArgs,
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
pub struct StreamArgs {
    /// A file, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "text", conflicts_with = "text")]
    pub path: Option<PathBuf>,
    /// Take this query
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Take only this one of the blocks, counting from 1
    #[arg(long, value_name = "N")]
    pub block: Option<usize>,
    /// Print a small source on which slicing changes the rows, for the first block that has one
    #[arg(long, conflicts_with = "format")]
    pub counterexample: bool,
    /// Look for the path of the items in local files outside the project too
    #[arg(long)]
    pub sources: bool,
    /// Read no source
    #[arg(long, conflicts_with = "sources")]
    pub no_sources: bool,
    /// How to print the answers
    #[arg(long, value_enum, default_value_t)]
    pub format: ListFormat,
    #[command(flatten)]
    pub theory: TheoryArgs,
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
    /// The release of SPARQL Anything that runs the query [default: any]
    #[arg(long, value_name = "RELEASE", value_parser = EngineName)]
    engine: Option<Engine>,
    /// What is assumed of the data: the block's own format, the model alone, or this format [default: auto]
    #[arg(long, value_parser = PossibleValuesParser::new(Profile::names()).try_map(|name| name.parse::<Profile>()))]
    profile: Option<Profile>,
    /// An option of the engine that is set outside the query
    #[arg(short = 'c', long = "configuration", value_name = "KEY=VALUE", value_parser = fxsat::engine_option)]
    engine_options: Vec<(String, String)>,
    /// The value of a parameter ?_NAME, or of a placeholder. As in the engine, 1...3, a repeated name or a file of results gives several
    #[arg(short = 'v', long = "values", alias = "value", value_name = "NAME=VALUE|FILE")]
    values: Vec<String>,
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

pub const DEFAULT_TIMEOUT: Option<Duration> = Some(Duration::from_secs(fxsat::limits::SECONDS.most as u64));

impl TheoryArgs {
    pub fn rounds(&self) -> Result<Rounds, Failure> {
        let rounds = setting::rounds(&self.values)?;
        if rounds.count() == 0 {
            return Err(Failure::Message("`-v` gives no set of values: its range or its file is empty".into()));
        }
        Ok(rounds)
    }

    /// For the commands that take one set of values.
    pub fn options(&self, default_timeout: Option<Duration>) -> Result<Options, Failure> {
        let (mut options, rounds) = (self.options_without_values(default_timeout)?, self.rounds()?);
        if rounds.count() > 1 {
            say(&format!("note: of {} sets of values, only the first is taken", rounds.count()));
        }
        options.values = rounds.values(0);
        Ok(options)
    }

    pub fn options_without_values(&self, default_timeout: Option<Duration>) -> Result<Options, Failure> {
        let is_beyond_paper = self.semantics == Some(SemanticsName::Exact)
            || self.profile.is_some_and(|profile| profile != Profile::GENERIC);
        if self.algorithm != AlgorithmName::Sat && is_beyond_paper {
            return Err(Failure::Message(
                "the paper's algorithms work only with --semantics paper and --profile generic".into(),
            ));
        }
        let mut options = Options::default();
        options.engine = self.engine;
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
    Concise,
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
pub enum ShapeFormat {
    #[default]
    Text,
    Json,
    Dot,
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
