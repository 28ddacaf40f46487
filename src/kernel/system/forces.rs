//! Walls and fields.

use super::{Call, System};
use crate::config::{Model, numbered};
use crate::error::{Error, Result, require};
use crate::math::scalar::{has_direction, is_finite, is_within, unit};
use crate::model::MARK_OF_NO_LIST;
use crate::model::{MAX_ANCHORING, MAX_FIELD, MAX_STRENGTH, Role};
use crate::simd::Real;

/// What a site holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SiteKind {
    /// A spin that moves.
    #[default]
    Free,
    /// A spin that stays as it is. Its bonds to free spins are multiplied by this anchoring strength,
    /// which may reach ±1e6. A negative one holds its neighbours across it.
    Pinned(f64),
    /// Nothing: the site has no bonds.
    Empty,
}

impl SiteKind {
    /// From its number in C and in files: 0 is free, 1 pinned and 2 empty. Only a pinned site has an `anchoring`.
    #[inline]
    pub fn from_code(code: i32, anchoring: f64) -> Result<Self> {
        numbered(&[Self::Free, Self::Pinned(anchoring), Self::Empty], code, Error::UnknownSiteKind)
    }

    /// That number, and the weight of the site's bonds.
    pub fn code(self) -> (u8, f64) {
        match self {
            Self::Free => (0, 1.0),
            Self::Pinned(anchoring) => (1, anchoring),
            Self::Empty => (2, 0.0),
        }
    }

    #[inline]
    fn role(self) -> Result<Role> {
        match self {
            Self::Free => Ok(Role::PLAIN),
            Self::Empty => Ok(Role::Fixed(0.0)),
            Self::Pinned(anchoring) => require(is_within(anchoring, MAX_ANCHORING), Error::Anchoring)
                .map(|()| Role::Fixed(anchoring)),
        }
    }
}

