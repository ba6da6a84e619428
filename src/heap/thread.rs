//! Threads: a stack of values and a stack of frames. The VM gives them their behaviour.

use super::{Frame, Gc, Header, Heap, Kind, Slot, Tag, Upvalue, Value};
use crate::memory::{Buffer, OutOfMemory};
use std::cell::{Cell, UnsafeCell};
use std::ptr::{self, NonNull};
use std::slice;
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU8};

/// How a call ended, or what a thread is doing; numbered as in the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Status {
    Ok,
    Yield,
    RuntimeError,
    SyntaxError,
    MemoryError,
    HandlerError,
    /// A C++ host threw an exception of its own.
    HostException = 255,
}

impl Status {
    /// The inverse of `status as u16`.
    pub fn from_number(number: u16) -> Self {
        let errors = [Self::RuntimeError, Self::SyntaxError, Self::MemoryError, Self::HandlerError];
        let mut ordinary = [Self::Ok, Self::Yield].into_iter().chain(errors);
        ordinary.nth(number.into()).unwrap_or(Self::HostException)
    }

    /// The number that C code sees.
    #[inline(always)]
    pub fn code(self) -> i32 {
        if crate::version::runtime::STATUS_IS_SIGNED { (self as i8).into() } else { self as i32 }
    }
}

/// A thread's hook. A signal handler or another OS thread may set it, hence the atomics.
#[derive(Default)]
#[repr(C)]
pub struct Hooks {
    pub(crate) mask: AtomicU8,
    /// Whether a hook or a finalizer is running, so that no hook may.
    pub(crate) suspended: Cell<bool>,
    pub(crate) function: AtomicPtr<()>,
    pub(crate) period: AtomicI32,
    pub(crate) countdown: AtomicI32,
    /// The instruction last traced, for telling when a new line starts.
    pub(crate) last_pc: Cell<u32>,
    /// For a call or return hook: the number of the first value passed, and how many there are.
    pub(crate) transfer: Cell<(u32, u32)>,
}

/// The innermost protected call made from Rust. Frames up to `frame` cannot catch its errors.
#[derive(Clone, Copy, Default)]
pub struct Protection {
    pub(crate) frame: u32,
    /// The message handler's place in the stack, or zero.
    pub(crate) handler: u32,
}

/// A thread: the C API's `lua_State`. The host's extra space lies just before it.
///
/// Every slot of the stack holds a valid value, above `top` too: whatever the collector does not
/// mark there it clears. While a Lua frame runs, `top` means something only between an instruction
/// that leaves any number of values and the one that takes them.
#[repr(C)]
pub struct State {
    pub(crate) header: Header,
    pub(crate) top: Cell<Slot>,
    pub(crate) frame: Cell<NonNull<Frame>>,
    pub(crate) heap: NonNull<Heap>,
    /// The end of the stack, less [`State::SPARE_SLOTS`].
    pub(crate) stack_limit: Cell<Slot>,
    /// The last frame there is room for.
    pub(crate) last_frame: Cell<NonNull<Frame>>,
    pub(crate) open_upvalues: Cell<Option<Gc<Upvalue>>>,
    pub(crate) hooks: Hooks,
    pub(crate) stack: Cell<Slot>,
    pub(crate) frames: Cell<NonNull<Frame>>,
    /// The place in the stack of the newest to-be-closed variable, or zero.
    pub(crate) last_to_close: Cell<u32>,
    /// Calls nested on the C stack, those of the threads that resumed this one included.
    pub(crate) depth: Cell<u16>,
    /// Frames that are `COUNTED`.
    pub(crate) counted_frames: Cell<u16>,
    /// Calls in progress that a yield cannot cross.
    pub(crate) unyieldable: Cell<u16>,
    /// Drivers of the VM that are running this thread, further up the C stack.
    pub(crate) drivers: Cell<u16>,
    pub(crate) status: Cell<Status>,
    /// The kind of the error being raised.
    pub(crate) error: Cell<Status>,
    /// How many values the thread is yielding.
    pub(crate) yielded: Cell<u32>,
    pub(crate) protection: Cell<Protection>,
    /// The places of the other to-be-closed variables, oldest first.
    pub(crate) earlier_to_close: UnsafeCell<Buffer<u32>>,
    pub(super) next: Cell<*mut State>,
}

