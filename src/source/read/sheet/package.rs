//! What the engine sees in the parts of an XLSX file, and calamine does not tell.

use std::io::{BufReader, Cursor};

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;
use rustc_hash::FxHashMap;
use zip::ZipArchive;

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Whether it is in Strict Open XML.
    pub is_strict: bool,
    /// The part of each sheet, by the sheet's name.
    parts: FxHashMap<String, String>,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let archive = ZipArchive::new(Cursor::new(bytes)).ok()?;
        let mut package = Self { archive, is_strict: false, parts: FxHashMap::default() };
        let links = package.tags("_rels/.rels", "Relationship", ["Type", "Target"], usize::MAX);
        let [sort, main] = links.into_iter().find(|[sort, _]| sort.ends_with("/officeDocument"))?;
        package.is_strict = sort.contains("//purl.oclc.org/");
        let main = main.trim_start_matches('/');
        let (folder, file) = main.split_at(main.rfind('/').map_or(0, |slash| slash + 1));
        let links = package.tags(&format!("{folder}_rels/{file}.rels"), "Relationship", ["Id", "Target"], usize::MAX);
        let targets: FxHashMap<_, _> = links.into_iter().map(|[id, target]| (id, target)).collect();
        for [name, id] in package.tags(main, "sheet", ["name", "id"], usize::MAX) {
            let target = targets.get(&id).map_or("", String::as_str);
            package.parts.insert(name, target.strip_prefix('/').map_or(format!("{folder}{target}"), String::from));
        }
        Some(package)
    }

    /// The numbers of a sheet's first rows. One may have a height or a style and no cell.
    pub fn rows(&mut self, sheet: &str, most: usize) -> Vec<u64> {
        let (part, mut last) = (self.parts.get(sheet).cloned().unwrap_or_default(), 0);
        let numbered = |[number]: [String; 1]| {
            last = number.parse::<u32>().map_or(last + 1, u64::from);
            last
        };
        self.tags(&part, "row", ["r"], most).into_iter().map(numbered).collect()
    }

    /// Something in it that calamine reads otherwise than the engine.
    pub fn oddity(&mut self) -> Option<&'static str> {
        for index in 0..self.archive.len() {
            let part = self.archive.by_index(index).ok()?;
            let (mut reader, mut buffer, mut text) =
                (Reader::from_reader(BufReader::new(part)), Vec::new(), Vec::new());
            // Only sheets and shared strings matter, and their top elements come first.
            let mut is_known = false;
            loop {
                buffer.clear();
                let tag = match reader.read_event_into(&mut buffer) {
                    Ok(Event::Start(tag)) => tag,
                    Ok(Event::Eof) | Err(_) => break,
                    Ok(_) => continue,
                };
                let has = |key: &str, test: fn(&str) -> bool| {
                    tag.try_get_attribute(key).is_ok_and(|it| it.is_some_and(|it| test(&it.value)))
                };
                let mut content = |test: fn(&str) -> bool| {
                    text.clear();
                    reader.read_text_into(tag.name(), &mut text).is_ok_and(|content| test(&content))
                };
                match tag.local_name().into_inner() {
                    "worksheet" | "sst" => is_known = true,
                    _ if !is_known => break,
                    "t" if !has("xml:space", |it| it == "preserve") && content(|it| it.trim_ascii() != it) => {
                        return Some("white space around a cell's text that is not marked to be kept");
                    }
                    "f" if has("t", |it| it == "shared") && content(|it| it.contains([' ', '!'])) => {
                        return Some("a shared formula with a space or a sheet's name");
                    }
                    "f" if has("t", |it| it != "shared") && has("ref", |it| it.contains(':')) => {
                        return Some("a formula over several cells");
                    }
                    _ => {}
                }
            }
        }
        None
    }

    /// Some attributes of the first few tags of one name in a part.
    fn tags<const N: usize>(&mut self, part: &str, name: &str, keys: [&str; N], most: usize) -> Vec<[String; N]> {
        let (mut found, mut buffer) = (Vec::new(), Vec::new());
        let Ok(part) = self.archive.by_name(part) else { return found };
        let mut reader = Reader::from_reader(BufReader::new(part));
        while found.len() < most {
            buffer.clear();
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(tag) | Event::Empty(tag)) if tag.local_name().as_ref() == name => {
                    found.push(keys.map(|key| {
                        let attribute = tag.attributes().flatten().find(|one| one.key.local_name().as_ref() == key);
                        attribute.and_then(|one| Some(unescape(&one.value).ok()?.into_owned())).unwrap_or_default()
                    }));
                }
                Ok(Event::Eof) | Err(_) => break,
                Ok(_) => {}
            }
        }
        found
    }
}
