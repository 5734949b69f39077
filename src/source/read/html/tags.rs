//! What jsoup 1.17 knows of each tag.

use compact_str::CompactString;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Sort: u32 {
        const BLOCK = 1;
        const INLINE = 1 << 1;
        const KNOWN = Self::BLOCK.bits() | Self::INLINE.bits();
        const VOID = 1 << 2;
        /// A block whose content is written on its own line.
        const ONE_LINE = 1 << 3;
        const KEEPS_SPACE = 1 << 4;
        /// No end tag of an element around it closes it.
        const SPECIAL = 1 << 5;
        /// A search for an open element ends here.
        const SCOPE = 1 << 6;
        const IMPLIED_END = 1 << 7;
        /// It is opened again if another element closes it.
        const FORMATTING = 1 << 8;
        /// It ends a paragraph, and its end tag closes all that is open in it.
        const GROUP = 1 << 9;
        const HEADING = 1 << 10;
        const OF_HEAD = 1 << 11;
        /// It is of HTML even inside `<svg>` or `<math>`.
        const NEVER_FOREIGN = 1 << 12;
        const TABLE_PART = 1 << 13;
        const TABLE_SECTION = 1 << 14;
        /// What does not belong in it goes before its table.
        const FOSTERS = 1 << 15;
    }
}

const LISTS: [(Sort, &str); 16] = [
    (
        Sort::BLOCK,
        "address applet article aside audio blockquote body canvas caption center col colgroup dd del details dir div \
         dl dt fieldset figcaption figure footer form frame frameset h1 h2 h3 h4 h5 h6 head header hgroup hr html ins \
         li link listing main marquee math menu meta nav noframes noscript ol p plaintext pre script section style svg \
         table tbody td template tfoot th thead title tr ul video",
    ),
    (
        Sort::INLINE,
        "a abbr acronym area b base basefont bdi bdo bgsound big br button cite code command data datalist device dfn \
         em embed font i iframe img input kbd keygen label legend map mark menuitem meter mi mn mo msup mtext nobr \
         object optgroup option output param progress q rb rp rt rtc ruby s samp select small source span strike \
         strong sub summary sup text textarea time track tt u var wbr",
    ),
    (
        Sort::VOID,
        "area base basefont bgsound br col command device embed frame hr img input keygen link menuitem meta param \
         source track wbr",
    ),
    (Sort::ONE_LINE, "address del h1 h2 h3 h4 h5 h6 ins li p pre script style td th title"),
    (Sort::KEEPS_SPACE, "plaintext pre textarea title"),
    (
        Sort::SPECIAL,
        "address applet area article aside base basefont bgsound blockquote body br button caption center col colgroup \
         command dd details dir div dl dt embed fieldset figcaption figure footer form frame frameset h1 h2 h3 h4 h5 \
         h6 head header hgroup hr html iframe img input isindex li link listing marquee menu meta nav noembed noframes \
         noscript object ol p param plaintext pre script section select style summary table tbody td textarea tfoot \
         th thead title tr ul wbr xmp",
    ),
    (Sort::SCOPE, "applet caption html marquee object table td th"),
    (Sort::IMPLIED_END, "dd dt li optgroup option p rb rp rt rtc"),
    (Sort::FORMATTING, "a b big code em font i nobr s small strike strong tt u"),
    (
        Sort::GROUP,
        "address article aside blockquote center details dir div dl fieldset figcaption figure footer header hgroup \
         listing menu nav ol p pre section summary ul",
    ),
    (Sort::HEADING, "h1 h2 h3 h4 h5 h6"),
    (Sort::OF_HEAD, "base basefont bgsound command link meta noframes script style template title"),
    (
        Sort::NEVER_FOREIGN,
        "b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4 h5 h6 head hr i img li listing menu \
         meta nobr ol p pre ruby s small span strike strong sub sup table tt u ul var",
    ),
    (Sort::TABLE_PART, "caption col colgroup tbody td tfoot th thead tr"),
    (Sort::TABLE_SECTION, "tbody tfoot thead"),
    (Sort::FOSTERS, "table tbody tfoot thead tr"),
];

pub fn is_listed(name: &str, names: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

impl Sort {
    /// That of a name in lower case.
    pub fn of(name: &str) -> Self {
        LISTS.iter().filter(|(_, names)| is_listed(name, names)).map(|(sort, _)| *sort).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Html,
    Svg,
    Math,
}

pub struct Tag {
    /// In lower case, but as written inside `<svg>` and `<math>`.
    pub name: CompactString,
    pub lower: CompactString,
    pub language: Language,
    pub sort: Sort,
    /// The same as far as writing it goes. That is nothing outside the tag's own language.
    pub layout: Sort,
    /// Whether the page has it as `<tag/>` anywhere. It is then written so wherever it is empty.
    pub is_self_closing: bool,
}

impl Tag {
    pub fn new(written: &str, lower: &str, sort: Sort, language: Language) -> Self {
        let own = match lower {
            "svg" | "text" => Language::Svg,
            _ if is_listed(lower, "math mi mn mo msup mtext") => Language::Math,
            _ => Language::Html,
        };
        let name = if language == Language::Html { lower } else { written };
        let layout = if own == language { sort } else { Sort::empty() };
        Self { name: name.into(), lower: lower.into(), language, sort, layout, is_self_closing: false }
    }

    /// Whether it is the element of HTML with this name.
    pub fn is(&self, name: &str) -> bool {
        self.language == Language::Html && self.lower == name
    }

    pub fn is_block(&self) -> bool {
        self.layout.contains(Sort::BLOCK)
    }

    /// Whether its content is written on lines of its own, as that of every unknown tag is.
    pub fn indents(&self) -> bool {
        !self.layout.intersects(Sort::INLINE | Sort::ONE_LINE)
    }
}
