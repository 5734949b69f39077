//! `unknown-format`

use crate::algebra::Block;
use crate::base::spelling::nearest;
use crate::base::text::quote;
use crate::engine::Change;
use crate::engine::choose::{extension, extensions, media_types};
use crate::engine::formats::FORMATS;
use crate::rules::context::Context;
use crate::rules::diagnostic::Diagnostic;
use crate::rules::rule::{Rule, Severity, topic};

pub static UNKNOWN_FORMAT: Rule = Rule {
    name: "unknown-format",
    topic: topic::OPTIONS,
    severity: Severity::Warning,
    summary: "The engine cannot tell the source's format.",
    reason: "It goes by `media-type`, or else by the exact extension of the location, and never by \
             HTTP headers. With neither it returns no rows.",
    wrong: "SERVICE <x-sparql-anything:a.yml> { ?s ?p ?o }",
    right: "SERVICE <x-sparql-anything:a.yml,media-type=application/yaml> { ?s ?p ?o }",
    files: &[],
};

/// Extensions that people expect to work, each with the one that does.
const ALIASES: [(&str, &str); 7] = [
    ("yml", "yaml"),
    ("htm", "html"),
    ("xhtml", "html"),
    ("geojson", "json"),
    ("markdown", "md"),
    ("rss", "xml"),
    ("log", "txt"),
];

pub fn check(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    for (index, block) in context.algebra.blocks.iter().enumerate().filter(|(_, block)| block.is_engine) {
        diagnostics.extend(moved_class(block));
        if block.settings.may_have_source()
            && block.theories.name == "unknown"
            && !block.settings.may_be_set("triplifier")
        {
            diagnostics.extend(if block.settings.get("media-type").is_some() {
                media_type(block)
            } else {
                location(context, block, context.sources[index].is_file)
            });
        }
    }
}

/// The engine's classes left `com.github` before 1.0.
fn moved_class(block: &Block) -> Option<Diagnostic> {
    let (class, setting) = (block.settings.known("triplifier")?, block.settings.written("triplifier")?);
    let moved = ["com.github.sparqlanything.", "com.github.spiceh2020.sparql.anything."];
    let rest = moved.iter().find_map(|package| class.strip_prefix(package))?;
    let repaired = setting.spell(&format!("io.github.sparqlanything.{rest}"));
    let message = format!("the engine has no class {}, so it stops", quote(class));
    let diagnostic = Diagnostic::new(&UNKNOWN_FORMAT, setting.value_span, message);
    Some(diagnostic.help("its classes are in `io.github.sparqlanything`").guess(Some((setting.value_span, repaired))))
}

fn media_type(block: &Block) -> Option<Diagnostic> {
    let (written, span) = (block.settings.known("media-type")?, block.settings.written("media-type")?.value_span);
    if media_types().any(|known| known == written) || written.contains("://") {
        return None;
    }
    let bare = written.split(';').next().unwrap_or_default().trim();
    let subtype = bare.rsplit(['/', '+']).next().unwrap_or_default().to_lowercase();
    let by_subtype =
        || FORMATS.iter().find(|format| format.extensions.contains(&subtype.as_str()))?.media_types.first().copied();
    let near = nearest(bare, media_types()).or_else(by_subtype);
    let diagnostic = Diagnostic::new(&UNKNOWN_FORMAT, span, format!("the engine has no media type {}", quote(written)))
        .suggest(near);
    Some(diagnostic.help("a media type must be written exactly, in lower case and with no parameters"))
}

fn location(context: &Context, block: &Block, is_plain_file: bool) -> Option<Diagnostic> {
    let (location, span) = (block.settings.known("location")?, block.settings.written("location")?.value_span);
    if block.settings.may_be_set("media-type")
        || extension(location).is_some_and(|written| extensions().any(|known| known == written))
    {
        return None;
    }
    let written = extension(location.split(['?', '#']).next()?).unwrap_or_default().to_lowercase();
    let usual = ALIASES.iter().find(|(alias, _)| *alias == written).map_or(written.as_str(), |(_, usual)| usual);
    let media_type =
        FORMATS.iter().find(|format| format.extensions.contains(&usual)).and_then(|format| format.media_types.first());
    let is_web = location.starts_with("http") && location.contains("://");
    // A local name may be a folder, unless it ends as only files do. A plug-in may add a format.
    let is_file = (1..=8).contains(&usual.len())
        && usual.starts_with(|c: char| c.is_ascii_alphabetic())
        && usual.chars().all(|c| c.is_ascii_alphanumeric())
        && usual != "d";
    // Later releases may unpack compressed files.
    let may_unpack =
        || ["gz", "tgz", "bz2", "xz", "zst"].contains(&usual) && block.settings.build.has(Change::UndatedAdditions);
    ((is_web || is_file || is_plain_file) && !may_unpack()).then(|| {
        Diagnostic::new(
            &UNKNOWN_FORMAT,
            span,
            "the engine cannot tell the format from this location, so the block has no rows",
        )
        .help(
            media_type.map_or_else(|| "set `media-type`".into(), |media_type| format!("set `media-type={media_type}`")),
        )
        .guess(media_type.and_then(|media_type| context.repairs.set_option(block, "media-type", media_type)))
    })
}

#[test]
fn an_unknown_extension_is_no_folder() {
    let text = |location| format!("SERVICE <x-sparql-anything:{location}> {{ ?s ?p ?o }}");
    let message = "the engine cannot tell the format from this location, so the block has no rows";
    UNKNOWN_FORMAT.assert_finds(&text("a.jsonl"), &format!("warning at «a.jsonl»: {message}"));
    UNKNOWN_FORMAT.assert_passes(&text("data"));
    UNKNOWN_FORMAT.assert_passes(&text("release-1.2"));
}
