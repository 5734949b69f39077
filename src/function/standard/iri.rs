//! IRI(), with the checks of Jena's own parser of IRIs.

use std::net::{Ipv4Addr, Ipv6Addr};

use compact_str::format_compact;
use unicode_normalization::{IsNormalized, is_nfc_quick};

use crate::base::text::quote;
use crate::function::context::Context;
use crate::function::failure::{Failure, Outcome, refuse};
use crate::function::java::is_white_space;
use crate::function::term::Term;

/// With two arguments, the first is the base.
pub fn iri(arguments: &[&Term], context: &mut Context) -> Outcome {
    let base = context.base.as_ref().map(|base| base.as_str());
    match arguments {
        [own_base, relative] => resolve(relative, Some(resolve(own_base, base)?.text())),
        _ => resolve(arguments[0], base),
    }
}

pub fn is_valid(iri: &str) -> bool {
    !matches!(check(iri), Err(Failure::Error))
}

fn resolve(term: &Term, base: Option<&str>) -> Outcome {
    let text = match term {
        Term::Blank(label) => return Ok(Term::iri(format_compact!("_:{label}"))),
        _ => term.as_string().or(term.as_iri()).ok_or(Failure::Error)?,
    };
    // An absolute IRI is kept as it is, dots and all.
    if text.starts_with("_:") || check(text)?.scheme.is_some() {
        return Ok(Term::iri(text));
    }
    let Some(base) = base else { return refuse(format!("the relative IRI {} without a base", quote(text))) };
    let (base, relative) = (check(base)?, check(text)?);
    let merged = match relative.path {
        _ if relative.authority.is_some() || relative.path.starts_with('/') => without_dots(relative.path),
        "" => base.path.into(),
        path if base.authority.is_some() && base.path.is_empty() => without_dots(&format!("/{path}")),
        path if base.path.starts_with('/') => {
            without_dots(&[&base.path[..=base.path.rfind('/').unwrap_or(0)], path].concat())
        }
        _ => return refuse(format!("the relative IRI {} with a base that has no folders", quote(text))),
    };
    let query = if relative.authority.is_none() && relative.path.is_empty() {
        relative.query.or(base.query)
    } else {
        relative.query
    };
    let mut whole = format_compact!("{}:", base.scheme.ok_or(Failure::Error)?);
    for (mark, part) in
        [("//", relative.authority.or(base.authority)), ("", Some(&merged)), ("?", query), ("#", relative.fragment)]
    {
        whole.extend(part.map(|part| [mark, part]).into_iter().flatten());
    }
    Ok(Term::Iri(whole))
}

fn without_dots(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/') {
        match segment {
            ".." if kept.len() > 1 => _ = kept.pop(),
            "." | ".." => {}
            _ => kept.push(segment),
        }
    }
    kept.join("/") + if path.ends_with("/.") || path.ends_with("/..") { "/" } else { "" }
}

struct Parts<'a> {
    scheme: Option<&'a str>,
    authority: Option<&'a str>,
    path: &'a str,
    query: Option<&'a str>,
    fragment: Option<&'a str>,
}

/// Those of ASCII that may stand anywhere after the scheme, and mark nothing that is looked for.
const IS_PLAIN: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], b'!');
    while byte <= b'~' {
        table[byte as usize] =
            !matches!(byte, b'"' | b'#' | b'%' | b'<' | b'>' | b'?' | b'['..=b'^' | b'`' | b'{'..=b'}');
        byte += 1;
    }
    table
};

fn check(text: &str) -> Result<Parts<'_>, Failure> {
    let is_plain = text.bytes().all(|byte| IS_PLAIN[usize::from(byte)]);
    let cut = |text, mark| match !is_plain && str::contains(text, mark) {
        true => str::split_once(text, mark).map_or((text, None), |(before, after)| (before, Some(after))),
        false => (text, None),
    };
    let (rest, fragment) = cut(text, '#');
    let (rest, query) = cut(rest, '?');
    let (scheme, rest) = match rest.bytes().position(|byte| byte == b':' || byte == b'/') {
        Some(at) if rest.as_bytes()[at] == b':' => (Some(&rest[..at]), &rest[at + 1..]),
        _ => (None, rest),
    };
    let (authority, path) = match rest.strip_prefix("//") {
        Some(rest) => {
            let (authority, path) = rest.split_at(rest.bytes().position(|byte| byte == b'/').unwrap_or(rest.len()));
            (Some(authority), path)
        }
        None => (None, rest),
    };
    let parts = Parts { scheme, authority, path, query, fragment };
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    let is_valid = scheme.is_none_or(is_scheme)
        && (is_plain || [Some(path), query, fragment].into_iter().flatten().all(has_valid_characters))
        && authority.map_or(Ok(true), is_authority)?
        && suits_scheme(text, &parts)?;
    if is_valid { Ok(parts) } else { Err(Failure::Error) }
}

