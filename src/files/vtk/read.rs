//! Reads the spins, the walls and any mean tensors, as text or binary.

use crate::SiteKind;
use crate::files::state::{
    SHORT_AXIS, STRENGTH, State, agree, domain_note, is_rounded_unit, kind_of, recorded_walls,
};
use crate::files::table::names::{Meaning, is_spin, meaning};
use crate::study::OrderField;
use crate::study::vector::{AXES, place, position};
use anyhow::{Context, Result, bail, ensure};
use std::io::{BufRead, Read};

const CUT_SHORT: &str = "the VTK file is cut short";
const DOMAIN: &str = "domain_mask";
const MAX_WORD_BYTES: usize = 1 << 10;
/// The most arrays that could be the spins, each of which is held in memory.
const MAX_VECTORS: usize = 8;

/// An array that may matter.
struct Array {
    name: String,
    /// The points or the cells that it is for.
    size: [usize; 3],
    components: usize,
    values: Vec<f64>,
}

impl Array {
    /// Along an axis with a negative `spacing`, the points come from the high end.
    fn put_in_rising_order(&mut self, spacing: [f64; 3]) {
        for axis in (0..3).filter(|&axis| spacing[axis] < 0.0) {
            for own in 0..self.size.iter().product() {
                let mut mirror = position(self.size, own);
                mirror[axis] = self.size[axis] - 1 - mirror[axis];
                let other = place(self.size, mirror);
                for part in (0..self.components).filter(|_| own < other) {
                    self.values.swap(own * self.components + part, other * self.components + part);
                }
            }
        }
    }
}

fn spacing_notes(size: [usize; 3], spacing: [f64; 3]) -> Vec<String> {
    let axes = Vec::from_iter((0..3).filter(|&axis| size[axis] > 1));
    let reversed = axes.iter().filter(|&&axis| spacing[axis] < 0.0);
    let mut notes = Vec::from_iter(reversed.map(|&axis| {
        format!("its SPACING along {} is negative, so the points were put in rising order", AXES[axis])
    }));
    if axes.iter().any(|&axis| ((spacing[axis] / spacing[axes[0]]).abs() - 1.0).abs() > 1e-3) {
        notes.push(format!("its SPACING of {spacing:?} is uneven, but the lattice is cubic"));
    }
    notes
}

struct Parser<'a> {
    bytes: &'a mut dyn BufRead,
    is_binary: bool,
    /// Of the arrays that come now. None for those of the whole file.
    size: Option<[usize; 3]>,
    arrays: Vec<Array>,
    description: String,
    /// The step from one point to the next along each axis.
    spacing: [f64; 3],
    /// The arrays of zeros and ones that are not read.
    unread: Vec<String>,
}

