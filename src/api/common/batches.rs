//! Conversion of slices of typed keys to the batches of raw keys that a raw container takes.

use std::borrow::Cow;

use crate::api::key::Key;
use crate::btree::{BATCH, Batch, BatchBuffer};
use crate::error::Error;

/// Converts `keys` to raw keys, without copying if they are `u64` already. Returns
/// [`Error::Argument`] if one is NaN, or [`Error::Memory`] if the copy cannot be allocated.
pub(crate) fn encode_all<K: Key>(keys: &[K]) -> Result<Cow<'_, [u64]>, Error> {
    if let Some(raw) = K::as_raw(keys) {
        return Ok(Cow::Borrowed(raw));
    }
    let mut raw = Vec::new();
    raw.try_reserve_exact(keys.len()).map_err(|_| Error::Memory)?;
    for key in keys {
        raw.push(key.encode().ok_or(Error::Argument)?);
    }
    Ok(Cow::Owned(raw))
}

/// Answers the queries in `input` a batch at a time, and writes the answers to `out`.
///
/// - `encode` converts a query to a raw one. If it returns `None`, the query has no answer.
/// - `query_batch` answers a batch of raw queries.
/// - `decode` makes an output from a raw answer, and whether there was one.
///
/// # Panics
/// Panics if `input` and `out` differ in length.
pub(crate) fn query_many<Q: Copy, T>(
    input: &[Q],
    out: &mut [T],
    encode: impl Fn(Q) -> Option<u64>,
    query_batch: impl Fn(Batch<'_>),
    decode: impl Fn(u64, bool) -> T,
) {
    assert_eq!(input.len(), out.len(), "the output must be as long as the input");
    let buffer = &mut BatchBuffer::new();
    for (input, out) in input.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
        let batch = buffer.batch(input.len());
        for (value, &query) in batch.values.iter_mut().zip(input) {
            *value = encode(query).unwrap_or(0);
        }
        query_batch(batch);
        let Batch { values, found } = buffer.batch(input.len());
        for (i, slot) in out.iter_mut().enumerate() {
            *slot = decode(values[i], found[i] && encode(input[i]).is_some());
        }
    }
}
