//! Progress bars on standard error, for a terminal and a long run only.

use std::io::Read;
use std::sync::Once;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// A run that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// A source that is smaller is read before a bar could be seen.
const LARGE_FILE: u64 = 8 << 20;

pub struct Progress {
    bars: MultiProgress,
    files: ProgressBar,
    show_files: Once,
}

fn bar(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::hidden().with_style(style).with_finish(ProgressFinish::AndClear);
    bar.set_length(length);
    bar
}

impl Default for Progress {
    fn default() -> Self {
        Self { bars: MultiProgress::new(), files: bar(0, "checking {wide_bar} {pos}/{len}"), show_files: Once::new() }
    }
}

impl Progress {
    pub fn file_done(&self, of: usize) {
        self.files.set_length(of as u64);
        self.files.inc(1);
        if self.files.elapsed() > PATIENCE {
            self.show_files.call_once(|| drop(self.bars.add(self.files.clone())));
        }
    }

    /// Shows that some work goes on, also while it reads nothing.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.bars.is_hidden() {
            return work();
        }
        std::thread::scope(|scope| {
            let (_until_done, done) = channel::<()>();
            scope.spawn(move || {
                let mut shown = None;
                while done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    shown.get_or_insert_with(|| self.bars.add(bar(0, "{spinner} running for {elapsed}"))).tick();
                }
            });
            work()
        })
    }

    /// Leaves the terminal to a result.
    pub fn hide(&self) {
        _ = self.bars.clear();
        self.bars.set_draw_target(ProgressDrawTarget::hidden());
    }

    /// Wraps the reader of a source of this size.
    pub fn reading<'a>(&self, name: &str, size: u64, reader: impl Read + 'a) -> Box<dyn Read + 'a> {
        if size < LARGE_FILE {
            return Box::new(reader);
        }
        let bar = self
            .bars
            .add(bar(size, "reading {msg} {wide_bar} {bytes}/{total_bytes}").with_message(fxsat::printable(name)));
        Box::new(bar.wrap_read(reader))
    }
}
