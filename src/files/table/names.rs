//! What the name of a column says.

const POSITION_STEMS: [&str; 14] = [
    "",
    "r",
    "i",
    "x",
    "pos",
    "position",
    "point",
    "points",
    "coord",
    "coords",
    "coordinate",
    "coordinates",
    "index",
    "idx",
];
/// Where one of these is present, no other vector is the spin.
const SPIN_STEMS: [&str; 4] = ["s", "spin", "n", "sp"];
/// What programs call the columns that have no names.
const IDLE_STEMS: [&str; 5] = ["v", "var", "col", "column", "unnamed"];

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// One part of a vector: its name, and its axis or its number.
    Part(String, Component),
    /// One entry of a symmetric tensor: its name, and its row and column, of which the lower comes first.
    Entry(String, [usize; 2]),
    Polar,
    Azimuth,
    Counter,
    Frame,
    Kind,
    Anchoring,
    Strength,
    /// McLiCS's type of a point.
    PointType,
    /// 1 where the site is free.
    IsFree,
    IsPinned,
    IsEmpty,
    /// Inside from 0 up, and empty below.
    Domain,
    /// It may mark walls, and does not say how.
    Mask,
    Idle,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Component {
    Axis(usize),
    Numbered(usize),
}

/// "S_x (a.u.)" is "sx" with the unit "a.u.", and "c_s[1]" is "cs1".
pub fn plain(name: &str) -> (String, String) {
    let name = name.to_lowercase();
    let (stem, bracket) = name
        .split_once(['(', '['])
        .map_or((&*name, ""), |(stem, rest)| (stem, rest.trim_end_matches([')', ']'])));
    let stem = stem.replace(['_', ' ', ':', '.', '-'], "");
    let is_component =
        !stem.is_empty() && (bracket.parse::<u8>().is_ok() || ["x", "y", "z"].contains(&bracket));
    match ["degrees", "deg", "radians", "rad"].iter().find_map(|unit| Some((stem.strip_suffix(unit)?, unit)))
    {
        _ if is_component => (stem + bracket, String::new()),
        Some((angle @ ("theta" | "phi"), unit)) => (angle.into(), (*unit).into()),
        _ => (stem, bracket.into()),
    }
}

impl Meaning {
    pub fn marks_walls(&self) -> bool {
        matches!(self, Self::IsFree | Self::IsPinned | Self::IsEmpty | Self::Domain | Self::Mask)
    }
}

/// Such as `qxy`, or `q12`.
fn entry_of(name: &str) -> Option<Meaning> {
    let (stem, ending) =
        name.split_at_checked(name.len().checked_sub(2)?).filter(|(stem, _)| !stem.is_empty())?;
    let indices = |letters: &str| {
        let [row, column] =
            [0, 1].map(|place| letters.bytes().position(|letter| letter == ending.as_bytes()[place]));
        row.zip(column).map(|(row, column)| [row.min(column), row.max(column)])
    };
    // Columns are often just numbered, so only this name makes a tensor of them.
    let place = indices("xyz").or_else(|| indices("123").filter(|_| stem == "q"))?;
    Some(Meaning::Entry(stem.into(), place))
}

pub fn meaning(name: &str) -> Meaning {
    let axis = |letter: &str| ["x", "y", "z"].iter().position(|&axis| axis == letter);
    let part = |stem: &str, axis| Meaning::Part(stem.into(), Component::Axis(axis));
    let name = plain(name).0;
    match &*name {
        "theta" | "θ" | "polar" => Meaning::Polar,
        "phi" | "φ" | "ϕ" | "azimuth" => Meaning::Azimuth,
        "" | "id" | "index" | "idx" | "site" | "atom" | "atomid" | "row" | "label" | "unnamed0" => {
            Meaning::Counter
        }
        "frame" | "step" | "timestep" | "time" | "sweep" => Meaning::Frame,
        "kind" => Meaning::Kind,
        "anchoring" => Meaning::Anchoring,
        "bondstrength" => Meaning::Strength,
        "pt" => Meaning::PointType,
        "free" => Meaning::IsFree,
        "pinned" | "fixed" | "frozen" | "wall" => Meaning::IsPinned,
        "empty" | "vacant" => Meaning::IsEmpty,
        "domainmask" => Meaning::Domain,
        "occupied" | "occupancy" | "inside" | "outside" | "solid" | "walls" | "active" | "valid"
        | "vtkghosttype" => Meaning::Mask,
        _ if ["mask", "boundar", "domain"].iter().any(|word| name.contains(word)) => Meaning::Mask,
        _ if name.strip_prefix("is").is_some_and(|rest| meaning(rest).marks_walls()) => Meaning::Mask,
        "i" => part("index", 0),
        "j" => part("index", 1),
        "k" => part("index", 2),
        "energy" | "entropy" | "velocity" | "density" | "chirality" | "biaxiality" => Meaning::Unknown,
        _ => {
            if let Some(entry) = entry_of(&name) {
                return entry;
            }
            let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
            let last =
                name.split_at_checked(name.len() - 1).and_then(|(stem, last)| Some(part(stem, axis(last)?)));
            // LAMMPS's xs, xu and xsu, and such as xpos.
            let first = name
                .split_at_checked(1)
                .filter(|(_, rest)| ["s", "u", "su"].contains(rest) || POSITION_STEMS[4..].contains(rest));
            match (
                name[stem.len()..].parse(),
                first.and_then(|(first, rest)| Some(part(&format!("x{rest}"), axis(first)?))),
            ) {
                _ if IDLE_STEMS.contains(&stem) || stem.is_empty() => Meaning::Idle,
                (Ok(number), _) => Meaning::Part(stem.into(), Component::Numbered(number)),
                (_, position) => position.or(last).unwrap_or(Meaning::Unknown),
            }
        }
    }
}

pub fn is_position(stem: &str) -> bool {
    let is_prefixed = stem
        .strip_prefix('x')
        .is_some_and(|rest| ["s", "u", "su"].contains(&rest) || POSITION_STEMS[4..].contains(&rest));
    POSITION_STEMS.contains(&stem) || is_prefixed
}

pub fn is_spin(stem: &str) -> bool {
    SPIN_STEMS.contains(&stem)
}

/// Whether a word is more likely to name a column than to be part of a title.
pub fn is_meaningful(name: &str) -> bool {
    match meaning(name) {
        Meaning::Part(stem, _) => {
            stem.len() <= 2 || is_position(&stem) || is_spin(&stem) || stem.starts_with("dir")
        }
        Meaning::Entry(stem, _) => stem.len() == 1,
        Meaning::Polar
        | Meaning::Azimuth
        | Meaning::Kind
        | Meaning::Anchoring
        | Meaning::Strength
        | Meaning::PointType => true,
        _ => false,
    }
}