impl Parser<'_> {
    /// The words of the next line, or none at the end.
    fn line(&mut self) -> Result<Option<Vec<String>>> {
        let mut line = Vec::new();
        self.bytes.take(MAX_WORD_BYTES as u64).read_until(b'\n', &mut line)?;
        Ok((!line.is_empty()).then(|| {
            String::from_utf8_lossy(&line).to_lowercase().split_whitespace().map(String::from).collect()
        }))
    }

    fn filled_line(&mut self) -> Result<Option<Vec<String>>> {
        loop {
            match self.line()? {
                Some(words) if words.is_empty() => {}
                Some(words) if words[0] == "metadata" => {
                    while self.line()?.is_some_and(|words| !words.is_empty()) {}
                }
                other => return Ok(other),
            }
        }
    }

    fn text_value(&mut self, word: &mut Vec<u8>) -> Result<f64> {
        word.clear();
        while let Some(&byte) = self.bytes.fill_buf()?.first()
            && word.len() < MAX_WORD_BYTES
        {
            self.bytes.consume(1);
            match byte.is_ascii_whitespace() {
                true if word.is_empty() => {}
                true => break,
                false => word.push(byte),
            }
        }
        ensure!(!word.is_empty(), CUT_SHORT);
        let word = String::from_utf8_lossy(word);
        word.parse().ok().with_context(|| {
            format!(
                "{:?} is no number; an array may be shorter than it states",
                word.chars().take(30).collect::<String>()
            )
        })
    }

    fn array(&mut self, name: &str, kind: &str, components: usize, tuples: usize) -> Result<()> {
        let (width, decode): (usize, fn([u8; 8]) -> f64) = match kind {
            "double" => (8, f64::from_be_bytes),
            "float" => (4, |[a, b, c, d, ..]| f32::from_be_bytes([a, b, c, d]).into()),
            "long" | "vtktypeint64" => (8, |bytes| i64::from_be_bytes(bytes) as f64),
            "unsigned_long" | "vtktypeuint64" => (8, |bytes| u64::from_be_bytes(bytes) as f64),
            "int" | "vtkidtype" => (4, |[a, b, c, d, ..]| i32::from_be_bytes([a, b, c, d]).into()),
            "unsigned_int" => (4, |[a, b, c, d, ..]| u32::from_be_bytes([a, b, c, d]).into()),
            "short" => (2, |[a, b, ..]| i16::from_be_bytes([a, b]).into()),
            "unsigned_short" => (2, |[a, b, ..]| u16::from_be_bytes([a, b]).into()),
            "char" | "signed_char" => (1, |[a, ..]| a.cast_signed().into()),
            "unsigned_char" => (1, |[a, ..]| a.into()),
            _ => bail!("the array {name} has the type {kind}, which is not read; leave it out"),
        };
        let is_wall = components == 1
            && (["kind", "anchoring", "free", "pt", STRENGTH].contains(&name)
                || meaning(name) == Meaning::Domain);
        ensure!(
            is_wall || !meaning(name).marks_walls(),
            "the array {name} may mark walls; say that with an array `kind`, of 0, 1 and 2 for free, pinned and empty"
        );
        let is_average = [(9, "mean_order_tensor"), (1, "error")].contains(&(components, name));
        let size = self.size.filter(|_| components == 3 || is_wall || is_average);
        ensure!(
            size.is_none_or(|size| size.iter().product::<usize>() == tuples),
            "the array {name} has {tuples} entries, and not one for each site"
        );
        let (mut values, mut word) = (Vec::new(), Vec::new());
        // Whether it has a 0, a 1, and anything else.
        let mut has = [false; 3];
        for _ in 0..tuples.saturating_mul(components) {
            let mut bytes = [0; 8];
            let value = if self.is_binary {
                self.bytes.read_exact(&mut bytes[..width]).context(CUT_SHORT).map(|()| decode(bytes))
            } else {
                self.text_value(&mut word)
            }?;
            values.extend(size.map(|_| value));
            has[[0.0, 1.0].iter().position(|&known| known == value).unwrap_or(2)] = true;
            if name == "provenance" && self.description.len() < 1 << 16 {
                self.description.push(value as i64 as u8 as char);
            }
        }
        if size.is_none()
            && self.size.is_some()
            && components == 1
            && has == [true, true, false]
            && self.unread.len() < MAX_VECTORS
        {
            self.unread.push(name.into());
        }
        let name = if meaning(name) == Meaning::Domain { DOMAIN } else { name };
        self.arrays.extend(size.map(|size| Array { name: name.into(), size, components, values }));
        ensure!(
            self.arrays.len() <= MAX_VECTORS,
            "the file has more than {MAX_VECTORS} vector arrays; keep that of the spins"
        );
        Ok(())
    }

    fn read_arrays(&mut self) -> Result<()> {
        let (mut points, mut tuples) = (None, 0);
        let whole = |word: &str| word.parse::<usize>().with_context(|| format!("{word:?} is no count"));
        while let Some(words) = self.filled_line()? {
            match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                ["dataset", "structured_points"] | ["origin", ..] => {}
                ["spacing" | "aspect_ratio", x, y, z] => {
                    let step =
                        |word: &str| word.parse::<f64>().with_context(|| format!("{word:?} is no spacing"));
                    self.spacing = [step(x)?, step(y)?, step(z)?];
                }
                ["extent", ref ends @ ..] if ends.len() == 6 => {
                    let side = |axis: usize| {
                        let [low, high] =
                            [0, 1].map(|end| ends[2 * axis + end].parse::<i32>().ok().map(i64::from));
                        low.zip(high)
                            .and_then(|(low, high)| usize::try_from(high - low + 1).ok())
                            .context("its EXTENT is no range of points")
                    };
                    points = Some([side(0)?, side(1)?, side(2)?]);
                }
                ["dataset", other] => bail!(
                    "the VTK file holds {other}; save it as structured points, or as CSV with its points"
                ),
                ["dimensions", x, y, z] => points = Some([whole(x)?, whole(y)?, whole(z)?]),
                [section @ ("point_data" | "cell_data"), count] => {
                    let points = points.context("the VTK file lacks its DIMENSIONS")?;
                    let size = if section == "point_data" {
                        points
                    } else {
                        points.map(|side| side.saturating_sub(1).max(1))
                    };
                    (self.size, tuples) = (Some(size), agree(size, None)?);
                    ensure!(
                        whole(count)? == tuples,
                        "the VTK file states {count} entries, where its DIMENSIONS make {tuples}"
                    );
                }
                ["vectors" | "normals", name, kind] => self.array(name, kind, 3, tuples)?,
                ["tensors", name, kind] => self.array(name, kind, 9, tuples)?,
                ["scalars", name, kind, ref components @ ..] => {
                    ensure!(
                        self.filled_line()?.is_some_and(|words| words[0] == "lookup_table"),
                        "the array {name} lacks its LOOKUP_TABLE"
                    );
                    self.array(name, kind, components.first().map_or(Ok(1), |count| whole(count))?, tuples)?;
                }
                ["field", _, arrays] => {
                    for _ in 0..whole(arrays)? {
                        let [name, components, tuples, kind] = &self.filled_line()?.context(CUT_SHORT)?[..]
                        else {
                            bail!("an array of a FIELD has a damaged heading")
                        };
                        self.array(name, kind, whole(components)?, whole(tuples)?)?;
                    }
                }
                _ => bail!(
                    "{:?} is not read in a VTK file; an array before it may be longer than it states",
                    words[0].chars().take(30).collect::<String>()
                ),
            }
        }
        Ok(())
    }
}

