//! Where objects live: pages of equal cells, one size class to a page.
//!
//! Allocation pops the class's free list. When that is empty, the next page with free cells
//! supplies a new list; failing that, a page that awaits the sweep is swept, and only then is a
//! page taken from the host. A class's first pages are small, so that a small state stays small.
//!
//! An object too large for any class is a page of one cell, in a class of its own.
//!
//! Every page is on exactly one of its class's lists. A page is *young* if objects were allocated
//! in it since it was last swept; a minor collection sweeps only those.

use super::{Gc, Header, Heap, Kind, color};
use crate::memory::{Memory, OutOfMemory, poison};
use std::cell::Cell;
use std::ptr::{self, NonNull};

/// Cell sizes. A request for a multiple of 16 lands in a class that is one too, and is so aligned.
const CELL_SIZES: [u16; 27] = [
    24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 128, 144, 160, 192, 224, 256, 320, 384, 448,
    512, 576, 672, 800, 896, 1008,
];
const LARGEST_CELL: usize = 1008;
const LARGE: usize = CELL_SIZES.len();
const SMALLEST_PAGE: usize = 512;
const FULL_PAGE: usize = 8 * 1024 - 16;

const CLASS_BY_WORDS: [u8; LARGEST_CELL / 8 + 1] = classes_by_words(&CELL_SIZES);

/// For each size in words, the first of `sizes` that holds it.
pub(super) const fn classes_by_words<const N: usize>(sizes: &[u16]) -> [u8; N] {
    let mut classes = [0; N];
    let (mut words, mut class) = (0, 0);
    while words < N {
        if words * 8 > sizes[class] as usize {
            class += 1;
        }
        classes[words] = class as u8;
        words += 1;
    }
    classes
}

/// The class for objects of `size` bytes and the size of its cells, unless they are large.
#[inline(always)]
pub const fn size_class(size: usize) -> Option<(usize, usize)> {
    if size > LARGEST_CELL {
        return None;
    }
    let class = CLASS_BY_WORDS[size.div_ceil(8)] as usize;
    Some((class, CELL_SIZES[class] as usize))
}

#[repr(C)]
pub(crate) struct FreeCell {
    header: Header,
    pub(crate) next: *mut FreeCell,
}

/// The start of a page. Its cells follow, as well aligned as the page, up to 16 bytes.
#[repr(C)]
struct Page {
    next: *mut Page,
    /// The free cells, while the page is available or spare.
    free: *mut FreeCell,
    size: usize,
    cell_size: usize,
}

/// A pointer to a live page whose cells all have headers.
#[derive(Clone, Copy)]
struct PagePointer(NonNull<Page>);

impl PagePointer {
    #[inline(always)]
    fn get<'a>(self) -> &'a mut Page {
        // SAFETY: the page is live, and callers use the reference for one access only.
        unsafe { &mut *self.0.as_ptr() }
    }

    #[inline(always)]
    fn cell_count(self) -> usize {
        (self.get().size - size_of::<Page>()) / self.get().cell_size
    }

    /// The addresses of the cells, from last to first.
    #[inline(always)]
    fn cells(self) -> impl Iterator<Item = *mut FreeCell> {
        let cell_size = self.get().cell_size;
        let first = self.0.as_ptr().wrapping_add(1).cast::<FreeCell>();
        let mut cell = first.wrapping_byte_add(self.cell_count() * cell_size);
        std::iter::from_fn(move || {
            cell = Some(cell).filter(|&cell| cell != first)?.wrapping_byte_sub(cell_size);
            Some(cell)
        })
    }
}

struct PageList(Cell<*mut Page>);

impl PageList {
    const fn new() -> Self {
        Self(Cell::new(ptr::null_mut()))
    }

    fn push(&self, page: PagePointer) {
        page.get().next = self.0.replace(page.0.as_ptr());
    }

    fn pop(&self) -> Option<PagePointer> {
        let page = PagePointer(NonNull::new(self.0.get())?);
        self.0.set(page.get().next);
        Some(page)
    }

    fn iter(&self) -> impl Iterator<Item = PagePointer> {
        let at = |page| NonNull::new(page).map(PagePointer);
        std::iter::successors(at(self.0.get()), move |page| at(page.get().next))
    }
}

