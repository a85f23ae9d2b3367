use std::io;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use parking_lot::Mutex;

use super::*;

/// Produces the numbers below `end`, three at a time. The task for `panics_at` panics.
struct Numbers {
    produced: Arc<AtomicUsize>,
    end: usize,
    panics_at: Option<usize>,
}

struct Number(usize, bool);

impl Producer for Numbers {
    type Task = Number;

    fn is_ready(&self) -> bool {
        self.produced.load(SeqCst) % 7 != 1
    }

    fn produce(&mut self, tasks: &mut Vec<Number>) -> bool {
        let first = self.produced.fetch_add(3, SeqCst);
        tasks.extend((first..self.end.min(first + 3)).map(|n| Number(n, Some(n) == self.panics_at)));
        first + 3 < self.end
    }
}

impl Task for Number {
    type Scratch = ();

    fn bytes(&self) -> usize {
        SMALL_BATCH
    }

    fn run(self, (): &mut (), output: &mut Output<'_>) {
        assert!(!self.1, "a planned panic");
        (0..self.0 % 5).for_each(|_| thread::yield_now());
        write!(output.bytes, "{}", self.0).unwrap();
        if self.0.is_multiple_of(11) {
            output.flush();
        }
        output.bytes.push(b' ');
    }
}

struct Sink<F>(F);

impl<F: FnMut(&[u8]) -> io::Result<()>> Write for Sink<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn thread_counts() -> impl Iterator<Item = NonZeroUsize> {
    [1, 2, 7].into_iter().filter_map(NonZeroUsize::new)
}

#[test]
fn output_is_in_order_and_input_stays_close_to_it() {
    for threads in thread_counts() {
        let (produced, written) = (Arc::new(AtomicUsize::new(0)), Arc::new(Mutex::new(Vec::new())));
        let numbers = Numbers { produced: Arc::clone(&produced), end: 5000, panics_at: None };
        let (all, mut tasks_written) = (Arc::clone(&written), 0);
        let slow = Sink(move |bytes: &[u8]| {
            thread::yield_now();
            assert!(produced.load(SeqCst) <= tasks_written + 8 * threads.get() + 3);
            tasks_written += usize::from(bytes.ends_with(b" "));
            all.lock().extend_from_slice(bytes);
            Ok(())
        });
        run(numbers, threads, slow).map(drop).unwrap();
        assert_eq!(*written.lock(), (0..5000).flat_map(|n| format!("{n} ").into_bytes()).collect::<Vec<_>>());
    }
}

#[test]
fn a_panic_or_a_write_error_ends_an_endless_run() {
    for threads in thread_counts() {
        let endless = |panics_at| Numbers { produced: Arc::default(), end: usize::MAX, panics_at };
        assert!(matches!(run(endless(Some(100)), threads, io::sink()), Err(Failure::Panic)));
        let full = Sink(|_: &[u8]| Err(io::ErrorKind::StorageFull.into()));
        assert!(matches!(run(endless(None), threads, full), Err(Failure::Write(_))));
    }
}
