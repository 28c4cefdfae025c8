//! Direct samplers of set partitions.

use std::sync::Arc;

use rug::Integer;

use super::{EachRow, Sampler, Stream};
use crate::numbers::Scheme;
use crate::{Context, Result};

/// The bytes that [`sampler`] needs: shared, and for each thread.
pub(crate) fn memory(scheme: Scheme) -> (f64, f64) {
    let (n, k) = (scheme.n as f64, scheme.most_blocks() as f64);
    (n * k * (32.0 + n * (k + 1.0).log2() / 8.0), 4.0 * k)
}

/// The direct sampler of a scheme that is not empty.
pub(crate) fn sampler(scheme: Scheme, _context: &Context) -> Result<Arc<dyn Sampler>> {
    let (n, k) = (scheme.n, scheme.most_blocks());
    let mut ways = vec![vec![Integer::new(); k + 2]; n + 1];
    for open in (0..=k).filter(|&open| scheme.blocks.allows(open)) {
        ways[n][open] = Integer::factorial(if scheme.ordered { open as u32 } else { 0 }).into();
    }
    for placed in (0..n).rev() {
        for open in 0..=k {
            let next = &ways[placed + 1];
            ways[placed][open] = Integer::from(&next[open] * open as u32) + &next[open + 1];
        }
    }
    Ok(Arc::new(EachRow(move |stream: &mut Stream, row: &mut [u32]| {
        let mut open = 0;
        for (placed, label) in row.iter_mut().enumerate() {
            let opens = stream.below_integer(&ways[placed][open]) < ways[placed + 1][open + 1];
            *label = if opens { open as u32 } else { stream.below(open as u32) };
            open += usize::from(opens);
        }
        if scheme.ordered {
            let mut positions: Vec<u32> = (0..open as u32).collect();
            stream.shuffle(&mut positions);
            row.iter_mut().for_each(|label| *label = positions[*label as usize]);
        }
    })))
}
