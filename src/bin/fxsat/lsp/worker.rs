//! A thread that does jobs in the order that they came.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use serde_json::Value;

use super::transport::{Code, Refusal, respond};

type Job = Box<dyn FnOnce() + Send>;

pub struct Worker {
    jobs: Sender<Job>,
    thread: JoinHandle<()>,
}

impl Worker {
    pub fn start() -> Self {
        let (jobs, queue) = channel::<Job>();
        // A bug that one text sets off must not silence the server for all others.
        let thread = crate::threads::spawn(|| {
            for job in queue {
                _ = catch_unwind(AssertUnwindSafe(job));
            }
        });
        Self { jobs, thread }
    }

    pub fn run(&self, job: impl FnOnce() + Send + 'static) {
        _ = self.jobs.send(Box::new(job));
    }

    pub fn answer(&self, id: Value, job: impl FnOnce() -> Result<Value, Refusal> + Send + 'static) {
        let bug = |_| Err(Refusal(Code::InternalError, "fxsat has a bug; standard error tells where".into()));
        self.run(move || respond(&id, catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(bug)));
    }

    /// Waits for the jobs that it has.
    pub fn finish(self) {
        drop(self.jobs);
        _ = self.thread.join();
    }
}
