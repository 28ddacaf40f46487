//! The settings, as a struct that can grow.

use super::{give, give_front, guard, ll_status, ll_system, present, reading};
use crate::{Backend, Config, Error, Result};
use core::ffi::c_char;
use core::mem::offset_of;
use lebwohl_kernel::internal::{numbered, require};

const BACKENDS: [Backend; 4] = [Backend::Auto, Backend::Portable, Backend::Avx2, Backend::Avx512];

/// The settings of a system. Fill it with ll_config_init, then change what you need.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ll_config {
    /// Set by ll_config_init. Leave it alone.
    pub struct_size: u32,
    /// The sites along x, y and z. Each is even, or 1: such an axis has no bonds. Default 8, 8, 8.
    pub size: [i32; 3],
    /// J, any finite number. Default 1.
    pub coupling: f64,
    /// The source of all random numbers, and so of the first spins. Default 1.
    pub seed: u64,
    /// An LL_MODEL_ constant. Default LL_MODEL_LEBWOHL_LASHER.
    pub model: i32,
    /// An LL_PRECISION_ constant. Default LL_PRECISION_F32.
    pub precision: i32,
    /// An LL_INTEGRATOR_ constant. Default LL_INTEGRATOR_DEFAULT.
    pub integrator: i32,
    /// The order of a step: 2 (default), or 4 at five times the cost.
    pub order: i32,
    /// An LL_BACKEND_ constant. Default LL_BACKEND_AUTO.
    pub backend: i32,
    /// The threads that share the work, the caller's included: 1 (default) to 1024.
    pub threads: i32,
    /// 1 reserves the memory that ll_set_sites needs. Default 0.
    pub confined: i32,
    /// 1 reserves the memory that ll_set_site_fields needs. Default 0.
    pub site_fields: i32,
    /// Adds -J p4 P4(s.k) to each bond. Default 0.
    pub p4: f64,
    /// Adds -(3/2) J chirality (s.k) r.(s x k) to the bond from s to k along r. A positive one gives a right-handed
    /// helix, which with no other term turns by atan(chirality) / 2 from site to site when cold. Default 0.
    pub chirality: f64,
    /// The ratio of the splay, twist and bend constants K1, K2 and K3, by the Gruhn-Hess potential. They are
    /// positive, and K1 is below 3 K2 + K3. Default 1, 1, 1.
    ///
    /// With p4, or with K1 other than K3, bonds are quartic: they have no ll_overrelax, and only LL_INTEGRATOR_ITERATIVE.
    pub elastic: [f64; 3],
    /// Adds -J p1 s.k to each bond. Default 0.
    pub p1: f64,
    /// Adds -J flexo ((1 + s.k) / 2)^2 r.(k - s) to the bond from s to k along r. Default 0.
    ///
    /// With p1 or flexo, bonds are polar. They have the limits of quartic ones, and the calls that flip spins refuse.
    pub flexo: f64,
    /// 3 (default), or 2 for rotors. Those have z = 0, and no ll_step or ll_langevin.
    pub components: i32,
    /// gamma and lambda of Straley's bond, -(3/2) J (q:q' + gamma (q:b' + b:q') + lambda b:b'), with q = z z - 1/3 and
    /// b = x x - y y. Unless both are 0 (default), each site holds a biaxial molecule: its spin z, and a short axis x.
    ///
    /// Molecules take no other term. They move by ll_metropolis, ll_overrelax and ll_sample alone.
    pub biaxial: [f64; 2],
}

impl ll_config {
    fn of(config: &Config, bytes: usize) -> Self {
        let [model, precision, integrator, order, confined, site_fields] = config.codes();
        Self {
            struct_size: bytes as u32,
            size: config.size.map(|side| side as i32),
            coupling: config.coupling,
            seed: config.seed,
            model,
            precision,
            integrator,
            order,
            backend: config.backend as i32,
            threads: config.threads as i32,
            confined,
            site_fields,
            p4: config.p4,
            chirality: config.chirality,
            elastic: config.elastic,
            p1: config.p1,
            flexo: config.flexo,
            components: config.components as i32,
            biaxial: config.biaxial,
        }
    }
}

/// A caller's struct must end where a field does.
fn check_size(bytes: usize) -> Result<()> {
    let is_in_codes = (offset_of!(ll_config, model)..offset_of!(ll_config, p4)).contains(&bytes);
    let field = if is_in_codes { size_of::<i32>() } else { size_of::<f64>() };
    let is_known = (offset_of!(ll_config, coupling)..=offset_of!(ll_config, elastic)).contains(&bytes)
        || (offset_of!(ll_config, p1)..=offset_of!(ll_config, biaxial)).contains(&bytes)
        || bytes == size_of::<ll_config>();
    require(is_known && bytes.is_multiple_of(field), Error::StructSize)
}

/// Fields that the caller's struct lacks get their defaults.
pub(super) unsafe fn take_config(config: *const ll_config) -> Result<Config> {
    present(config)?;
    let bytes = unsafe { config.cast::<u32>().read() } as usize;
    check_size(bytes)?;
    let mut raw = ll_config::of(&Config::default(), bytes);
    unsafe { (&raw mut raw).cast::<u8>().copy_from_nonoverlapping(config.cast(), bytes) };
    let count = |number: i32| usize::try_from(number).unwrap_or(0);
    Config::new(raw.size.map(count))
        .coupling(raw.coupling)
        .seed(raw.seed)
        .p4(raw.p4)
        .chirality(raw.chirality)
        .elastic(raw.elastic)
        .p1(raw.p1)
        .flexo(raw.flexo)
        .components(count(raw.components))
        .biaxial(raw.biaxial)
        .threads(count(raw.threads))
        .backend(numbered(&BACKENDS, raw.backend, Error::UnknownBackend)?)
        .with_codes([raw.model, raw.precision, raw.integrator, raw.order, raw.confined, raw.site_fields])
}

pub(super) unsafe fn give_config(out: *mut ll_config, bytes: usize, config: &Config) -> Result<()> {
    present(out)
        .and(check_size(bytes))
        .map(|()| unsafe { give_front(out, bytes, &ll_config::of(config, bytes)) })
}

/// Fills in the defaults. `config_size` is sizeof(ll_config).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_config_init(config: *mut ll_config, config_size: usize) -> ll_status {
    guard(|| unsafe { give_config(config, config_size, &Config::default()) })
}

/// The settings that the system was made with. `config_size` is sizeof(ll_config). Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_get_config(
    system: *const ll_system,
    config: *mut ll_config,
    config_size: usize,
) -> ll_status {
    unsafe { reading(system, |system| give_config(config, config_size, system.config())) }
}

/// The back end that runs: an LL_BACKEND_ constant other than LL_BACKEND_AUTO. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_get_backend(system: *const ll_system, backend: *mut i32) -> ll_status {
    unsafe { reading(system, |system| give(backend, system.backend() as i32)) }
}

/// "auto", "portable", "avx2", "avx512" or "unknown". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn ll_backend_name(backend: i32) -> *const c_char {
    numbered(&BACKENDS, backend, Error::UnknownBackend).map_or(c"unknown", Backend::c_name).as_ptr()
}

/// The lowest z, from 0, and the number of z planes that this system holds. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_get_planes(
    system: *const ll_system,
    first_plane: *mut i32,
    planes: *mut i32,
) -> ll_status {
    unsafe {
        reading(system, |system| {
            present(planes)?;
            give(first_plane, system.planes().start as i32)?;
            give(planes, system.planes().len() as i32)
        })
    }
}
