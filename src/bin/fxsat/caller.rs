//! A program that runs a command inside its own process, as the Python module does. From a shell there is none.

use std::cell::OnceCell;
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

#[derive(Clone)]
pub struct Caller {
    /// It takes the lines of standard error.
    pub said: mpsc::Sender<String>,
    /// Set once the result is no longer wanted.
    pub stop: Arc<AtomicBool>,
}

thread_local! {
    static CURRENT: OnceCell<Caller> = const { OnceCell::new() };
}

impl Caller {
    pub fn current() -> Option<Self> {
        CURRENT.with(|current| current.get().cloned())
    }

    /// All that this thread does from now on is for this caller.
    pub fn adopt(self) {
        _ = CURRENT.with(|current| current.set(self));
    }

    pub fn until_stopped<R: Read>(&self, reader: R) -> impl Read + use<R> {
        UntilStopped { reader, stop: self.stop.clone() }
    }
}

struct UntilStopped<R> {
    reader: R,
    stop: Arc<AtomicBool>,
}

impl<R: Read> Read for UntilStopped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.stop.load(Ordering::Relaxed) {
            Err(io::Error::other("it was stopped"))
        } else {
            self.reader.read(buffer)
        }
    }
}
