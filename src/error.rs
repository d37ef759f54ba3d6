//! What can go wrong.

use std::{fmt, io};

use crate::key_type::KeyType;

/// Why a call failed.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// An argument is not valid, such as a buffer that is too small, a set paired with a multiset,
    /// or NaN to insert.
    Argument,
    /// An allocation failed.
    Memory,
    /// The call is not defined for this kind of set.
    Unsupported,
    /// The bytes are not what the call reads: a saved set, map or board, or a Roaring bitmap.
    Format,
    /// The bytes are of the right kind, but cut short or damaged.
    Corrupt,
    /// The bytes were saved in a newer version of the format.
    Version,
    /// A file could not be read or written.
    Io(io::Error),
    /// Too many keys: the length would pass 2^63 - 1, a range to insert has over 2^36 values, or a
    /// Roaring bitmap has more keys than were allowed.
    Limit,
    /// The saved keys are labelled as another family of numbers.
    #[non_exhaustive]
    KeyType {
        /// Their label.
        saved: KeyType,
        /// The type that they were to be loaded as.
        wanted: &'static str,
    },
    /// A stored key or value does not fit the type that it was to be loaded as.
    #[non_exhaustive]
    Unfit {
        /// That type.
        wanted: &'static str,
    },
}

impl Error {
    /// A C string, so that `fs_strerror` says the same.
    pub(crate) fn message(&self) -> &'static std::ffi::CStr {
        match self {
            Self::Argument => c"invalid argument",
            Self::Memory => c"out of memory",
            Self::Unsupported => c"not supported for this kind of set",
            Self::Format | Self::KeyType { .. } | Self::Unfit { .. } => {
                c"the data is not the expected kind of saved set, map, board or bitmap"
            }
            Self::Corrupt => c"the saved set, map, board or bitmap is cut short or damaged",
            Self::Version => c"the set was saved by a newer version of fusionset",
            Self::Io(_) => c"the file could not be read or written",
            Self::Limit => c"too many keys: over 2^63 - 1 in a set, 2^36 in a range, or max_keys",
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
