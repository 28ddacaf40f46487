//! Long work on a thread of its own, so that the caller can show its progress, and leave at once on Ctrl-C.
//!
//! Such work has copies of all that it needs. Python code that it needs is run by the caller's thread, so an exception
//! in that is the caller's own.

use crate::error::{Failure, Outcome};
use lebwohl::files::write_named;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(40);

enum Message {
    Errand(Box<dyn FnOnce(Python) -> PyResult<()> + Send>),
    Finished,
}

#[derive(Default)]
struct Status {
    /// The bits of the fraction that is done.
    done: AtomicU64,
    has_left: AtomicBool,
}

/// The thread that waits for the work, as the work sees it.
#[derive(Clone)]
pub struct Caller {
    status: Arc<Status>,
    messages: Sender<Message>,
}

impl Caller {
    /// False if nobody waits for the result.
    pub fn reach(&self, done: u64, whole: u64) -> bool {
        let fraction = (done as f64 / whole.max(1) as f64).min(1.0);
        self.status.done.store(fraction.to_bits(), Ordering::Relaxed);
        !self.status.has_left.load(Ordering::Relaxed)
    }

    /// Has the caller's thread do `errand`. None if that raises, or the caller has left.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = mpsc::channel();
        self.messages
            .send(Message::Errand(Box::new(move |py| errand(py).map(|found| _ = reply.send(found)))))
            .ok()?;
        answer.recv().ok()
    }
}

/// Work whose result is dropped if the caller leaves.
pub fn in_background<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    attended(py, None, false, move |_| work())
}

/// `show` is called now and then with the fraction that is done. If the work `saves` itself, a caller that is
/// interrupted waits for that, unless it is interrupted again.
pub fn attended<T: Send + 'static>(
    py: Python,
    show: Option<&Bound<PyAny>>,
    saves: bool,
    work: impl FnOnce(&Caller) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let (sender, receiver) = mpsc::channel();
    let status = Arc::<Status>::default();
    let caller = Caller { status: Arc::clone(&status), messages: sender };
    let worker = std::thread::Builder::new().spawn(move || {
        let outcome = lebwohl::in_standard_mode(|| work(&caller));
        let _ = caller.messages.send(Message::Finished);
        outcome
    })?;
    let Err(interruption) = serve(py, receiver, &status, show) else {
        return py.detach(|| worker.join()).unwrap_or_else(|_| Err(lebwohl::Error::Internal.into()));
    };
    status.has_left.store(true, Ordering::Relaxed);
    if saves {
        while !worker.is_finished() {
            py.detach(|| std::thread::sleep(Duration::from_millis(2)));
            py.check_signals()?;
        }
        let failure = worker.join().ok().and_then(Result::err).map(PyErr::from);
        if let Some(failed_save) = failure.filter(|error| error.is_instance_of::<PyOSError>(py)) {
            interruption.set_cause(py, Some(failed_save));
        }
    }
    Err(interruption.into())
}

/// Until the work has ended.
fn serve(
    py: Python,
    mut receiver: Receiver<Message>,
    status: &Status,
    show: Option<&Bound<PyAny>>,
) -> PyResult<()> {
    let mut last_shown = Instant::now();
    loop {
        let receiver = &mut receiver;
        let message = py.detach(move || receiver.recv_timeout(PATIENCE));
        py.check_signals()?;
        match message {
            Ok(Message::Finished) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
            Ok(Message::Errand(errand)) => errand(py)?,
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Some(show) = show.filter(|_| last_shown.elapsed() >= PATIENCE) {
            show.call1((f64::from_bits(status.done.load(Ordering::Relaxed)),))?;
            last_shown = Instant::now();
        }
    }
}

/// Writes a file whole, or not at all, through gzip if its name ends in `.gz`. After Ctrl-C nothing more is written.
pub fn write_in_background<T: Send + 'static>(
    py: Python,
    path: PathBuf,
    prepare: impl FnOnce() -> Outcome<T> + Send + 'static,
    content: impl FnOnce(&T, &mut dyn Write) -> io::Result<()> + Send + 'static,
) -> Outcome<()> {
    let subject = in_background(py, prepare)?;
    attended(py, None, true, move |caller| {
        let written = write_named(&path, |file| content(&subject, &mut Attended { file, caller }));
        if caller.reach(0, 0) { written.map_err(Failure::of_disk) } else { Ok(()) }
    })
}

/// A file that fails once the caller has left.
struct Attended<'a> {
    file: &'a mut dyn Write,
    caller: &'a Caller,
}

impl Write for Attended<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.caller.reach(0, 0) {
            self.file.write(bytes)
        } else {
            Err(io::Error::other("the caller has left"))
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