pub fn read(bytes: &mut dyn BufRead, given: Option<[usize; 3]>) -> Result<State> {
    let mut parser = Parser {
        bytes,
        is_binary: false,
        size: None,
        arrays: Vec::new(),
        description: String::new(),
        spacing: [1.0; 3],
        unread: Vec::new(),
    };
    parser.filled_line().and_then(|_| parser.line())?;
    parser.is_binary = match &*parser.filled_line()?.context(CUT_SHORT)?[0] {
        "binary" => true,
        "ascii" => false,
        _ => bail!("the third line of a VTK file must be ASCII or BINARY"),
    };
    parser.read_arrays()?;
    let spacing = parser.spacing;
    parser.arrays.iter_mut().for_each(|array| array.put_in_rising_order(spacing));

    let (mut vectors, walls): (Vec<_>, Vec<_>) = parser
        .arrays
        .into_iter()
        .partition(|array| array.components == 3 && ![super::MEAN_SPIN, SHORT_AXIS].contains(&&*array.name));
    let tests: [fn(&Array) -> bool; 2] = [
        |array| is_spin(&array.name),
        |array| array.values.as_chunks().0.iter().any(|&spin| is_rounded_unit(spin)),
    ];
    for test in tests {
        if vectors.iter().any(test) {
            vectors.retain(test);
        }
    }
    ensure!(
        vectors.len() < 2,
        "both {} and {} could be the spins; name one `spin`",
        vectors[0].name,
        vectors[1].name
    );
    let Array { size, values, .. } = vectors.pop().context("the VTK file has no array of vectors")?;
    let wall = |name: &str| {
        walls.iter().find(|array| array.name == name && array.size == size).map(|array| &array.values)
    };
    let from = |codes: &[f64], code: fn(f64) -> f64| {
        let kind = |(place, &value)| {
            kind_of(code(value), wall("anchoring").map_or(1.0, |strengths| strengths[place]))
        };
        codes.iter().enumerate().map(kind).collect::<Result<Vec<_>>>().map(Some)
    };
    agree(size, given)?;
    let mut kinds = match (wall("kind"), recorded_walls(&parser.description, size), wall("pt"), wall("free"))
    {
        (Some(codes), ..) => from(codes, |code| code),
        (_, recorded @ (Ok(Some(_)) | Err(_)), ..) => recorded,
        (_, _, Some(types), _) => from(types, |value| 2.0 * f64::from(value == 0.0)),
        (.., Some(free)) => from(free, |value| f64::from(value == 0.0)),
        _ => Ok(None),
    }?;
    let mut notes = spacing_notes(size, spacing);
    if let Some(mask) = wall(DOMAIN).filter(|_| wall("kind").is_none()) {
        ensure!(
            kinds.is_none(),
            "the array {DOMAIN} may mark walls, as another does; say that with one array `kind`"
        );
        ensure!(mask.iter().all(|value| !value.is_nan()), "the array {DOMAIN} has a NaN");
        kinds = from(mask, |value| 2.0 * f64::from(value < 0.0))?;
        notes.extend(kinds.as_deref().and_then(domain_note));
    }
    let unread = parser.unread.iter().filter(|_| kinds.is_none() && wall("free").is_none());
    notes.extend(
        unread
            .map(|name| format!("the array {name} was not used, and makes no walls; an array `kind` would")),
    );
    let mut state = State::checked(size, values.as_chunks().0.to_vec(), kinds, notes)?
        .with_short_axes(wall(SHORT_AXIS).map(|parts| parts.as_chunks().0.to_vec()))?
        .with_strengths(wall(STRENGTH).cloned().unwrap_or_default())?;
    if let Some(tensors) = wall("mean_order_tensor") {
        ensure!(
            tensors.iter().all(|entry| entry.abs() <= 1.001),
            "the array mean_order_tensor has an entry beyond -1 to 1"
        );
        let (sites, tensors) = (state.spins.len(), tensors.as_chunks::<3>().0.as_chunks().0.to_vec());
        let kinds = state.kinds.clone().unwrap_or_else(|| vec![SiteKind::Free; sites]);
        let errors = Some(wall("error").cloned().unwrap_or_else(|| vec![f64::NAN; sites]));
        let polarization = wall(super::MEAN_SPIN).map(|parts| parts.as_chunks().0.to_vec());
        ensure!(
            polarization.iter().flatten().flatten().all(|part: &f64| part.abs() <= 1.001),
            "the array mean_spin has an entry beyond -1 to 1"
        );
        let polarization = polarization.filter(|spins| spins.len() == sites);
        // Those of its empty sites tell the inside of a particle.
        let strengths = state.strengths.as_ref().and(wall(STRENGTH)).cloned();
        state.average =
            Some(OrderField { size, kinds, tensors, errors, polarization, strengths, short_axes: None });
    }
    Ok(state)
}
