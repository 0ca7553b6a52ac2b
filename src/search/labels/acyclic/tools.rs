//! What a sweep borrows for one slice of its work.

use super::finish::Finishes;
use super::order::Order;
use super::store::Store;
use crate::search::labels::find::Find;
use crate::search::problem::Problem;
use crate::search::record::Record;
use crate::shortest::Dijkstra;

pub(super) struct Tools<'t, 'a> {
    pub problem: &'t Problem,
    pub dijkstra: &'t mut Dijkstra<'a>,
    pub best: &'t mut Record,
    pub order: Order<'t>,
    pub finishes: Finishes<'t>,
    pub store: Store<'t>,
    pub find: &'t mut Find,
    pub made: &'t mut u64,
}
