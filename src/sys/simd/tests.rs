//! Compares each back end's vector operations with plain scalar definitions, and tests how a back
//! end is chosen.

use super::*;
use crate::sys::memory::Out;
use crate::tests::Rng;

fn check_against_definitions(isa: impl Isa) {
    check_entry_gaps(isa);
    let mut rng = Rng(1);
    for _ in 0..500 {
        let mut i64s: [i64; 16] = std::array::from_fn(|_| rng.extreme() as i64);
        i64s.sort_unstable();
        for x in i64s.into_iter().chain([rng.next() as i64, i64::MIN, i64::MAX]) {
            assert_eq!(
                isa.count_i64_below(&i64s, x),
                i64s.iter().filter(|&&value| value < x).count()
            );
            let mut padded = i64s;
            padded[15] = i64::MAX;
            assert_eq!(isa.count_padded_i64_below(&padded, x), isa.count_i64_below(&padded, x));
        }

        let mut pairs: [(i64, i64); 16] =
            std::array::from_fn(|_| (i64s[rng.below(4) as usize], rng.extreme() as i64));
        pairs.sort_unstable();
        let (high, low) = (pairs.map(|pair| pair.0), pairs.map(|pair| pair.1));
        for x in pairs
            .into_iter()
            .flat_map(|(high, low)| [(high, low), (high, low ^ 1), (high ^ 1, low)])
        {
            let x = (x.0.min(i64::MAX - 1), x.1);
            assert_eq!(
                isa.count_pairs_below(&high, &low, x),
                pairs.partition_point(|&pair| pair < x)
            );
        }

        let i16s: [i16; 32] = std::array::from_fn(|_| (rng.extreme() >> 48) as i16);
        let line: Line = i16s.map(i16::to_le_bytes).as_flattened().try_into().unwrap();
        for (x, skip) in i16s.into_iter().zip([0, HEADER / 2].into_iter().cycle()) {
            let expected = i16s[skip..].iter().filter(|&&value| value < x).count();
            assert_eq!(isa.count_i16_below(&line, x, skip > 0), expected);
        }

        let u64s: [u64; 8] = std::array::from_fn(|_| rng.extreme());
        let u64_line: Line = u64s.map(u64::to_le_bytes).as_flattened().try_into().unwrap();
        for x in u64s.into_iter().chain([0, u64::MAX]) {
            let expected = u64s[1..].iter().filter(|&&value| value <= x).count();
            assert_eq!(isa.count_later_u64_at_most(&u64_line, x), expected);
            let expected = u64s.iter().filter(|&&value| value < x).count();
            assert_eq!(isa.count_u64_below(&u64s, x), expected);
        }

        let others = u64s.map(|_| u64s[rng.below(8) as usize] ^ rng.below(2) << rng.below(64));
        let expected: u8 = (0..8).map(|i| u8::from(others.contains(&u64s[i])) << i).sum();
        assert_eq!(isa.u64s_among(&u64s, &others), expected);

        let i32s = i64s
            .map(|value| (value >> 32) as i32)
            .map(|value| value.rotate_left(rng.below(2) as u32));
        for x in i32s.into_iter().chain([i32::MIN, i32::MAX]).map(|x| x.min(i32::MAX - 1)) {
            assert_eq!(
                isa.count_i32_at_most(&i32s, x),
                i32s.iter().filter(|&&value| value <= x).count()
            );
        }

        let (lane_mask, mut sums_line) = (rng.next() as u32, line);
        isa.add_i16_masked(&mut sums_line, lane_mask, 3);
        let expected = (0..32).map(|i| i16s[i].wrapping_add(3 * (lane_mask >> i & 1) as i16));
        assert!(expected.flat_map(i16::to_le_bytes).eq(sums_line));

        let masks: [i32; 16] = std::array::from_fn(|_| -(rng.below(2) as i32));
        for delta in [1, -1, rng.next() as i32 | 1] {
            let (mut actual, mut portable) = (i32s, i32s);
            isa.add_i32_masked(&mut actual, &masks, delta);
            Portable.add_i32_masked(&mut portable, &masks, delta);
            assert_eq!(actual, portable);
            assert!((0..16).all(|i| actual[i].wrapping_sub(i32s[i]) == delta * -masks[i]));

            let (mut actual, mut portable, ones) = ([line; 2], [line; 2], rng.next());
            let byte_mask = mask_from(rng.below(129) as usize).first_chunk().unwrap();
            isa.add_u64_masked(&mut actual, byte_mask, ones, delta.signum().into());
            Portable.add_u64_masked(&mut portable, byte_mask, ones, delta.signum().into());
            assert_eq!(actual, portable);
        }

        let word = rng.extreme();
        for count in 0..8 {
            let mut bytes = *line.first_chunk().unwrap();
            isa.store_top_bytes(&mut bytes, word, count as u32);
            assert_eq!(bytes[..8 - count], line[..8 - count]);
            assert_eq!(bytes[8 - count..], word.to_le_bytes()[8 - count..]);
        }
        let bits: Vec<u64> = (0..64).filter(|bit| word >> bit & 1 == 1).collect();
        for (rank, &bit) in bits.iter().enumerate() {
            assert_eq!(u64::from(isa.select_bit(word, rank as u32)), bit);
        }
        assert!(
            isa.lowest_bits(word, 100).iter().zip(&bits).all(|(value, bit)| *value == 100 + bit)
        );
        let mut out = vec![0; rng.below(90) as usize];
        let count = isa.expand_bits(word, 100, Out::from_slice(&mut out));
        assert_eq!(count, bits.len().min(out.len()));
        assert!(out[..count].iter().zip(&bits).all(|(value, bit)| *value == 100 + bit));
        assert!(out[count..].iter().all(|&untouched| untouched == 0));
    }

    for (lines, by) in (1..=MAX_LINES).flat_map(|lines| (1..=8).map(move |by| (lines, by))) {
        let before: Vec<Line> = (0..lines).map(|_| [0; LINE].map(|_| rng.next() as u8)).collect();
        let (old, end) = (before.as_flattened(), lines * LINE - by);
        for at in 0..=end {
            let (mut opened, mut closed) = (before.clone(), before.clone());
            isa.open_gap(&mut opened, at, by);
            isa.close_gap(&mut closed, at, by);
            let (opened, closed) = (opened.as_flattened(), closed.as_flattened());
            assert_eq!((&opened[..at], &opened[at + by..]), (&old[..at], &old[at..end]));
            assert_eq!((&closed[..at], &closed[at..end]), (&old[..at], &old[at + by..]));
        }
    }
}

