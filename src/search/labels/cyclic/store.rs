//! Labels in fixed-capacity storage: a queue in sweep order, and the hops that led to them.

use bytemuck::{Pod, Zeroable};

use crate::memory::{Arena, Checked};
use crate::network::Hop;

/// In place of a step's index.
pub(super) const NO_STEP: u32 = u32::MAX >> 1;
/// How many steps there is room for, for each label.
const STEPS_A_LABEL: usize = 3;

/// Two routes, each from a node to the sink. The *leader* is at the higher rank, and moves next.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Label {
    /// The two ranks, inverted, and the leader's distance: one comparison orders the sweep.
    pub key: u64,
    pub other_distance: u32,
    /// Bit `k` is set if the node `k + 1` ranks above the leader has no room for another route.
    pub blocked: u32,
    /// The step before the latest, which is `hop`.
    pub parent: u32,
    pub hop: Hop,
    /// Which route leads, which took `hop`, and whether that left the leader's own node.
    flags: u16,
}

impl Label {
    const LEADER: u16 = 1;
    const MOVER: u16 = 2;
    const BARS_EDGE: u16 = 4;

    pub const ROOT: Self =
        Self { key: 0, other_distance: 0, blocked: 0, parent: NO_STEP, hop: Hop::NONE, flags: 0 };

    /// The leader takes `hop`, after the step `parent`.
    pub fn after(self, parent: u32, hop: Hop) -> Self {
        let flags = if self.leader() == 0 { 0 } else { Self::LEADER | Self::MOVER };
        Self { parent, hop, flags, ..self }
    }

    /// The other route leads from now on.
    pub fn overtaken(self) -> Self {
        Self { flags: self.flags ^ Self::LEADER, ..self }
    }

    pub fn leader(&self) -> usize {
        (self.flags & Self::LEADER != 0).into()
    }

    pub fn mover(&self) -> usize {
        (self.flags & Self::MOVER != 0).into()
    }

    pub fn bar_edge(&mut self) {
        self.flags |= Self::BARS_EDGE;
    }

    pub fn with_state(
        self,
        [leader, other]: [u16; 2],
        [distance, other_distance]: [u32; 2],
    ) -> Self {
        let ranks = u32::from(leader) << 16 | u32::from(other);
        Self { key: u64::from(!ranks) << 32 | u64::from(distance), other_distance, ..self }
    }

    pub fn ranks(&self) -> [u16; 2] {
        [!(self.key >> 48) as u16, !(self.key >> 32) as u16]
    }

    pub fn distance(&self) -> u32 {
        self.key as u32
    }

    /// The edge that the other route has just taken from the leader's node.
    pub fn barred(&self) -> Option<u16> {
        (self.flags & Self::BARS_EDGE != 0).then(|| self.hop.edge())
    }
}

/// A hop of one route, after those of both that are nearer the sink.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Step {
    /// Twice the parent, plus the route. When free: the next free step.
    link: u32,
    pub hop: Hop,
    references: u16,
}

impl Step {
    pub fn parent(self) -> u32 {
        self.link >> 1
    }

    pub fn route(self) -> usize {
        (self.link & 1) as usize
    }
}

/// The store's counters, which outlive any one view of its memory.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    waiting: usize,
    most_waiting: usize,
    most_steps: u32,
    /// One more than the first free step, or 0.
    free: u32,
}

impl Counts {
    /// The words that have been needed.
    pub fn words(&self) -> usize {
        self.most_waiting.max((self.most_steps as usize).div_ceil(STEPS_A_LABEL))
            * Store::WORDS_A_LABEL
    }
}

pub(super) struct Store<'a> {
    queue: &'a mut [Label],
    steps: &'a mut [Step],
    counts: &'a mut Counts,
}

impl<'a> Store<'a> {
    const WORDS_A_LABEL: usize =
        (size_of::<Label>() + STEPS_A_LABEL * size_of::<Step>()) / size_of::<u64>();

    pub fn new(words: &'a mut [u64], counts: &'a mut Counts) -> Self {
        let labels = (words.len() / Self::WORDS_A_LABEL).min(1 << 24);
        let mut arena = Arena::of_words(words);
        Self { queue: arena.take(labels), steps: arena.take(STEPS_A_LABEL * labels), counts }
    }

    /// Queues a label, which holds on to its parent. `None` if there is no room.
    pub fn push(&mut self, label: Label) -> Option<()> {
        let mut at = self.counts.waiting;
        self.queue.get(at)?;
        self.counts.waiting += 1;
        self.counts.most_waiting = self.counts.most_waiting.max(at + 1);
        while at > 0 && label.key < self.queue.at((at - 1) / 2).key {
            self.queue.put(at, self.queue.at((at - 1) / 2));
            at = (at - 1) / 2;
        }
        self.queue.put(at, label);
        self.hold(label.parent);
        Some(())
    }

    pub fn peek(&self) -> Option<&Label> {
        self.queue.first_n(self.counts.waiting).first()
    }

    /// The caller takes over the label's hold on its parent.
    pub fn pop(&mut self) -> Option<Label> {
        let first = *self.peek()?;
        self.counts.waiting -= 1;
        let last = self.queue.at(self.counts.waiting);
        let mut at = 0;
        let queue = self.queue.get_mut(..self.counts.waiting)?;
        while let Some(left) = queue.get(2 * at + 1) {
            let child = 2 * at
                + 1
                + usize::from(queue.get(2 * at + 2).is_some_and(|right| right.key < left.key));
            if queue.at(child).key >= last.key {
                break;
            }
            queue.put(at, queue.at(child));
            at = child;
        }
        // The queue is empty if `last` was also the first.
        if let Some(label) = queue.get_mut(at) {
            *label = last;
        }
        Some(first)
    }

    /// Records a step that the caller holds, and that takes over a hold on `parent`.
    pub fn add_step(&mut self, parent: u32, route: usize, hop: Hop) -> Option<u32> {
        let index = self.counts.free.checked_sub(1).unwrap_or(self.counts.most_steps);
        let step = self.steps.get_mut(index as usize)?;
        if self.counts.free == 0 {
            self.counts.most_steps += 1;
        } else {
            self.counts.free = step.link;
        }
        *step = Step { link: parent << 1 | route as u32, hop, references: 1 };
        Some(index)
    }

    /// Gives a step that had no parent a hold on one.
    pub fn set_parent(&mut self, step: u32, parent: u32) {
        if let Some(step) = self.steps.get_mut(step as usize) {
            step.link = parent << 1 | step.link & 1;
        }
    }

    pub fn step(&self, index: u32) -> Option<Step> {
        self.steps.get(index as usize).copied()
    }

    /// A step that is held too often to count is never freed.
    pub fn hold(&mut self, index: u32) {
        if let Some(step) = self.steps.get_mut(index as usize) {
            step.references = step.references.saturating_add(1);
        }
    }

    /// Gives up one hold, and reclaims every step that no longer leads anywhere.
    pub fn release(&mut self, mut index: u32) {
        while let Some(step) = self.steps.get_mut(index as usize) {
            step.references -= u16::from(step.references < u16::MAX);
            if step.references > 0 {
                return;
            }
            let parent = step.parent();
            step.link = core::mem::replace(&mut self.counts.free, index + 1);
            index = parent;
        }
    }
}
