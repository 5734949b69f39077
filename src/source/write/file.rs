//! What all three formats share, and when none can be written.

use crate::base::error::{Error, Result};
use crate::base::limits::source::{WITNESS_DEPTH, WITNESS_ITEMS};
use crate::base::text::quote;
use crate::base::vocabulary::{XSD, abbreviate};
use crate::engine::{Change, Settings, keys};
use crate::function::java;
use crate::model::witness::{Container, Content, Key, Witness};

pub fn refuse<T>(reason: impl AsRef<str>) -> Result<T> {
    Err(Error::NoWitness(format!("no file can be written: {}", reason.as_ref())))
}

/// A witness on its way into a file.
pub struct File<'a> {
    pub witness: &'a Witness,
    pub settings: &'a Settings,
}

impl File<'_> {
    pub(super) fn check_terms(&self) -> Result<()> {
        if let Some(iri) = self
            .witness
            .containers
            .iter()
            .filter(|container| container.is_constant)
            .find_map(|container| container.iri.as_ref())
        {
            return refuse(format!(
                "the container {} would need a place in the file that spells its IRI",
                quote(&abbreviate(iri))
            ));
        }
        for (key, content) in self.witness.containers.iter().flat_map(|container| &container.slots) {
            if matches!(key, Key::Number(number) if *number > WITNESS_ITEMS.most as u64) {
                return refuse(format!("it would need more than {} rows or items", WITNESS_ITEMS.most));
            }
            let Content::Value(value) = content else { continue };
            let is_null =
                ["null-string", "csv.null-string"].iter().any(|key| self.settings.known(key) == Some(value.value()));
            if is_null || (self.settings.is("trim-strings", true) && java::trim(value.value()) != value.value()) {
                return refuse(format!("the block's options drop or trim the value {}", quote(&value.to_string())));
            }
        }
        Ok(())
    }

    pub(super) fn container(&self, index: usize, depth: usize) -> Result<&Container> {
        if depth > WITNESS_DEPTH.most {
            refuse(format!("it would be nested more than {} deep", WITNESS_DEPTH.most))
        } else {
            Ok(&self.witness.containers[index])
        }
    }

    /// The key in the file that the engine, escaping it so many `times`, turns into this IRI.
    pub fn key(&self, iri: &str, times: usize) -> Result<String> {
        let local = iri.strip_prefix(self.settings.namespace());
        let key = local.and_then(|local| {
            let candidates = [keys::key_of(local, times), keys::key_of(local, 1), Some(local.into())];
            candidates.into_iter().flatten().find(|key| keys::spell(key, times, || self.has(Change::RawKeys)) == local)
        });
        key.map_or_else(
            || {
                refuse(format!(
                    "no key is escaped as {} in that place{}",
                    quote(&abbreviate(iri)),
                    self.but_later(Change::RawKeys)
                ))
            },
            Ok,
        )
    }

    pub fn has(&self, change: Change) -> bool {
        self.settings.build.has(change)
    }

    /// The end of a refusal that may not hold for another release in play. The file is for the oldest.
    pub fn but_later(&self, change: Change) -> &'static str {
        let may_differ = !self.has(change) && self.settings.build.is_in_play(change);
        if may_differ { "; `--engine` can name a later release, where that differs" } else { "" }
    }
}

impl Content {
    /// The text of a plain string, which is all that CSV and XML can hold.
    pub(super) fn string(&self) -> Result<&str> {
        match self {
            Content::Value(value) if value.datatype().as_str().strip_prefix(XSD) == Some("string") => Ok(value.value()),
            _ => refuse("the format holds only plain strings there"),
        }
    }
}
