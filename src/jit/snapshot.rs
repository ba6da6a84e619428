//! Snapshots: all that is known at a point, kept for an exit or a version.
//!
//! A program has thousands, so their facts are packed into one list of words. A fact is a word of
//! small fields, and then none, one or two for its detail.

use super::assembler::{Gpr, Xmm};
use super::context::{Fact, Place, REGISTERS, SLOTS, Situation, Stored};
use crate::heap::Tag;
use crate::memory::{Allocator, Buffer, OutOfMemory};

/// What is known at a point. Its facts are a range of a [`FactList`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Snapshot {
    pub situation: Situation,
    start: u32,
    end: u32,
}

/// The facts of all snapshots.
pub struct FactList(Buffer<u32>);

/// Where the fields of a fact's first word start. The slot is in the lowest bits.
mod shift {
    pub const TAG: u32 = 9;
    pub const PLACE: u32 = 14;
    pub const STORED: u32 = 20;
    pub const BARE: u32 = 22;
    pub const FRESH: u32 = 23;
    /// The number of words of detail.
    pub const LENGTH: u32 = 24;
}

const _: () = assert!(SLOTS <= 1 << shift::TAG);

impl FactList {
    pub fn new(allocator: Allocator) -> Self {
        Self(Buffer::new(allocator))
    }

    /// Starts a snapshot, to which [`FactList::add`] adds until another is started.
    pub fn open(&self, situation: Situation) -> Snapshot {
        Snapshot { situation, start: self.0.len() as u32, end: self.0.len() as u32 }
    }

    /// Adds what is known of a slot, if anything is.
    pub fn add(&mut self, slot: usize, fact: Fact) -> Result<(), OutOfMemory> {
        let Some(tag) = fact.tag else { return Ok(()) };
        let elsewhere = REGISTERS + usize::from(fact.place == Place::Constant);
        let place = fact.place.register().unwrap_or(elsewhere);
        let length = (u64::BITS - fact.detail.leading_zeros()).div_ceil(u32::BITS);
        let head = slot as u32
            | (tag as u32) << shift::TAG
            | (place as u32) << shift::PLACE
            | (fact.stored as u32) << shift::STORED
            | u32::from(fact.is_bare) << shift::BARE
            | u32::from(fact.is_fresh) << shift::FRESH
            | length << shift::LENGTH;
        self.0.push(head)?;
        (0..length).try_for_each(|index| self.0.push((fact.detail >> (32 * index)) as u32))
    }

    /// Ends the newest snapshot. It shares its words with the one before, if that ends in the same.
    pub fn close(&mut self, snapshot: Snapshot) -> Snapshot {
        let (earlier, new) = self.0.split_at(snapshot.start as usize);
        let count = new.len() as u32;
        if earlier.ends_with(new) {
            self.0.truncate(snapshot.start as usize);
        }
        Snapshot { start: self.0.len() as u32 - count, end: self.0.len() as u32, ..snapshot }
    }

    /// The slots of which a snapshot knows something, and what that is.
    pub fn of(&self, snapshot: Snapshot) -> Facts<'_> {
        Facts(&self.0[snapshot.start as usize..snapshot.end as usize])
    }
}

/// The words of some whole facts.
#[derive(Clone)]
pub struct Facts<'a>(&'a [u32]);

impl Iterator for Facts<'_> {
    type Item = (usize, Fact);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, Fact)> {
        let (&head, rest) = self.0.split_first()?;
        let field = |start: u32, end: u32| ((head % (1 << end)) >> start) as usize;
        let slot = field(0, shift::TAG);
        // SAFETY: the first word of a fact has there the number of a tag.
        let tag =
            Some(unsafe { std::mem::transmute::<u8, Tag>(field(shift::TAG, shift::PLACE) as u8) });
        let place = match field(shift::PLACE, shift::STORED) as u8 {
            number @ 0..16 => Place::Gpr(Gpr(number)),
            number @ 16..32 => Place::Xmm(Xmm(number - 16)),
            32 => Place::Stack,
            _ => Place::Constant,
        };
        let stored = [Stored::Nothing, Stored::Tag, Stored::All][field(shift::STORED, shift::BARE)];
        let (is_bare, is_fresh) =
            (field(shift::BARE, shift::FRESH) != 0, field(shift::FRESH, shift::LENGTH) != 0);
        let detail;
        (detail, self.0) = match (head >> shift::LENGTH, rest) {
            (2, [low, high, rest @ ..]) => (u64::from(*high) << 32 | u64::from(*low), rest),
            (1, [low, rest @ ..]) => (u64::from(*low), rest),
            _ => (0, rest),
        };
        Some((slot, Fact { detail, tag, place, stored, is_bare, is_fresh }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::context::Scope;

    #[test]
    fn facts_come_back_as_they_were_added() {
        let places = [Place::Stack, Place::Constant, Place::Gpr(Gpr(14)), Place::Xmm(Xmm(15))];
        let facts: Vec<_> = (0..SLOTS)
            .map(|slot| Fact {
                detail: [0, 1, u32::MAX.into(), 1 << 32, u64::MAX][slot % 5],
                stored: [Stored::Nothing, Stored::Tag, Stored::All][slot % 3],
                is_bare: slot % 7 == 0,
                is_fresh: slot % 11 == 0,
                ..Fact::new([Tag::Nil, Tag::Float, Tag::Enum][slot / 4 % 3], places[slot % 4])
            })
            .enumerate()
            .collect();
        let mut list = FactList::new(Allocator::system());
        let situation = Situation { scope: Scope::OUTERMOST, pc: 0, top: None, room: 0 };
        let [first, second] = [0, 100].map(|skipped| {
            let snapshot = list.open(situation);
            facts[skipped..].iter().for_each(|&(slot, fact)| list.add(slot, fact).unwrap());
            list.close(snapshot)
        });
        assert_eq!(list.of(first).collect::<Vec<_>>(), facts);
        assert_eq!(list.of(second).collect::<Vec<_>>(), facts[100..]);
        assert_eq!(first.end, second.end);
    }
}
