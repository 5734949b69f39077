//! The releases of SPARQL Anything, and each change between them.
//!
//! Only 1.0 was run, as v1.0-DEV.6. The changes were read in the engine's source, manual and issues.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Release {
    V1_0,
    V1_1,
    V1_2,
    V1_3,
}

use Release::{V1_0, V1_1, V1_2, V1_3};

impl Release {
    pub const ALL: [Release; 4] = [V1_0, V1_1, V1_2, V1_3];

    pub fn name(self) -> &'static str {
        ["1.0", "1.1", "1.2", "1.3"][self as usize]
    }

    pub fn number(self) -> Number {
        (1, self as u16)
    }
}

/// The major and the minor number of a release.
pub type Number = (u16, u16);

/// Reads a release as its tag, its jar or Maven names it: `1.2`, `v1.2.0`, `v1.0-DEV.6`, `1.3.0-SNAPSHOT`.
pub fn number(name: &str) -> Option<Number> {
    let digits = name.strip_prefix(['v', 'V']).unwrap_or(name).split(['-', '+']).next()?;
    match digits.split('.').map(|part| part.parse().ok()).collect::<Option<Vec<_>>>()?[..] {
        [major, minor] | [major, minor, _] => Some((major, minor)),
        _ => None,
    }
}

/// Something that 1.0 does not do and a later release does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// A key of letters, digits and URI punctuation is not escaped, and so none is escaped twice.
    RawKeys,
    /// `rdfs:member` is a second name for `fx:anySlot`.
    MemberIsAnySlot,
    /// XML text and attributes take the nearest `xml:lang` as their language.
    XmlLanguageTags,
    /// XML text has a number of its own, and keeps its outer white space.
    XmlTextApart,
    /// Under `xml.path`, all the attributes of a nested element belong to it.
    XmlPathAttributes,
    /// A `.tsv` file, its media type and `csv.format` set the delimiter.
    DelimiterByFormat,
    /// `csv.quote-char` also takes `true`, `false` and the empty string.
    QuoteSwitch,
    /// The option `csv.headers.sanitize`.
    SanitizedHeaders,
    /// The option `slice.size`.
    SliceSize,
    /// A sliced CSV row hangs from the root, at its usual number.
    SliceUnderRoot,
    /// The root's type is `fx:Root`. We take `fx:root` to be rewritten to it as well.
    RootClass,
    /// A JSON number is an `xsd:decimal`, or with an exponent an `xsd:double`, spelt as in the file.
    JsonDecimals,
    /// The names of HTML elements and attributes are form-encoded.
    HtmlNamesEncoded,
    /// Options have the namespace `fxe:`, which beats `fx:`.
    OptionNamespace,
    /// The command line's `-c` reaches SERVICE blocks, as their weakest options.
    CommandLineReachesBlocks,
    /// A variable that is bound before a block can be the value of its option.
    OuterOptionVariables,
    /// The functions `fx:expandPrefix` and `fx:expandPrefixedName`.
    PrefixFunctions,
    /// Jena's FOLD, UNFOLD, SEMIJOIN and ANTIJOIN.
    Jena6Syntax,
    /// `.tar.gz` and `.tgz` are archives.
    CompressedTar,
    /// The options and formats that no document dates, such as `json.literalize` and Parquet.
    UndatedAdditions,
}

pub const CHANGES: [Change; 20] = {
    use Change::*;
    [
        RawKeys,
        MemberIsAnySlot,
        XmlLanguageTags,
        XmlTextApart,
        XmlPathAttributes,
        DelimiterByFormat,
        QuoteSwitch,
        SanitizedHeaders,
        SliceSize,
        SliceUnderRoot,
        RootClass,
        JsonDecimals,
        HtmlNamesEncoded,
        OptionNamespace,
        CommandLineReachesBlocks,
        OuterOptionVariables,
        PrefixFunctions,
        Jena6Syntax,
        CompressedTar,
        UndatedAdditions,
    ]
};

/// When a change came, and how sure that is.
enum Dating {
    /// A document names the release.
    Stated(Release),
    /// It lies between two commits whose releases are known.
    Inferred(Release),
    /// The evidence is circumstantial. It is known not to be in 1.1.
    Probable(Release),
    /// It is not in the first of these, and is in the second if there is one.
    Between(Release, Option<Release>),
}

impl Change {
    fn dating(self) -> Dating {
        use Change::*;
        match self {
            SliceSize => Dating::Stated(V1_2),
            RootClass => Dating::Stated(V1_3),
            MemberIsAnySlot | XmlTextApart | SanitizedHeaders | PrefixFunctions | Jena6Syntax => Dating::Inferred(V1_2),
            RawKeys | XmlPathAttributes | QuoteSwitch => Dating::Probable(V1_2),
            XmlLanguageTags | DelimiterByFormat | JsonDecimals | OptionNamespace => Dating::Probable(V1_3),
            HtmlNamesEncoded => Dating::Between(V1_0, Some(V1_2)),
            CompressedTar => Dating::Between(V1_2, None),
            SliceUnderRoot | CommandLineReachesBlocks | OuterOptionVariables | UndatedAdditions => {
                Dating::Between(V1_0, None)
            }
        }
    }

    /// The better guess at whether a release has it.
    pub fn is_likely_in(self, release: Release) -> bool {
        self.is_in(release).unwrap_or_else(|| matches!(self.dating(), Dating::Probable(first) if release >= first))
    }

    /// Whether a release has it, or `None` if either may be so.
    pub fn is_in(self, release: Release) -> Option<bool> {
        match self.dating() {
            Dating::Stated(first) | Dating::Inferred(first) => Some(release >= first),
            Dating::Probable(first) => (release <= V1_1 || release > first).then_some(release > first),
            Dating::Between(without, _) if release <= without => Some(false),
            Dating::Between(_, with) => with.filter(|&with| release >= with).map(|_| true),
        }
    }
}

/// "1.0 and 1.1"
pub fn list(releases: &[Release]) -> String {
    let names: Vec<_> = releases.iter().map(|release| release.name()).collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
