//! What a file holds, and the checks that all formats share.

use crate::study::molecules::{furthest_axis, set_axes};
use crate::study::vector::{AXES, dot, norm, place, position, size_name};
use crate::study::{Alignment, Cell, Geometry, OrderField, Tensor};
use crate::{Config, SiteKind, System};
use anyhow::{Context, Result, bail, ensure};

/// The most sites that a file may have: 256×256×256.
pub const MAX_SITES: usize = 1 << 24;

/// The name of the column, or the array, with the strengths of the sites.
pub const STRENGTH: &str = "bond_strength";

/// The stem of the columns with the short axes, and the name of their array.
pub const SHORT_AXIS: &str = "short";

/// The spins of a lattice, and its walls.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// The sites along x, y and z.
    pub size: [usize; 3],
    /// In the order of a system's arrays, and of unit length but for rounding.
    pub spins: Vec<[f64; 3]>,
    /// What each site holds, unless all are free.
    pub kinds: Option<Vec<SiteKind>>,
    /// The [strength](System::set_strengths) of each site, unless all are 1.
    pub strengths: Option<Vec<f64>>,
    /// Those of biaxial molecules, in the same order.
    pub short_axes: Option<Vec<[f64; 3]>>,
    /// The mean order tensors, if the file is a time average. The spins are then their directors.
    pub average: Option<OrderField>,
    /// One line for each choice that the reader had to make.
    pub notes: Vec<String>,
}

/// Which lattices a reader takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Sides {
    /// Those that a system can have.
    Even,
    /// An odd side gets one more layer, of empty sites.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    Any,
}

/// Who gets the frames of a file before its last one, if anybody does.
pub struct Earlier<'a>(pub Option<&'a mut dyn FnMut(State) -> Result<()>>);

impl Earlier<'_> {
    /// A frame that nobody wants is not made, and so not checked.
    pub fn take(&mut self, frame: impl FnOnce() -> Result<State>) -> Result<()> {
        self.0.as_mut().map_or(Ok(()), |visit| visit(frame()?))
    }
}

pub fn frames_note(frames: usize) -> Option<String> {
    (frames > 1).then(|| format!("the file has {frames} frames, and the last was taken"))
}

impl State {
    /// The state of a system.
    pub fn of(system: &System) -> Self {
        let has_walls = system.free_sites() < system.sites() as u64;
        Self {
            size: system.config().size,
            spins: system.spins(),
            kinds: has_walls.then(|| system.site_kinds()),
            strengths: system.strengths(),
            short_axes: system.short_axes(),
            average: None,
            notes: Vec::new(),
        }
    }

    /// Whether it has walls or strengths, for which a system must be [`confined`](crate::Config::confined).
    pub fn is_confined(&self) -> bool {
        self.kinds.is_some() || self.strengths.is_some()
    }

    /// Whether its strengths take several values between 0 and 1, as at the edge of a particle.
    #[cfg(feature = "job")]
    pub(crate) fn seems_to_have_particles(&self) -> bool {
        let some_is_in =
            |range: core::ops::Range<f64>| self.strengths.iter().flatten().any(|own| range.contains(own));
        some_is_in(0.0..0.5) && some_is_in(0.5..1.0)
    }

    /// Puts it into a system of its size, which is [confined](Self::is_confined) if need be.
    pub fn apply(&self, system: &mut System) -> crate::Result<()> {
        self.kinds.as_ref().map_or(Ok(()), |kinds| system.set_sites(kinds))?;
        if self.strengths.is_some() {
            system.set_strengths(self.strengths.as_deref())?;
        }
        if !system.config().is_planar() {
            // Only free sites have short axes, but all need one that could be theirs.
            let short = |(place, &axis)| match self.kind(place) {
                SiteKind::Free => axis,
                _ => furthest_axis([&self.spins[place]].into_iter()),
            };
            let short_axes =
                self.short_axes.as_ref().map(|axes| Vec::from_iter(axes.iter().enumerate().map(short)));
            return set_axes(system, &self.spins, short_axes.as_deref());
        }
        // A file does not keep the spins of empty sites.
        let spin = |(place, &spin)| if self.kind(place) == SiteKind::Empty { [1.0, 0.0, 0.0] } else { spin };
        system.set_spins(&Vec::from_iter(self.spins.iter().enumerate().map(spin)))
    }