impl State {
    /// Slots beyond the limit, so that a metamethod call or an error can be set up unchecked.
    pub const SPARE_SLOTS: usize = 6;
    /// The slots that a native function may use without asking: `LUA_MINSTACK`.
    pub const NATIVE_SLOTS: usize = 20;
    pub(crate) const FIRST_STACK_SIZE: usize = 43;
    pub(crate) const FIRST_FRAME_COUNT: usize = 7;
    /// The size of the host's extra space.
    pub const EXTRA_SPACE: usize = size_of::<usize>();
    const BLOCK_SIZE: usize = Self::EXTRA_SPACE + size_of::<Self>();

    #[inline(always)]
    pub fn heap<'a>(&self) -> &'a Heap {
        // SAFETY: the heap outlives its threads, and all use of them.
        unsafe { self.heap.as_ref() }
    }

    #[inline(always)]
    pub fn handle(&self) -> Gc<Self> {
        // SAFETY: a thread exists only as an object.
        unsafe { Gc::from_raw(ptr::from_ref(self).cast_mut()) }
    }

    pub fn extra_space(&self) -> *mut usize {
        ptr::with_exposed_provenance_mut(ptr::from_ref(self).addr() - Self::EXTRA_SPACE)
    }

    /// The current frame, valid until another is pushed.
    #[inline(always)]
    pub(crate) fn frame<'a>(&self) -> &'a Frame {
        // SAFETY: the current frame is initialised.
        unsafe { self.frame.get().as_ref() }
    }

    /// All the frames, from the bottom one, valid until another is pushed.
    #[inline(always)]
    pub(crate) fn frames<'a>(&self) -> &'a [Frame] {
        // SAFETY: the frames up to the current one are initialised.
        unsafe { slice::from_raw_parts(self.frames.get().as_ptr(), self.frame_index() + 1) }
    }

    #[inline(always)]
    pub(crate) fn frame_index(&self) -> usize {
        // SAFETY: the current frame is in the block of frames.
        unsafe { self.frame.get().offset_from_unsigned(self.frames.get()) }
    }

    pub(crate) fn frame_capacity(&self) -> usize {
        // SAFETY: the last frame is in the block of frames.
        unsafe { self.last_frame.get().offset_from_unsigned(self.frames.get()) + 1 }
    }

    /// The number of slots, the spare ones apart.
    #[inline]
    pub(crate) fn stack_size(&self) -> usize {
        self.stack_limit.get().since(self.stack.get())
    }

    const fn stack_bytes(size: usize) -> usize {
        (size + Self::SPARE_SLOTS) * size_of::<Value>()
    }

    pub(super) fn open_upvalues(&self) -> impl Iterator<Item = Gc<Upvalue>> {
        std::iter::successors(self.open_upvalues.get(), |upvalue| upvalue.next().get())
    }

    /// Gives the stack a size that is enough for all it holds. It may move.
    pub(crate) fn resize_stack(&self, size: usize) -> Result<(), OutOfMemory> {
        let (heap, old, old_size) = (self.heap(), self.stack.get(), self.stack_size());
        let (old_bytes, bytes) = (Self::stack_bytes(old_size), Self::stack_bytes(size));
        // SAFETY: the stack is a block of this size, and every pointer into it is corrected below.
        let stack = unsafe {
            Slot::new(heap.resize_block(old.as_ptr().cast(), old_bytes, bytes)?.as_ptr().cast())
        };
        let added = stack.above_bytes(old_bytes).until(stack.above_bytes(bytes));
        added.for_each(|slot| slot.set(Value::NIL));
        self.rebase(stack, size);
        Ok(())
    }

