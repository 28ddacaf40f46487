//! Whether there is room for some work, found before it starts. An allocation that fails later would end the process.

#[cfg(feature = "job")]
use super::Refusal;
use super::statistics::MAX_BLOCKS;

/// Less than this is not worth asking the system about.
const NEGLIGIBLE: f64 = 1e7;

/// The files of a control group that have its limit, and the entry of its statistics for what cannot be given back.
/// The first is for version 2, the second for version 1.
#[cfg(all(feature = "job", target_os = "linux"))]
const GROUPS: [[&str; 3]; 2] = [
    ["/sys/fs/cgroup", "memory.max", "anon "],
    ["/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "],
];

/// The bytes that the machine has free, within the limits of this process's control group and of those above it.
#[cfg(all(feature = "job", target_os = "linux"))]
fn available() -> Option<f64> {
    use procfs::Current;
    use std::{fs::read_to_string, path::Path};

    let machine = procfs::Meminfo::current().ok()?;
    let mut least = machine.mem_available? + machine.swap_free;
    for group in procfs::process::Process::myself().and_then(|own| own.cgroups()).into_iter().flatten() {
        let [root, limit, used] = GROUPS[usize::from(group.hierarchy != 0)];
        let left_in = |folder: &Path| {
            let folder = Path::new(root).join(folder);
            let limit: u64 = read_to_string(folder.join(limit)).ok()?.trim().parse().ok()?;
            let statistics = read_to_string(folder.join("memory.stat")).ok()?;
            let used = statistics.lines().find_map(|line| line.strip_prefix(used)?.parse().ok());
            Some(limit.saturating_sub(used.unwrap_or(0)))
        };
        if group.hierarchy == 0 || group.controllers.iter().any(|name| name == "memory") {
            let own = Path::new(group.pathname.trim_start_matches('/'));
            least = own.ancestors().filter_map(left_in).fold(least, u64::min);
        }
    }
    Some(least as f64)
}

#[cfg(not(all(feature = "job", target_os = "linux")))]
fn available() -> Option<f64> {
    None
}

pub(crate) fn has_room(bytes: f64) -> bool {
    // This finds a limit on the address space, and serves where nothing else is known.
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes as usize).is_ok();
    // Or the compiler would leave the request out.
    core::hint::black_box(&trial);
    is_granted && (bytes < NEGLIGIBLE || available().is_none_or(|free| bytes <= free))
}

/// A refusal with this `remedy`, unless there is room for so many more `bytes`.
#[cfg(feature = "job")]
pub fn require_room(bytes: f64, remedy: &str) -> Result<(), Refusal> {
    if has_room(bytes) {
        return Ok(());
    }
    let lack = available()
        .filter(|&free| free < bytes)
        .map(|free| format!("only {:.2} GB are available", free / 1e9));
    let lack = lack.unwrap_or("cannot have that".into());
    Err(Refusal::Study(format!(
        "the study needs about {:.2} GB more memory, and {lack}; {remedy}",
        bytes / 1e9
    )))
}

/// The bytes of a [`Series`](super::Series) of `width` numbers, after so many `samples`.
pub(crate) fn of_series(width: usize, samples: u64) -> f64 {
    let blocks = (samples.min(MAX_BLOCKS as u64) as usize).next_power_of_two();
    (8 * (width * (blocks + width + 2) + 4)) as f64
}

/// The memory that a probe takes, in bytes.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) struct Need {
    /// For its sums, which a checkpoint copies.
    pub sums: f64,
    /// For all else, at the most.
    pub other: f64,
}
