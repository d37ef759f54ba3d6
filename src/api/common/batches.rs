//! Conversion of slices of typed keys to the batches of raw keys that a raw container takes.

use std::borrow::Cow;

use crate::api::key::Key;
use crate::btree::BATCH;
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
/// - `query_batch` returns a raw answer for each query, and a mask of those that have an answer.
/// - `decode` makes an output from a raw answer and its bit of that mask.
///
/// # Panics
/// Panics if `input` and `out` differ in length.
pub(crate) fn query_many<Q: Copy, T>(
    input: &[Q],
    out: &mut [T],
    encode: impl Fn(Q) -> Option<u64>,
    query_batch: impl Fn(&[u64]) -> ([u64; BATCH], u64),
    decode: impl Fn(u64, bool) -> T,
) {
    assert_eq!(input.len(), out.len(), "the output must be as long as the input");
    for (input, out) in input.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
        let (mut raw, mut unencodable) = ([0; BATCH], 0);
        for (i, &query) in input.iter().enumerate() {
            match encode(query) {
                Some(key) => raw[i] = key,
                None => unencodable |= 1 << i,
            }
        }
        let (answers, found) = query_batch(&raw[..input.len()]);
        for (i, slot) in out.iter_mut().enumerate() {
            *slot = decode(answers[i], (found & !unencodable) >> i & 1 == 1);
        }
    }
}
