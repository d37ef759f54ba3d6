//! The label that says how a container's keys are to be read.

/// How the keys of a set are meant. It changes no answer, but is saved with the set, so that a
/// reader need not guess.
///
/// ```
/// use fusionset::Set;
/// use fusionset::key::{self, KeyType};
///
/// let mut set = Set::from([key::from_i64(-5)]);
/// set.label_keys(KeyType::I64);
/// let mut bytes = vec![0; set.serialized_size()];
/// set.serialize(&mut bytes)?;
/// assert_eq!(Set::deserialize(&bytes)?.key_type(), KeyType::I64);
/// # Ok::<(), fusionset::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KeyType {
    /// Nothing is said, as of a new set.
    #[default]
    Unlabelled = 0,
    /// Unsigned integers: the keys themselves.
    U64 = 1,
    /// Signed integers, through [`from_i64`].
    I64 = 2,
    /// Floats, through [`from_f64`].
    F64 = 3,
}

impl KeyType {
    /// Its number, in C and in a saved set.
    pub(crate) const fn code(self) -> u32 {
        self as u32
    }

    pub(crate) fn from_code(code: u32) -> Option<Self> {
        [Self::Unlabelled, Self::U64, Self::I64, Self::F64].into_iter().find(|t| t.code() == code)
    }
}