struct Class {
    young: PageList,
    /// Swept, with free cells.
    available: PageList,
    /// Swept, with too few free cells to be worth allocating from.
    full: PageList,
    /// The lists above as they were when marking ended.
    unswept: [PageList; 3],
    /// The size of all its pages together.
    bytes: Cell<usize>,
}

impl Class {
    const fn new() -> Self {
        Self {
            young: PageList::new(),
            available: PageList::new(),
            full: PageList::new(),
            unswept: [const { PageList::new() }; 3],
            bytes: Cell::new(0),
        }
    }

    fn next_unswept(&self) -> Option<PagePointer> {
        self.unswept.iter().find_map(PageList::pop)
    }
}

#[repr(C)]
pub struct Pages {
    /// Per class, the free cells of its newest young page.
    pub(crate) free: [Cell<*mut FreeCell>; LARGE],
    classes: [Class; LARGE + 1],
    /// Under AddressSanitizer the free lists are here, out of reach of the quick paths.
    poisoned: [Cell<*mut FreeCell>; LARGE * poison::ENABLED as usize],
    /// Empty full-sized pages, kept because the program is expected to fill them again soon.
    spare: PageList,
    spare_count: Cell<usize>,
    /// The first class that may have unswept pages.
    sweep_class: Cell<usize>,
    /// Bytes that sweeping has freed since marking ended.
    pub(super) freed: Cell<usize>,
}

impl Pages {
    pub(super) const fn new() -> Self {
        Self {
            free: [const { Cell::new(ptr::null_mut()) }; LARGE],
            classes: [const { Class::new() }; LARGE + 1],
            poisoned: [const { Cell::new(ptr::null_mut()) }; _],
            spare: PageList::new(),
            spare_count: Cell::new(0),
            sweep_class: Cell::new(LARGE + 1),
            freed: Cell::new(0),
        }
    }

    /// Queues pages for the sweep: the young ones, and the rest if `all`.
    pub(super) fn begin_sweep(&self, all: bool) {
        self.free.iter().chain(&self.poisoned).for_each(|list| list.set(ptr::null_mut()));
        for class in &self.classes {
            class.unswept[0].0.swap(&class.young.0);
            if all {
                class.unswept[1].0.swap(&class.available.0);
                class.unswept[2].0.swap(&class.full.0);
            }
        }
        self.sweep_class.set(0);
        self.freed.set(0);
    }

    /// Visits every object in a page, dead ones that await the sweep included.
    pub(super) fn for_each_object(&self, mut visit: impl FnMut(Gc<Header>)) {
        self.for_each_list(|list| {
            for cell in list.iter().flat_map(PagePointer::cells) {
                // SAFETY: every cell has a header.
                let object = unsafe { Gc::from_raw(cell.cast::<Header>()) };
                if object.kind != Kind::Free {
                    visit(object);
                }
            }
        });
    }

    fn for_each_list(&self, mut visit: impl FnMut(&PageList)) {
        for Class { young, available, full, unswept: [first, second, third], .. } in &self.classes {
            for list in [young, available, full, first, second, third] {
                visit(list);
            }
        }
    }

    /// Gives back spare pages until at most `bytes` of them remain.
    pub(super) fn trim(&self, memory: &Memory, bytes: usize) {
        while self.spare_count.get() * FULL_PAGE > bytes
            && let Some(page) = self.take_spare()
        {
            // SAFETY: a spare page is empty, and is now on no list.
            unsafe { memory.request(page.0.as_ptr().cast(), FULL_PAGE, 0) };
        }
    }

    fn take_spare(&self) -> Option<PagePointer> {
        let page = self.spare.pop()?;
        self.spare_count.update(|count| count - 1);
        Some(page)
    }
}

impl Heap {
    /// Room for an object of `size` bytes, which must be initialised before the next allocation.
    #[inline(always)]
    pub(super) fn allocate(&self, size: usize) -> Result<NonNull<u8>, OutOfMemory> {
        self.memory.stress();
        match self.allocate_quickly(size) {
            Some(cell) => Ok(cell),
            None => self.allocate_slowly(size),
        }
    }

