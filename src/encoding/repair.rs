//! Relabels a growth string after an operator has changed it, touching as little as it can.
//!
//! Each function gives what [`relabel`](super::relabel) would.

/// Digits that are searched at once, without a branch, so that the loop is vectorised.
const LANES: usize = 64;

/// The number of blocks in a prefix of a growth string whose digits are below `radix`.
pub(super) fn blocks_in(prefix: &[u32], radix: u32) -> u32 {
    let mut blocks = 0;
    for chunk in prefix.chunks(4 * LANES) {
        // Digits are below 2³¹, and baseline x86-64 compares only signed lanes.
        let largest = chunk.iter().fold(0, |largest, &digit| largest.max(digit as i32));
        blocks = blocks.max(largest as u32 + 1);
        if blocks == radix {
            break;
        }
    }
    blocks
}

/// Mends the `suffix` of a growth string that followed `had` blocks and now follows `has`.
///
/// The labels from `had` on first appear in order. If `had` ≤ `has`, that is all that is needed.
/// Otherwise the labels `has..had` appear in any order, or never. `names` is scratch, with an
/// entry for every label.
pub(super) fn after_crossover(suffix: &mut [u32], had: u32, has: u32, names: &mut [u32]) {
    const UNSEEN: u32 = u32::MAX;
    if had <= has {
        return;
    }
    let reach = names.len().min(had as usize + suffix.len());
    let (kept, unseen) = names[..reach].split_at_mut(has as usize);
    kept.iter_mut().zip(0..).for_each(|(name, label)| *name = label);
    unseen.fill(UNSEEN);
    let mut blocks = has;
    for digit in suffix {
        // Whether a label is new cannot be predicted, so there is no branch on it.
        let name = &mut names[*digit as usize];
        let known = *name;
        *name = known.min(blocks);
        *digit = *name;
        blocks += u32::from(known == UNSEEN);
    }
}

/// Mends the `suffix` after the position at which the block `label` used to open.
///
/// That block now opens at its second element, if it has one. The blocks that open before then
/// each move down one, and it takes the last of their labels.
pub(super) fn after_lost_opening(suffix: &mut [u32], label: u32, radix: u32) {
    let holds_label =
        |chunk: &[u32]| chunk.iter().fold(false, |any, &digit| any | (digit == label));
    let skipped = suffix.chunks_exact(LANES).take_while(|chunk| !holds_label(chunk)).count();
    let within = suffix[skipped * LANES..].iter().take_while(|&&digit| digit != label).count();
    let overtaking =
        blocks_in(&suffix[..skipped * LANES + within], radix).saturating_sub(label + 1);
    if overtaking == 0 {
        return;
    }
    let (label, last) = (label as i32, (label + overtaking) as i32);
    for digit in suffix {
        let old = *digit as i32;
        let moved = old - i32::from((old > label) & (old <= last));
        *digit = if old == label { last } else { moved } as u32;
    }
}
