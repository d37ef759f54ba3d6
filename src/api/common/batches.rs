//! From slices of typed keys to the batches of raw ones that a tree takes.

use std::borrow::Cow;

use crate::api::key::Key;
use crate::btree::BATCH;
use crate::error::Error;

/// The raw keys of `keys`. NaN is [`Error::Argument`].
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

/// Answers `input` a batch at a time. `ask` gives a word for each query, and a bit for each that
/// has an answer; `wrap` makes an answer of the two. A query that `encode` refuses has none.
pub(crate) fn answer_all<Q: Copy, T>(
    input: &[Q],
    out: &mut [T],
    encode: impl Fn(Q) -> Option<u64>,
    ask: impl Fn(&[u64]) -> ([u64; BATCH], u64),
    wrap: impl Fn(u64, bool) -> T,
) {
    assert_eq!(input.len(), out.len(), "the output must be as long as the input");
    for (input, out) in input.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
        let (mut raw, mut refused) = ([0; BATCH], 0);
        for (i, &query) in input.iter().enumerate() {
            match encode(query) {
                Some(key) => raw[i] = key,
                None => refused |= 1 << i,
            }
        }
        let (words, found) = ask(&raw[..input.len()]);
        for (i, slot) in out.iter_mut().enumerate() {
            *slot = wrap(words[i], (found & !refused) >> i & 1 == 1);
        }
    }
}
