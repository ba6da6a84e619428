//! A pool for the parts of objects that are freed by their owner, such as a table's array.
//!
//! Small blocks come from pages of one size class. Each is preceded by a pointer to its page, which
//! keeps a free list and goes back to the host when empty. Larger blocks come from the host directly.

use super::Heap;
use super::pages::classes_by_words;
use crate::memory::{Memory, OutOfMemory, poison};
use std::cell::Cell;
use std::ptr::{self, NonNull};

/// Block sizes, without the pointer to the page.
const BLOCK_SIZES: [u16; 15] =
    [24, 40, 48, 72, 96, 128, 144, 200, 272, 288, 400, 528, 576, 784, 1024];
const LARGEST_BLOCK: usize = 1024;
const CLASS_BY_WORDS: [u8; LARGEST_BLOCK / 8 + 1] = classes_by_words(&BLOCK_SIZES);
const SMALLEST_PAGE: usize = 256;
const FULL_PAGE: usize = 16 * 1024 - 16;

#[repr(C)]
struct Slot {
    page: *mut Page,
    /// The next free slot; while this one is in use, the start of its block.
    next: *mut Slot,
}

struct Page {
    /// The neighbours among the class's pages that have a free slot.
    previous: *mut Page,
    next: *mut Page,
    free: *mut Slot,
    used: u32,
    size: u32,
}

pub struct Blocks {
    /// Per class, the pages that have a free slot. Full pages are on no list.
    open: [Cell<*mut Page>; BLOCK_SIZES.len()],
    /// Per class, the size of all its pages together.
    bytes: [Cell<usize>; BLOCK_SIZES.len()],
}

#[inline(always)]
fn size_class(size: usize) -> Option<usize> {
    let class = usize::from(*CLASS_BY_WORDS.get(size.div_ceil(8))?);
    (class < BLOCK_SIZES.len()).then_some(class)
}

impl Blocks {
    pub(super) const fn new() -> Self {
        Self {
            open: [const { Cell::new(ptr::null_mut()) }; BLOCK_SIZES.len()],
            bytes: [const { Cell::new(0) }; BLOCK_SIZES.len()],
        }
    }

    /// # Safety
    /// `page` is a live page of `class` that is on no list.
    unsafe fn link(&self, class: usize, page: *mut Page) {
        let next = self.open[class].replace(page);
        // SAFETY: both pages are live.
        unsafe {
            ((*page).previous, (*page).next) = (ptr::null_mut(), next);
            if !next.is_null() {
                (*next).previous = page;
            }
        }
    }

    /// # Safety
    /// `page` is on the list of `class`.
    unsafe fn unlink(&self, class: usize, page: *mut Page) {
        // SAFETY: the list links live pages.
        unsafe {
            let Page { previous, next, .. } = *page;
            match previous.as_mut() {
                Some(previous) => previous.next = next,
                None => self.open[class].set(next),
            }
            if !next.is_null() {
                (*next).previous = previous;
            }
        }
    }

    #[cold]
    fn add_page(&self, memory: &Memory, class: usize) -> Option<()> {
        let stride = usize::from(BLOCK_SIZES[class]) + size_of::<*mut Page>();
        let room = (self.bytes[class].get() / 2).clamp(SMALLEST_PAGE, FULL_PAGE);
        let count = ((room - size_of::<Page>()) / stride).max(1);
        let size = if room == FULL_PAGE { room } else { size_of::<Page>() + count * stride };
        // SAFETY: the new block has room for the start of a page and `count` slots.
        unsafe {
            let page = NonNull::new(memory.request(ptr::null_mut(), 0, size))?.cast().as_ptr();
            let mut free = ptr::null_mut();
            for index in (0..count).rev() {
                let slot = <*mut Page>::add(page, 1).byte_add(index * stride).cast::<Slot>();
                slot.write(Slot { page, next: free });
                poison::forbid(slot, size_of::<Slot>(), stride);
                free = slot;
            }
            let none = ptr::null_mut();
            page.write(Page { previous: none, next: none, free, used: 0, size: size as u32 });
            self.link(class, page);
        }
        self.bytes[class].update(|bytes| bytes + size);
        Some(())
    }

