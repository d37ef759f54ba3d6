//! Edits a Linux access control list (ACL) that cannot be copied to the new file unchanged. The
//! edits only remove permissions, so that nobody gains access through a save.
//!
//! An ACL is stored as a 4-byte version and then a list of entries. Each entry has a 16-bit tag, 16
//! permission bits and a 32-bit user or group id, all little-endian. Tags and permissions fit in
//! their low byte.
//!
//! A process gets the permissions of its user's entry. If there is none, it gets those of its
//! groups' entries, and if there are none of those either, those of the "others" entry. An entry
//! can therefore deny access as well as grant it, and simply removing one is not safe.

use crate::sys::memory::AllocVec;

const HEADER_SIZE: usize = 4;
type Entry = [u8; 8];

// The tags of entries.
const NAMED_USER: u8 = 0x02;
const OWNING_GROUP: u8 = 0x04;
const NAMED_GROUP: u8 = 0x08;
/// This entry is an upper limit on what entries with the three tags above can grant.
const MASK: u8 = 0x10;
const OTHERS: u8 = 0x20;

/// Restricts the ACL for a new file whose owning group differs from the old file's.
///
/// A member of the new group may have matched any group entry or the "others" entry, so the owning
/// group keeps only the permissions that all of those had. Members of the old group become others,
/// so the "others" entry keeps only the permissions that the old group had too.
pub(super) fn restrict_for_new_group(acl: &mut [u8]) {
    let entries = entries(acl);
    let group_limit = common_permissions(entries, &[OWNING_GROUP, NAMED_GROUP, OTHERS]);
    let others_limit = common_permissions(entries, &[OWNING_GROUP, MASK]);
    restrict(entries, &[OWNING_GROUP], group_limit);
    restrict(entries, &[OTHERS], others_limit);
}

/// Removes the entries of users and groups that have no id in this process's user namespace.
///
/// Such an id reads as -1 and cannot be written back. Whoever matched a removed entry falls back on
/// other entries, so those are restricted to the permissions that the removed entry granted.
pub(super) fn remove_unmapped_entries(acl: &mut AllocVec<u8>) {
    let is_unmapped =
        |entry: &Entry| matches!(entry, [NAMED_USER | NAMED_GROUP, .., 0xFF, 0xFF, 0xFF, 0xFF]);
    while let Some(i) = entries(acl).iter().position(is_unmapped) {
        let entries = entries(acl);
        let [tag, _, permissions, ..] = entries[i];
        let fallback_tags: &[u8] =
            if tag == NAMED_USER { &[OWNING_GROUP, NAMED_GROUP, OTHERS] } else { &[OTHERS] };
        restrict(entries, fallback_tags, permissions & common_permissions(entries, &[MASK]));
        let start = HEADER_SIZE + i * size_of::<Entry>();
        acl.drain(start..start + size_of::<Entry>());
    }
}

fn entries(acl: &mut [u8]) -> &mut [Entry] {
    acl.get_mut(HEADER_SIZE..).unwrap_or_default().as_chunks_mut().0
}

/// Returns the permissions shared by all entries with one of `tags`, or `rwx` if there are none.
fn common_permissions(entries: &[Entry], tags: &[u8]) -> u8 {
    let matching = entries.iter().filter(|[tag, ..]| tags.contains(tag));
    matching.fold(0o7, |common, [_, _, permissions, ..]| common & permissions)
}

/// Removes every permission that is not in `allowed` from the entries with one of `tags`.
fn restrict(entries: &mut [Entry], tags: &[u8], allowed: u8) {
    for [_, _, permissions, ..] in entries.iter_mut().filter(|[tag, ..]| tags.contains(tag)) {
        *permissions &= allowed;
    }
}
