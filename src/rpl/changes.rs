//! Telling the stack which targets have come, changed or gone.

use super::Root;
use super::target::Target;
use super::wire::WHOLE;

/// What has happened to the table, as [`Root::next_target_change`] gives it.
///
/// ```
/// # use core::net::Ipv6Addr;
/// # use twinpath::rpl::{Change, Config, Parent, Root};
/// # let [root, lamp] = [1, 2].map(|id| Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, id));
/// # let mut memory = [0; Root::memory_size(2, 3, 6)];
/// # let mut mesh = Root::new(&mut memory, &Config::new(root, 2, 3, 6))?;
/// mesh.set_parents(lamp, &[Parent::new(root, 0)])?;
/// assert!(matches!(mesh.next_target_change(0), Some(Change::Came(it)) if it.address == lamp));
/// mesh.forget(lamp)?;
/// assert!(matches!(mesh.next_target_change(0), Some(Change::Gone(it)) if it.address == lamp));
/// assert_eq!(mesh.next_target_change(0), None);
/// # Ok::<(), twinpath::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// This target is new, or is back, or has turned from a router into a leaf or the other way.
    Came(Target),
    /// This target was renewed, or its links, their states or their metrics have changed.
    Changed(Target),
    /// The target with this address and length is no more. It has no links.
    Gone(Target),
    /// More targets have gone than there was room to remember. List them all afresh, with
    /// [`Root::targets`].
    LostTrack,
}

/// A [`Change`] whose target is elsewhere.
#[derive(Clone, Copy)]
pub(crate) enum ChangeKind {
    Came,
    Changed,
    Gone,
    LostTrack,
}

impl Root<'_> {
    /// Gives a target that has come, changed or gone since it was last given, as it is at `now`. Call it
    /// until there is none. Each call takes as long as [`Root::target`].
    ///
    /// Several changes to one target may be given as one, so a target can be gone that never came. One
    /// that is gone is remembered until a new one needs its room.
    pub fn next_target_change(&mut self, now: u32) -> Option<Change> {
        let mut target = Target::router(core::net::Ipv6Addr::UNSPECIFIED);
        Some(match self.take_change(now, &mut target)? {
            ChangeKind::Came => Change::Came(target),
            ChangeKind::Changed => Change::Changed(target),
            ChangeKind::Gone => Change::Gone(target),
            ChangeKind::LostTrack => Change::LostTrack,
        })
    }

    /// Fills in a router without parents.
    pub(crate) fn take_change(&mut self, now: u32, target: &mut Target) -> Option<ChangeKind> {
        if core::mem::take(&mut self.has_lost_track) {
            return Some(ChangeKind::LostTrack);
        }
        let (address, length, is_new) = self.lock().hold_for(|locked| {
            if let Some((node, is_new)) = self.directory.take_untold(locked) {
                return Some((self.directory.address(node as u16), None, is_new));
            }
            let (at, is_new) = self.leaves.take_untold(locked)?;
            let (prefix, length) = self.leaves.at(at)?.prefix();
            Some((prefix, Some(length), is_new))
        })?;
        // It is looked up afresh, since it may have come back in another place.
        if self.read(&address, length.unwrap_or(WHOLE), now, target).is_some() {
            // A router that has turned into a leaf is given before that leaf is.
            let is_new = is_new || length.is_none() && target.prefix_length.is_some();
            return Some(if is_new { ChangeKind::Came } else { ChangeKind::Changed });
        }
        target.address = address;
        target.prefix_length = length;
        Some(ChangeKind::Gone)
    }
}
