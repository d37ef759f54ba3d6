//! The label that records what a container's `u64` keys stand for.

/// The label of a container, which records what its raw `u64` keys (or a board's scores) stand for.
/// It does not affect any query, but it is saved with the container, so that a program that loads
/// it need not guess.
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
    /// There is no label, so what the keys stand for is unknown. A new container of `u64` keys
    /// starts this way.
    #[default]
    Unlabelled = 0,
    /// The keys are unsigned integers.
    U64 = 1,
    /// The keys stand for signed integers, converted with [`from_i64`](crate::key::from_i64).
    I64 = 2,
    /// The keys stand for floats, converted with [`from_f64`](crate::key::from_f64).
    F64 = 3,
}

impl KeyType {
    /// Returns the number that stands for this label in the C API and in the saved format.
    pub(crate) const fn code(self) -> u32 {
        self as u32
    }

    pub(crate) fn from_code(code: u32) -> Option<Self> {
        [Self::Unlabelled, Self::U64, Self::I64, Self::F64].into_iter().find(|t| t.code() == code)
    }
}
