//! The other end of a connection, and whether it still waits for its answer.

use std::io::{ErrorKind, Read, Write};
use std::net::TcpStream;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// How every answer starts.
const START: &str = "HTTP/1.1 ";
/// The time between two looks at the connection.
const INTERVAL: Duration = Duration::from_millis(150);

/// One connection.
pub struct Client {
    pub(super) stream: TcpStream,
    /// How many bytes of [`START`] it has been sent.
    sent: AtomicUsize,
}

impl Client {
    pub(super) fn new(stream: TcpStream) -> Self {
        Self { stream, sent: AtomicUsize::new(0) }
    }

    /// What is still to be sent before the answer's status.
    pub(super) fn rest_of_start(&self) -> &'static str {
        &START[self.sent.load(Relaxed)..]
    }

    /// Does some work, and calls `on_leaving` if the client goes away meanwhile.
    pub fn attend<T>(&self, on_leaving: impl FnOnce() + Send, work: impl FnOnce() -> T) -> T {
        std::thread::scope(|scope| {
            let (_working, ended) = channel::<()>();
            let watch = move || {
                while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if self.has_left() {
                        return on_leaving();
                    }
                }
            };
            // Without that thread the work runs to its end, which is only slower.
            let _ = std::thread::Builder::new().spawn_scoped(scope, watch);
            work()
        })
    }

    /// A client that has stopped sending may have gone, or may wait for its answer as `nc` does.
    /// Only writing tells which, so it is sent the answer's first bytes, one at a time.
    fn has_left(&self) -> bool {
        let mut stream = &self.stream;
        let read = stream.set_nonblocking(true).and_then(|()| stream.read(&mut [0; 4096]));
        let is_restored = stream.set_nonblocking(false).is_ok();
        match read {
            _ if !is_restored => true,
            Ok(0) => match self.rest_of_start().as_bytes().first() {
                Some(&byte) => {
                    self.sent.fetch_add(1, Relaxed);
                    stream.write_all(&[byte]).is_err()
                }
                None => !matches!(stream.take_error(), Ok(None)),
            },
            Ok(_) => false,
            Err(cause) => !matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted),
        }
    }
}
