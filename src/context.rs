//! The resources of a job: threads, memory, progress and cancellation.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, ErrorKind, Result};
use crate::{limits, memory};

/// How far a long piece of work has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, for people to read. A job may pass through several stages.
    pub stage: &'static str,
    /// The units finished in this stage.
    pub done: u64,
    /// The units in this stage, or 0 if that is not known.
    pub total: u64,
}

type Listener = Arc<dyn Fn(Progress) + Send + Sync>;

/// The threads and memory that work may use, and the means to watch it and to stop it.
///
/// A context changes speed and never a result. Clones share their threads and are cancelled
/// together. Threads start on first use; a child process needs a new context after `fork`.
///
/// ```
/// use twelvefold::{Context, Family};
///
/// let context = Context::new().with_threads(1)?.with_max_memory(1 << 30);
/// let family = Family::builder("set-partition").n(10).k(4).context(context).build()?;
/// assert_eq!(*family.count()?, 34105);
/// # Ok::<(), twelvefold::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Context {
    threads: Option<usize>,
    pool: Arc<OnceLock<Option<ThreadPool>>>,
    max_memory: Option<u64>,
    listener: Option<Listener>,
    cancellation: Arc<Cancellation>,
}

/// A flag that also counts as raised once its parent's is.
#[derive(Default)]
struct Cancellation {
    raised: AtomicBool,
    parent: Option<Arc<Self>>,
}

impl Cancellation {
    fn is_raised(&self) -> bool {
        self.raised.load(Ordering::Relaxed) || self.parent.as_deref().is_some_and(Self::is_raised)
    }
}

impl Context {
    /// A context with every CPU and most of the memory that the process may use.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this many threads, from 1 to 1024.
    pub fn with_threads(self, threads: usize) -> Result<Self> {
        let most = limits::THREADS;
        if !(1..=most).contains(&threads) {
            return Err(Error::input(format!("cannot use {threads} threads; choose 1 to {most}")));
        }
        Ok(Self { threads: Some(threads), pool: Arc::default(), ..self })
    }

    /// Refuses jobs that are estimated to need more than this many bytes.
    #[must_use]
    pub fn with_max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Calls `listener` as work advances: often, and from any thread.
    #[must_use]
    pub fn with_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Makes all work under this context, running or future, end with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.cancellation.raised.store(true, Ordering::Relaxed);
    }

    /// The number of threads that work may use.
    pub fn threads(&self) -> usize {
        static CPUS: OnceLock<usize> = OnceLock::new();
        self.threads.unwrap_or_else(|| *CPUS.get_or_init(|| num_cpus::get().min(limits::THREADS)))
    }

    /// The threads for work that can use `wanted`. Work for one does not ask how many CPUs there are.
    pub(crate) fn threads_up_to(&self, wanted: usize) -> usize {
        if wanted > 1 { wanted.min(self.threads()) } else { 1 }
    }

    /// This context if a piece of work is `worth` its threads, and else that of a worker.
    pub(crate) fn worth_threads(&self, worth: bool) -> Self {
        if worth { self.clone() } else { self.worker() }
    }

    /// The context of one of many workers: a single thread, and no progress of its own.
    pub(crate) fn worker(&self) -> Self {
        Self { threads: Some(1), listener: None, ..self.clone() }
    }

    /// A context with the same resources that is cancelled with this one, but can also be alone.
    pub(crate) fn child(&self) -> Self {
        let parent = Some(Arc::clone(&self.cancellation));
        let cancellation = Arc::new(Cancellation { raised: AtomicBool::new(false), parent });
        Self { cancellation, ..self.clone() }
    }

    /// Fails once the work is cancelled. Long loops call this or [`Self::report`] often.
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancellation.is_raised() {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        Ok(())
    }

    /// Tells the listener, then does as [`Self::check`].
    pub(crate) fn report(&self, stage: &'static str, done: u64, total: u64) -> Result<()> {
        if let Some(listener) = &self.listener {
            listener(Progress { stage, done, total });
        }
        self.check()
    }

    /// Whether a job of this many bytes is within the limit.
    pub(crate) fn fits(&self, bytes: u64) -> bool {
        (self.max_memory.is_none() && bytes <= memory::ALWAYS_AVAILABLE) || bytes <= self.limit()
    }

    /// Refuses `what`, with [`ErrorKind::Memory`], unless its estimate of `bytes` is within the
    /// limit; `remedy` says how to need less. Callers can hold their own buffers to the limit so.
    pub fn reserve(&self, bytes: u64, what: impl fmt::Display, remedy: &str) -> Result<()> {
        if self.fits(bytes) {
            return Ok(());
        }
        let (needed, limit) = (memory::describe(bytes), memory::describe(self.limit()));
        let message = format!(
            "{what} needs an estimated {needed} of memory, and the limit is {limit}; \
             {remedy}, or raise --max-memory"
        );
        Err(Error::new(ErrorKind::Memory, message))
    }

    fn limit(&self) -> u64 {
        self.max_memory.unwrap_or_else(memory::default_limit)
    }

    /// The worker pool; `None` with one thread, or where the system grants no more.
    ///
    /// Never use rayon's global pool: it ignores the thread count and does not survive `fork`.
    pub(crate) fn pool(&self) -> Option<&ThreadPool> {
        let threads = self.threads();
        if threads == 1 {
            return None;
        }
        self.pool
            .get_or_init(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())
            .as_ref()
    }

    /// Runs `here` on this thread while the pool runs `aside`.
    pub(crate) fn join<A, B: Send>(
        &self,
        here: impl FnOnce() -> A,
        aside: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let Some(pool) = self.pool() else { return (here(), aside()) };
        let mut second = None;
        let first = pool.in_place_scope(|scope| {
            scope.spawn(|_| second = Some(aside()));
            here()
        });
        (first, second.expect("the scope waits for its task"))
    }

    /// Does `work` on each of `jobs`, here and on the pool, and returns the results in order.
    ///
    /// The jobs start in order, so one may wait for what an earlier one sends, however busy the pool.
    pub(crate) fn in_order<J: Send, T: Send>(
        &self,
        jobs: Vec<J>,
        work: impl Fn(J) -> T + Sync,
    ) -> Vec<T> {
        let helpers = self.threads_up_to(jobs.len()) - 1;
        let Some(pool) = (helpers > 0).then(|| self.pool()).flatten() else {
            return jobs.into_iter().map(work).collect();
        };
        let mut results: Vec<Option<T>> = jobs.iter().map(|_| None).collect();
        let queue = Mutex::new(jobs.into_iter().zip(&mut results));
        let next = || queue.lock().ok()?.next();
        let drain = || std::iter::from_fn(next).for_each(|(job, slot)| *slot = Some(work(job)));
        pool.in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| drain()));
            drain();
        });
        drop(queue);
        results.into_iter().flatten().collect()
    }

    /// `task(0)` to `task(count - 1)`, spread across the pool, in order.
    pub(crate) fn map<T: Send>(
        &self,
        count: usize,
        task: impl Fn(usize) -> T + Send + Sync,
    ) -> Vec<T> {
        match (count > 1).then(|| self.pool()).flatten() {
            Some(pool) => pool.install(|| (0..count).into_par_iter().map(task).collect()),
            None => (0..count).map(task).collect(),
        }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Context");
        fields.field("threads", &self.threads()).field("max_memory", &self.max_memory);
        fields.finish_non_exhaustive()
    }
}
