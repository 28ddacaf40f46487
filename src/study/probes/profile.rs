//! The order tensor, layer by layer.

use super::groups::Groups;
use super::{Stock, doubts};
use crate::study::cell::closed_axes;
use crate::study::field::tensor::{along, from_components};
use crate::study::memory::{Need, of_series};
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::run::Source;
use crate::study::settings::{Setting, Settings, Wanted};
use crate::study::vector::{AXES, dot, norm, place, position, scaled};
use crate::study::{
    Alignment, Estimate, Ledger, OrderField, Plan, Plot, Probe, Refusal, Row, Sample, Series, Sheet,
};
use crate::{SiteKind, System};
use core::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) const LAYERS: Setting<Layers> = Setting::new(
    "layers",
    "The layers of `profile`: planes across an axis, spheres (shells), or cylinders along z [default: those of the walls]",
).only("with `profile`", |settings| settings.is_on(&PROFILE));
pub(crate) const PROFILE: Setting<Wanted> = Stock::table(
    "profile",
    "Write the order, biaxiality and director of each layer to NAME.csv and NAME.svg",
);

pub(super) const STOCK: Stock = Stock {
    options: &[&LAYERS],
    need,
    suits_one_state: true,
    ..Stock::new(&PROFILE, |settings, system, _| {
        let layers = settings.get(&LAYERS).unwrap_or_else(|| Layers::fitting(system));
        Ok(Box::new(Profile::new(system, layers)))
    })
};

fn need(settings: &Settings, system: &System, plan: &Plan) -> Need {
    let size = system.config().size;
    let layers = match settings.get(&LAYERS) {
        Some(Layers::Planes(axis)) => size[axis % 3],
        _ => size.into_iter().fold(1, usize::max),
    };
    Need {
        sums: layers as f64 * of_series(6, plan.samples()),
        other: 24.0 * system.sites() as f64 + 900.0 * layers as f64,
    }
}

/// Two directors differ if they are so many errors apart. Below the first of these angles they never do, and above the second always.
const DIFFERENT_ERRORS: f64 = 5.0;
const DIFFERENT_DEGREES: [f64; 2] = [0.5, 45.0];

/// How sites are grouped. Spheres and cylinders are one site thick, around the middle of the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layers {
    /// Across the axis 0, 1 or 2.
    Planes(usize),
    /// Spheres.
    Shells,
    /// Cylinders along z.
    Cylinders,
}

impl Layers {
    /// Those that follow the walls of `system`. Without walls they are planes across its last axis.
    pub fn fitting(system: &System) -> Self {
        let (size, kinds) = (system.config().size, system.site_kinds());
        let varies = [0, 1, 2].map(|axis| {
            let first =
                |site: [usize; 3]| place(size, from_fn(|other| if other == axis { 0 } else { site[other] }));
            (0..kinds.len()).any(|place| kinds[place] != kinds[first(position(size, place))])
        });
        match varies {
            [true, true, false] if size[2] > 1 => Self::Cylinders,
            [false, false, false] => Self::Planes(size.iter().rposition(|&side| side > 1).unwrap_or(2)),
            [x, y, z] if u8::from(x) + u8::from(y) + u8::from(z) == 1 => {
                Self::Planes(usize::from(y) + 2 * usize::from(z))
            }
            _ => Self::Shells,
        }
    }

    /// A vector across the layer at `site`. In a sphere or a cylinder it comes from the `middle`.
    fn outward(self, site: [usize; 3], middle: [f64; 3]) -> [f64; 3] {
        let radial @ [x, y, _] = from_fn(|axis| f64::from(site[axis] as i32) - middle[axis]);
        match self {
            Self::Planes(axis) => from_fn(|other| f64::from(other == axis % 3)),
            Self::Shells => radial,
            Self::Cylinders => [x, y, 0.0],
        }
    }

