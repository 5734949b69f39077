//! Strings that are filled in after they are written: by `format`, by `%`, and from `$name`.

use rustc_hash::FxHashSet;

use super::traced::{Layer, Put, Traced};

pub const DOUBLED_BRACES: Layer = Layer::Escapes(&[('{', "{{"), ('}', "}}")]);

pub fn name_length(text: &str) -> usize {
    text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()
}

/// The inside of a field of Python's `format`, such as `{}`, `{0}` or `{row[name]!r:>8}`.
fn field(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('{')?;
    let length = rest.find(|c: char| !c.is_alphanumeric() && !"_.[]!:<>^+-,".contains(c))?;
    rest[length..].starts_with('}').then(|| &rest[..length])
}

/// As Python's `format` reads it. `argument` gives what fills the field of a number.
pub fn formatted(text: &Traced, mut argument: impl FnMut(usize) -> Put) -> Traced {
    let mut numbers = 0..;
    let step = |at: usize| {
        if let Some(brace) = ["{{", "}}"].into_iter().find(|braces| text[at..].starts_with(braces)) {
            return Some((2, Put::Text(brace[1..].into())));
        }
        let field = field(&text[at..])?;
        let name = field.split(['!', ':']).next()?;
        let number = if name.is_empty() { numbers.next() } else { name.parse().ok() };
        Some((field.len() + 2, number.map_or_else(|| Put::filled_by(name), &mut argument)))
    };
    text.rewritten(&['{', '}'], step).within(&DOUBLED_BRACES)
}

/// The length of a conversion such as `%s`, `%5.2f`, `%(name)s` or `%1$s`.
fn conversion(text: &str) -> Option<usize> {
    let flags = text[1..].strip_prefix('(').and_then(|rest| rest[name_length(rest)..].strip_prefix(')'));
    let letter = flags.unwrap_or(&text[1..]).trim_start_matches(|c: char| c.is_ascii_digit() || "$#+-.,".contains(c));
    letter.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| text.len() - letter.len() + 1)
}

/// As `%` and `printf` read it. `argument` gives what fills the conversion of a number.
pub fn printed(text: &Traced, mut argument: impl FnMut(usize) -> Put) -> Traced {
    let mut numbers = 0..;
    let step = |at: usize| match text.as_bytes().get(at + 1)? {
        b'%' => Some((2, Put::Char('%'))),
        b'n' => Some((2, Put::Char('\n'))),
        _ => {
            let written = &text[at..at + conversion(&text[at..])?];
            let put = match (written.split_once(')'), written[1..].split_once('$')) {
                (Some((name, _)), _) => Put::filled_by(&name[2..]),
                (_, Some((number, _))) => argument(number.parse::<usize>().ok()?.checked_sub(1)?),
                _ => argument(numbers.next()?),
            };
            Some((written.len(), put))
        }
    };
    text.rewritten(&['%'], step).within(&Layer::Escapes(&[('%', "%%")]))
}

/// `$name`, `${name}` or `${{ name }}`, with its length and what is inside.
fn dollar(text: &str) -> Option<(usize, &str)> {
    let opened = text[1..].bytes().take_while(|&byte| byte == b'{').count();
    let rest = &text[1 + opened..];
    let is_named = rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    let length = if opened == 0 { name_length(rest) } else { rest.find(['{', '}', '\n'])? };
    let is_closed = rest[length..].bytes().take(opened).filter(|&byte| byte == b'}').count() == opened;
    (is_closed && (is_named || opened > 0)).then(|| (1 + 2 * opened + length, &rest[..length]))
}

/// As Python's `Template` reads it.
pub fn substituted(text: &Traced) -> Traced {
    let step = |at: usize| match text[at..].starts_with("$$") {
        true => Some((2, Put::Char('$'))),
        false => dollar(&text[at..]).map(|(length, name)| (length, Put::filled_by(name))),
    };
    text.rewritten(&['$'], step).within(&Layer::Escapes(&[('$', "$$")]))
}

/// A template whose filling was not seen, since that is done elsewhere, is known by its look.
pub fn as_it_looks(mut text: Traced) -> Traced {
    let unknown = |_| Put::Hole(None);
    if text.contains("{{") && is_for_format(&text) {
        text = formatted(&text, unknown);
    }
    if is_for_printf(&text) {
        text = printed(&text, unknown);
    }
    with_dollars_filled(&text)
}

/// Whether each brace is doubled, or belongs to a field.
fn is_for_format(mut text: &str) -> bool {
    while let Some(at) = text.find(['{', '}']) {
        let rest = &text[at..];
        let doubled = rest.strip_prefix("{{").or_else(|| rest.strip_prefix("}}"));
        let Some(after) = doubled.or_else(|| Some(&rest[field(rest)?.len() + 2..])) else { return false };
        text = after;
    }
    true
}

/// Whether it has conversions, and no `%` that could be of an escaped key or another kind of placeholder.
fn is_for_printf(text: &str) -> bool {
    let is_usual = |rest: &str| {
        let written = &rest[..conversion(rest).unwrap_or(0)];
        let is_plain = matches!(written, "%s" | "%d") && name_length(&rest[2..]) == 0;
        is_plain || written == "%n" || written.contains(['(', '$'])
    };
    let single = text.replace("%%", " ");
    single.contains('%') && single.match_indices('%').all(|(at, _)| is_usual(&single[at..]))
}

/// `$name` is a variable of SPARQL too, but seldom in a query that writes its others with `?`.
fn with_dollars_filled(text: &Traced) -> Traced {
    let variables: FxHashSet<_> = text.split('?').skip(1).map(|rest| &rest[..name_length(rest)]).collect();
    let has_variables = variables.iter().any(|name| !name.is_empty());
    text.rewritten(&['$'], |at| {
        let (length, name) = dollar(&text[at..])?;
        let is_inside_term = length > name.len() + 1 || text[..at].ends_with(['"', '\'', '=', '/', ':', '<']);
        let is_variable = !has_variables || variables.contains(name) || name.starts_with('_');
        (is_inside_term || !is_variable).then(|| (length, Put::filled_by(name)))
    })
}