/// Checks that opening or closing a gap at entry `i` moves the later heads and tails by one place,
/// and changes nothing before them.
fn check_entry_gaps(isa: impl Isa) {
    let mut rng = Rng(2);
    for (head_lines, tail_bytes) in
        (2..MAX_LINES).flat_map(|lines| (0..7).map(move |bytes| (lines, bytes))).chain([(6, 0)])
    {
        let columns = ColumnLayout::new(head_lines, tail_bytes);
        let tail_capacity =
            ((MAX_LINES - head_lines) * LINE).checked_div(tail_bytes).unwrap_or(usize::MAX);
        let before = [[0; LINE]; MAX_LINES].map(|line| line.map(|_| rng.next() as u8));
        for i in 0..tail_capacity.min((head_lines * LINE - HEADER) / 2) {
            let (mut opened, mut closed) = (before, before);
            isa.open_entry_gap(&mut opened, &columns, i);
            isa.close_entry_gap(&mut closed, &columns, i);
            let [old, opened, closed] =
                [&before, &opened, &closed].map(|lines| lines.as_flattened());
            for ((at, by, end), start) in
                columns.entry_spans(i).into_iter().zip([0, head_lines * LINE])
            {
                assert_eq!(
                    (&opened[start..at], &opened[at + by..end]),
                    (&old[start..at], &old[at..end - by])
                );
                assert_eq!(
                    (&closed[start..at], &closed[at..end - by]),
                    (&old[start..at], &old[at + by..end])
                );
            }
        }
    }
}

#[test]
fn every_back_end_agrees_with_the_definitions() {
    for backend in crate::tests::backends() {
        match backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(isa) => check_against_definitions(isa),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(isa) => check_against_definitions(isa),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Backend::Neon(isa) => check_against_definitions(isa),
            Backend::Portable(isa) => check_against_definitions(isa),
        }
    }
}

#[test]
fn an_isa_cap_never_selects_a_wider_back_end() {
    let widest = Backend::available().next().unwrap().name();
    for backend in Backend::available() {
        assert_eq!(Backend::widest_up_to(backend.name()).name(), backend.name());
    }
    assert_eq!(Backend::widest_up_to(c"avx512").name(), widest);
    assert_eq!(Backend::widest_up_to(c"no such thing").name(), widest);
    assert_eq!(Backend::widest_up_to(c"Portable").name(), c"portable");
}