impl System<'_> {
    /// Says what each site holds. It needs [`Config::confined`](crate::Config::confined), and one free
    /// site at least. Observables then count the free spins alone. A site that stays free keeps its strength.
    pub fn set_sites(&mut self, kinds: &[SiteKind]) -> Result<()> {
        self.set_sites_with(kinds.len(), |place| Ok(kinds[place]))
    }

    /// What each site holds. One that is pinned with an anchoring of 0 counts as empty. *Local.*
    #[cfg(feature = "std")]
    pub fn site_kinds(&self) -> std::vec::Vec<SiteKind> {
        let grid = &self.domain.grid;
        let kind = |site| match self.domain.role(site) {
            Role::Free(_) => SiteKind::Free,
            Role::Fixed(0.0) => SiteKind::Empty,
            Role::Fixed(anchoring) => SiteKind::Pinned(anchoring),
        };
        grid.sites_in(0..grid.planes).map(kind).collect()
    }

    #[doc(hidden)]
    pub fn set_sites_with(
        &mut self,
        entries: usize,
        kind_at: impl Fn(usize) -> Result<SiteKind> + Sync,
    ) -> Result<()> {
        let role_at = |place| kind_at(place).and_then(SiteKind::role);
        let mut present = [0; 2];
        let verdict =
            require(self.config.confined, Error::NotConfined).and(self.check_count(entries)).and_then(|()| {
                (0..entries)
                    .try_for_each(|place| role_at(place).map(|role| present[usize::from(role.is_free())] = 1))
            });
        self.begin(Call::SetSites, &[], verdict)?;
        self.domain.link.map_or(Ok(()), |link| link.combine(&mut present))?;
        let [has_fixed, has_free] = present.map(|word| word != 0);
        require(has_free, Error::NoFreeSite)?;
        let keeping_strength = |place, present: Role| match role_at(place) {
            Ok(role) if !(role.is_free() && present.is_free()) => role,
            _ => present,
        };
        self.domain.edit_planes(&|plane, _| plane.set_roles(&keeping_strength));
        // A site that has just become free lacks the particles' fields.
        self.domain.forces.particles = self.domain.forces.particles.map(|_| MARK_OF_NO_LIST);
        self.domain.finish_walls(has_fixed || self.has_strengths())
    }

    /// Gives each free site a strength within ±100, and multiplies each bond by the strengths of both its ends. That of
    /// a pinned site is its anchoring, so its entry need only be finite. Fields are not scaled. `None` makes all 1 again.
    /// It needs [`Config::confined`](crate::Config::confined).
    pub fn set_strengths(&mut self, strengths: Option<&[f64]>) -> Result<()> {
        let grid = &self.domain.grid;
        let check = |strengths: &[f64]| {
            let is_sound = |(site, &strength)| {
                is_within(strength, MAX_STRENGTH) || is_finite(strength) && !self.domain.is_free(site)
            };
            self.check_count(strengths.len())?;
            require(grid.sites_in(0..grid.planes).zip(strengths).all(is_sound), Error::Strength)
        };
        let verdict =
            require(self.config.confined, Error::NotConfined).and_then(|()| strengths.map_or(Ok(()), check));
        self.begin(Call::SetStrengths, &[], verdict)?;
        let role_at = |place: usize, present: Role| {
            if present.is_free() {
                Role::Free(strengths.map_or(1.0, |strengths| strengths[place]))
            } else {
                present
            }
        };
        self.domain.edit_planes(&|plane, _| plane.set_roles(&role_at));
        self.domain.forces.particles = None;
        self.domain.finish_walls(true)
    }

    /// Whether some free site of the whole lattice has a strength other than 1. *Local.*
    pub fn has_strengths(&self) -> bool {
        self.domain.forces.walls.is_some_and(|walls| walls.has_strengths)
    }

    /// The strength of each free site, and 1 at the others. None if all are 1. *Local.*
    #[cfg(feature = "std")]
    pub fn strengths(&self) -> Option<std::vec::Vec<f64>> {
        let grid = &self.domain.grid;
        let strength = |site| if let Role::Free(strength) = self.domain.role(site) { strength } else { 1.0 };
        self.has_strengths().then(|| grid.sites_in(0..grid.planes).map(strength).collect())
    }

    /// Adds −`strength` P₂(s·n) to each free spin's energy (Heisenberg: −`strength` s·n), with n along
    /// `direction`, in place of any earlier field. A strength of 0 removes it, whatever the finite direction.
    pub fn set_field(&mut self, direction: [f64; 3], strength: f64) -> Result<()> {
        self.domain.forces.field_direction = self.begin_field(Call::SetField, direction, strength, Ok(()))?;
        self.domain.forces.field_strength = strength;
        Ok(())
    }

    /// Adds −`strength` s·n to each free spin's energy, in place of any earlier such term. While the strength is not 0,
    /// the system [is polar](Self::is_polar). The Heisenberg model refuses it, since its own field is of this kind.
    pub fn set_polar_field(&mut self, direction: [f64; 3], strength: f64) -> Result<()> {
        let is_allowed = require(self.config.model != Model::Heisenberg, Error::HeisenbergPolarField);
        let verdict =
            if strength.to_bits() << 1 == 0 { Ok(()) } else { is_allowed.and(self.refuse_molecules()) };
        self.domain.forces.polar_direction =
            self.begin_field(Call::SetPolarField, direction, strength, verdict)?;
        self.domain.forces.polar_strength = strength;
        Ok(())
    }

    /// Checks a field, and returns its unit direction.
    fn begin_field(
        &self,
        call: Call,
        direction: [f64; 3],
        strength: f64,
        verdict: Result<()>,
    ) -> Result<[f64; 3]> {
        let is_off = strength.to_bits() << 1 == 0 && direction.iter().all(|part| part.to_bits() << 1 == 0);
        let direction = if is_off { [0.0, 0.0, 1.0] } else { direction };
        let verdict = verdict
            .and(require(is_within(strength, MAX_FIELD), Error::FieldStrength))
            .and(require(has_direction(direction), Error::Direction));
        let [x, y, z] = direction.map(f64::to_bits);
        self.begin(call, &[x, y, z, strength.to_bits()], verdict)?;
        Ok(unit(core::hint::black_box(direction)))
    }

    /// The unit direction and the strength of the polar field. *Local.*
    pub fn polar_field(&self) -> ([f64; 3], f64) {
        (self.domain.forces.polar_direction, self.domain.forces.polar_strength)
    }

    /// The unit direction and the strength of the uniform field. *Local.*
    pub fn field(&self) -> ([f64; 3], f64) {
        (self.domain.forces.field_direction, self.domain.forces.field_strength)
    }

    /// Adds s·F·s / 2 to each free spin's energy, with the site's own tensor F, in place of any earlier
    /// ones. Only the symmetric, traceless part of F counts. `None` removes them.
    /// It needs [`Config::site_fields`](crate::Config::site_fields).
    pub fn set_site_fields(&mut self, tensors: Option<&[[[f64; 3]; 3]]>) -> Result<()> {
        self.set_tensors(tensors)
    }

    /// [`set_site_fields`](Self::set_site_fields), from single precision.
    pub fn set_site_fields_f32(&mut self, tensors: Option<&[[[f32; 3]; 3]]>) -> Result<()> {
        self.set_tensors(tensors)
    }

    /// Each site's tensor F, as far as it counts: symmetric and traceless, and rounded to the system's precision.
    /// None if there are none. *Local.*
    #[cfg(feature = "std")]
    pub fn site_fields(&self) -> Option<std::vec::Vec<[[f64; 3]; 3]>> {
        use crate::model::{Interaction, LebwohlLasher};
        let grid = &self.domain.grid;
        let unit = LebwohlLasher::STRENGTH * self.domain.forces.host_strength;
        let tensor = |site| {
            let [xx, yy, xy, xz, yz] = self.domain.get(site, grid.host_row).map(|part| unit * part + 0.0);
            [[xx, xy, xz], [xy, yy, yz], [xz, yz, 0.0 - xx - yy]]
        };
        (unit != 0.0).then(|| grid.sites_in(0..grid.planes).map(tensor).collect())
    }

    fn set_tensors<H: Real>(&mut self, tensors: Option<&[[[H; 3]; 3]]>) -> Result<()> {
        let verdict = require(self.config.site_fields, Error::NoSiteFields)
            .and(tensors.map_or(Ok(()), |tensors| self.check_count(tensors.len())));
        self.begin(Call::SetSiteFields, &[tensors.is_some().into()], verdict)?;
        match tensors {
            Some(tensors) => return self.domain.set_host_field::<H>(bytemuck::cast_slice(tensors)),
            None => self.domain.remove_host_field(),
        }
        Ok(())
    }
}
