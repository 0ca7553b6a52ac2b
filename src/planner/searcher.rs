//! The network and the engine that searches it, and what routes are worth at today's weights.

use super::settings::Settings;
use super::shared::{Shape, Shared, Slot};
use crate::network::{Hop, Network};
use crate::search::planning::IN_HAND;
use crate::search::{Engine, Rating, Record, Stages, Workspace};

/// Work that has been done.
pub(super) struct Steps(pub u64);

impl Steps {
    pub fn add(&mut self, steps: usize) {
        self.0 += steps as u64;
    }

    /// A look along a table is far quicker than a pass, so eight entries count as one step.
    pub fn add_scan(&mut self, entries: usize) {
        self.add(entries / 8);
    }
}

/// One route or two in the engine's slots, from `slot` on.
#[derive(Clone, Copy)]
pub(super) struct Find {
    pub slot: usize,
    pub shape: Shape,
    pub costs: [u32; 2],
    /// What the dearer costs, even if that overflows.
    pub dearer: u64,
}

#[repr(C)] // What is used most lies at short offsets, which saves flash.
pub(super) struct Searcher<'m> {
    /// Whether the engine's marks are those of the network as it is.
    has_fresh_marks: bool,
    most_label_bytes: u32,
    pub steps: Steps,
    pub network: Network<'m>,
    workspace: &'m mut [u8],
    pub settings: Settings,
    engine: Engine,
}

impl<'m> Searcher<'m> {
    #[inline(always)] // So that it is built in its final place, not on the stack.
    pub fn new(network: Network<'m>, workspace: &'m mut [u8], settings: Settings) -> Self {
        Self {
            has_fresh_marks: false,
            most_label_bytes: 0,
            steps: Steps(0),
            network,
            workspace,
            settings,
            engine: Engine::NEW,
        }
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn most_label_bytes(&self) -> usize {
        self.most_label_bytes as usize
    }

    /// The nodes that have ever been used.
    pub fn nodes(&self) -> u16 {
        self.network.numbering().nodes() as u16
    }

    /// The steps of one pass.
    pub fn pass(&self) -> usize {
        self.network.node_count() + self.network.edge_count()
    }

    /// Has the next search take the network's elements afresh.
    pub fn drop_marks(&mut self) {
        self.has_fresh_marks = false;
    }

    /// Has the next search find the shortest routes afresh.
    pub fn drop_distances(&mut self) {
        self.engine.stages.drop_tree();
    }

    /// Readies the engine for a search to `node`.
    #[inline(never)] // The query is off the stack afterwards.
    pub fn aim_at(&mut self, node: u16) {
        // Marks are set a word at a time, which is quicker still than a scan.
        self.steps.add_scan(self.network.numbering().elements() / 2);
        let Self { engine, network, workspace, has_fresh_marks, settings, .. } = self;
        if core::mem::replace(has_fresh_marks, true) {
            return engine.aim_at(network, node, workspace);
        }
        engine.prepare(network, &settings.query(node), workspace);
        engine.stages.drop_tree();
        engine.stages.uses_whole_tree = true;
        // A repair may need the workspace before the search has made its first pass.
        self.in_workspace(&mut |work, _| work.dijkstra.forget_tree());
    }

    /// Readies the engine for passes of the planner's own. A search that is under way has done that
    /// already, and must not be ended by this.
    pub fn make_idle(&mut self) {
        self.aim_at(self.settings.source.0 as u16);
        self.drop_distances();
        self.in_workspace(&mut |work, _| work.dijkstra.forget_tree());
    }

    /// Runs `action` on the engine's workspace, and counts its steps.
    #[inline(never)] // The workspace is off the stack afterwards.
    pub fn in_workspace(&mut self, action: &mut dyn FnMut(&mut Workspace<'_>, &mut Stages)) {
        let (mut work, stages) = self.engine.open(&self.network, self.workspace);
        action(&mut work, stages);
        self.steps.0 += u64::from(work.dijkstra.steps);
    }

    /// As [`Engine::run_until`].
    pub fn search(&mut self, steps: usize, is_enough: fn(&Record) -> bool) {
        self.steps.add(self.engine.run_until(&self.network, self.workspace, steps, is_enough));
        let label_bytes =
            self.engine.stages.spare_bytes(&self.network).try_into().unwrap_or(u32::MAX);
        self.most_label_bytes = self.most_label_bytes.max(label_bytes);
    }

    pub fn look_only_below(&mut self, rating: Rating) {
        self.engine.look_only_below(rating);
    }

    /// Measures the pair that begins at one of the engine's slots.
    pub fn pair_at(&mut self, slot: usize) -> Find {
        let mut costs = [0; 2];
        self.in_workspace(&mut |work, _| costs = [work.measure(slot), work.measure(slot + 1)]);
        let [first, second] = costs;
        let shape = if self.hops(slot) == self.hops(slot + 1) { Shape::Twin } else { Shape::Two };
        Find { slot, shape, costs: [narrow(first), narrow(second)], dearer: first.max(second) }
    }

    /// What would be stored of a find. The second route is empty unless the shape is `Two`.
    pub fn routes_of(&self, find: &Find) -> [&[Hop]; 2] {
        [
            self.hops(find.slot),
            if find.shape == Shape::Two { self.hops(find.slot + 1) } else { &[] },
        ]
    }

    pub fn hops_of(&self, find: &Find) -> usize {
        let [first, second] = self.routes_of(find);
        first.len() + second.len()
    }

    fn hops(&self, slot: usize) -> &[Hop] {
        self.engine.hops(self.workspace, slot)
    }

    /// What the dearer stored route costs. With hyperarcs, this also brings the costs that lookups give
    /// up to date.
    pub fn measure_stored(&mut self, shared: &Shared<'_>, node: u16) -> u64 {
        let first = self.measure_slot(shared, node, Slot::First);
        let second = self.measure_slot(shared, node, Slot::Second);
        if self.network.has_hyperarcs() {
            let costs = [narrow(first), narrow(second)];
            shared.lock.hold(|locked| shared.set_costs(locked, node, costs));
        }
        first.max(second)
    }

    /// Hyperpaths are measured in the engine's workspace, between its passes.
    fn measure_slot(&mut self, shared: &Shared<'_>, node: u16, slot: Slot) -> u64 {
        let hops = shared.stored(node, slot);
        self.steps.add(hops.len());
        if hops.is_empty() || !self.network.has_hyperarcs() {
            return shared.route(node, slot).weight();
        }
        let hops = &mut hops.iter().map(|hop| Hop(hop.get()));
        self.engine.measure(&self.network, self.workspace, hops)
    }

    /// Counts what the stored pair shares under today's risk groups.
    pub fn count_overlap(&mut self, shared: &Shared<'_>, node: u16) -> u16 {
        let is_twin = shared.service(node).shape() == Shape::Twin;
        let second = if is_twin { Slot::First } else { Slot::Second };
        let mut overlap = 0;
        self.aim_at(node);
        self.in_workspace(&mut |work, _| {
            work.load(IN_HAND, &mut shared.route(node, Slot::First));
            work.load(IN_HAND + 1, &mut shared.route(node, second));
            overlap = work.count_shared();
        });
        overlap
    }
}

/// A cost as the forwarding path holds it.
pub(super) fn narrow(cost: u64) -> u32 {
    cost.try_into().unwrap_or(u32::MAX)
}
