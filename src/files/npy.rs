//! NumPy's `.npy`: an array of the shape (nx, ny, nz, 3), indexed [x, y, z], or a stack of those.

use super::state::{Earlier, State, agree, frames_note};
use crate::SiteKind;
use anyhow::{Context, Result, bail, ensure};
use std::io::{self, Read, Write};

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy's own limit.
const MAX_HEADER_BYTES: usize = 10_000;
const CUT_SHORT: &str = "the .npy file is cut short";

/// What follows a key of the header's dictionary.
fn entry<'a>(header: &'a str, key: &str) -> Result<&'a str> {
    let after = header.split_once(key).and_then(|(_, after)| after.split_once(':'));
    after
        .map(|(_, value)| value.trim_start())
        .with_context(|| format!("the header of the .npy file lacks its {key}"))
}

/// What the start of a file says of its array.
pub struct Header {
    pub shape: Vec<usize>,
    is_fortran: bool,
    /// The bytes of a number.
    width: usize,
    decode: fn([u8; 8]) -> f64,
}

pub fn read(bytes: &mut dyn Read, given: Option<[usize; 3]>, earlier: &mut Earlier) -> Result<State> {
    let header = read_header(bytes)?;
    let (frames, size) = match header.shape[..] {
        [0, _, _, _, 3] => bail!("the stack has no frame"),
        [frames, nx, ny, nz, 3] => (frames, [nx, ny, nz]),
        [nx, ny, nz, 3] => (1, [nx, ny, nz]),
        [nx, ny, 3] => (1, [nx, ny, 1]),
        _ => bail!(
            "the array has the shape {:?}; reshape or transpose it to (nx, ny, nz, 3), indexed [x, y, z]",
            header.shape
        ),
    };
    let frame_bytes = (3 * agree(size, given)? * header.width) as u64;
    ensure!(
        frames == 1 || !header.is_fortran,
        "the stack is in Fortran's order, which mixes its frames; save numpy.ascontiguousarray of it"
    );
    for _ in 1..frames {
        let spins = header.read_sites(&mut bytes.take(frame_bytes), size)?;
        earlier.take(|| State::checked(size, spins, None, Vec::new()))?;
    }
    // A run that is under way has frames that its header does not count yet.
    let most = if header.shape.len() == 5 { frame_bytes } else { u64::MAX };
    let spins = header.read_sites(&mut bytes.take(most), size)?;
    State::checked(size, spins, None, Vec::from_iter(frames_note(frames)))
}

pub fn read_header(bytes: &mut dyn Read) -> Result<Header> {
    let (mut start, mut length) = ([0; 8], [0; 4]);
    bytes.read_exact(&mut start).context(CUT_SHORT)?;
    ensure!(start.starts_with(MAGIC), "this is no .npy file; write it with numpy.save");
    ensure!((1..=3).contains(&start[6]), "the .npy file has the unknown version {}", start[6]);
    bytes.read_exact(&mut length[..if start[6] == 1 { 2 } else { 4 }]).context(CUT_SHORT)?;
    let length = u32::from_le_bytes(length) as usize;
    ensure!(
        length <= MAX_HEADER_BYTES,
        "the header of the .npy file is beyond the limit of {MAX_HEADER_BYTES} bytes"
    );
    let mut header = vec![0; length];
    bytes.read_exact(&mut header).context(CUT_SHORT)?;
    let header = String::from_utf8_lossy(&header);

    let kind = entry(&header, "descr")?.split(['\'', '"']).nth(1).unwrap_or_default();
    let (width, decode): (usize, fn([u8; 8]) -> f64) = match kind {
        "<f8" => (8, f64::from_le_bytes),
        ">f8" => (8, f64::from_be_bytes),
        "<f4" => (4, |[a, b, c, d, ..]| f32::from_le_bytes([a, b, c, d]).into()),
        ">f4" => (4, |[a, b, c, d, ..]| f32::from_be_bytes([a, b, c, d]).into()),
        _ => bail!("the array's type is {kind:?}; save it as float32 or float64"),
    };
    let is_fortran = entry(&header, "fortran_order")?.starts_with("True");
    let sides =
        entry(&header, "shape")?.split(['(', ')']).nth(1).unwrap_or_default().split(',').map(str::trim);
    let shape: Vec<usize> = sides
        .filter(|side| !side.is_empty())
        .map(str::parse)
        .collect::<Result<_, _>>()
        .context("the shape of the .npy file is damaged")?;
    Ok(Header { shape, is_fortran, width, decode })
}

impl Header {
    /// The array that follows, which has `K` numbers for each site of `size`, in the order of a system's arrays.
    pub fn read_sites<const K: usize>(
        &self,
        bytes: &mut dyn Read,
        size: [usize; 3],
    ) -> Result<Vec<[f64; K]>> {
        let (&Self { width, decode, .. }, [nx, ny, nz]) = (self, size);
        let sites = nx * ny * nz;
        // Read before anything is set aside, since a header may claim more than there is.
        let mut data = Vec::new();
        bytes.take((K * sites * width) as u64 + 1).read_to_end(&mut data)?;
        ensure!(data.len() >= K * sites * width, CUT_SHORT);
        ensure!(
            data.len() == K * sites * width,
            "the .npy file goes on after its array; save one array alone"
        );
        let strides = if self.is_fortran { [1, nx, nx * ny, sites] } else { [K * ny * nz, K * nz, K, 1] };
        let numbers = |place: usize| {
            let first =
                place % nx * strides[0] + place / nx % ny * strides[1] + place / (nx * ny) * strides[2];
            core::array::from_fn(|part| {
                let mut number = [0; 8];
                number[..width].copy_from_slice(&data[(first + part * strides[3]) * width..][..width]);
                decode(number)
            })
        };
        Ok((0..sites).map(numbers).collect())
    }
}

/// For one state of this `size`, or for a stack of so many `frames`. It always has 128 bytes.
pub fn header([nx, ny, nz]: [usize; 3], frames: Option<u64>) -> Vec<u8> {
    let frames = frames.map(|count| format!("{count}, ")).unwrap_or_default();
    let header =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({frames}{nx}, {ny}, {nz}, 3), }}");
    [MAGIC, &[1, 0, 118, 0], format!("{header:<117}\n").as_bytes()].concat()
}

pub fn write(out: &mut dyn Write, state: &State) -> io::Result<()> {
    out.write_all(&header(state.size, None))?;
    write_frame(out, state)
}

pub fn write_frame(out: &mut dyn Write, state: &State) -> io::Result<()> {
    let [nx, ny, nz] = state.size;
    for place in (0..nx).flat_map(|x| (0..ny).flat_map(move |y| (0..nz).map(move |z| x + nx * (y + ny * z))))
    {
        let spin = if state.kind(place) == SiteKind::Empty { [0.0; 3] } else { state.spins[place] };
        out.write_all(spin.map(f64::to_le_bytes).as_flattened())?;
    }
    Ok(())
}
