//! The host's tensor field, stored in units of its strongest tensor so that `f32` can hold any.

/// The parts (xx, yy, xy, xz, yz) of the symmetric, traceless part.
pub fn traceless([[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: [[f64; 3]; 3]) -> [f64; 5] {
    let mean = (xx + yy + zz) / 3.0;
    [xx - mean, yy - mean, (xy + yx) / 2.0, (xz + zx) / 2.0, (yz + zy) / 2.0]
}

/// √(2/3 tr F²), which no eigenvalue exceeds. Scaled first, so that the squares of a tiny tensor do not vanish.
pub fn eigenvalue_bound(parts: [f64; 5]) -> f64 {
    let scale = parts.iter().fold(1e-300_f64, |scale, part| scale.max(part.abs()));
    let inverse = 1.0 / scale;
    let [xx, yy, xy, xz, yz] = parts.map(|part| part * inverse);
    scale * libm::sqrt(4.0 / 3.0 * (xx * xx + yy * yy + xx * yy + xy * xy + xz * xz + yz * yz))
}
