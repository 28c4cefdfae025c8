//! Cut-offs.
use crate::numbers::Scheme;

pub(crate) fn knob(name: &str, default: usize) -> usize {
    static ALL: std::sync::OnceLock<Vec<(String, usize)>> = std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::vars()
            .filter(|(k, _)| k.starts_with("T_"))
            .map(|(k, v)| (k, v.parse().unwrap()))
            .collect()
    });
    all.iter().find(|(k, _)| k == name).map_or(default, |(_, v)| *v)
}
pub(crate) const HUGE_PAGES_MIN_BYTES: usize = 1 << 20;
pub(crate) const PASS_DIGITS_PER_THREAD: usize = 4 << 20;
pub(crate) const ROW_OVERHEAD: f64 = 300.0;
pub(crate) const PARALLEL_SWEEP_MIN_STEPS: usize = 600;
pub(crate) const PARALLEL_POWERS_MIN_WORK: usize = 40_000;
pub(crate) const POWER_LEAF_TERMS: usize = 16;
pub(crate) const BUILD_AHEAD_MIN_BITS: usize = 1 << 21;
pub(crate) const CHECK_PRODUCTS_PER_THREAD: usize = 600_000;

pub(crate) fn wave(digits: usize, rows: usize, passes: usize) -> (usize, usize) {
    if digits * 8 < 700_000 {
        return (1, rows.max(1));
    }
    (
        (passes / knob("T_WAVES", 24)).clamp(4, knob("T_DEPTH_MAX", 16)),
        (knob("T_TILE", 16384) * rows / digits).max(knob("T_TILE_MIN", 16)),
    )
}
pub(crate) fn power_precision(unplaced: usize, blocks: usize) -> usize {
    (2 * unplaced * (blocks.ilog2() as usize + 2) / (blocks + 1))
        .min(knob("T_PP", 32) * unplaced.isqrt())
        + 128
}
pub(crate) fn power_max_blocks(n: usize) -> usize {
    knob("T_POWER", n.isqrt() / 4)
}
pub(crate) fn power_fallback_max_blocks(n: usize) -> usize {
    n / 16
}
pub(crate) fn prefers_guided(n: usize, k: usize) -> bool {
    n - k < 32
}
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batches {
    pub(crate) precision: usize,
    pub(crate) depth: usize,
    pub(crate) known_terms: usize,
    pub(crate) power_blocks: usize,
}
impl Batches {
    pub(crate) fn new(scheme: Scheme, bits: usize) -> Self {
        Self {
            precision: knob("T_P", bits / knob("T_B", 12) + 128),
            depth: knob("T_D", 2 * scheme.n.isqrt()),
            known_terms: knob("T_K", scheme.n / 4 + 1),
            power_blocks: knob("T_HAND", scheme.n.isqrt() / 8),
        }
    }
}