    /// Moves the stack and spoils its old place, to expose pointers that were held across this.
    pub(crate) fn move_stack(&self) {
        let (heap, old, size) = (self.heap(), self.stack.get(), self.stack_size());
        let bytes = Self::stack_bytes(size);
        if let Ok(block) = heap.without_collecting(|| heap.allocate_block(bytes)) {
            // SAFETY: both blocks have this size, and every pointer to the old one is corrected.
            unsafe {
                block.as_ptr().copy_from_nonoverlapping(old.as_ptr().cast(), bytes);
                self.rebase(Slot::new(block.as_ptr().cast()), size);
                let spoilt = Value { bits: 8, tag: Tag::Table };
                old.until(old.above_bytes(bytes)).for_each(|slot| slot.set(spoilt));
                heap.free_block(old.as_ptr().cast(), bytes);
            }
        }
    }

    fn rebase(&self, stack: Slot, size: usize) {
        let old = self.stack.replace(stack);
        let correct = |pointer: &Cell<Slot>| pointer.update(|slot| stack.above(slot.since(old)));
        self.stack_limit.set(stack.above(size));
        correct(&self.top);
        self.frames().iter().for_each(|frame| correct(&frame.base));
        self.open_upvalues().for_each(|upvalue| correct(&upvalue.location));
    }

    /// Makes room for `capacity` frames, which is enough for those in use. They may move.
    pub(crate) fn resize_frames(&self, capacity: usize) -> Result<(), OutOfMemory> {
        let index = self.frame_index();
        let [old_size, size] = [self.frame_capacity(), capacity].map(|n| n * size_of::<Frame>());
        // SAFETY: the frames are a block of this size, and the new one has room for `capacity`.
        unsafe {
            let frames =
                self.heap().resize_block(self.frames.get().as_ptr().cast(), old_size, size)?;
            self.frames.set(frames.cast());
            self.frame.set(frames.cast().add(index));
            self.last_frame.set(frames.cast().add(capacity - 1));
        }
        Ok(())
    }

    /// The end of the slots that any frame may use.
    pub(crate) fn stack_in_use(&self) -> usize {
        let end = self.frames().iter().map(Frame::limit).fold(self.top.get(), Slot::max);
        end.since(self.stack.get())
    }

    /// Gives back most of a stack that is mostly unused, if the allocator agrees.
    pub(crate) fn shrink(&self) {
        // A hook's use of the stack is recorded in no frame.
        if self.hooks.suspended.get() {
            return;
        }
        if self.stack_size() > Self::FIRST_STACK_SIZE * 8
            && self.stack_size() <= crate::version::runtime::MAX_STACK
        {
            let in_use = self.stack_in_use().max(Self::FIRST_STACK_SIZE);
            if in_use * 3 < self.stack_size() {
                let _ = self.resize_stack(in_use * 2);
            }
        }
        let in_use = (self.frame_index() + 1).max(Self::FIRST_FRAME_COUNT);
        if in_use * 8 < self.frame_capacity() {
            let _ = self.resize_frames(in_use * 4);
        }
    }

    /// The open upvalue for a register, made if there is none.
    #[inline(always)]
    pub(crate) fn capture(&self, register: Slot) -> Result<Gc<Upvalue>, OutOfMemory> {
        let mut link = &self.open_upvalues;
        while let Some(upvalue) = link.get().filter(|next| next.location.get() >= register) {
            if upvalue.location.get() == register {
                return Ok(upvalue);
            }
            link = upvalue.next();
        }
        // A thread keeps its open upvalues alive, so a collection here leaves the list as it is.
        let upvalue = self.heap().new_upvalue()?;
        upvalue.location.set(register);
        upvalue.next().set(link.replace(Some(upvalue)));
        Ok(upvalue)
    }

    #[inline(always)]
    pub(crate) fn has_open_upvalues(&self, level: Slot) -> bool {
        self.open_upvalues.get().is_some_and(|upvalue| upvalue.location.get() >= level)
    }

    /// Closes the upvalues of a dead thread. Those that live on have had their values marked.
    pub(super) fn abandon_upvalues(&self) {
        while let Some(upvalue) = self.open_upvalues.get() {
            self.open_upvalues.set(upvalue.next().get());
            upvalue.own.set(upvalue.get());
            upvalue.location.set(upvalue.own_slot());
        }
    }