    /// The same, where disorder, particles or patterns would mislead that: only what closes the cell counts.
    #[cfg_attr(not(feature = "job"), allow(dead_code))]
    pub(crate) fn enclosing(size: [usize; 3], kinds: &[SiteKind]) -> Self {
        let closed = closed_axes(size, kinds);
        let is_free = |kind: &SiteKind| *kind == SiteKind::Free;
        // Such as one colloid in the middle.
        let is_centred = !is_free(&kinds[place(size, size.map(|side| side / 2))])
            && kinds.iter().map(is_free).eq(kinds.iter().rev().map(is_free));
        match (closed, closed.iter().rposition(|&is_closed| is_closed)) {
            ([true, true, false], _) if size[2] > 1 => Self::Cylinders,
            (_, Some(_))
                if (0..3).all(|axis| closed[axis] || size[axis] == 1)
                    && closed.iter().filter(|&&is| is).count() > 1 =>
            {
                Self::Shells
            }
            (_, Some(axis)) => Self::Planes(axis),
            _ if is_centred
                && size[2] > 1
                && !is_free(&kinds[place(size, [size[0] / 2, size[1] / 2, 0])]) =>
            {
                Self::Cylinders
            }
            _ if is_centred => Self::Shells,
            _ => Self::Planes(size.iter().rposition(|&side| side > 1).unwrap_or(2)),
        }
    }
}

/// The averages over the free sites of one layer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// Its coordinate, or the mean distance of its sites from the middle.
    pub position: f64,
    /// Its free sites.
    pub sites: usize,
    /// The [order](Alignment::order) of its mean tensor.
    pub order: Estimate,
    /// The [biaxiality](Alignment::biaxiality) of that, which noise raises above 0 by about its error.
    pub biaxiality: Estimate,
    /// The mean of P₂(s·n), with n across the layer: along its axis, or along the radius.
    pub normal_order: Estimate,
    /// The director's angle from z, in degrees.
    pub tilt: Estimate,
    /// Its angle about z from x, which runs on from layer to layer without a jump.
    pub azimuth: Estimate,
}

/// For each layer, by the whole part of its position: the five estimates of a [`Layer`].
type Estimates = BTreeMap<usize, [Estimate; 5]>;

/// The sums for each [`Layer`].
#[derive(Clone, Debug)]
pub struct Profile {
    /// How the sites are grouped.
    pub layers: Layers,
    middle: [f64; 3],
    /// By the whole part of their positions.
    groups: Groups,
    /// The number of free sites in each layer that has any, and their mean position.
    members: Vec<(usize, f64)>,
    /// The five components, and the normal order.
    series: Vec<Series<6>>,
}

impl Profile {
    /// For a run of `system`, whose walls are in place.
    pub fn new(system: &System, layers: Layers) -> Self {
        let (size, kinds) = (system.config().size, system.site_kinds());
        // A cell of odd size ends in a layer of empty sites.
        let filled = || {
            (0..kinds.len())
                .filter(|&place| kinds[place] != SiteKind::Empty)
                .map(|place| position(size, place))
        };
        let middle = from_fn(|axis| {
            let [low, high] = filled()
                .fold([usize::MAX, 0], |[low, high], site| [low.min(site[axis]), high.max(site[axis])]);
            (low + high) as f64 / 2.0
        });
        drop(kinds);
        let kinds = system.liquid_kinds();
        let distance = |place: usize| match layers {
            Layers::Planes(axis) => position(size, place)[axis % 3] as f64,
            _ => norm(layers.outward(position(size, place), middle)),
        };
        let mut sums = vec![0.0; size.iter().sum()];
        for distance in (0..kinds.len()).filter(|&place| kinds[place] == SiteKind::Free).map(distance) {
            sums[distance as usize] += distance;
        }
        // The groups need as much memory again while they are made.
        drop(kinds);
        let groups = Groups::new(system, sums.len(), |place| distance(place) as usize);
        let filled = groups.sizes.iter().zip(sums).filter(|&(&sites, _)| sites > 0);
        let members = Vec::from_iter(filled.map(|(&sites, sum)| (sites, sum / sites as f64)));
        Self { layers, middle, groups, series: vec![Series::default(); members.len()], members }
    }

    /// Takes in a field as one sample.
    pub fn add_field(&mut self, field: &OrderField) {
        self.add(Source::Field(field));
    }

