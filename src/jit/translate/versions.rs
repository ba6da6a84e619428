//! Joining paths: choosing a version of the code to jump to, or starting one.
//!
//! A loop's first version is for what is known on entry. Its first pass learns more, and loads
//! values into registers, so a second version is made for that, and the loop then settles in it.

use super::{Result, Stop, Translator};
use crate::heap::Tag;
use crate::jit::assembler::{RAX, Target, XMM0};
use crate::jit::cache::Version;
use crate::jit::context::{Fact, Place, REGISTERS, SLOTS, Stored};

/// How many versions a point may have before each new one must be more general than the last.
const VERSIONS: usize = 3;
const LOOP_VERSIONS: usize = 6;
/// How many more it may have before one that assumes nothing.
const GENERAL_VERSIONS: usize = 2;

impl Translator<'_> {
    fn versions(&self) -> impl Iterator<Item = Version> {
        let here = self.situation();
        self.cache.function(self.root).versions.iter().copied().filter(move |version| {
            let there = version.snapshot.situation;
            (there.scope, there.pc, there.top) == (here.scope, here.pc, here.top)
        })
    }

    /// How much of what is known would be lost by jumping to a version, if that is possible.
    fn loss(&self, version: Version) -> Option<usize> {
        let room = usize::from(version.snapshot.situation.room);
        let mut kept = 0;
        // For each register that the version assumes, where its value is now.
        let mut sources = [None; REGISTERS];
        for (slot, fact) in self.cache.facts.of(version.snapshot) {
            let known = self.facts[slot];
            // Slots that share a register there must be known to have the same value.
            let earlier = fact.place.register().and_then(|at| sources[at].replace(known.place));
            let is_twin = |place| known.is_in_register() && known.place == place;
            if !known.implies(fact) || !earlier.is_none_or(is_twin) {
                return None;
            }
            kept += fact.weight().min(self.facts[slot].weight());
        }
        let known: usize = (0..self.extent).map(|slot| self.facts[slot].weight()).sum();
        (room <= self.room).then(|| known - kept + usize::from(room < self.room))
    }

    /// Ends the trace with a jump to a version of the current instruction, or starts a new one.
    pub(super) fn join(&mut self) -> Result<()> {
        let starts_loop = self.point(self.pc).starts_loop();
        self.forget_irrelevant(starts_loop);
        let count = self.versions().count();
        let limit = if starts_loop { LOOP_VERSIONS } else { VERSIONS };
        if starts_loop || count > 0 {
            self.generalize(starts_loop);
        }
        let candidates = self.versions().filter_map(|version| Some((self.loss(version)?, version)));
        let best = candidates.min_by_key(|&(loss, version)| (loss, !version.is_settled));
        let is_good = |(loss, version): &(usize, Version)| {
            !self.has_looped || count >= limit || *loss <= if version.is_settled { 3 } else { 0 }
        };
        if let Some((_, version)) = best.filter(is_good) {
            self.conform(version);
            self.asm().jump(Target::Near(version.address));
            return Err(Stop::End);
        }
        if count >= limit {
            self.keep_common_facts(count >= limit + GENERAL_VERSIONS);
        }
        if self.has_looped {
            self.asm().align();
        }
        let (snapshot, position) = (self.snapshot(|_, _| true), self.asm().position());
        let version = Version {
            snapshot,
            address: self.asm().address(position),
            is_settled: self.has_looped,
        };
        let failed = self.cache.function_mut(self.root).versions.push(version).is_err();
        self.asm().failed |= failed;
        self.allocation.locked = 0;
        Ok(())
    }

    fn forget(&mut self, slot: usize) {
        self.flush(slot);
        self.facts[slot] =
            if slot == 0 { Fact::new(Tag::LuaClosure, Place::Stack) } else { Fact::default() };
    }

    /// Stores and forgets the slots that the code from here on, or the loop that starts, never reads.
    fn forget_irrelevant(&mut self, starts_loop: bool) {
        let mut caller = self.root;
        let mut base = 1;
        for call in self.cache.calls_of(self.scope) {
            let analysis = &self.cache.function(caller).analysis;
            let used = analysis.points[call.pc as usize].used;
            for slot in
                (base..usize::from(call.base) - 1).filter(|slot| !used.contains(slot - base))
            {
                // One that is not stored stays: it may well die before it has to be.
                if self.facts[slot].stored == Stored::All {
                    self.forget(slot);
                }
            }
            (caller, base) = (call.proto, call.base.into());
        }
        let relevant =
            self.cache.function(self.proto).analysis.relevant(&self.proto.function, self.pc);
        for slot in (self.base..self.limit()).filter(|slot| !relevant.contains(slot - base)) {
            let is_kept = !starts_loop
                && self.facts[slot].stored != Stored::All
                && self.versions().next().is_none();
            if !is_kept {
                self.forget(slot);
            }
        }
    }

    /// Drops what is unlikely to hold on other paths: constants, and the sharing of registers.
    fn generalize(&mut self, starts_loop: bool) {
        for slot in 0..self.extent {
            let fact = self.facts[slot];
            let Some(tag) = fact.tag.filter(|tag| tag.has_payload()) else { continue };
            self.facts[slot].is_fresh &= !starts_loop;
            let is_shared = fact.is_in_register()
                && self.facts[..slot].iter().any(|other| other.place == fact.place);
            let is_constant = fact.place == Place::Constant && tag != Tag::Builtin;
            let is_assumed = |version: Version| {
                self.cache.facts.of(version.snapshot).any(|(other, assumed)| {
                    other == slot && assumed.place == fact.place && fact.implies(assumed)
                })
            };
            if !(is_shared || is_constant) || (!starts_loop && self.versions().all(is_assumed)) {
                continue;
            }
            match self.free_place(tag) {
                Some(place) => {
                    self.load_into(place, slot, fact);
                    self.facts[slot].place = place;
                    self.facts[slot].detail = if is_constant { 0 } else { fact.detail };
                }
                None => self.evict(slot),
            }
        }
    }

    /// Keeps only the tags on which all versions agree, or none if `drastically`.
    fn keep_common_facts(&mut self, drastically: bool) {
        self.room = 0;
        for slot in 0..self.extent {
            let fact = self.facts[slot];
            let agrees = |version: Version| {
                self.cache
                    .facts
                    .of(version.snapshot)
                    .all(|(other, assumed)| other != slot || assumed.tag == fact.tag)
            };
            if drastically || !self.versions().all(agrees) {
                self.forget(slot);
            } else if fact.tag.is_some_and(Tag::has_payload) {
                if fact.place == Place::Constant
                    || self.facts[..slot].iter().any(|other| other.place == fact.place)
                {
                    self.evict(slot);
                }
                self.facts[slot] =
                    Fact { detail: 0, is_bare: false, is_fresh: false, ..self.facts[slot] };
            }
        }
    }

    /// Moves every value to where a version expects it.
    fn conform(&mut self, version: Version) {
        let mut wanted = [Fact::default(); SLOTS];
        self.cache.facts.of(version.snapshot).for_each(|(slot, fact)| wanted[slot] = fact);
        (0..self.extent).for_each(|slot| self.store_to(slot, wanted[slot].stored));
        let is_pending = |this: &Self, slot: usize| {
            wanted[slot].is_in_register() && this.facts[slot].place != wanted[slot].place
        };
        let is_move =
            |this: &Self, slot: usize| is_pending(this, slot) && this.facts[slot].is_in_register();
        // A register is written once no move reads it. If all are read, they form cycles.
        while let Some(first) = (0..self.extent).find(|&slot| is_move(self, slot)) {
            let is_read = |place| {
                (0..self.extent).any(|slot| is_move(self, slot) && self.facts[slot].place == place)
            };
            let ready = (first..self.extent)
                .find(|&slot| is_move(self, slot) && !is_read(wanted[slot].place));
            let (slot, fact) = (ready.unwrap_or(first), self.facts[ready.unwrap_or(first)]);
            let spare =
                if fact.tag == Some(Tag::Float) { Place::Xmm(XMM0) } else { Place::Gpr(RAX) };
            let place = if ready.is_some() { wanted[slot].place } else { spare };
            self.load_into(place, slot, fact);
            for (other, wish) in wanted.iter().enumerate().take(self.extent) {
                let goes_along =
                    if ready.is_some() { wish.place == place } else { is_move(self, other) };
                if goes_along && self.facts[other].place == fact.place {
                    self.facts[other].place = place;
                }
            }
        }
        for (slot, wish) in wanted.iter().enumerate().take(self.extent) {
            if is_pending(self, slot) {
                self.load_into(wish.place, slot, self.facts[slot]);
            }
        }
    }
}
