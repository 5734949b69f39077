//! The seven roles, where each may stand, and the six shapes of a triple.

use std::fmt;

/// What a node of a pattern is in a Façade-X graph. The paper calls these the ground predicates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Something with slots and types: a row, an object, an element.
    Container,
    /// A literal in a slot.
    Value,
    /// The IRI after `rdf:type`.
    Type,
    /// `fx:root`. It prints as `FXRoot`.
    FxRoot,
    /// `rdf:type`.
    TypeProperty,
    /// The key of a numbered slot, `rdf:_n`.
    SlotNumber,
    /// The key of a named slot.
    SlotString,
}

impl Role {
    pub(crate) const ALL: [Role; 7] = [
        Role::Container,
        Role::Value,
        Role::Type,
        Role::FxRoot,
        Role::TypeProperty,
        Role::SlotNumber,
        Role::SlotString,
    ];

    /// The paper's name for it.
    pub fn name(self) -> &'static str {
        ["Container", "Value", "Type", "FXRoot", "TypeProperty", "SlotNumber", "SlotString"][self as usize]
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

bitflags::bitflags! {
    /// A set of roles. The paper's general terms are such sets.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Roles: u8 {
        const CONTAINER = 1 << Role::Container as u8;
        const VALUE = 1 << Role::Value as u8;
        const TYPE = 1 << Role::Type as u8;
        const FX_ROOT = 1 << Role::FxRoot as u8;
        const TYPE_PROPERTY = 1 << Role::TypeProperty as u8;
        const SLOT_NUMBER = 1 << Role::SlotNumber as u8;
        const SLOT_STRING = 1 << Role::SlotString as u8;
    }
}

impl Roles {
    /// R1: a subject is a Container.
    pub const SUBJECT: Self = Self::CONTAINER;
    pub const SLOT: Self = Self::SLOT_NUMBER.union(Self::SLOT_STRING);
    /// Disjoint from `SUBJECT` and `OBJECT`, which is what rules out the unsupported joins.
    pub const PROPERTY: Self = Self::SLOT.union(Self::TYPE_PROPERTY);
    pub const OBJECT: Self = Self::all().difference(Self::PROPERTY);

    pub fn has(self, role: Role) -> bool {
        self.contains(role.into())
    }

    pub fn each(self) -> impl Iterator<Item = Role> {
        let mut left = self.bits();
        std::iter::from_fn(move || {
            let role = Role::ALL.get(left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(*role)
        })
    }

    /// In a user's words: "a container or a value".
    pub fn describe(self) -> String {
        let words = [
            (Roles::PROPERTY, "a predicate"),
            (Roles::OBJECT, "an object"),
            (Roles::SLOT, "the key of a slot"),
            (Roles::CONTAINER, "a container"),
            (Roles::VALUE, "a value"),
            (Roles::TYPE, "a type"),
            (Roles::FX_ROOT, "`fx:root`"),
            (Roles::TYPE_PROPERTY, "`rdf:type`"),
            (Roles::SLOT_NUMBER, "the number of a slot"),
            (Roles::SLOT_STRING, "the name of a slot"),
        ];
        let mut left = self;
        let mut takes = |part: Roles| left.contains(part).then(|| left -= part).is_some();
        words.iter().filter(|(part, _)| takes(*part)).map(|(_, word)| *word).collect::<Vec<_>>().join(" or ")
    }

    /// The role, if there is exactly one.
    pub fn only(self) -> Option<Role> {
        if self.bits().is_power_of_two() { self.each().next() } else { None }
    }
}

impl From<Role> for Roles {
    fn from(role: Role) -> Self {
        Self::from_bits_retain(1 << role as u8)
    }
}

/// The six shapes, as the predicates that go with each role of the object.
pub const SHAPES: [(Role, Roles); 4] = [
    (Role::Container, Roles::SLOT),       // R11, R16
    (Role::Value, Roles::SLOT),           // R12
    (Role::Type, Roles::TYPE_PROPERTY),   // R5, R7
    (Role::FxRoot, Roles::TYPE_PROPERTY), // R6
];