    fn add(&mut self, source: Source) {
        let with_normal = |site, parts: &[f64; 5]| {
            let [a, b, c, d, e] = *parts;
            [a, b, c, d, e, along(self.layers.outward(site, self.middle), parts)]
        };
        let sums = if let Layers::Planes(_) = self.layers {
            // All sites have one normal, so their sum needs it only once.
            self.groups.sums(source, |_, &parts| parts).iter().map(|sum| with_normal([0; 3], sum)).collect()
        } else {
            self.groups.sums(source, with_normal)
        };
        let filled = sums.into_iter().zip(&self.groups.sizes).filter(|&(_, &sites)| sites > 0);
        for (series, (sums, &sites)) in self.series.iter_mut().zip(filled) {
            series.add(sums.map(|sum| sum / sites as f64));
        }
    }

    /// The layers, pooled over independent runs. Where those hold different states, such as two that mirror each
    /// other, the angles are the first one's.
    pub fn pooled(runs: &[&Self]) -> Vec<Layer> {
        let each = Self::aligned(runs);
        let for_angles = if Self::states_differ(&each) { &each[..1] } else { &each[..] };
        let layer = |number: usize| {
            let pooled = |each: &[Estimates], column: usize| {
                let found =
                    Vec::from_iter(each.iter().filter_map(|layers| Some(layers.get(&number)?[column])));
                Estimate::pooled(&found)
            };
            let [order, biaxiality, normal_order, tilt, azimuth] =
                from_fn(|column| pooled(if column < 3 { &each } else { for_angles }, column));
            let members =
                runs.iter().flat_map(|run| &run.members).filter(|(_, position)| *position as usize == number);
            let (sizes, positions): (Vec<_>, Vec<_>) =
                members.map(|(sites, position)| (*sites as f64, *position)).unzip();
            let (position, sites) =
                (Estimate::mean_of(&positions).value, Estimate::mean_of(&sizes).value.round() as usize);
            Layer { position, sites, order, biaxiality, normal_order, tilt, azimuth }
        };
        // A realization of disorder may have no free site in a small layer.
        BTreeSet::from_iter(each.iter().flat_map(|layers| layers.keys().copied()))
            .into_iter()
            .map(layer)
            .collect()
    }

    /// The estimates of each run. A director and its opposite are alike, so each takes the sign of the first run's.
    fn aligned(runs: &[&Self]) -> Vec<Estimates> {
        let first = runs.first().map(|run| run.estimates(None)).unwrap_or_default();
        runs.iter().map(|run| run.estimates(Some(&first))).collect()
    }

    /// Whether some run's director is further from the first one's, in some layer, than their errors allow.
    fn states_differ(each: &[Estimates]) -> bool {
        let differ = |(one, other): (&[Estimate; 5], &[Estimate; 5])| {
            let angle = libm::acos(dot(director_of(one), director_of(other)).min(1.0)).to_degrees();
            let error = |[.., tilt, azimuth]: &[Estimate; 5]| {
                libm::hypot(tilt.error, azimuth.error * libm::sin(tilt.value.to_radians()))
            };
            angle
                > (DIFFERENT_ERRORS * libm::hypot(error(one), error(other)))
                    .clamp(DIFFERENT_DEGREES[0], DIFFERENT_DEGREES[1])
        };
        each.iter().any(|layers| {
            layers.iter().filter_map(|(number, own)| Some((own, each[0].get(number)?))).any(differ)
        })
    }