    /// Like [`Heap::allocate`], if a free cell is at hand. It never collects.
    #[inline(always)]
    pub(super) fn allocate_quickly(&self, size: usize) -> Option<NonNull<u8>> {
        let (class, cell_size) = size_class(size)?;
        // SAFETY: `size_class` gives only classes that have free lists.
        let list = unsafe { self.pages.free.get_unchecked(class) };
        let cell = NonNull::new(list.get())?;
        // SAFETY: free lists link free cells.
        list.set(unsafe { cell.as_ref() }.next);
        self.memory.charge(cell_size as isize);
        Some(cell.cast())
    }

    #[inline(never)]
    fn allocate_slowly(&self, size: usize) -> Result<NonNull<u8>, OutOfMemory> {
        let attempt = || match size_class(size) {
            Some((class, _)) if poison::ENABLED => self.allocate_poisoned(class, size),
            Some((class, _)) => self.refill(class).and_then(|()| self.allocate_quickly(size)),
            None => self.allocate_large(size),
        };
        attempt().or_else(|| self.memory.rescue().then(attempt)?).ok_or(OutOfMemory)
    }

    fn allocate_poisoned(&self, class: usize, size: usize) -> Option<NonNull<u8>> {
        let (list, hidden) = (&self.pages.free[class], self.pages.poisoned.get(class)?);
        list.swap(hidden);
        let refilled = || self.refill(class).and_then(|()| self.allocate_quickly(size));
        let cell = self.allocate_quickly(size).or_else(refilled);
        list.swap(hidden);
        cell.inspect(|cell| poison::permit(cell.as_ptr(), size))
    }

    fn allocate_large(&self, size: usize) -> Option<NonNull<u8>> {
        let page = self.new_page(LARGE, size.checked_add(size_of::<Page>())?, size)?;
        self.pages.classes[LARGE].young.push(page);
        self.memory.charge(size as isize);
        poison::permit(page.get().free, size);
        NonNull::new(page.get().free.cast())
    }

    /// Gives a class's empty free list some cells.
    fn refill(&self, index: usize) -> Option<()> {
        /// How many pages one allocation may sweep in vain.
        const SWEEP_ATTEMPTS: usize = 8;
        let class = &self.pages.classes[index];
        for _ in 0..SWEEP_ATTEMPTS {
            if class.available.iter().next().is_some() || self.pages.spare_count.get() > 0 {
                break;
            }
            let Some(page) = class.next_unswept() else { break };
            self.sweep_page(class, page);
        }
        let page = class.available.pop().or_else(|| {
            let cell_size = usize::from(CELL_SIZES[index]);
            let wanted = (class.bytes.get() / 2).max(SMALLEST_PAGE).max(2 * cell_size);
            let size = if wanted > FULL_PAGE / 2 || self.pages.spare_count.get() > 0 {
                FULL_PAGE
            } else {
                size_of::<Page>() + wanted / cell_size * cell_size
            };
            self.new_page(index, size, cell_size)
        })?;
        self.pages.free[index].set(page.get().free);
        class.young.push(page);
        Some(())
    }

    /// A page of free cells that is on no list yet.
    fn new_page(&self, class: usize, size: usize, cell_size: usize) -> Option<PagePointer> {
        let spare = if size == FULL_PAGE { self.pages.take_spare() } else { None };
        let block = match spare {
            // The sweep that emptied it has linked all its cells.
            Some(page) if page.get().cell_size == cell_size => {
                self.pages.classes[class].bytes.update(|bytes| bytes + size);
                return Some(page);
            }
            Some(page) => page.0,
            // SAFETY: there is no old block.
            None => NonNull::new(unsafe { self.memory.request(ptr::null_mut(), 0, size) })?.cast(),
        };
        let mut free = ptr::null_mut();
        poison::permit(block.as_ptr(), size);
        // SAFETY: the block has `size` bytes, within which the page's start and its cells lie.
        unsafe {
            block.write(Page { next: ptr::null_mut(), free, size, cell_size });
            for cell in PagePointer(block).cells() {
                cell.write(FreeCell { header: Header::new(Kind::Free, 0, 0), next: free });
                poison::forbid(cell, size_of::<FreeCell>(), cell_size);
                free = cell;
            }
        }
        PagePointer(block).get().free = free;
        self.pages.classes[class].bytes.update(|bytes| bytes + size);
        Some(PagePointer(block))
    }

