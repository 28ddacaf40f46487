//! The threads of one system.

use crate::error::{Error, Result, require};
use core::ops::Range;
#[cfg(feature = "threads")]
use std::sync::Arc;

const MAX_THREADS: usize = 1024;

/// The calling thread, and helpers if more were asked for. Only the caller ever talks to other ranks.
pub struct Team {
    threads: usize,
    #[cfg(feature = "threads")]
    helpers: Option<Helpers>,
}

#[cfg(feature = "threads")]
struct Helpers {
    pool: Option<rayon_core::ThreadPool>,
    threads: std::vec::Vec<std::thread::JoinHandle<()>>,
    /// The process that has these threads. A child of `fork` has not, and does their shares itself.
    process: u32,
}

#[cfg(feature = "threads")]
impl Helpers {
    fn start(count: usize) -> Result<Self> {
        let mut threads = std::vec::Vec::new();
        let spawn = |worker: rayon_core::ThreadBuilder| {
            std::thread::Builder::new().spawn(|| worker.run()).map(|thread| threads.push(thread))
        };
        let pool = rayon_core::ThreadPoolBuilder::new().num_threads(count).spawn_handler(spawn).build().ok();
        let helpers = Self { pool, threads, process: std::process::id() };
        require(helpers.pool.is_some(), Error::ThreadsUnavailable).map(|()| helpers)
    }

    fn pool(&self) -> Option<&rayon_core::ThreadPool> {
        self.pool.as_ref().filter(|_| self.process == std::process::id())
    }
}

#[cfg(feature = "threads")]
impl Drop for Helpers {
    fn drop(&mut self) {
        let (pool, threads) = (self.pool.take(), core::mem::take(&mut self.threads));
        if self.process == std::process::id() {
            drop(pool);
            threads.into_iter().for_each(|thread| _ = thread.join());
        } else {
            // Their locks may have been held when the process forked.
            core::mem::forget((pool, threads));
        }
    }
}

impl Team {
    pub fn check(threads: usize) -> Result<()> {
        require((1..=MAX_THREADS).contains(&threads), Error::ThreadCount)?;
        require(threads == 1 || cfg!(feature = "threads"), Error::ThreadsUnavailable)
    }

    /// A thread without a plane would have nothing to do, so there are never more than `planes`.
    pub fn new(threads: usize, planes: usize) -> Result<Self> {
        Self::check(threads)?;
        let threads = threads.min(planes);
        Ok(Self {
            threads,
            #[cfg(feature = "threads")]
            helpers: (threads > 1).then(|| Helpers::start(threads - 1)).transpose()?,
        })
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The planes of each thread.
    pub fn shares(&self, planes: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let threads = self.threads;
        // A division takes a noticeable part of a small lattice's sweep.
        (0..threads).map(move |thread| if threads == 1 { 0..planes } else { share(planes, thread, threads) })
    }

    /// Keeps the helpers from sleeping for as long as the result lives. Waking one takes as long as a
    /// sweep of a small lattice.
    pub fn stay_awake(&self) -> impl Sized + use<> {
        #[cfg(feature = "threads")]
        self.helpers.as_ref().and_then(Helpers::pool).map(|helpers| {
            let token = Arc::new(());
            let watched = Arc::downgrade(&token);
            helpers.spawn_broadcast(move |_| {
                while watched.strong_count() > 0 {
                    if rayon_core::yield_now() != Some(rayon_core::Yield::Executed) {
                        std::thread::yield_now();
                    }
                }
            });
            token
        })
    }

    /// Does `work` on each of `parts`, one for each thread, and waits for all.
    pub fn each<T: Send>(&self, parts: impl Iterator<Item = T> + Send, work: impl Fn(T) + Sync) {
        self.each_with(parts, &work, &work);
    }

    /// The same, where this thread does `own_work` on the first part.
    pub fn each_with<T: Send>(
        &self,
        mut parts: impl Iterator<Item = T> + Send,
        mut own_work: impl FnMut(T),
        work: impl Fn(T) + Sync,
    ) {
        let mut own = parts.next();
        if !cfg!(feature = "threads") || self.threads == 1 {
            return own.into_iter().for_each(own_work);
        }
        let others = spin::Mutex::new(parts);
        self.together(&mut || own.take().into_iter().for_each(&mut own_work), &|| {
            let part = others.lock().next();
            part.into_iter().for_each(&work);
        });
    }

    /// Calls `own` on this thread, and `other` once for each helper.
    fn together(&self, own: &mut dyn FnMut(), other: &(dyn Fn() + Sync)) {
        #[cfg(feature = "threads")]
        if let Some(helpers) = self.helpers.as_ref().and_then(Helpers::pool) {
            return helpers.in_place_scope(|scope| {
                let unfinished = Arc::new(());
                for _ in 1..self.threads {
                    let token = Arc::clone(&unfinished);
                    scope.spawn(move |_| {
                        other();
                        drop(token);
                    });
                }
                own();
                // The scope would wait asleep.
                while Arc::strong_count(&unfinished) > 1 {
                    std::thread::yield_now();
                }
            });
        }
        own();
        (1..self.threads).for_each(|_| other());
    }
}

/// Part `part` of `count` things cut into `parts` nearly equal runs.
pub fn share(count: usize, part: usize, parts: usize) -> Range<usize> {
    let start = |part: usize| part * (count / parts) + part.min(count % parts);
    start(part)..start(part + 1)
}
