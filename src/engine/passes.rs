//! Runs a sequence of filters over a column, in tiles that stay in cache and across threads.
//!
//! Each thread owns a span of rows for all the passes. A pass needs only the last few rows of the
//! span below, its *halo*, so threads hand on a few numbers for each pass and never meet.

use std::ops::Range;

use crossbeam_channel::{Receiver, Sender, unbounded};

use crate::context::Context;
use crate::error::{Error, ErrorKind, Result};
use crate::kernel::{Direction, Filter, Path, Rows, Span};
use crate::tuning;

/// Passes over the first rows of a table.
#[derive(Clone, Copy)]
pub(super) struct Passes<'a> {
    pub(super) path: Path,
    pub(super) filters: &'a [Filter],
    pub(super) direction: Direction,
    /// The name under which progress is reported, if it is.
    pub(super) stage: Option<&'static str>,
}

/// One thread's share.
struct Share<'a> {
    span: Span<'a>,
    from_below: Option<Receiver<Rows>>,
    to_above: Option<Sender<Rows>>,
}

impl Passes<'_> {
    pub(super) fn run(self, rows: &mut Rows, count: usize, context: &Context) -> Result<()> {
        let (digits, passes) = (rows.size(0..count), self.filters.len());
        let threads = context.threads_up_to(1 + digits * passes / tuning::PASS_DIGITS_PER_THREAD);
        let wave = tuning::wave(digits, count, passes);
        self.run_split(rows, count, threads, wave, context)
    }

    /// Runs on at most `threads` spans, in waves of `(passes, rows)` at a time.
    pub(super) fn run_split(
        self,
        rows: &mut Rows,
        count: usize,
        threads: usize,
        wave: (usize, usize),
        context: &Context,
    ) -> Result<()> {
        let reach = self.filters.iter().map(Filter::reach).max().unwrap_or(0);
        let (mut rest, mut from_below, mut shares) =
            (rows.span().split_at(count).0, None, Vec::new());
        for thread in 1..threads {
            let end = self.row_at(thread as f64 / threads as f64, count);
            if rest.rows().start + reach < end && end < count {
                let (span, (sender, receiver));
                ((span, rest), (sender, receiver)) = (rest.split_at(end), unbounded());
                shares.push(Share {
                    span,
                    from_below: from_below.replace(receiver),
                    to_above: Some(sender),
                });
            }
        }
        shares.push(Share { span: rest, from_below, to_above: None });
        context
            .in_order(shares, |share| self.run_share(share, reach, wave, context))
            .into_iter()
            .collect()
    }

    /// The row below which this `fraction` of the work lies. A pass meets numbers that grow
    /// steadily from its first row.
    fn row_at(self, fraction: f64, count: usize) -> usize {
        let sample = self.filters.iter().step_by((self.filters.len() / 64) | 1);
        let work = |end: usize| -> f64 {
            let rows = sample
                .clone()
                .map(|filter| (end.saturating_sub(filter.first()) / filter.stride()) as f64);
            rows.map(|rows| rows * (rows + tuning::ROW_OVERHEAD)).sum()
        };
        let (wanted, mut range) = (fraction * work(count), 0..count);
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            range = if work(middle) < wanted { middle + 1..range.end } else { range.start..middle };
        }
        range.start
    }

    /// The passes of a wave advance together, each `reach` rows behind the one before.
    fn run_share(
        self,
        mut share: Share,
        reach: usize,
        (depth, tile): (usize, usize),
        context: &Context,
    ) -> Result<()> {
        let Range { start, end } = share.span.rows();
        let (count, up) = (end - start, self.direction == Direction::Up);
        for (wave, filters) in self.filters.chunks(depth).enumerate() {
            match self.stage.filter(|_| share.to_above.is_none()) {
                Some(stage) => {
                    context.report(stage, (wave * depth) as u64, self.filters.len() as u64)?
                }
                None => context.check()?,
            }
            let mut halos: Vec<Option<Rows>> = filters.iter().map(|_| None).collect();
            for front in (0..count + (filters.len() - 1) * reach).step_by(tile) {
                for (turn, (filter, halo)) in filters.iter().zip(&mut halos).enumerate() {
                    let [from, to] = [front, front + tile]
                        .map(|row| row.saturating_sub(turn * reach).min(count));
                    if from == to {
                        continue;
                    }
                    let rows = if up { start + from..start + to } else { end - to..end - from };
                    // Going down, the span above needs the old rows; going up, the new.
                    if !up && from == 0 {
                        share.hand_on(filter);
                    }
                    if halo.is_none() && rows.start < start + reach {
                        *halo = Some(share.receive(filter)?);
                    }
                    let none = Rows::default();
                    filter.apply(
                        self.path,
                        &mut share.span,
                        halo.as_ref().unwrap_or(&none),
                        rows,
                        self.direction,
                    );
                    if up && to == count {
                        share.hand_on(filter);
                    }
                }
            }
        }
        Ok(())
    }
}

impl Share<'_> {
    fn hand_on(&self, filter: &Filter) {
        if let Some(sender) =
            self.to_above.as_ref().filter(|_| filter.reads_below(self.span.rows().end))
        {
            // The receiver is gone only when its thread has been cancelled, as this one will be.
            let _ = sender.send(self.span.halo(filter.reach()));
        }
    }

    fn receive(&self, filter: &Filter) -> Result<Rows> {
        match self.from_below.as_ref().filter(|_| filter.reads_below(self.span.rows().start)) {
            Some(receiver) => {
                receiver.recv().map_err(|_| Error::new(ErrorKind::Cancelled, "cancelled"))
            }
            None => Ok(Rows::default()),
        }
    }
}
