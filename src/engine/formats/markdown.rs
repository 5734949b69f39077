//! Markdown.

use super::format::{Format, Setup};
use crate::base::vocabulary::XYZ;
use crate::model::bgp::Classes;
use crate::model::theory::shape::{Holds, Kind, Names, unescaped};

pub const MARKDOWN: Format = Format {
    name: "markdown",
    title: "Markdown",
    extensions: &["md"],
    media_types: &["text/markdown", "text/x-markdown"],
    triplifiers: &["MARKDOWN"],
    outline: "the root is an `xyz:Document`; each part has one type, such as `xyz:Heading` or `xyz:Link`, and \
              holds parts and text in numbered slots; the keys are `level`, `title`, `destination`, `label` \
              and `alignment`",
    kinds,
    odd_files: "no release that we know has that type or key",
    ..Format::BASE
};

const TYPES: &str = "Paragraph Heading BulletList OrderedList ListItem BlockQuote Emphasis StrongEmphasis Link Image \
    LinkReferenceDefinition Code FencedCodeBlock IndentedCodeBlock HtmlBlock HtmlInline ThematicBreak \
    SoftLineBreak HardLineBreak YamlFrontMatter TableBlock TableHead TableBody TableRow TableCell";

const KEYS: [(&str, Classes); 5] = [
    ("alignment", Classes::STRING),
    ("destination", Classes::STRING),
    ("label", Classes::STRING),
    ("level", Classes::NUMBER),
    ("title", Classes::STRING),
];

fn kinds(markdown: &Setup) -> Vec<Kind> {
    let content = Holds::containers(&[0]).or_values(Classes::STRING);
    let mut part = Kind { has_one_type: true, ..Kind::new("part").numbered(content.clone()) };
    match &markdown.names {
        Names::Within(namespace) if !markdown.has_quirks => {
            let name = |local| unescaped(&format!("{namespace}{local}")).into_owned();
            part.types = TYPES.split(' ').map(name).collect();
            part.keys = KEYS.iter().map(|&(key, values)| (name(key), Holds::values(values))).collect();
        }
        names => part = part.typed(names.clone()).named(names.clone(), Holds::values(Classes::SCALAR)),
    }
    // The root's type ignores `namespace`.
    let types = [format!("{XYZ}Document")].into();
    vec![part, Kind { types, has_one_type: true, ..Kind::root("document").numbered(content) }]
}
