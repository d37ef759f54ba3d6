//! Every back end against the plain definitions.

use super::*;
use crate::sys::memory::Out;
use crate::tests::Rng;

fn agrees_with_definitions(isa: impl Isa) {
    moves_entries(isa);
    let mut rng = Rng(1);
    for _ in 0..500 {
        let mut words: [i64; 16] = std::array::from_fn(|_| rng.extreme() as i64);
        words.sort_unstable();
        for x in words.into_iter().chain([rng.next() as i64, i64::MIN, i64::MAX]) {
            assert_eq!(isa.count_i64_below(&words, x), words.iter().filter(|&&w| w < x).count());
        }

        let mut pairs: [(i64, i64); 16] =
            std::array::from_fn(|_| (words[rng.below(4) as usize], rng.extreme() as i64));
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

        let lanes16: [i16; 32] = std::array::from_fn(|_| (rng.extreme() >> 48) as i16);
        let line: Line = lanes16.map(i16::to_le_bytes).as_flattened().try_into().unwrap();
        for (x, skip) in lanes16.into_iter().zip([0, HEADER / 2].into_iter().cycle()) {
            let expected = lanes16[skip..].iter().filter(|&&half| half < x).count();
            assert_eq!(isa.count_i16_below(&line, x, skip > 0), expected);
        }

        let values = words
            .map(|word| (word >> 32) as i32)
            .map(|value| value.rotate_left(rng.below(2) as u32));
        for x in values.into_iter().chain([i32::MIN, i32::MAX]) {
            assert_eq!(
                isa.count_i32_at_most(&values, x),
                values.iter().filter(|&&value| value <= x).count()
            );
        }

        let (lanes, mut sums_line) = (rng.next() as u32, line);
        isa.add_i16_masked(&mut sums_line, lanes, 3);
        let expected = (0..32).map(|i| lanes16[i].wrapping_add(3 * (lanes >> i & 1) as i16));
        assert!(expected.flat_map(i16::to_le_bytes).eq(sums_line));

        let masks: [i32; 16] = std::array::from_fn(|_| -(rng.below(2) as i32));
        for delta in [1, -1, rng.next() as i32 | 1] {
            let (mut stepped, mut plain) = (values, values);
            isa.add_i32_masked(&mut stepped, &masks, delta);
            Portable.add_i32_masked(&mut plain, &masks, delta);
            assert_eq!(stepped, plain);
            assert!((0..16).all(|i| stepped[i].wrapping_sub(values[i]) == delta * -masks[i]));

            let (mut stepped, mut plain, ones) = ([line; 2], [line; 2], rng.next());
            let later = mask_from(rng.below(129) as usize).first_chunk().unwrap();
            isa.add_u64_masked(&mut stepped, later, ones, delta.signum().into());
            Portable.add_u64_masked(&mut plain, later, ones, delta.signum().into());
            assert_eq!(stepped, plain);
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

/// Each entry from `i` onward moves by one place in both columns, and nothing before it changes.
fn moves_entries(isa: impl Isa) {
    let mut rng = Rng(2);
    for (head_lines, tail_bytes) in
        (2..MAX_LINES).flat_map(|lines| (0..7).map(move |s| (lines, s))).chain([(6, 0)])
    {
        let columns = ColumnLayout::new(head_lines, tail_bytes);
        let tails = ((MAX_LINES - head_lines) * LINE).checked_div(tail_bytes).unwrap_or(usize::MAX);
        let before = [[0; LINE]; MAX_LINES].map(|line| line.map(|_| rng.next() as u8));
        for i in 0..tails.min((head_lines * LINE - HEADER) / 2) {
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
            Backend::Avx512(isa) => agrees_with_definitions(isa),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(isa) => agrees_with_definitions(isa),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Backend::Neon(isa) => agrees_with_definitions(isa),
            Backend::Portable(isa) => agrees_with_definitions(isa),
        }
    }
}

#[test]
fn a_cap_only_ever_narrows() {
    let widest = Backend::available().next().unwrap().name();
    for backend in Backend::available() {
        assert_eq!(Backend::widest_up_to(backend.name()).name(), backend.name());
    }
    assert_eq!(Backend::widest_up_to(c"avx512").name(), widest);
    assert_eq!(Backend::widest_up_to(c"no such thing").name(), widest);
    assert_eq!(Backend::widest_up_to(c"Portable").name(), c"portable");
}
