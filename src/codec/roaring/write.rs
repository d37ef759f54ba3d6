//! Writing a set as a Roaring bitmap, without allocating.
//!
//! A directory cannot be written until its containers are counted, nor a container until its kind
//! is chosen. So three readers pass over the set, one behind the other: the first measures a
//! bucket, the second plans a container, and the third writes it.

use std::iter::from_fn;

use super::layout::{
    COOKIE_WITH_RUNS, COOKIE_WITHOUT_RUNS, ContainerKind, Directory, RoaringFormat, SPAN,
};
use crate::error::Error;
use crate::raw::RawSet;
use crate::stream::{BitmapWord, Buffer, Source};
use crate::sys::memory::Out;

/// The container that will hold a group of keys.
#[derive(Clone, Copy)]
struct ContainerPlan {
    /// The keys' high 48 bits.
    prefix: u64,
    len: usize,
    kind: ContainerKind,
}

/// The 32-bit bitmap that will hold the keys with the same `high` 32 bits.
#[derive(Clone, Copy, Default)]
struct Bucket {
    high: u32,
    directory: Directory,
    containers_size: usize,
}

impl Bucket {
    fn size(self) -> usize {
        self.directory.size() + self.containers_size
    }
}

/// The exact number of bytes that [`write`] writes. It refuses the same sets.
pub(crate) fn size(set: &RawSet, format: RoaringFormat) -> Result<usize, Error> {
    require_representable(set, format)?;
    let mut words = set.all_words();
    let sizes = from_fn(|| next_bucket(&mut words)).map(|bucket| bucket.size() as u64);
    let size = match format {
        RoaringFormat::Bits32 => sizes.last().unwrap_or(Bucket::default().size() as u64),
        RoaringFormat::Bits64 => 8 + sizes.map(|size| 4 + size).sum::<u64>(),
    };
    size.try_into().map_err(|_| Error::Limit)
}

/// Writes `set` to the start of `out`. If that is too small, the result is [`Error::Argument`].
pub(crate) fn write(set: &RawSet, format: RoaringFormat, out: &[Out<u8>]) -> Result<(), Error> {
    require_representable(set, format)?;
    write_buckets(set, format, out).ok_or(Error::Argument)
}

/// Refuses a multiset, a damaged view, and a set with a key that is too large for `format`.
fn require_representable(set: &RawSet, format: RoaringFormat) -> Result<(), Error> {
    if set.is_multi() {
        return Err(Error::Unsupported);
    }
    set.verify()?;
    let is_wide = set.floor(u64::MAX) > Some(u32::MAX.into());
    if format == RoaringFormat::Bits32 && is_wide { Err(Error::Argument) } else { Ok(()) }
}

/// Returns `None` if `out` is too small.
fn write_buckets(set: &RawSet, format: RoaringFormat, out: &[Out<u8>]) -> Option<()> {
    let (mut out, ahead) = (SliceWriter(out), &mut set.all_words());
    let (planned, written) = (&mut set.all_words(), &mut set.all_words());
    if format == RoaringFormat::Bits32 {
        let bucket = next_bucket(ahead).unwrap_or_default();
        write_bucket(bucket, planned, written, out.split(bucket.size())?);
        return Some(());
    }
    let (mut count_at, mut count) = (out.split(8)?, 0u64);
    while let Some(bucket) = next_bucket(ahead) {
        out.split(4)?.put(bucket.high.to_le_bytes());
        write_bucket(bucket, planned, written, out.split(bucket.size())?);
        count += 1;
    }
    count_at.put(count.to_le_bytes());
    Some(())
}

/// Consumes the keys of the next bucket, and measures it.
fn next_bucket(words: &mut Buffer<BitmapWord, impl Source<BitmapWord>>) -> Option<Bucket> {
    let high = words.peek().first()?.start >> 32;
    let mut bucket = Bucket { high: high as u32, ..Bucket::default() };
    while words.peek().first().is_some_and(|word| word.start >> 32 == high) {
        let kind = next_plan(words).kind;
        bucket.directory.containers += 1;
        bucket.directory.has_runs |= kind.is_runs();
        bucket.containers_size += kind.size();
    }
    Some(bucket)
}

/// Consumes the keys of the next container, and chooses its kind. There must be a word left. Runs
/// are chosen only if they are strictly smaller.
fn next_plan(words: &mut Buffer<BitmapWord, impl Source<BitmapWord>>) -> ContainerPlan {
    let (prefix, mut len, mut runs) = (words.peek()[0].start >> 16, 0, 0);
    let mut previous = BitmapWord::default();
    for word in words_at(words, prefix) {
        len += word.bits.count_ones() as usize;
        runs += run_starts(previous, word).count_ones() as usize;
        previous = word;
    }
    let kind = std::cmp::min_by_key(
        ContainerKind::array_or_bits(len),
        ContainerKind::Runs(runs),
        |kind| kind.size(),
    );
    ContainerPlan { prefix, len, kind }
}