    /// Closes the upvalues of the registers from `level` up.
    #[inline(always)]
    pub(crate) fn close_upvalues(&self, level: Slot) {
        while let Some(upvalue) = self.open_upvalues.get().filter(|_| self.has_open_upvalues(level))
        {
            let value = upvalue.get();
            self.open_upvalues.set(upvalue.next().get());
            upvalue.location.set(upvalue.own_slot());
            upvalue.set(self.heap(), value);
        }
    }
}

impl Heap {
    /// A thread with an empty stack. Its extra space is a copy of the main thread's.
    pub fn new_thread(&self) -> Result<Gc<State>, OutOfMemory> {
        let sizes = [
            State::BLOCK_SIZE,
            State::stack_bytes(State::FIRST_STACK_SIZE),
            State::FIRST_FRAME_COUNT * size_of::<Frame>(),
        ];
        let mut blocks = [NonNull::dangling(); 3];
        for (index, size) in sizes.into_iter().enumerate() {
            blocks[index] = self.allocate_block(size).inspect_err(|_| {
                // SAFETY: the earlier blocks were just allocated, with these sizes.
                (0..index)
                    .for_each(|at| unsafe { self.free_block(blocks[at].as_ptr(), sizes[at]) });
            })?;
        }
        let [block, stack, frames] = blocks;
        // SAFETY: each block has room for what is written to it.
        let thread = unsafe {
            let (stack, frames) = (Slot::new(stack.as_ptr().cast()), frames.cast::<Frame>());
            stack.as_ptr().cast::<u8>().write_bytes(0, sizes[1]);
            frames.write(Frame::bottom(stack.above(1), State::NATIVE_SLOTS as u32));
            let extra = self.main_thread.get().map_or(0, |main| main.extra_space().read());
            block.cast::<usize>().write(extra);
            block.expose_provenance();
            let state = State {
                header: Header::new(Kind::Thread, self.white.get(), 0),
                top: Cell::new(stack.above(1)),
                frame: Cell::new(frames),
                heap: NonNull::from(self),
                stack_limit: Cell::new(stack.above(State::FIRST_STACK_SIZE)),
                last_frame: Cell::new(frames.add(State::FIRST_FRAME_COUNT - 1)),
                open_upvalues: Cell::new(None),
                hooks: Hooks::default(),
                stack: Cell::new(stack),
                frames: Cell::new(frames),
                last_to_close: Cell::new(0),
                depth: Cell::new(0),
                counted_frames: Cell::new(0),
                unyieldable: Cell::new(0),
                drivers: Cell::new(0),
                status: Cell::new(Status::Ok),
                error: Cell::new(Status::Ok),
                yielded: Cell::new(0),
                protection: Cell::default(),
                earlier_to_close: UnsafeCell::new(Buffer::new(self.allocator())),
                next: Cell::new(self.threads.get()),
            };
            Gc::create(block.add(State::EXTRA_SPACE), state)
        };
        self.threads.set(thread.as_ptr());
        Ok(thread)
    }

    /// Every thread, dead ones that marking has not yet found out included.
    pub(crate) fn threads(&self) -> impl Iterator<Item = Gc<State>> {
        // SAFETY: the list links threads that have not been freed.
        let at = |thread: *mut State| (!thread.is_null()).then(|| unsafe { Gc::from_raw(thread) });
        std::iter::successors(at(self.threads.get()), move |thread| at(thread.next.get()))
    }

    /// # Safety
    /// The threads for which `is_dead` holds are not used again.
    pub(super) unsafe fn free_threads(&self, mut is_dead: impl FnMut(&State) -> bool) {
        let mut link = &self.threads;
        // SAFETY: the list links live threads, each made of the three blocks that are freed here.
        unsafe {
            while let Some(thread) = link.get().as_ref() {
                if !is_dead(thread) {
                    link = &thread.next;
                    continue;
                }
                link.set(thread.next.get());
                thread.earlier_to_close.get().drop_in_place();
                let stack_bytes = State::stack_bytes(thread.stack_size());
                self.free_block(thread.stack.get().as_ptr().cast(), stack_bytes);
                let frame_bytes = thread.frame_capacity() * size_of::<Frame>();
                self.free_block(thread.frames.get().as_ptr().cast(), frame_bytes);
                self.free_block(thread.extra_space().cast(), State::BLOCK_SIZE);
            }
        }
    }
}
