//! Reads a stream in pieces, codes them on several threads, and writes the results in order.
//!
//! Workers take turns to read, and each codes what it has read, while that is still in its cache. The
//! calling thread only writes, so a reader that blocks holds back neither a result nor an error.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::{thread, vec::Vec};

use super::buffer::Buffer;
use super::uninterrupted;
use crate::Error;
use crate::frame::{MAX_CHUNK_SIZE, thread_count};

/// One thread's working memory, and the two steps that a piece goes through.
pub(super) trait Worker: Send + 'static {
    type Source: Send + 'static;

    /// A worker with the same settings, and memory of its own.
    fn new_like(&self) -> Self;

    /// Takes the next piece from `source`.
    fn read(&mut self, source: &mut Self::Source) -> io::Result<Flow>;

    /// The bytes of uncompressed data in the piece.
    fn size(&self) -> usize;

    /// Adds the piece's result to `out`. After an error, `out` has the chunks before it.
    fn code(&mut self, out: &mut Buffer) -> Result<(), Error>;
}

/// What comes after a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    More,
    End,
}

/// Sends all of `source` through workers like `worker`, and returns the number of bytes written.
pub(super) fn run<W: Worker>(
    mut worker: W,
    source: W::Source,
    mut writer: impl Write,
    threads: usize,
) -> io::Result<u64> {
    let mut written = 0;
    let mut write = |bytes: &[u8]| {
        written += bytes.len() as u64;
        writer.write_all(bytes)?;
        uninterrupted(|| writer.flush())
    };

    // Threads are worth starting only after a chunk's worth of data. Until then, this thread does it all.
    let shared = Arc::new(Shared { source: Mutex::new(Some(source)), spare: Mutex::default() });
    let (mut out, mut size) = (Buffer::default(), 0usize);
    let queue = loop {
        let flow = shared.read(&mut worker, || Some(())).ok_or_else(worker_panicked)?.1?;
        size = size.saturating_add(worker.size());
        let needs_threads = threads != 1 && flow == Flow::More && size >= MAX_CHUNK_SIZE;
        let queue = needs_threads.then(|| start(&worker, &shared, threads)).flatten();
        out.clear();
        let coded = worker.code(&mut out);
        write(&out)?;
        coded?;
        if queue.is_some() || flow == Flow::End {
            break queue;
        }
    };

    if let Some(queue) = queue {
        drop(worker);
        loop {
            shared.recycle(out);
            let done = queue.recv().and_then(|slot| slot.recv()).map_err(|_| worker_panicked())?;
            out = done.out;
            write(&out)?;
            if done.flow? == Flow::End {
                break;
            }
        }
    }
    Ok(written)
}

fn worker_panicked() -> io::Error {
    io::Error::other("a worker thread panicked")
}

/// A piece's result.
struct Done {
    out: Buffer,
    flow: io::Result<Flow>,
}

/// A piece's place in the queue, where its result will arrive.
type Slot = Receiver<Done>;

struct Shared<S> {
    /// `None` after the last piece, or an error.
    source: Mutex<Option<S>>,
    /// Buffers that have been written, for the next results.
    spare: Mutex<Vec<Buffer>>,
}

impl<S> Shared<S> {
    /// Has `worker` read a piece, unless there are no more or `enqueue` refuses. Both happen under one
    /// lock, so the queue has the order of the source.
    fn read<T>(
        &self,
        worker: &mut impl Worker<Source = S>,
        enqueue: impl FnOnce() -> Option<T>,
    ) -> Option<(T, io::Result<Flow>)> {
        let mut guard = self.source.lock().ok()?;
        let source = guard.as_mut()?;
        let sender = enqueue()?;
        let flow = worker.read(source);
        if !matches!(flow, Ok(Flow::More)) {
            *guard = None;
        }
        Some((sender, flow))
    }

    fn recycle(&self, mut buffer: Buffer) {
        buffer.clear();
        if let Ok(mut spare) = self.spare.lock() {
            spare.push(buffer);
        }
    }

    fn buffer(&self) -> Buffer {
        self.spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default()
    }
}

/// Starts the first worker, unless one thread is all that is wanted or can be had. The queue's length
/// bounds the pieces in flight.
fn start<W: Worker>(
    worker: &W,
    shared: &Arc<Shared<W::Source>>,
    threads: usize,
) -> Option<Receiver<Slot>> {
    let threads = thread_count(threads);
    let (queue, slots) = sync_channel(2 * threads);
    (threads > 1 && spawn(worker, shared, &queue, threads - 1)).then_some(slots)
}

/// Starts a worker, which starts the next of `more` workers once it sees that more pieces follow. Returns
/// whether the system started the thread.
///
/// Workers are never joined, as one may be blocked in a read. They end with the source or the queue.
fn spawn<W: Worker>(
    like: &W,
    shared: &Arc<Shared<W::Source>>,
    queue: &SyncSender<Slot>,
    mut more: usize,
) -> bool {
    let (mut worker, shared, queue) = (like.new_like(), Arc::clone(shared), queue.clone());
    let work = move || {
        let enqueue = || {
            let (result, slot) = sync_channel(1);
            queue.send(slot).ok().map(|()| result)
        };
        while let Some((result, flow)) = shared.read(&mut worker, enqueue) {
            if more > 0 && matches!(flow, Ok(Flow::More)) {
                spawn(&worker, &shared, &queue, more - 1);
                more = 0;
            }
            let mut out = shared.buffer();
            let flow = flow.and_then(|flow| Ok(worker.code(&mut out).map(|()| flow)?));
            if result.send(Done { out, flow }).is_err() {
                break;
            }
        }
    };
    thread::Builder::new().spawn(work).is_ok()
}