    /// A note, if only one of it and a system of `config` has short axes.
    pub fn note_on_short_axes(&self, config: &Config) -> Option<&'static str> {
        match (&self.short_axes, config.has_molecules()) {
            (Some(_), false) => {
                Some("its short axes were dropped; `biaxial` or `dispersion` would take them")
            }
            (None, true) => Some("it has no short axes, so those of the molecules are random"),
            _ => None,
        }
    }

    /// The names of the further columns of a table or a dump.
    pub(super) fn further_names(&self) -> Vec<String> {
        let short = self.short_axes.iter().flat_map(|_| AXES.map(|axis| format!("{SHORT_AXIS}_{axis}")));
        self.strengths.iter().map(|_| STRENGTH.into()).chain(short).collect()
    }

    /// Those of one site.
    pub(super) fn further_numbers(&self, place: usize) -> impl Iterator<Item = f64> {
        let short = self.short_axes.iter().flat_map(move |axes| axes[place]);
        self.strengths.iter().map(move |strengths| strengths[place]).chain(short)
    }

    /// With the short `axes` that a file has, if each lies across its spin.
    pub(super) fn with_short_axes(self, axes: Option<Vec<[f64; 3]>>) -> Result<Self> {
        for (place, &axis) in axes.iter().flatten().enumerate() {
            ensure!(
                self.kind(place) != SiteKind::Free
                    || is_rounded_unit(axis) && dot(axis, self.spins[place]).abs() <= 0.2,
                "site {:?}: the short axis {axis:?} is no unit vector across the spin; give one, which may be rounded",
                position(self.size, place)
            );
        }
        Ok(Self { short_axes: axes, ..self })
    }

    /// With the `strengths` that a file has, if they are in range.
    pub(super) fn with_strengths(mut self, mut strengths: Vec<f64>) -> Result<Self> {
        for (place, strength) in strengths.iter_mut().enumerate() {
            if self.kind(place) != SiteKind::Free {
                *strength = 1.0;
            }
            ensure!(
                strength.abs() <= 100.0,
                "site {:?}: the {STRENGTH} {strength} is out of range; keep it within -100 to 100",
                position(self.size, place)
            );
        }
        self.strengths = strengths.iter().any(|&strength| strength != 1.0).then_some(strengths);
        Ok(self)
    }

    /// Makes the sites with a zero vector empty, and checks the rest.
    pub(super) fn checked(
        size: [usize; 3],
        mut spins: Vec<[f64; 3]>,
        mut kinds: Option<Vec<SiteKind>>,
        notes: Vec<String>,
    ) -> Result<Self> {
        let sites = spins.len();
        for (place, spin) in spins.iter_mut().enumerate().filter(|(_, spin)| !is_rounded_unit(**spin)) {
            let kind = &mut kinds.get_or_insert_with(|| vec![SiteKind::Free; sites])[place];
            check_spin(*spin, *kind).with_context(|| format!("site {:?}", position(size, place)))?;
            (*kind, *spin) = (SiteKind::Empty, [0.0, 0.0, 1.0]);
        }
        let kinds = kinds.filter(|kinds| kinds.iter().any(|&kind| kind != SiteKind::Free));
        ensure!(
            kinds.as_ref().is_none_or(|kinds| kinds.contains(&SiteKind::Free)),
            "every site is pinned or empty; leave a free one"
        );
        Ok(Self { size, spins, kinds, strengths: None, short_axes: None, average: None, notes })
    }

    /// With even sides, as `sides` allows.
    pub(super) fn made_even(mut self, sides: Sides) -> Result<Self> {
        let old = self.size;
        let size = old.map(|side| if side > 1 { side + side % 2 } else { side });
        if size == old || sides == Sides::Even {
            return check_even(old).map(|()| self);
        }
        let source = |at: usize| {
            Some(position(size, at))
                .filter(|site| (0..3).all(|axis| site[axis] < old[axis]))
                .map(|site| place(old, site))
        };
        let sources = Vec::from_iter((0..size.iter().product()).map(source));
        fn spread<T: Copy>(sources: &[Option<usize>], own: impl Fn(usize) -> T, filler: T) -> Vec<T> {
            sources.iter().map(|source| source.map_or(filler, &own)).collect()
        }
        let kinds = spread(&sources, |at| self.kind(at), SiteKind::Empty);
        self.spins = spread(&sources, |at| self.spins[at], [0.0, 0.0, 1.0]);
        self.strengths = self.strengths.map(|strengths| spread(&sources, |at| strengths[at], 1.0));
        self.short_axes = self.short_axes.map(|axes| spread(&sources, |at| axes[at], [1.0, 0.0, 0.0]));
        self.average = self.average.map(|mean| OrderField {
            size,
            kinds: kinds.clone(),
            tensors: spread(&sources, |at| mean.tensors[at], [[0.0; 3]; 3]),
            short_axes: None,
            errors: mean.errors.as_ref().map(|errors| spread(&sources, |at| errors[at], 0.0)),
            polarization: mean.polarization.as_ref().map(|spins| spread(&sources, |at| spins[at], [0.0; 3])),
            strengths: mean.strengths.as_ref().map(|strengths| spread(&sources, |at| strengths[at], 1.0)),
        });
        self.notes.push(format!(
            "the odd sides of {} end in a layer of empty sites, and are not periodic",
            size_name(old)
        ));
        Ok(Self { size, kinds: Some(kinds), ..self })
    }

    pub(super) fn kind(&self, place: usize) -> SiteKind {
        self.kinds.as_ref().map_or(SiteKind::Free, |kinds| kinds[place])
    }
}

