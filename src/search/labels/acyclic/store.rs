//! Labels in fixed-capacity storage: a pool with reference counts, and a queue in sweep order.

use bytemuck::{Pod, Zeroable};

use super::frontier::{self, Draft, Open};
use super::moves::Move;
use crate::memory::{Arena, Checked};

/// In place of a label's index.
pub(super) const NO_LABEL: u32 = u32::MAX;

/// How a label came about: the paper's `pred`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Origin {
    pub parent: u32,
    /// In the parent's numbering of the routes.
    pub step: Move,
    /// 1 if the routes swapped numbers after the step.
    pub swapped: u16,
    len: u16,
    /// The label's children, plus one until it has been expanded. When free: the next free label.
    references: u32,
}

impl Origin {
    pub fn new(parent: u32, step: Move, swapped: bool) -> Self {
        Self { parent, step, swapped: swapped.into(), len: 0, references: 1 }
    }
}

/// The store's counters, which outlive any one view of its memory.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    /// The most labels that were alive at once.
    pub peak: u32,
    first_free: u32,
    waiting: usize,
}

impl Default for Usage {
    fn default() -> Self {
        Self { peak: 0, first_free: NO_LABEL, waiting: 0 }
    }
}

pub(super) struct Store<'a> {
    pub draft: Draft<'a>,
    width: usize,
    opens: &'a mut [Open],
    origins: &'a mut [Origin],
    queue: &'a mut [u32],
}

impl<'a> Store<'a> {
    const fn label_bytes(width: usize) -> usize {
        width * size_of::<Open>() + size_of::<Origin>() + size_of::<u32>()
    }

    /// The words that hold `labels` labels of up to `width` frontier nodes.
    pub fn words(width: usize, labels: u32) -> usize {
        width + (labels as usize * Self::label_bytes(width)).div_ceil(size_of::<u64>())
    }

    pub fn new(words: &'a mut [u64], width: usize) -> Self {
        let bytes = words.len().saturating_sub(width) * size_of::<u64>();
        let labels =
            bytes.checked_div(Self::label_bytes(width)).unwrap_or(0).min(i32::MAX as usize);
        let mut arena = Arena::of_words(words);
        Self {
            draft: Draft::new(arena.take(width)),
            width,
            opens: arena.take(labels * width),
            origins: arena.take(labels),
            queue: arena.take(labels),
        }
    }

    pub fn origin(&self, label: u32) -> Option<Origin> {
        self.origins.get(label as usize).copied()
    }

    pub fn opens(&self, label: u32) -> &[Open] {
        opens_of(self.opens, self.origins, self.width, label)
    }

    /// Starts the draft as the frontiers of `label`, less the first `taken` nodes.
    pub fn draft_from(&mut self, label: u32, taken: usize) {
        self.draft.set(
            opens_of(self.opens, self.origins, self.width, label).get(taken..).unwrap_or_default(),
        );
    }

    /// Makes `kept` stand for `merged` too, by taking the shorter of each distance.
    pub fn absorb(&mut self, kept: u32, merged: u32) {
        for at in 0..self.opens(kept).len() {
            let distance = self.opens.at(merged as usize * self.width + at).distance;
            if let Some(open) = self.opens.get_mut(kept as usize * self.width + at) {
                open.distance = open.distance.min(distance);
            }
        }
    }

    /// Queues the draft as a new label. Returns the steps that took, or `None` if there is no room.
    pub fn push_draft(&mut self, usage: &mut Usage, origin: Origin) -> Option<u32> {
        let label = usage.first_free.min(usage.peak);
        let slot = self.origins.get_mut(label as usize)?;
        if label == usage.peak {
            usage.peak += 1;
        } else {
            usage.first_free = slot.references;
        }
        *slot = Origin { len: self.draft.opens().len() as u16, ..origin };
        for (at, &open) in self.draft.opens().iter().enumerate() {
            self.opens.put(label as usize * self.width + at, open);
        }
        if let Some(parent) = self.origins.get_mut(origin.parent as usize) {
            parent.references += 1;
        }

        let mut at = usage.waiting;
        let mut steps = 1;
        usage.waiting += 1;
        while at > 0 && self.goes_before(label, self.queue.at((at - 1) / 2)) {
            self.queue.put(at, self.queue.at((at - 1) / 2));
            at = (at - 1) / 2;
            steps += 1;
        }
        self.queue.put(at, label);
        Some(steps)
    }

    pub fn peek(&self, usage: &Usage) -> Option<u32> {
        (usage.waiting > 0).then(|| self.queue.at(0_usize))
    }

    /// Removes the label that [`Store::peek`] gave from the queue, and returns the steps that took.
    pub fn pop(&mut self, usage: &mut Usage) -> u32 {
        usage.waiting -= 1;
        let last = self.queue.at(usage.waiting);
        let mut at = 0;
        let mut steps = 1;
        loop {
            let mut child = at;
            let mut first = last;
            for index in 2 * at + 1..usage.waiting.min(2 * at + 3) {
                if self.goes_before(self.queue.at(index), first) {
                    child = index;
                    first = self.queue.at(index);
                }
            }
            self.queue.put(at, first);
            if child == at {
                return steps;
            }
            at = child;
            steps += 1;
        }
    }

    /// Gives up one reference, and reclaims every label that no longer leads anywhere.
    pub fn release(&mut self, usage: &mut Usage, mut label: u32) {
        while let Some(origin) = self.origins.get_mut(label as usize) {
            origin.references -= 1;
            if origin.references > 0 {
                return;
            }
            origin.references = core::mem::replace(&mut usage.first_free, label);
            label = origin.parent;
        }
    }

    fn goes_before(&self, one: u32, other: u32) -> bool {
        frontier::goes_before(self.opens(one), self.opens(other))
    }
}

fn opens_of<'s>(opens: &'s [Open], origins: &[Origin], width: usize, label: u32) -> &'s [Open] {
    let start = label as usize * width;
    opens.get(start..start + usize::from(origins.at(label as usize).len)).unwrap_or_default()
}
