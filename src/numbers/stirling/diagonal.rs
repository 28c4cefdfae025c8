//! S(n, n − d) in time that depends on d, and hardly on n.

use rug::Integer;

use crate::{Context, Result};

/// The peak bytes: a row of numbers below (2d)ᵈ, and the scratch of a few products.
pub(super) fn memory(excess: usize, count_bytes: f64) -> f64 {
    let excess = excess as f64;
    excess * (excess * (2.0 * excess + 1.0).log2() / 8.0 + 48.0) + 10.0 * count_bytes
}

/// S(n, n − d) for d = `excess` < n. It is Σ E(d, j) · C(n + d − 1 − j, 2d), where the
/// second-order Eulerian numbers obey E(d, j) = (j + 1) E(d − 1, j) + (2d − 1 − j) E(d − 1, j − 1).
pub(super) fn count(n: usize, excess: usize, context: &Context) -> Result<Integer> {
    let mut eulerian = vec![Integer::new(); excess.max(1)];
    eulerian[0] += 1;
    for order in 2..=excess {
        context.report("counting", order as u64, excess as u64)?;
        for j in (1..order).rev() {
            let (before, from_here) = eulerian.split_at_mut(j);
            from_here[0] *= j as u32 + 1;
            from_here[0] += &before[j - 1] * (2 * order - 1 - j) as u32;
        }
    }
    let (mut top, bottom) = ((n + excess - 1) as u32, 2 * excess as u32);
    let (mut binomial, mut sum) = (Integer::from(top).binomial(bottom), Integer::new());
    for weight in &eulerian {
        context.check()?;
        sum += weight * &binomial;
        if top <= bottom {
            break;
        }
        binomial *= top - bottom;
        binomial.div_exact_u_mut(top);
        top -= 1;
    }
    Ok(sum)
}
