//! Runs tasks on several threads and delivers their results in order, in bounded memory.

use std::sync::Mutex;
use std::{io, thread};

use crossbeam_channel::{Receiver, bounded};

use crate::context::Context;
use crate::error::{Error, Result};

/// The results that may wait or be in work, for each worker.
pub(super) const BACKLOG: usize = 2;

/// Has `workers` turn `tasks` into results, and gives these to `deliver` on this thread, in order.
///
/// A worker takes the next task and, under the same lock, queues a ticket for its result. The
/// queue of tickets is therefore in task order, and its bound holds the workers back when
/// `deliver` is slow. The oldest ticket always belongs to a task in work or done, so nothing can
/// wait in a circle. The workers are threads of their own and not the pool's, because they block.
///
/// An error of `deliver` ends the work: it cancels `context`, which must be the workers' own, so
/// that none finishes a task in vain. `deliver` is dropped before the workers are awaited, so
/// something that it owns can wake a `tasks` that blocks. One worker needs no thread at all.
pub(super) fn in_order<T, R: Send, W: FnMut(T) -> R + Send>(
    mut workers: Vec<W>,
    context: &Context,
    tasks: impl Iterator<Item = T> + Send,
    deliver: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    if let [worker] = workers.as_mut_slice() {
        return tasks.map(worker).try_for_each(deliver);
    }
    let tasks = &Mutex::new(tasks.fuse());
    let (queue, tickets) = bounded::<Receiver<R>>(BACKLOG * workers.len());
    thread::scope(move |scope| {
        for (started, mut worker) in workers.into_iter().enumerate() {
            let queue = queue.clone();
            let next = move || {
                let mut tasks = tasks.lock().ok()?;
                let task = tasks.next()?;
                let (answer, ticket) = bounded(1);
                queue.send(ticket).ok().map(|()| (task, answer))
            };
            let work = move || {
                while let Some((task, answer)) = next()
                    && answer.send(worker(task)).is_ok()
                {}
            };
            match thread::Builder::new().spawn_scoped(scope, work) {
                Ok(_) => {}
                Err(error) if started == 0 => return Err(no_thread(error)),
                // Those that have started can do it all.
                Err(_) => break,
            }
        }
        drop(queue);
        // A ticket goes unanswered only if its worker has panicked, which the scope passes on.
        let mut results = tickets.into_iter().map_while(|ticket| ticket.recv().ok());
        results.try_for_each(deliver).inspect_err(|_| context.cancel())
    })
}

pub(super) fn no_thread(error: io::Error) -> Error {
    Error::from(error).at("cannot start a thread")
}