    /// Sweeps one page, if any is left, and gives the number of its cells.
    pub(super) fn sweep_next_page(&self) -> Option<usize> {
        loop {
            let class = self.pages.classes.get(self.pages.sweep_class.get())?;
            match class.next_unswept() {
                Some(page) => return Some(self.sweep_page(class, page)),
                None => self.pages.sweep_class.update(|index| index + 1),
            }
        }
    }

    /// Frees the dead objects of a page that is on no list, and files it. Gives its cell count.
    fn sweep_page(&self, class: &Class, page: PagePointer) -> usize {
        // SAFETY: every cell has a header.
        let first = unsafe { Gc::from_raw(page.0.as_ptr().add(1).cast::<Header>()) };
        if first.color.get() == color::STILL_YOUNG && page.cell_count() == 1 {
            first.color.set(self.white.get());
            class.young.push(page);
            return 1;
        }
        let dead = self.white.get() ^ color::WHITES;
        let survivor = self.survivor_color();
        let debt = self.memory.debt.get();
        let (cells, mut free, mut live, mut died) = (page.cell_count(), ptr::null_mut(), 0, 0);
        for cell in page.cells() {
            // SAFETY: every cell has a header. An object with the old white is unreachable,
            // so its cell, like a free one, may be overwritten.
            unsafe {
                let object = Gc::from_raw(cell.cast::<Header>());
                if object.color.get() == dead {
                    self.release(object);
                    died += 1;
                } else if object.kind != Kind::Free {
                    object.color.set(survivor);
                    live += 1;
                    continue;
                }
                cell.write(FreeCell { header: Header::new(Kind::Free, 0, 0), next: free });
            }
            poison::forbid(cell, size_of::<FreeCell>(), page.get().cell_size);
            free = cell;
        }
        self.memory.charge(-((died * page.get().cell_size) as isize));
        self.pages.freed.update(|freed| freed + (debt - self.memory.debt.get()) as usize);
        page.get().free = free;
        // Allocating from a nearly full page of old objects would have each minor sweep it again.
        let worthwhile = if survivor == color::BLACK { cells / 8 } else { 0 };
        if live == 0 {
            self.retire_page(class, page);
        } else if cells - live > worthwhile {
            class.available.push(page);
        } else {
            class.full.push(page);
        }
        cells
    }

    fn retire_page(&self, class: &Class, page: PagePointer) {
        let size = page.get().size;
        class.bytes.update(|bytes| bytes - size);
        if size == FULL_PAGE && self.pages.spare_count.get() * FULL_PAGE < self.spare_allowance() {
            self.pages.spare.push(page);
            self.pages.spare_count.update(|count| count + 1);
        } else {
            // SAFETY: the page is empty and on no list.
            unsafe { self.memory.request(page.0.as_ptr().cast(), size, 0) };
        }
    }

    /// # Safety
    /// No object may be used afterwards.
    pub(super) unsafe fn free_objects(&self) {
        // SAFETY: the caller gives every object up.
        self.pages.for_each_object(|object| unsafe { self.release(object) });
        self.pages.for_each_list(|list| {
            while let Some(page) = list.pop() {
                // SAFETY: as above, and the page is now on no list.
                unsafe { self.memory.request(page.0.as_ptr().cast(), page.get().size, 0) };
            }
        });
        self.pages.trim(&self.memory, 0);
    }

    /// Frees what an object owns outside its cell.
    ///
    /// # Safety
    /// The object is not used again.
    #[inline(always)]
    unsafe fn release(&self, object: Gc<Header>) {
        // SAFETY: each cast follows the kind, and the caller gives the object up.
        unsafe {
            match object.kind {
                Kind::Table => object.cast::<super::Table>().release(self),
                Kind::ShortString => self.interner.remove(&self.memory, super::Str(object.cast())),
                Kind::LongString => super::Str(object.cast()).release(self),
                Kind::Proto => object.cast::<super::Proto>().release(self),
                _ => {}
            }
        }
    }
}