/// Consumes the next words, for as long as they lie in the container of `prefix`.
fn words_at(
    words: &mut Buffer<BitmapWord, impl Source<BitmapWord>>,
    prefix: u64,
) -> impl Iterator<Item = BitmapWord> {
    from_fn(move || {
        let word = words.peek().first().copied().filter(|word| word.start >> 16 == prefix)?;
        words.consume(1);
        Some(word)
    })
}

/// The bits of the keys in `word` that start a run: those whose preceding value is not a key.
fn run_starts(previous: BitmapWord, word: BitmapWord) -> u64 {
    let carry = if word.start - previous.start == 64 { previous.bits >> 63 } else { 0 };
    word.bits & !(word.bits << 1 | carry)
}

/// Writes a bucket to `out`, which must have exactly its size.
fn write_bucket(
    Bucket { directory, .. }: Bucket,
    planned: &mut Buffer<BitmapWord, impl Source<BitmapWord>>,
    written: &mut Buffer<BitmapWord, impl Source<BitmapWord>>,
    mut out: SliceWriter<'_>,
) {
    let (size, n) = (out.0.len(), directory.containers);
    if directory.has_runs {
        out.put(COOKIE_WITH_RUNS);
        out.put_u16(n as u64 - 1);
    } else {
        out.put(COOKIE_WITHOUT_RUNS);
        out.put((n as u32).to_le_bytes());
    }
    let [mut flags, mut entries, mut offsets] =
        [directory.flags_size(), directory.entries_size(), directory.offsets_size()]
            .map(|size| out.split(size).expect("the directory is part of the bucket"));

    let mut flag_bits = 0;
    for i in 0..n {
        let ContainerPlan { prefix, len, kind } = next_plan(planned);
        flag_bits |= u8::from(kind.is_runs()) << (i % 8);
        if directory.has_runs && (i % 8 == 7 || i == n - 1) {
            flags.put([std::mem::take(&mut flag_bits)]);
        }
        entries.put_u16(prefix);
        entries.put_u16(len as u64 - 1);
        if directory.offsets_size() > 0 {
            offsets.put(((size - out.0.len()) as u32).to_le_bytes());
        }
        write_container(kind, words_at(written, prefix), &mut out);
    }
}

fn write_container(
    kind: ContainerKind,
    words: impl Iterator<Item = BitmapWord>,
    out: &mut SliceWriter<'_>,
) {
    match kind {
        ContainerKind::Array(_) => {
            words.for_each(|mut word| word.drain().for_each(|key| out.put_u16(key)))
        }
        ContainerKind::Bits => {
            let (slots, _) =
                out.0.split_off(..kind.size()).expect("there is room").as_chunks::<8>();
            slots.iter().for_each(|slots| Out::copy_from(slots, &[0; 8]));
            for BitmapWord { start, bits } in words {
                Out::copy_from(&slots[start as usize % SPAN / 64], &bits.to_le_bytes());
            }
        }
        ContainerKind::Runs(runs) => {
            out.put_u16(runs as u64);
            let mut pieces = words.flat_map(runs_in_word).peekable();
            while let Some((first, mut last)) = pieces.next() {
                while let Some(piece) = pieces.next_if(|&(next, _)| next - last == 1) {
                    last = piece.1;
                }
                out.put_u16(first);
                out.put_u16(last - first);
            }
        }
    }
}

/// The first and last key of each run within `word`.
fn runs_in_word(mut word: BitmapWord) -> impl Iterator<Item = (u64, u64)> {
    from_fn(move || {
        let first = (word.bits != 0).then(|| word.first())?;
        let len = (word.bits >> (first % 64)).trailing_ones();
        word.bits &= u64::MAX.unbounded_shl(first as u32 % 64 + len);
        Some((first, first + u64::from(len - 1)))
    })
}

/// The part of an output buffer that has not been written yet.
struct SliceWriter<'a>(&'a [Out<u8>]);

impl SliceWriter<'_> {
    /// Splits off the next `size` bytes as a separate writer, if there are that many.
    fn split(&mut self, size: usize) -> Option<Self> {
        self.0.split_off(..size).map(Self)
    }

    fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        Out::copy_from(self.split(N).expect("the room has been measured").0, &bytes);
    }

    /// Writes the low 16 bits.
    fn put_u16(&mut self, value: u64) {
        self.put((value as u16).to_le_bytes());
    }
}
