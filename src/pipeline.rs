//! Parallel work with sequential ends: items are taken in order, worked on by several threads,
//! and their outputs consumed in the items' order, with only a few in memory at a time.

use std::collections::VecDeque;
use std::num::NonZero;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// How many items per thread may be started before the oldest is consumed.
pub(crate) const ITEMS_PER_THREAD: usize = 2;
/// How many outputs one item may have waiting.
const OUTPUTS_PER_ITEM: usize = 8;

/// The number of threads that `requested` stands for, where 0 means every core.
pub fn thread_count(requested: usize) -> usize {
    const MOST: usize = 1024;
    match requested {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        _ => requested.min(MOST),
    }
}

/// Runs `work` on every item and hands what it emits to `consume`, in the items' order.
///
/// Each thread makes one worker with `new_worker`. The first error in output order ends the run,
/// so what is consumed never depends on the number of threads. The emit function returns `false`
/// once the run has ended.
pub fn run<Item, Output, Error, Worker>(
    threads: usize,
    items: impl Iterator<Item = Result<Item, Error>> + Send,
    new_worker: impl Fn() -> Worker + Sync,
    consume: impl FnMut(Output) -> Result<(), Error> + Send,
) -> Result<(), Error>
where
    Output: Send,
    Error: Send,
    Worker: FnMut(Item, &mut dyn FnMut(Output) -> bool) -> Result<(), Error>,
{
    let items = Mutex::new(items.fuse());
    let queue = Queue::new(threads * ITEMS_PER_THREAD, consume);
    let take = || {
        let mut items = lock(&items);
        let number = queue.reserve()?;
        Some((number, items.next()))
    };
    let serve = || {
        let _guard = StopOnPanic(&queue);
        let mut work = new_worker();
        while let Some((number, item)) = take() {
            let Some(item) = item else {
                return queue.finish(number, Ok(()));
            };
            let mut emit = |output| queue.emit(number, output);
            let outcome = item.and_then(|item| work(item, &mut emit));
            let failed = outcome.is_err();
            queue.finish(number, outcome);
            if failed {
                return;
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // A thread that cannot be started only makes the run slower.
            let _ = thread::Builder::new().spawn_scoped(scope, serve);
        }
        serve();
    });
    lock(&queue.state).error.take().map_or(Ok(()), Err)
}

/// Applies `work` to every item, in parallel, and collects the results in order.
pub(crate) fn map<Item, Output: Send>(
    threads: usize,
    items: impl ExactSizeIterator<Item = Item> + Send,
    work: impl Fn(Item) -> Output + Sync,
) -> Vec<Output> {
    let mut outputs = Vec::with_capacity(items.len());
    let worker = |item, emit: &mut dyn FnMut(Output) -> bool| {
        emit(work(item));
        Ok::<(), std::convert::Infallible>(())
    };
    let collect = |output| {
        outputs.push(output);
        Ok(())
    };
    let Ok(()) = run(
        threads.min(items.len()).max(1),
        items.map(Ok),
        || worker,
        collect,
    );
    outputs
}

/// A panic elsewhere is already on its way to the caller, so poisoning adds nothing.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Slot<Output, Error> {
    outputs: VecDeque<Output>,
    outcome: Option<Result<(), Error>>,
}

struct State<Output, Error> {
    /// The number of the item in `slots[0]`.
    oldest: usize,
    slots: VecDeque<Slot<Output, Error>>,
    consuming: bool,
    stopped: bool,
    error: Option<Error>,
}

/// Puts outputs back in order. Whichever thread finds the oldest one ready consumes it.
struct Queue<Output, Error, Consume> {
    window: usize,
    state: Mutex<State<Output, Error>>,
    changed: Condvar,
    consume: Mutex<Consume>,
}