/// The sites of a lattice, if a file may have that many.
pub fn count(size: [usize; 3]) -> Result<usize> {
    ensure!(!size.contains(&0), "{} has no sites", size_name(size));
    let sites = size
        .iter()
        .try_fold(1, |sites: usize, &side| sites.checked_mul(side))
        .filter(|&sites| sites <= MAX_SITES);
    sites.with_context(|| format!("{} is beyond a file's limit of {MAX_SITES} sites", size_name(size)))
}

fn check_even(size: [usize; 3]) -> Result<()> {
    ensure!(
        size.iter().all(|&side| side == 1 || side % 2 == 0),
        "the lattice is {}, but each side must be even, or 1; between walls, add a layer of empty sites",
        size_name(size)
    );
    Ok(())
}

/// Checks the size that a file states against the limit, and against the one that was given. Returns its sites.
pub fn agree(stated: [usize; 3], given: Option<[usize; 3]>) -> Result<usize> {
    if let Some(given) = given.filter(|&given| given != stated) {
        bail!("the file states the size {}, but `size` is {}", size_name(stated), size_name(given));
    }
    count(stated)
}

/// Rounding to one decimal changes a length by less than this allows.
pub fn is_rounded_unit(vector: [f64; 3]) -> bool {
    (norm(vector) - 1.0).abs() <= 0.1
}

/// An empty site may hold any vector.
pub fn check_spin(spin: [f64; 3], kind: SiteKind) -> Result<()> {
    let is_sound =
        is_rounded_unit(spin) || kind == SiteKind::Empty || spin == [0.0; 3] && kind == SiteKind::Free;
    ensure!(
        is_sound,
        "the spin has the length {:.3}; give unit vectors, which may be rounded, or zeros at an empty site",
        norm(spin)
    );
    Ok(())
}

/// For the `kinds` that a domain mask has given. A mask of 0 and 1 would leave all sites inside.
pub fn domain_note(kinds: &[SiteKind]) -> Option<String> {
    (!kinds.contains(&SiteKind::Empty))
        .then(|| "its domain_mask is nowhere below 0, so all sites are inside".into())
}

/// The director of a tensor, or zeros where it has none.
pub fn director_of(tensor: Tensor) -> [f64; 3] {
    let largest = tensor.as_flattened().iter().fold(0.0, |largest: f64, part| largest.max(part.abs()));
    if largest == 0.0 {
        [0.0; 3]
    } else {
        Alignment::of(tensor.map(|row| row.map(|part| part / largest))).director
    }
}

/// [`SiteKind::from_code`] for the numbers in a file.
pub fn kind_of(code: f64, anchoring: f64) -> Result<SiteKind> {
    ensure!(
        code != 1.0 || anchoring.abs() <= 1e6,
        "the anchoring {anchoring} is out of range; keep it within -1e6 to 1e6"
    );
    let kind = SiteKind::from_code(code as i32, anchoring).ok().filter(|_| code.fract() == 0.0);
    kind.with_context(|| format!("{code} is no kind; give free, pinned or empty, or 0, 1 or 2 for those"))
}

/// The value of an option in the line with which the tool describes an output.
pub fn recorded<'a>(description: &'a str, option: &str) -> Option<&'a str> {
    let options = description.split_once(": lebwohl run ")?.1;
    options.split(' ').find_map(|word| word.strip_prefix("--")?.strip_prefix(option)?.strip_prefix('='))
}

/// The walls of the geometry that such a line names, for files that mark none themselves.
pub fn recorded_walls(description: &str, size: [usize; 3]) -> Result<Option<Vec<SiteKind>>> {
    let geometry = match recorded(description, "geometry") {
        None | Some("bulk") => return Ok(None),
        Some("film" | "twisted" | "hybrid" | "planar") => Geometry::Film,
        Some("droplet" | "bipolar" | "toroidal") => Geometry::Droplet,
        Some(other) => {
            bail!("the file names the geometry {other}, and does not mark its walls; add a kind column")
        }
    };
    let mut cell = Cell::new(geometry, size);
    cell.anchoring = recorded(description, "anchoring")
        .map_or(Ok(1.0), str::parse)
        .context("the anchoring in the file's first line is no number")?;
    kind_of(1.0, cell.anchoring).map(|_| Some(cell.kinds()))
}