    /// # Safety
    /// `page` is empty and on the list of `class`.
    #[cold]
    unsafe fn remove_page(&self, memory: &Memory, class: usize, page: *mut Page) {
        // SAFETY: the caller vouches for the page.
        unsafe {
            self.unlink(class, page);
            let size = (*page).size as usize;
            self.bytes[class].update(|bytes| bytes - size);
            memory.request(page.cast(), size, 0);
        }
    }

    /// Gives back the empty pages that were kept.
    pub(super) fn trim(&self, memory: &Memory) {
        for class in 0..BLOCK_SIZES.len() {
            let mut page = self.open[class].get();
            // SAFETY: the list links live pages.
            while let Some(&Page { next, used, .. }) = unsafe { page.as_ref() } {
                if used == 0 {
                    // SAFETY: the page is empty and on this list.
                    unsafe { self.remove_page(memory, class, page) };
                }
                page = next;
            }
        }
    }
}

impl Heap {
    /// A block of `size` bytes, not zero, aligned to 8.
    #[inline]
    pub(super) fn allocate_block(&self, size: usize) -> Result<NonNull<u8>, OutOfMemory> {
        let Some(class) = size_class(size) else { return self.memory.allocate(size) };
        self.memory.stress();
        if self.blocks.open[class].get().is_null() {
            self.open_block_page(class)?;
        }
        self.memory.charge(BLOCK_SIZES[class] as isize);
        let page = self.blocks.open[class].get();
        // SAFETY: a page on the list has a free slot.
        unsafe {
            let slot = (*page).free;
            (*page).free = (*slot).next;
            (*page).used += 1;
            if (*page).free.is_null() {
                self.blocks.unlink(class, page);
            }
            poison::permit(&raw const (*slot).next, size);
            Ok(NonNull::new_unchecked(&raw mut (*slot).next).cast())
        }
    }

    #[cold]
    fn open_block_page(&self, class: usize) -> Result<(), OutOfMemory> {
        let attempt = || match self.blocks.open[class].get().is_null() {
            true => self.blocks.add_page(&self.memory, class),
            false => Some(()),
        };
        attempt().or_else(|| self.memory.rescue().then(attempt)?).ok_or(OutOfMemory)
    }

    /// # Safety
    /// `block` came from this pool with this `size`, and is not used again.
    #[inline]
    pub(super) unsafe fn free_block(&self, block: *mut u8, size: usize) {
        // SAFETY: a pooled block is preceded by the address of its live page.
        unsafe {
            let Some(class) = size_class(size) else { return self.memory.free(block, size) };
            self.memory.charge(-(BLOCK_SIZES[class] as isize));
            let slot = block.sub(size_of::<*mut Page>()).cast::<Slot>();
            let page = (*slot).page;
            (*slot).next = std::mem::replace(&mut (*page).free, slot);
            poison::forbid(block, size_of::<*mut Slot>(), BLOCK_SIZES[class].into());
            (*page).used -= 1;
            if (*slot).next.is_null() {
                self.blocks.link(class, page);
            }
            // The last open page stays, lest one block allocated and freed in turn cost a page each.
            if (*page).used == 0 && !((*page).next.is_null() && (*page).previous.is_null()) {
                self.blocks.remove_page(&self.memory, class, page);
            }
        }
    }

    /// Changes a block's size, keeping its contents. On failure the block is as it was.
    ///
    /// # Safety
    /// As for [`Heap::free_block`].
    pub(super) unsafe fn resize_block(
        &self,
        block: *mut u8,
        old_size: usize,
        new_size: usize,
    ) -> Result<NonNull<u8>, OutOfMemory> {
        // SAFETY: the caller vouches for the block; the copy fits both blocks.
        unsafe {
            if old_size > LARGEST_BLOCK && new_size > LARGEST_BLOCK {
                return self.memory.resize(block, old_size, new_size);
            }
            let new = self.allocate_block(new_size)?;
            new.as_ptr().copy_from_nonoverlapping(block, old_size.min(new_size));
            self.free_block(block, old_size);
            Ok(new)
        }
    }
}
