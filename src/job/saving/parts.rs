//! Dividing a checkpoint into those of its parts, and joining them again. Nothing is computed here, so the joined one
//! is what the single job would have saved.

use super::checkpoint::{Checkpoint, Contents};
use crate::job::keys::part::Part;
use crate::job::studies::progress::MISFIT;
use anyhow::{Result, ensure};
use core::mem::take;

/// Each of `sources` is a list that goes through some replicas once, or once for each point. The result has such a
/// list for each group of replicas in `into`.
fn deal<T>(sources: Vec<(Vec<T>, &[usize])>, into: &[Vec<usize>]) -> Result<Vec<Vec<T>>> {
    let mut by_replica = Vec::from_iter(into.iter().flatten().map(|_| Vec::new().into_iter()));
    for (list, replicas) in sources {
        let mut own = Vec::from_iter(replicas.iter().map(|_| Vec::new()));
        list.into_iter().zip((0..replicas.len()).cycle()).for_each(|(item, place)| own[place].push(item));
        replicas.iter().zip(own).for_each(|(&replica, items)| by_replica[replica] = items.into_iter());
    }
    let rounds = by_replica[0].len();
    ensure!(by_replica.iter().all(|items| items.len() == rounds), MISFIT);
    let hand = |replicas: &Vec<usize>| {
        (0..rounds).flat_map(|_| replicas).filter_map(|&replica| by_replica[replica].next()).collect()
    };
    Ok(into.iter().map(hand).collect())
}

/// The same replicas in other checkpoints. Each replica must be in one of `sources`, and in one of `parts`.
fn regroup(mut sources: Vec<(Part, Checkpoint)>, parts: &[Part], replicas: usize) -> Result<Vec<Checkpoint>> {
    let from = Vec::from_iter(sources.iter().map(|(part, _)| Vec::from_iter(part.among(replicas))));
    let into = Vec::from_iter(parts.iter().map(|part| Vec::from_iter(part.among(replicas))));
    macro_rules! dealt {
        ($saved:ident => $list:expr) => {{
            let lists = sources.iter_mut().map(|(_, $saved)| Option::map($list, take).unwrap_or_default());
            deal(lists.zip(from.iter().map(Vec::as_slice)).collect(), &into)?
        }};
    }
    let systems = dealt!(saved => Some(&mut saved.systems));
    let mut runs = dealt!(saved => Some(&mut saved.contents.runs));
    let mut unpooled = dealt!(saved => Some(&mut saved.contents.progress.unpooled));
    let mut walkers = dealt!(saved => saved.contents.progress.tempering.as_mut().map(|own| &mut own.walkers));
    let mut swaps = dealt!(saved => saved.contents.progress.tempering.as_mut().map(|own| &mut own.swaps));

    // What is left is the same in all, but for the rows, which go with the first replica.
    sources.sort_by_key(|(part, _)| part.number);
    let shared = &mut sources[0].1.contents;
    let mut rows = take(&mut shared.progress.rows);
    let assemble = |(index, systems)| {
        let mut progress = shared.progress.clone();
        progress.rows = take(&mut rows);
        progress.unpooled = take(&mut unpooled[index]);
        if let Some(tempering) = &mut progress.tempering {
            tempering.walkers = take(&mut walkers[index]);
            tempering.swaps = take(&mut swaps[index]);
        }
        let contents = Contents { progress, runs: take(&mut runs[index]), ..shared.head() };
        Checkpoint { contents, systems, old_sums: None }
    };
    Ok(systems.into_iter().enumerate().map(assemble).collect())
}

impl Checkpoint {
    /// The shells of a transition. Any other job is divided by its replicas.
    pub fn shells(&self) -> Option<usize> {
        self.contents.progress.transition.as_ref().map(|transition| transition.shells.len())
    }

    /// A part for each of its shells, or else of its `replicas`.
    pub fn divide(self, replicas: usize) -> Result<Vec<(Part, Self)>> {
        let count = self.shells().unwrap_or(replicas);
        let parts = Vec::from_iter((1..=count).map(|number| Part { number, count }));
        let saved = match self.shells() {
            Some(_) => (0..count).map(|_| Self::from_bytes(&self.to_bytes()?)).collect::<Result<_>>()?,
            None => regroup(vec![(Part::WHOLE, self)], &parts, replicas)?,
        };
        Ok(parts.into_iter().zip(saved).collect())
    }

    /// `parts` must have each shell once, or else each of the `replicas`.
    pub fn join(mut parts: Vec<(Part, Self)>, replicas: usize) -> Result<Self> {
        if parts[0].1.shells().is_none() {
            return Ok(regroup(parts, &[Part::WHOLE], replicas)?.remove(0));
        }
        let (_, mut whole) = parts.remove(0);
        for (part, saved) in parts {
            ensure!(
                saved.systems == whole.systems,
                "{part} started from other spins or walls; merge the parts of one job"
            );
            let transitions =
                whole.contents.progress.transition.as_mut().zip(saved.contents.progress.transition);
            let Some((own, theirs)) = transitions else { anyhow::bail!(MISFIT) };
            let plan = |shell: &crate::study::transition::SavedShell| (shell.energy, shell.sweeps);
            ensure!(
                own.shells.iter().map(plan).eq(theirs.shells.iter().map(plan)),
                "{part} has other energies; run all on back ends with the same bits"
            );
            part.among(own.shells.len()).for_each(|index| own.shells[index] = theirs.shells[index].clone());
        }
        Ok(whole)
    }
}