impl<Output, Error, Consume: FnMut(Output) -> Result<(), Error>> Queue<Output, Error, Consume> {
    fn new(window: usize, consume: Consume) -> Self {
        let state = State {
            oldest: 0,
            slots: VecDeque::new(),
            consuming: false,
            stopped: false,
            error: None,
        };
        Self {
            window,
            state: Mutex::new(state),
            changed: Condvar::new(),
            consume: Mutex::new(consume),
        }
    }

    /// Waits until `ready` holds, or returns `None` if the run stops first.
    fn wait(
        &self,
        ready: impl Fn(&State<Output, Error>) -> bool,
    ) -> Option<MutexGuard<'_, State<Output, Error>>> {
        let waited = (self.changed).wait_while(lock(&self.state), |s| !s.stopped && !ready(s));
        Some(waited.unwrap_or_else(PoisonError::into_inner)).filter(|state| !state.stopped)
    }

    fn reserve(&self) -> Option<usize> {
        let mut state = self.wait(|state| state.slots.len() < self.window)?;
        state.slots.push_back(Slot {
            outputs: VecDeque::new(),
            outcome: None,
        });
        Some(state.oldest + state.slots.len() - 1)
    }

    fn emit(&self, number: usize, output: Output) -> bool {
        let has_room =
            |s: &State<_, _>| s.slots[number - s.oldest].outputs.len() < OUTPUTS_PER_ITEM;
        let Some(mut state) = self.wait(has_room) else {
            return false;
        };
        let index = number - state.oldest;
        state.slots[index].outputs.push_back(output);
        self.drain(state);
        true
    }

    fn finish(&self, number: usize, outcome: Result<(), Error>) {
        if let Some(mut state) = self.wait(|_| true) {
            let index = number - state.oldest;
            state.slots[index].outcome = Some(outcome);
            self.drain(state);
        }
    }

    fn drain<'a>(&'a self, mut state: MutexGuard<'a, State<Output, Error>>) {
        while !state.consuming && !state.stopped {
            let Some(slot) = state.slots.front_mut() else {
                return;
            };
            let outcome = if let Some(output) = slot.outputs.pop_front() {
                state.consuming = true;
                drop(state);
                let outcome = lock(&self.consume)(output);
                state = lock(&self.state);
                state.consuming = false;
                outcome
            } else if let Some(outcome) = slot.outcome.take() {
                state.slots.pop_front();
                state.oldest += 1;
                outcome
            } else {
                return;
            };
            if let Err(error) = outcome {
                state.error = Some(error);
                state.stopped = true;
            }
            self.changed.notify_all();
        }
    }
}

/// Without this, the other threads would wait for ever on the slot of one that panicked.
struct StopOnPanic<'a, Output, Error, Consume>(&'a Queue<Output, Error, Consume>);

impl<Output, Error, Consume> Drop for StopOnPanic<'_, Output, Error, Consume> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.state).stopped = true;
            self.0.changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Item `i` emits `i` outputs, and the item `failing` fails after its own.
    fn consumed(threads: usize, failing: usize) -> (Vec<(usize, usize)>, Result<(), usize>) {
        let mut seen = Vec::new();
        let work = |item: usize, emit: &mut dyn FnMut((usize, usize)) -> bool| {
            (0..item).all(|part| emit((item, part)));
            if item == failing { Err(item) } else { Ok(()) }
        };
        let outcome = run(
            threads,
            (0..60).map(Ok),
            || work,
            |output| {
                seen.push(output);
                Ok(())
            },
        );
        (seen, outcome)
    }

    fn outputs_before(end: usize) -> Vec<(usize, usize)> {
        (0..end).flat_map(|i| (0..i).map(move |p| (i, p))).collect()
    }

    #[test]
    fn outputs_come_in_order_whatever_the_thread_count() {
        for threads in [1, 2, 7] {
            assert_eq!(consumed(threads, 99), (outputs_before(60), Ok(())));
        }
    }

    #[test]
    fn an_error_comes_after_everything_before_it_and_nothing_else() {
        for threads in [1, 2, 7] {
            assert_eq!(consumed(threads, 31), (outputs_before(32), Err(31)));
        }
    }
}
