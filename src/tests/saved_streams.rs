//! Tests of saving dense sets by words, and of loading a file a piece at a time.

use std::io::Write;

use super::Rng;
use super::support::allocator::TestHeap;
use super::support::saved_bytes::{block, bytes_of, with_checksum};
use crate::codec::saved;
use crate::sys::memory::Out;
use crate::{Error, Map, Set};

/// Loads a file of `bytes` and then `zeros` more as a set. Returns the set, and the most memory
/// that the load had at once.
fn load_file(name: &str, bytes: &[u8], zeros: u64) -> (Result<Set, Error>, usize) {
    let path = std::env::temp_dir().join(format!("fusionset-{name}-{}", std::process::id()));
    let mut file = std::fs::File::create(&path).unwrap();
    file.write_all(bytes).and_then(|()| file.set_len(bytes.len() as u64 + zeros)).unwrap();
    let heap = TestHeap::default();
    let loaded = saved::load(&path, heap.allocator()).map(Set::from_box);
    std::fs::remove_file(path).unwrap();
    (loaded.map(|set| Set::deserialize(&bytes_of(&set)).unwrap()), heap.peak_bytes.get())
}

fn empty_map_bytes() -> Vec<u8> {
    let mut bytes = vec![0; Map::new().serialized_size()];
    Map::new().serialize(&mut bytes).unwrap();
    bytes
}

/// Stretches of up to `stretch` keys with gaps of up to `gap` between them, and a rare wider gap.
fn dense_set(start: u64, stretch: u64, gap: u64, rng: &mut Rng) -> Set {
    let (mut set, mut next) = (Set::new(), Some(start));
    while let Some(first) = next.filter(|_| set.len() < 20_000) {
        let last = first.saturating_add(rng.below(stretch));
        set.insert_range(first..=last).unwrap();
        let widest = if rng.below(2000) == 0 { 1 << rng.below(50) } else { gap };
        next = last.checked_add(2 + rng.below(widest));
    }
    set
}

#[test]
fn words_are_saved_as_their_keys_would_be_and_load_again() {
    let rng = &mut Rng(78);
    for stretch in [1, 2, 9, 300, 9000] {
        for gap in [1, 2, 4, 9, 63, 130, 5000] {
            let set = dense_set(
                [rng.below(99), u64::MAX - 30_000][rng.below(2) as usize],
                stretch,
                gap,
                rng,
            );
            let [by_keys, by_words] = [false, true].map(|by_words| {
                let mut bytes = vec![0; set.serialized_size()];
                let size = saved::serialize(
                    &saved::CutBy(&set.raw, by_words),
                    Out::from_slice(&mut bytes),
                );
                assert_eq!(size.unwrap(), bytes.len());
                bytes
            });
            assert!(by_keys == by_words, "{stretch} {gap}");
            let loaded = Set::deserialize(&by_words).unwrap();
            assert!(loaded.check() && loaded.iter().eq(&set), "{stretch} {gap}");
            assert!(load_file("words", &by_words, 0).0.unwrap() == set);
        }
    }
}

#[test]
fn a_load_needs_little_more_memory_than_its_set() {
    let rng = &mut Rng(79);
    let set = Set::from_iter((0..200_000).map(|_| rng.next()));
    let (loaded, peak) = load_file("peak", &bytes_of(&set), 0);
    let loaded = loaded.unwrap();
    assert!(loaded == set && peak <= loaded.memory_usage() + 50_000);
}

#[test]
fn a_huge_file_that_is_padded_or_foreign_is_refused_in_little_memory() {
    let dense = bytes_of(&Set::from_iter((0..9000).filter(|key| key % 7 > 2)));
    let map = empty_map_bytes();
    // The zeros go on where the last file's bitmap was cut.
    for bytes in [&bytes_of(&Set::from([1, 2, 3]))[..], &map, &dense[..100]] {
        let (loaded, peak) = load_file("padded", bytes, 4 << 20);
        assert!(matches!(loaded, Err(Error::Corrupt)) && peak < 100_000);
    }
    for (bytes, zeros) in [(&b"1,2,3\n"[..], 4 << 20), (&map, 0)] {
        let (loaded, peak) = load_file("foreign", bytes, zeros);
        assert!(matches!(loaded, Err(Error::Format)) && peak < 100_000);
    }
}