/// Beyond ASCII, Jena refuses spaces that can break a line, private and deprecated characters, and those that NFC never has.
fn has_valid_characters(part: &str) -> bool {
    let is_valid = |(at, c): (usize, char)| match c {
        '%' => part.bytes().skip(at + 1).take(2).filter(u8::is_ascii_hexdigit).count() == 2,
        '?' => true,
        '\0'..='\u{9f}' => IS_PLAIN[c as usize],
        '\u{149}'
        | '\u{673}'
        | '\u{f77}'
        | '\u{f79}'
        | '\u{17a3}'
        | '\u{17a4}'
        | '\u{206a}'..='\u{206f}'
        | '\u{e0001}' => false,
        '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..='\u{ffffd}' | '\u{100000}'..='\u{10fffd}' => false,
        _ => !is_white_space(c) && is_nfc_quick(std::iter::once(c)) != IsNormalized::No,
    };
    part.char_indices().all(is_valid)
}

fn is_authority(authority: &str) -> Result<bool, Failure> {
    let is_usual = |byte: u8| byte.is_ascii_lowercase() || byte == b'.';
    if authority.bytes().all(is_usual) {
        return Ok(true);
    }
    let (user, rest) = authority.split_once('@').unwrap_or(("", authority));
    let (host, port) = rest.rsplit_once(':').filter(|(_, port)| !port.contains(']')).unwrap_or((rest, ""));
    if !has_valid_characters(user) || !port.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(false);
    }
    let odd = || refuse(format!("an IRI with the host {}", quote(host)));
    if let Some(address) = host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        return if address.parse::<Ipv6Addr>().is_ok() && address == address.to_lowercase() { Ok(true) } else { odd() };
    }
    let labels = || host.split('.');
    let is_address = labels().count() == 4
        && labels().all(|label| !label.is_empty() && label.bytes().all(|byte| byte.is_ascii_digit()));
    if !has_valid_characters(host) || host.contains([':', '@']) || (is_address && host.parse::<Ipv4Addr>().is_err()) {
        return Ok(false);
    }
    // Jena makes a name for DNS of it, which other scripts and long labels may not allow.
    let is_simple = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '.' | 'à'..='ÿ');
    let has_outer_dash = labels().any(|label| label.starts_with('-') || label.ends_with('-'));
    let is_name = host.chars().all(is_simple) && !labels().any(str::is_empty);
    match (host.is_ascii(), has_outer_dash) {
        (true, false) if !(host.contains('-') && host.contains('_')) => Ok(true),
        (true, true) if is_name => Ok(false),
        (false, false) if is_name && host.len() <= 40 && !host.contains("--") => Ok(true),
        _ => odd(),
    }
}

fn suits_scheme(text: &str, parts: &Parts) -> Result<bool, Failure> {
    let Some(scheme) = parts.scheme else { return Ok(true) };
    let is = |name: &str| scheme.eq_ignore_ascii_case(name);
    let has_host = |authority: &str| {
        !authority.is_empty() && !authority.starts_with(':') && !authority.ends_with('@') && !authority.contains("@:")
    };
    let odd = || refuse(format!("the IRI {}, whose scheme has rules of its own", quote(text)));
    if is("http") || is("https") || is("ftp") {
        Ok(parts.authority.is_some_and(has_host)
            && !(is("ftp") && [parts.path, parts.query.unwrap_or_default()].iter().any(|part| part.contains('~'))))
    } else if is("mailto") || is("urn") {
        let uuid = text
            .strip_prefix("urn:uuid:")
            .map(|uuid| uuid.split('-').map(|part| (part.len(), part.bytes().all(|byte| byte.is_ascii_hexdigit()))));
        match uuid.map(|parts| parts.eq([8, 4, 4, 4, 12].map(|length| (length, true)))) {
            Some(true) => Ok(true),
            Some(false)
                if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b":-".contains(&byte)) && text.len() > 9 =>
            {
                Ok(false)
            }
            _ if parts.path.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("uuid:")) => odd(),
            _ => Ok(parts.authority.is_none() && (is("mailto") || !parts.path.is_empty())),
        }
    } else if is("file") {
        Ok(parts.authority.is_none_or(|authority| !authority.contains(['@', ':'])))
    } else if is("news") || is("nntp") || is("uuid") {
        odd()
    } else {
        Ok(true)
    }
}
