//! What a program that keeps drawings, or draws several at once, can rely on.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier, Mutex};

use cfdg::{Animation, ErrorKind, Format, Monitor, Progress};

use crate::support::{parse, sized};

const TREE: &str = "shape T { SQUARE [r frame()] loop 3 [r 120] T [y 0.5 r -9..9 s 0.5] }";

/// Counts the threads that have reported progress and have not ended.
#[derive(Default)]
struct Census {
    seen: Mutex<HashSet<std::thread::ThreadId>>,
    ended: AtomicUsize,
}

/// Tells a census when the thread that holds it ends.
struct Member(Arc<Census>);

impl Drop for Member {
    fn drop(&mut self) {
        self.0.ended.fetch_add(1, SeqCst);
    }
}

thread_local! {
    static MEMBER: std::cell::OnceCell<Member> = const { std::cell::OnceCell::new() };
}

/// So a forked process, which has only the thread that forked, lacks none.
#[test]
fn every_thread_ends_with_the_call_that_needed_it() {
    for threads in [NonZeroUsize::new(3), None] {
        let census = Arc::new(Census::default());
        let (shared, caller) = (census.clone(), std::thread::current().id());
        let mut options = sized(1000);
        options.threads = threads;
        options.monitor = Monitor::with_listener(move |_, _| {
            let thread = std::thread::current().id();
            if thread != caller && shared.seen.lock().unwrap().insert(thread) {
                MEMBER.with(|member| drop(member.set(Member(shared.clone()))));
            }
        });
        let drawing = parse(TREE).draw(&options).unwrap();
        let reel = parse(TREE).animate(&options, Animation::new(3)).unwrap();
        drawing.to_bytes(Format::Png).unwrap();
        reel.to_bytes(Format::Apng).unwrap();
        let seen = census.seen.lock().unwrap().len();
        assert!(seen > 0 || threads.is_none(), "no other thread was used");
        assert_eq!(census.ended.load(SeqCst), seen);
    }
}

#[test]
fn a_render_and_its_cancel_wait_for_no_other_render() {
    // Each of these renders holds a thread of its pool until the end of the test.
    let others = std::thread::available_parallelism().unwrap().get();
    let barrier = Arc::new(Barrier::new(others + 1));
    std::thread::scope(|scope| {
        for _ in 0..others {
            scope.spawn(|| {
                let reel = parse(TREE).animate(&sized(20), Animation::new(2)).unwrap();
                let hold = |number, _: &_| {
                    if number == 1 {
                        barrier.wait();
                        barrier.wait();
                    }
                    Ok::<_, cfdg::Error>(())
                };
                reel.for_each(&[1, 2], hold, |_, ()| Ok(())).unwrap();
            });
        }
        barrier.wait();
        let mut options = sized(1000);
        options.monitor = Monitor::with_listener(|monitor, progress| {
            if matches!(progress, Progress::Painting { .. }) {
                monitor.cancel();
            }
        });
        let outcome = parse(TREE).draw(&options).and_then(|own| own.to_bytes(Format::Png));
        barrier.wait();
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    });
}
