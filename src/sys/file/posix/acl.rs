//! Linux's access control lists, narrowed where they cannot be carried over as they are.
//!
//! After a 4-byte version, each entry is a 16-bit tag, 16 bits of rights and a 32-bit id, all
//! little-endian. A process gets the rights of its user's entry, or else those of its groups'
//! entries, or else those of the others. So an entry can deny as well as grant.

use crate::sys::memory::AllocVec;

const VERSION: usize = 4;
type Entry = [u8; 8];

const NAMED_USER: u8 = 0x02;
const OWNING_GROUP: u8 = 0x04;
const NAMED_GROUP: u8 = 0x08;
/// The most that the three above grant.
const MASK: u8 = 0x10;
const OTHERS: u8 = 0x20;

/// The members of the new group were others, or in any group of the list, so they get what all of
/// those had. The members of the old group become others, who keep what both had.
pub(super) fn narrow_for_another_group(acl: &mut [u8]) {
    let entries = entries(acl);
    let group = common(entries, &[OWNING_GROUP, NAMED_GROUP, OTHERS]);
    let others = common(entries, &[OWNING_GROUP, MASK]);
    limit(entries, &[OWNING_GROUP], group);
    limit(entries, &[OTHERS], others);
}

/// In a user namespace, an id from outside it reads as -1, and cannot be written back. Its entry
/// goes, and those that it would then fall to grant no more than it did.
pub(super) fn drop_unmapped(acl: &mut AllocVec<u8>) {
    let is_unmapped =
        |entry: &Entry| matches!(entry, [NAMED_USER | NAMED_GROUP, .., 0xFF, 0xFF, 0xFF, 0xFF]);
    while let Some(i) = entries(acl).iter().position(is_unmapped) {
        let entries = entries(acl);
        let [tag, _, rights, ..] = entries[i];
        let heirs: &[u8] =
            if tag == NAMED_USER { &[OWNING_GROUP, NAMED_GROUP, OTHERS] } else { &[OTHERS] };
        limit(entries, heirs, rights & common(entries, &[MASK]));
        let start = VERSION + i * size_of::<Entry>();
        acl.drain(start..start + size_of::<Entry>());
    }
}

fn entries(acl: &mut [u8]) -> &mut [Entry] {
    acl.get_mut(VERSION..).unwrap_or_default().as_chunks_mut().0
}

/// The rights that every entry with one of `tags` has.
fn common(entries: &[Entry], tags: &[u8]) -> u8 {
    let chosen = entries.iter().filter(|[tag, ..]| tags.contains(tag));
    chosen.fold(0o7, |common, [_, _, rights, ..]| common & rights)
}

fn limit(entries: &mut [Entry], tags: &[u8], most: u8) {
    for [_, _, rights, ..] in entries.iter_mut().filter(|[tag, ..]| tags.contains(tag)) {
        *rights &= most;
    }
}