    /// Its angles are near those of `guide`, if there is one.
    fn estimates(&self, guide: Option<&Estimates>) -> Estimates {
        let alignment = |[parts @ .., _]: [f64; 6]| Alignment::of(from_components(parts));
        // Each director takes the sign, and the whole turns, that are nearest to those of the layer before.
        let angles = |means, (near, azimuth): ([f64; 3], f64)| {
            let director = alignment(means).director;
            let director @ [x, y, z] = scaled(dot(director, near).signum(), director);
            let turn = (libm::atan2(y, x).to_degrees() - azimuth + 180.0).rem_euclid(360.0) - 180.0;
            (director, [libm::atan2(libm::hypot(x, y), z).to_degrees(), azimuth + turn])
        };
        let mut before = ([1.0, 1e-3, 1.0], 0.0);
        let layer = |(number, series): (usize, &Series<6>)| {
            if let Some(guide) = guide.and_then(|guide| guide.get(&number)) {
                before = (director_of(guide), guide[4].value);
            }
            let (director, [_, azimuth]) = angles(series.means(), before);
            before = (director, azimuth);
            (
                number,
                [
                    series.estimate(|means| alignment(means).order),
                    series.estimate(|means| alignment(means).biaxiality),
                    series.estimate(|[.., normal]| normal),
                    series.estimate(|means| angles(means, before).1[0]),
                    series.estimate(|means| angles(means, before).1[1]),
                ],
            )
        };
        self.members.iter().map(|(_, position)| *position as usize).zip(&self.series).map(layer).collect()
    }

    /// The order and the director of each layer. Without a `plan` they are those of a single field.
    pub(crate) fn table(runs: &[&Self], plan: Option<&Plan>) -> Sheet {
        let (layers, mut sheet) = (Self::pooled(runs), Sheet::about("Profile", plan));
        let quantities =
            |layer: &Layer| [layer.order, layer.biaxiality, layer.normal_order, layer.tilt, layer.azimuth];
        sheet.add("position", layers.iter().map(|layer| layer.position));
        sheet.add("sites", layers.iter().map(|layer| layer.sites as f64));
        for (column, name) in
            ["order", "biaxiality", "normal_order", "tilt", "azimuth"].into_iter().enumerate()
        {
            sheet.add_with_errors(name, layers.iter().map(|layer| quantities(layer)[column]));
        }
        let watched =
            |layer: &Layer| [("order of a layer", layer.order), ("direction of a layer", layer.normal_order)];
        if Self::states_differ(&Self::aligned(runs)) {
            sheet.findings.push("note: the replicas have different directors, so the tilt and the azimuth are the first replica's".into());
        }
        sheet.warnings = doubts(layers.iter().flat_map(watched), plan);

        let (across, normal) = match runs[0].layers {
            Layers::Planes(axis) => (["x / sites", "y / sites", "z / sites"][axis], AXES[axis]),
            _ => ("radius / sites", "the radius"),
        };
        let series = |name: &str, column: usize| {
            let point = |layer: &Layer| {
                [layer.position, quantities(layer)[column].value, quantities(layer)[column].error]
            };
            Curve::new(name, Style::markers(column, true).joined(), layers.iter().map(point))
        };
        let orders =
            vec![series("order", 0), series("biaxiality", 1), series(&format!("P2 about {normal}"), 2)];
        let mut panels = vec![Panel { x: Axis(across, false), y: Axis("order", false), series: orders }];
        if let Layers::Planes(_) = runs[0].layers {
            // A director along z has no azimuth.
            let mut angles = vec![series("tilt from z", 3), series("azimuth from x", 4)];
            let mut is_tilted = layers.iter().map(|layer| layer.tilt.value.to_radians().sin() > 0.05);
            angles[1].points.retain(|_| is_tilted.next() == Some(true));
            panels.push(Panel {
                x: Axis(across, false),
                y: Axis("director / degrees", false),
                series: angles,
            });
        }
        Sheet { plot: Plot::Panels(panels), ..sheet }
    }
}

/// From a layer's tilt and azimuth.
fn director_of([.., tilt, azimuth]: &[Estimate; 5]) -> [f64; 3] {
    let [(across, z), (y, x)] = [tilt, azimuth].map(|angle| libm::sincos(angle.value.to_radians()));
    [across * x, across * y, z]
}

impl Probe for Profile {
    fn name(&self) -> &'static str {
        PROFILE.about.name
    }

    fn measure(&mut self, system: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        if sample.number > 0 {
            self.add(Source::Spins(system));
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("layers", &mut self.series);
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        Some(Self::table(replicas, Some(plan)))
    }
}
