//! The signals with which people and schedulers stop a job.

use signal_hook::consts::*;
use std::io::Result;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

/// The number of the last signal that asked the job to stop, or 0.
pub fn watch() -> Result<Arc<AtomicUsize>> {
    let (last, mut numbers) = (Arc::new(AtomicUsize::new(0)), vec![SIGINT, SIGTERM]);
    // What the parent has chosen to ignore, as `nohup` does, stays ignored.
    #[cfg(unix)]
    numbers.extend([SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU].into_iter().filter(|&number| !is_ignored(number)));
    for number in numbers.drain(..) {
        signal_hook::flag::register_usize(number, Arc::clone(&last), number as usize)?;
    }
    Ok(last)
}

/// Makes a write beyond `ulimit -f` fail like any other, where it would kill the process.
pub fn survive_size_limits() -> Result<()> {
    #[cfg(unix)]
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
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
