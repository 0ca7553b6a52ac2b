//! Seeded messages, many of them damaged. The fuzz target feeds the same checks.

#[path = "../../../fuzz/rpl_checks.rs"]
mod checks;

use super::messages::{dao, external, target, transit, unreachable};
use crate::support::{for_seeds, random};

#[test]
fn no_message_does_harm_and_a_refused_one_changes_nothing() {
    let mut taken = 0;
    let tried = for_seeds(400, |rng| {
        let mut input = vec![];
        for _ in 0..30 {
            let sequence = rng.u8(..4);
            let mut options = vec![target(rng.u8(2..11))];
            for is_last in (0..rng.u8(1..4)).rev().map(|left| left == 0) {
                let parent = rng.u8(1..11);
                let lifetime = random::pick(rng, &[0, 1, 9, 9, 255]);
                options.push(if rng.u8(..8) == 0 {
                    external(parent, sequence, lifetime)
                } else if !is_last && rng.u8(..8) == 0 {
                    vec![5, 4, 0, rng.u8(..=16), 0xfd, 0]
                } else if is_last || rng.bool() {
                    transit(parent, rng.u8(..), sequence, lifetime)
                } else {
                    target(rng.u8(2..11))
                });
            }
            let mut message = if rng.u8(..5) == 0 {
                unreachable(0, 1, rng.u8(2..11), 43, &[17, 1, 3, 1, 255, 112, 0, 0, 4])
            } else {
                dao(&options)
            };
            if rng.u8(..4) == 0 {
                let at = rng.usize(..message.len());
                message[at] = rng.u8(..);
            }
            input.extend([rng.u8(..), message.len() as u8]);
            input.extend(message);
        }
        taken += checks::run(&input);
    });
    assert!(taken > 5 * tried, "only {taken} were taken");
}
