//! A singly linked list with one built-in cursor, in a container's allocator. Each of its
//! operations takes constant time in the worst case, which a vector's `push` does not.

use std::alloc::Layout;
use std::ptr::NonNull;

use super::allocator::{Allocator, OutOfMemory};

type NodePointer<T> = Option<NonNull<Node<T>>>;

struct Node<T> {
    item: T,
    next: NodePointer<T>,
}

/// The list owns its nodes, and each pointer in it or in them is to one of those. The cursor lies
/// between two items, or at an end.
pub(crate) struct CursorList<T> {
    first: NodePointer<T>,
    last: NodePointer<T>,
    /// The node before the cursor.
    previous: NodePointer<T>,
    len: usize,
    allocator: Allocator,
}

// SAFETY: the list owns its items, as a vector does.
unsafe impl<T: Send> Send for CursorList<T> {}
// SAFETY: a shared list gives only shared references to its items.
unsafe impl<T: Sync> Sync for CursorList<T> {}

impl<T> CursorList<T> {
    pub(crate) fn new(allocator: Allocator) -> Self {
        Self { first: None, last: None, previous: None, len: 0, allocator }
    }

    pub(crate) fn allocator(&self) -> Allocator {
        self.allocator
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The bytes that it has allocated.
    pub(crate) fn bytes(&self) -> usize {
        self.len * size_of::<Node<T>>()
    }

    pub(crate) fn last(&self) -> Option<&T> {
        // SAFETY: the list owns the node, and the result borrows the list.
        self.last.map(|node| unsafe { &node.as_ref().item })
    }

    pub(crate) fn last_mut(&mut self) -> Option<&mut T> {
        // SAFETY: the list owns the node, and the result borrows the list.
        self.last.map(|mut node| unsafe { &mut node.as_mut().item })
    }

    /// The item before the cursor.
    pub(crate) fn previous_mut(&mut self) -> Option<&mut T> {
        // SAFETY: the list owns the node, and the result borrows the list.
        self.previous.map(|mut node| unsafe { &mut node.as_mut().item })
    }

    pub(crate) fn is_cursor_at_end(&self) -> bool {
        self.previous == self.last
    }

    /// Moves the cursor to the start.
    pub(crate) fn rewind(&mut self) {
        self.previous = None;
    }

    /// Adds `item` at the end.
    pub(crate) fn push(&mut self, item: T) -> Result<(), OutOfMemory> {
        let node = self.allocator.alloc(Layout::new::<Node<T>>())?.cast();
        // SAFETY: the block is new, and has the layout of a node.
        unsafe { node.write(Node { item, next: None }) };
        *self.pointer_after(self.last) = Some(node);
        (self.last, self.len) = (Some(node), self.len + 1);
        Ok(())
    }

    /// Removes and returns the item after the cursor if `should_remove` says so, and otherwise
    /// moves the cursor past it.
    pub(crate) fn remove_or_advance(
        &mut self,
        should_remove: impl FnOnce(&T) -> bool,
    ) -> Option<T> {
        let node = (*self.pointer_after(self.previous))?;
        // SAFETY: the list owns the node, which `push` allocated with this layout. No pointer to it
        // is left once it is freed.
        unsafe {
            if !should_remove(&node.as_ref().item) {
                self.previous = Some(node);
                return None;
            }
            let Node { item, next } = node.read();
            *self.pointer_after(self.previous) = next;
            if next.is_none() {
                self.last = self.previous;
            }
            self.len -= 1;
            self.allocator.dealloc(node.cast(), Layout::new::<Node<T>>());
            Some(item)
        }
    }

    /// The pointer that follows `node`, which must be one of this list's. `None` is the start.
    fn pointer_after(&mut self, node: NodePointer<T>) -> &mut NodePointer<T> {
        // SAFETY: the list owns the node, and the result borrows the list.
        node.map_or(&mut self.first, |mut node| unsafe { &mut node.as_mut().next })
    }
}

impl<T> Drop for CursorList<T> {
    fn drop(&mut self) {
        self.rewind();
        while self.remove_or_advance(|_| true).is_some() {}
    }
}