#[test]
fn a_file_and_a_buffer_give_the_same_result_for_the_same_damage() {
    let good =
        bytes_of(&Set::from_iter((0..90).chain([1 << 20, 1 << 40]).filter(|key| key % 9 > 3)));
    let cut = (0..good.len()).map(|len| good[..len].to_vec());
    let flipped =
        (0..good.len()).map(|at| [&good[..at], &[good[at] ^ 2], &good[at + 1..]].concat());
    for bytes in cut.chain(flipped) {
        let of_file = load_file("damage", &bytes, 0).0.unwrap_err();
        assert_eq!(of_file.to_string(), Set::deserialize(&bytes).unwrap_err().to_string());
    }
}

/// The file is read 32 KB at a time, and here the first read ends in each byte near the checksum.
#[test]
fn a_file_may_end_anywhere_in_a_read() {
    let (mut set, mut sizes) = (Set::from_iter((0..31_700).map(|i| 200 * i)), Vec::new());
    while set.serialized_size() < (32 << 10) + 12 {
        let bytes = bytes_of(&set);
        assert!(load_file("end", &bytes, 0).0.unwrap() == set);
        assert!(matches!(load_file("end", &bytes, 1).0, Err(Error::Corrupt)));
        sizes.push(bytes.len());
        set.insert(200 * set.len());
    }
    assert!(((32 << 10) - 6..(32 << 10) + 6).all(|size| sizes.contains(&size)), "{sizes:?}");
}

/// A map is refused where a set is wanted, and the rest of it is skipped to check the checksum.
#[test]
fn a_refused_file_may_end_anywhere_in_a_read() {
    let mut map = empty_map_bytes();
    for size in (32 << 10) - 6..(32 << 10) + 6 {
        map.resize(size - 4, 0);
        assert!(matches!(load_file("skip", &with_checksum(&map), 0).0, Err(Error::Format)));
    }
}

/// Reading this file fails, because the address 0 is not mapped.
#[cfg(target_os = "linux")]
#[test]
fn a_failed_read_is_an_io_error() {
    assert!(matches!(Set::load("/proc/self/mem"), Err(Error::Io(_))));
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_may_deliver_one_byte_at_a_time() {
    use std::os::fd::AsRawFd;

    let (mut set, (reader, mut writer)) = (Set::from([1, 5, 1 << 40]), std::io::pipe().unwrap());
    // A label makes the header longer.
    set.label_keys(crate::key::KeyType::U64);
    let path = format!("/proc/self/fd/{}", reader.as_raw_fd());
    let loader = std::thread::spawn(|| Set::load(path));
    for byte in bytes_of(&set) {
        writer.write_all(&[byte]).unwrap();
        while rustix::io::ioctl_fionread(&reader).unwrap() > 0 && !loader.is_finished() {
            std::thread::yield_now();
        }
    }
    drop(writer);
    assert_eq!(loader.join().unwrap().unwrap(), set);
}

/// The writer makes no such blocks, but the format allows them.
#[test]
fn the_largest_blocks_load_from_a_file() {
    let mut long_bitmap = vec![0; 100_000];
    long_bitmap[99_999] = 0x80;
    let blocks = [block(0, 2, 0, &long_bitmap), block(1 << 20, 4096, 64, &[0; 8 * 4095])].concat();
    let header = [&b"\x89FUSSET\n\x01\0\0\0\0\0\0\0"[..], &4098u64.to_le_bytes()].concat();
    let (loaded, _) = load_file("largest", &with_checksum(&[header, blocks].concat()), 0);
    assert!(loaded.unwrap().iter().eq([0, 800_000].into_iter().chain((1 << 20..).take(4096))));
}

#[test]
fn damage_is_reported_even_if_it_makes_memory_run_out() {
    let path = std::env::temp_dir().join(format!("fusionset-flag-{}", std::process::id()));
    let mut bytes = bytes_of(&Set::from_iter(0..100_000));
    // The flag asks for fusion nodes, which take a hundred times the memory.
    bytes[12] ^= 2;
    std::fs::write(&path, bytes).unwrap();
    let (heap, mut result) = (TestHeap::default(), None);
    heap.with_limit(20, || {
        Ok(result.replace(saved::load(&path, heap.allocator()).map(Set::from_box)))
    });
    std::fs::remove_file(path).unwrap();
    assert!(matches!(result, Some(Err(Error::Corrupt))) && heap.peak_bytes.get() < 1 << 20);
}
