//! Ranks as threads, so that slabs are tested without MPI.

use lebwohl::{Link, Result, Slab};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

/// A channel to each rank, and one from each.
pub struct ThreadLink {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Mutex<Vec<Receiver<Vec<u8>>>>,
}

impl ThreadLink {
    fn receive(&self, rank: usize) -> Vec<u8> {
        self.from.lock().unwrap()[rank]
            .recv_timeout(Duration::from_secs(120))
            .expect("the other rank to make the same call")
    }
}

impl Link for ThreadLink {
    fn exchange(
        &self,
        to_below: &[u8],
        to_above: &[u8],
        from_below: &mut [u8],
        from_above: &mut [u8],
    ) -> Result<()> {
        let ranks = self.to.len();
        let (below, above) = ((self.rank + ranks - 1) % ranks, (self.rank + 1) % ranks);
        self.to[below].send(to_below.to_vec()).unwrap();
        self.to[above].send(to_above.to_vec()).unwrap();
        from_above.copy_from_slice(&self.receive(above));
        from_below.copy_from_slice(&self.receive(below));
        Ok(())
    }

    fn combine(&self, words: &mut [u64]) -> Result<()> {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(words);
        self.to.iter().for_each(|to| to.send(bytes.to_vec()).unwrap());
        for rank in 0..self.to.len() {
            let theirs = self.receive(rank);
            assert_eq!(theirs.len(), bytes.len());
            bytes.iter_mut().zip(theirs).for_each(|(byte, other)| *byte |= other);
        }
        Ok(())
    }
}

/// Runs `work` for the slab between each pair of neighbouring `cuts`.
pub fn on_ranks<T: Send>(cuts: &[usize], work: impl Fn(&Slab, &ThreadLink) -> T + Sync) -> Vec<T> {
    let ranks = cuts.len() - 1;
    let mut links: Vec<_> =
        (0..ranks).map(|rank| ThreadLink { rank, to: Vec::new(), from: Mutex::default() }).collect();
    for (source, target) in (0..ranks * ranks).map(|pair| (pair / ranks, pair % ranks)) {
        let (sender, receiver) = channel();
        links[source].to.push(sender);
        links[target].from.get_mut().unwrap().push(receiver);
    }
    std::thread::scope(|scope| {
        let run = |link: &ThreadLink| {
            work(&Slab { rank: link.rank, ranks, planes: cuts[link.rank]..cuts[link.rank + 1] }, link)
        };
        let threads: Vec<_> = links.iter().map(|link| scope.spawn(move || run(link))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
