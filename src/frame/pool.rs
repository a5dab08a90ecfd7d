//! Threads that share out the chunks of a slice, and end before the call that started them returns.

use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{thread, vec::Vec};

use crate::Error;

/// The threads to use when `wanted` are asked for. 0 is one for each core, and more than two for each
/// core would only take memory.
pub(crate) fn thread_count(wanted: usize) -> usize {
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    match wanted {
        0 => cores(),
        1 | 2 => wanted,
        _ => wanted.min(2 * cores()),
    }
}

/// Poison is ignored, since a thread's panic reaches the caller when its scope ends.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The number of threads that was asked for, and a worker for each thread that has run. Workers are kept
/// from call to call, so that their memory is allocated once.
pub(crate) struct WorkerPool<W> {
    wanted: usize,
    workers: Vec<W>,
}

impl<W> WorkerPool<W> {
    pub fn new(wanted: usize) -> Self {
        Self { wanted, workers: Vec::new() }
    }

    /// The threads that were asked for; 0 is one for each core.
    pub fn wanted(&self) -> usize {
        self.wanted
    }

    /// How many threads to use, if `worthwhile` gives the most that the work can keep busy.
    pub fn size(&self, worthwhile: impl FnOnce() -> usize) -> usize {
        let most = if self.wanted == 1 { 1 } else { worthwhile() };
        if most > 1 { thread_count(self.wanted).min(most) } else { 1 }
    }

    /// Does `jobs` on `threads` threads, this one among them, or on as many as the system gives. Each has
    /// a worker of its own, made by `new_worker` if none is left from an earlier call.
    ///
    /// The result is that of this loop, since jobs start in order and the earliest failure counts:
    ///
    /// ```text
    /// for job in jobs { work(worker, job)? }
    /// ```
    pub fn run<J>(
        &mut self,
        threads: usize,
        new_worker: impl FnMut() -> W,
        jobs: impl Iterator<Item = J> + Send,
        work: impl Fn(&mut W, J) -> Result<(), Error> + Sync,
    ) -> Result<(), Error>
    where
        W: Send,
    {
        self.workers.resize_with(threads.max(self.workers.len()), new_worker);
        let (jobs, failures) = (Mutex::new(Some(jobs.enumerate())), Mutex::new(Vec::new()));
        let next_job = || lock(&jobs).as_mut()?.next();
        let keep_working = |worker: &mut W| {
            while let Some((nth, job)) = next_job() {
                if let Err(error) = work(worker, job) {
                    *lock(&jobs) = None;
                    lock(&failures).push((nth, error));
                }
            }
        };
        let (own, others) = self.workers[..threads].split_at_mut(1);
        thread::scope(|scope| {
            for worker in others {
                // A thread that cannot be started leaves its share to the rest.
                let _ = thread::Builder::new().spawn_scoped(scope, || keep_working(worker));
            }
            keep_working(&mut own[0]);
        });
        let earliest = lock(&failures).drain(..).min_by_key(|&(nth, _)| nth);
        earliest.map_or(Ok(()), |(_, error)| Err(error))
    }
}

impl<W> Default for WorkerPool<W> {
    fn default() -> Self {
        Self::new(1)
    }
}

impl<W> Clone for WorkerPool<W> {
    fn clone(&self) -> Self {
        Self::new(self.wanted)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::time::Duration;

    use super::*;
    use crate::ErrorKind;

    #[test]
    fn jobs_run_side_by_side_and_the_earliest_failure_counts() {
        let (second_is_done, wait_for_second) = channel();
        let wait_for_second = Mutex::new(wait_for_second);
        let result = WorkerPool::new(2).run(
            2,
            || (),
            0..,
            |(), job| {
                match job {
                    0 => lock(&wait_for_second).recv_timeout(Duration::from_secs(60)).unwrap(),
                    1 => second_is_done.send(()).unwrap(),
                    _ => panic!("a job was started after a failure"),
                }
                Err(ErrorKind::Truncated.at(job))
            },
        );
        assert_eq!(result, Err(ErrorKind::Truncated.at(0)));
    }
}
