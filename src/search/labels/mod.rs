//! The label sweep of Yu and Zhang, in two forms, and when each runs.
//!
//! Where nothing between source and sink lies on a cycle, [`acyclic`] follows a topological order,
//! with or without hyperarcs. Otherwise [`cyclic`] makes an order of its own. Both work in the
//! spare memory, beside conflict search, with which they share the best pair and its bound. What
//! they leave open, [`balance`] may still settle.

mod acyclic;
mod balance;
mod cyclic;
mod find;
mod survey;

use super::workspace::Workspace;
use crate::error::Error;
use crate::network::NONE;
use crate::query::{Method, Objective, Rule};
use find::Find;

/// With [`Method::Auto`], conflict search works alone for this many steps an element.
const HEAD_START: u64 = 24;

pub(super) struct Labels {
    form: Form,
    usage: Usage,
    find: Find,
    /// The part of the query's steps that went on labels.
    steps: u64,
}

enum Form {
    Unknown,
    Acyclic(acyclic::Sweeps),
    Cyclic(cyclic::Sweeps),
    Balancing(balance::Balancing),
    /// Labels have done all that they can.
    Spent,
}

#[derive(Default)]
struct Usage {
    made: u64,
    /// The spare words with which the search would have run just as it did.
    peak_words: usize,
}

impl Labels {
    pub const fn new() -> Self {
        Self {
            form: Form::Unknown,
            usage: Usage { made: 0, peak_words: 0 },
            find: Find::NONE,
            steps: 0,
        }
    }

    pub fn check(rule: Rule, objective: Objective) -> Result<(), Error> {
        if rule.covers_risks() {
            Err(Error::LabelsRule)
        } else if objective == Objective::ShortestFirst {
            Err(Error::LabelsObjective)
        } else {
            Ok(())
        }
    }

    pub fn restart(&mut self) {
        self.form = Form::Unknown;
        self.usage = Usage::default();
        self.steps = 0;
    }

    /// Most queries end within the head start. After it the two searches take turns, so a query
    /// costs a small multiple of what the better one would need.
    pub fn is_due(&self, work: &Workspace<'_>, method: Method, steps: u64) -> bool {
        let Workspace { problem, dijkstra, best, .. } = work;
        let head_start = HEAD_START * problem.numbering.elements() as u64;
        if method != Method::Labels && (method == Method::Conflict || steps < head_start) {
            return false;
        }
        let is_unchecked = match &self.form {
            Form::Unknown => true,
            Form::Acyclic(sweeps) => !sweeps.is_sorted(),
            Form::Balancing(balancing) if steps < balancing.due_at => return false,
            Form::Cyclic(_) | Form::Balancing(_) => false,
            Form::Spent => return false,
        };
        if !problem.is_pair()
            || problem.max_hops() != NONE
            || problem.rule.covers_risks()
            || problem.is_shortest_first()
        {
            return false;
        }
        let is_useful = !best.is_settled() && best.allowance == 0;
        let is_wide = matches!(&self.form, Form::Acyclic(sweeps) if sweeps.is_wide());
        let earned = (steps - self.steps).saturating_sub(head_start);
        match method {
            // Whoever asks for labels is told if they do not apply, even when they are not needed.
            Method::Labels => is_useful || is_unchecked,
            // The sweep's work is exponential in the width of its frontiers.
            _ if is_wide => is_useful && self.steps * 48 < earned,
            _ if dijkstra.network.has_hyperarcs() => is_useful && self.steps * 16 < earned,
            _ => is_useful && self.steps < earned * 4,
        }
    }

    pub fn made(&self) -> u64 {
        self.usage.made
    }

    pub fn peak_words(&self) -> usize {
        self.usage.peak_words
    }

    /// The query has taken so many `steps`. With hyperarcs, some words at the end of the spare memory may be
    /// `reserved`. An error says why labels do not apply; they are then spent.
    pub fn advance(
        &mut self,
        work: &mut Workspace<'_>,
        reserved: usize,
        steps: u64,
    ) -> Result<(), Error> {
        if let Form::Unknown = self.form {
            self.begin(|| Form::Acyclic(Default::default()));
        }
        let usage = &mut self.usage;
        let find = &mut self.find;
        let goes_on = match &mut self.form {
            Form::Acyclic(sweeps) => sweeps.advance(work, reserved, usage, find),
            Form::Cyclic(sweeps) => Ok(sweeps.advance(work, usage, find)),
            Form::Balancing(balancing) => Ok(balancing.advance(work, usage, find)),
            Form::Unknown | Form::Spent => Ok(false),
        };
        if self.find.is_waiting {
            self.find.offer(work);
        }
        let spent = u64::from(work.dijkstra.steps) + 1;
        self.steps += spent;
        if let Form::Balancing(balancing) = &mut self.form {
            balancing.due_at = steps + 2 * spent;
        }
        let has_paths = !work.dijkstra.network.has_hyperarcs();
        let may_balance = has_paths && !work.problem.is_sum();
        match (goes_on, &self.form) {
            (Ok(true), _) => {}
            (Err(Error::LabelsCycle(_)), _) if has_paths => {
                self.begin(|| Form::Cyclic(Default::default()))
            }
            (Ok(false), Form::Acyclic(_) | Form::Cyclic(_)) if may_balance => {
                self.begin(|| Form::Balancing(Default::default()));
            }
            _ => {
                self.form = Form::Spent;
                goes_on?;
            }
        }
        Ok(())
    }

    #[inline(never)] // A form is large, and would stay on the stack under every sweep.
    fn begin(&mut self, form: impl FnOnce() -> Form) {
        self.form = form();
    }
}
