//! The error type of every fallible call.

use std::{fmt, io};

use crate::key_type::KeyType;

/// The reason that a call failed.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// An argument is invalid. For example, a buffer is too small, a plain set is combined with a
    /// multiset, or a key to insert is NaN.
    Argument,
    /// An allocation failed.
    Memory,
    /// The method needs a plain set and was called on a multiset, or the reverse. Or a board's
    /// label does not suit the number to be added to a score. Or a snapshot was asked of a
    /// worst-case set.
    Unsupported,
    /// The input is not in the format that the call reads (a saved set, map or board, a frozen set
    /// or map, or a Roaring bitmap). Opening a saved file gives this, and so does loading a frozen
    /// one.
    Format,
    /// The input is in the expected format, but is truncated, padded or damaged. Any method that
    /// clones, saves or combines a lazy [`View`](crate::View) returns this if its file is damaged.
    Corrupt,
    /// The input was saved in a newer version of the format than this release reads.
    Version,
    /// A file could not be read or written.
    Io(io::Error),
    /// There are too many keys: a length would exceed 2^63 - 1, a range to insert has more than
    /// 2^36 values, or a Roaring bitmap has more than `max_keys` keys.
    Limit,
    /// The sum of a score and an increment does not fit the type of the scores.
    Overflow,
    /// The saved keys are labelled as one family of numbers (unsigned, signed or floating-point),
    /// and were being loaded as another.
    #[non_exhaustive]
    KeyType {
        /// The label that the keys were saved with.
        saved: KeyType,
        /// The name of the type that the keys were being loaded as.
        wanted: &'static str,
    },
    /// A saved key or value cannot be represented in the type that it was being loaded as.
    #[non_exhaustive]
    Unfit {
        /// The name of the type that the number was being loaded as.
        wanted: &'static str,
    },
}

impl Error {
    /// Returns a description of the error. It is a C string so that `fs_strerror` can return it
    /// too.
    pub(crate) fn message(&self) -> &'static std::ffi::CStr {
        match self {
            Self::Argument => c"invalid argument",
            Self::Memory => c"out of memory",
            Self::Unsupported => {
                c"not supported for this kind of set or this label of a board, or a write to a snapshot or view"
            }
            Self::Format | Self::KeyType { .. } | Self::Unfit { .. } => {
                c"the data is not the expected kind of saved set, map, board, frozen file or \
                  bitmap; a saved file must be loaded, and a frozen file must be opened"
            }
            Self::Corrupt => c"the saved set, map, board or bitmap is cut short, padded or damaged",
            Self::Version => c"the set was saved by a newer version of fusionset",
            Self::Io(_) => c"the file could not be read or written",
            Self::Limit | Self::Overflow => {
                c"too many keys (over 2^63 - 1 in a set, 2^36 in a range, or max_keys), \
                  or a score out of range"
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::KeyType { saved, wanted } => {
                write!(
                    f,
                    "the saved keys are {}, not {wanted}",
                    format!("{saved:?}").to_lowercase()
                )
            }
            Self::Limit => {
                f.write_str("too many keys: over 2^63 - 1 in a set, 2^36 in a range, or max_keys")
            }
            Self::Overflow => f.write_str("the sum does not fit the type of the scores"),
            Self::Unfit { wanted } => write!(f, "a saved number does not fit {wanted}"),
            _ => f.write_str(&self.message().to_string_lossy()),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io(cause) => Some(cause),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Self::Io(cause)
    }
}
