//! A file for a result. It changes only once the whole result is there.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

use crate::caller::Caller;
use crate::replace::{ensure_writable, take_after};

pub struct OutputFile {
    pub writer: BufWriter<File>,
    /// `None` for a pipe or a device, which is written to directly.
    target: Option<PathBuf>,
    appends: bool,
}

fn folder_of(path: &Path) -> PathBuf {
    Path::new(".").join(path.parent().unwrap_or(path))
}

impl OutputFile {
    /// The result is gathered in a file with no name, so that not even a killed run leaves anything behind.
    pub fn create(path: &Path, appends: bool) -> io::Result<Self> {
        // These name a stream that is open already, even if that leads to a file.
        let is_stream =
            path.parent().is_some_and(|folder| ["/dev", "/dev/fd", "/proc/self/fd"].map(Path::new).contains(&folder));
        let (file, target) = if path.is_file() && !is_stream {
            ensure_writable(path)?;
            File::options().append(true).open(path)?;
            let real = path.canonicalize()?;
            (tempfile::tempfile_in(folder_of(&real)).or_else(|_| tempfile::tempfile())?, Some(real))
        } else if path.exists() {
            (File::options().append(true).open(path)?, None)
        } else {
            let folder = folder_of(path);
            folder.metadata().map_err(|_| io::Error::other("its folder is not there"))?;
            (tempfile::tempfile_in(folder)?, Some(path.into()))
        };
        Ok(Self { writer: BufWriter::with_capacity(64 << 10, file), target, appends })
    }

    pub fn finish(self) -> io::Result<()> {
        let mut result = self.writer.into_inner()?;
        let Some(target) = self.target else { return Ok(()) };
        result.rewind()?;
        uninterrupted(|| {
            let is_done = !self.appends && !target.is_symlink() && rename(&mut result, &target)?;
            if is_done { Ok(()) } else { write_into(&mut result, &target, self.appends) }
        })
    }
}

/// What makes the file grow is written first, since that is what a full disk refuses, and it can be undone.
fn write_into(result: &mut File, target: &Path, appends: bool) -> io::Result<()> {
    let mut file = File::options().create(true).write(true).append(appends).truncate(false).open(target)?;
    let before = file.seek(SeekFrom::End(0))?;
    result.seek(SeekFrom::Start(if appends { 0 } else { before }))?;
    io::copy(result, &mut file).inspect_err(|_| _ = file.set_len(before))?;
    if appends {
        return Ok(());
    }
    result.rewind().and_then(|()| file.rewind())?;
    io::copy(&mut result.take(before), &mut file)?;
    file.set_len(result.metadata()?.len())
}

/// Puts the result in the target's place in one step. False if the target has to be written over instead.
fn rename(result: &mut File, target: &Path) -> io::Result<bool> {
    let named = tempfile::Builder::new().make_in(folder_of(target), |name| {
        link(result, name).and_then(|()| result.try_clone()).or_else(|_| {
            let mut copy = File::create_new(name)?;
            io::copy(result, &mut copy).inspect_err(|_| _ = std::fs::remove_file(name)).map(|_| copy)
        })
    });
    match named {
        Ok(named) if target.metadata().is_ok_and(|old| !take_after(named.as_file(), &old)) => Ok(false),
        Ok(named) => named.persist(target).map(|_| true).map_err(|error| error.error),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(false),
        Err(error) => Err(error),
    }
}

/// Gives a name to a file that has none, which spares copying it.
#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let handle = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Holds back Ctrl-C and a request to end until the work is done.
fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static FLAGS: LazyLock<(Arc<AtomicBool>, Arc<AtomicUsize>)> = LazyLock::new(|| {
        let (is_idle, held) = (Arc::new(AtomicBool::new(true)), Arc::default());
        for signal in [consts::SIGINT, consts::SIGTERM] {
            _ = flag::register_conditional_default(signal, Arc::clone(&is_idle));
            _ = flag::register_usize(signal, Arc::clone(&held), signal as usize);
        }
        (is_idle, held)
    });
    // The signals of its process are a caller's own.
    if Caller::current().is_some() {
        return work();
    }
    let (is_idle, held) = &*FLAGS;
    is_idle.store(false, SeqCst);
    let outcome = work();
    is_idle.store(true, SeqCst);
    if let signal @ 1.. = held.load(SeqCst) {
        _ = low_level::emulate_default_handler(signal as i32);
    }
    outcome
}
