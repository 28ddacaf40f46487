//! The signals with which people and schedulers stop a job.

use signal_hook::consts::*;
use signal_hook::flag;
use std::io::Result;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

/// The signals that ask a job to stop.
#[derive(Default)]
pub struct Watch {
    /// The number of the last one, or 0.
    last: Arc<AtomicUsize>,
    /// Whether they end the process at once, as they would without the watch.
    is_over: Arc<AtomicBool>,
}

impl Watch {
    /// The one of the process. Each job begins it afresh.
    pub fn get() -> &'static Self {
        static WATCH: LazyLock<Watch> = LazyLock::new(Watch::default);
        &WATCH
    }

    pub fn begin(&self) -> Result<()> {
        self.last.store(0, Ordering::SeqCst);
        self.is_over.store(false, Ordering::SeqCst);
        // What the parent has chosen to ignore, as `nohup` does, stays ignored.
        #[cfg(unix)]
        let numbers = [SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU]
            .into_iter()
            .filter(|&number| !is_ignored(number));
        #[cfg(not(unix))]
        let numbers = [SIGINT, SIGTERM];
        for number in numbers {
            flag::register_conditional_default(number, Arc::clone(&self.is_over))?;
            flag::register_usize(number, Arc::clone(&self.last), number as usize)?;
        }
        Ok(())
    }

    pub fn signal(&self) -> Option<u8> {
        Some(self.last.load(Ordering::SeqCst) as u8).filter(|&number| number != 0)
    }

    /// For when there is nothing more to save.
    pub fn end(&self) {
        self.is_over.store(true, Ordering::SeqCst);
    }
}

/// A shell goes on with its loop or script unless the process has died of Ctrl-C, whatever its status.
pub fn pass_on_interrupt(status: u8) {
    if i32::from(status) == 128 + SIGINT {
        let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
}

/// Makes a write beyond `ulimit -f` fail like any other, where it would kill the process.
pub fn survive_size_limits() -> Result<()> {
    #[cfg(unix)]
    flag::register(SIGXFSZ, Arc::default())?;
    Ok(())
}

#[cfg(unix)]
fn is_ignored(number: i32) -> bool {
    // SAFETY: zeros make a valid `sigaction`, and without a new action the call only fills that in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(number, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
