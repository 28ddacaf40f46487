//! Making and ending a system. The handle lives at the start of its own workspace.

use super::config::{ll_config, take_config};
use super::slab::{HostLink, ll_slab};
use super::{Mode, give, guard, guard_with_mode, ll_status, ll_system, present};
use crate::{Config, Error, Result, Slab, System};
use core::ffi::c_void;
use core::mem::MaybeUninit;
use lebwohl_kernel::internal::{admit, require};

/// The start of a workspace. The system borrows the link, so the link lies outside the handle.
struct WorkspaceHead {
    handle: MaybeUninit<ll_system>,
    link: MaybeUninit<HostLink>,
}

const HEAD_BYTES: usize = size_of::<WorkspaceHead>() + align_of::<WorkspaceHead>();

#[derive(Clone, Copy)]
enum Memory {
    Given(*mut c_void, usize),
    #[cfg(feature = "std")]
    Allocated,
}

fn workspace_size(config: &Config, slab: Option<&Slab>) -> Result<usize> {
    let lattice =
        slab.map_or_else(|| System::workspace_size(config), |slab| System::slab_workspace_size(config, slab));
    lattice.map(|bytes| bytes + HEAD_BYTES)
}

impl Memory {
    fn obtain(self, needed: usize) -> Result<*mut u8> {
        match self {
            Self::Given(workspace, bytes) => present(workspace)
                .and(require(bytes >= needed, Error::WorkspaceTooSmall))
                .map(|()| workspace.cast()),
            #[cfg(feature = "std")]
            Self::Allocated => {
                // SAFETY: the size is never zero.
                let start = unsafe { std::alloc::alloc_zeroed(layout(needed)?) };
                require(!start.is_null(), Error::OutOfMemory).map(|()| start)
            }
        }
    }
}

#[cfg(feature = "std")]
fn layout(bytes: usize) -> Result<std::alloc::Layout> {
    std::alloc::Layout::array::<u8>(bytes).map_err(|_| Error::OutOfMemory)
}

unsafe fn create(
    host: Mode,
    config: *const ll_config,
    raw_slab: Option<&ll_slab>,
    memory: Memory,
    out: *mut *mut ll_system,
) -> Result<()> {
    let link = raw_slab.map(|slab| HostLink::new(slab, host)).transpose()?;
    let verdict = present(out).and_then(|()| {
        let config = unsafe { take_config(config) }?;
        let slab = raw_slab.map(|slab| slab.take(&config)).transpose()?;
        let bytes = workspace_size(&config, slab.as_ref())?;
        Ok((config, slab, memory.obtain(bytes)?, bytes))
    });
    let (config, slab, start, bytes) = admit(link.as_ref().and_then(HostLink::to_others), verdict)?;
    #[cfg(feature = "std")]
    let owned = matches!(memory, Memory::Allocated).then_some((start, layout(bytes)?));

    // SAFETY: the workspace has `bytes` bytes, and outlives the handle. `HEAD_BYTES` has room to align `WorkspaceHead`.
    let (head, rest) = unsafe {
        let head =
            start.add(start.addr().wrapping_neg() % align_of::<WorkspaceHead>()).cast::<WorkspaceHead>();
        (head, core::slice::from_raw_parts_mut(start.add(HEAD_BYTES), bytes - HEAD_BYTES))
    };
    let link = link.map(|link| &*unsafe { (*head).link.write(link) });
    let made = match slab.zip(link) {
        Some((slab, link)) => System::slab_in_workspace(&config, &slab, link, rest),
        None => System::in_workspace(&config, rest),
    };
    #[cfg(feature = "std")]
    if let (Err(_), Some((start, layout))) = (&made, owned) {
        // SAFETY: allocated above, and no system was made in it.
        unsafe { std::alloc::dealloc(start, layout) };
    }
    let handle = ll_system {
        system: made?,
        acceptance: 0.0,
        link,
        #[cfg(feature = "std")]
        owned,
        #[cfg(feature = "job")]
        origin: None,
    };
    unsafe { give(out, (*head).handle.write(handle)) }
}

/// The bytes that ll_init needs for `config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_workspace_size(config: *const ll_config, bytes: *mut usize) -> ll_status {
    guard(|| unsafe { give(bytes, workspace_size(&take_config(config)?, None)?) })
}

/// Makes a system in `workspace`, with isotropic random spins drawn from the seed. With one thread it
/// allocates nothing. The workspace may have any alignment, and must stay in place until ll_destroy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_init(
    config: *const ll_config,
    workspace: *mut c_void,
    bytes: usize,
    out: *mut *mut ll_system,
) -> ll_status {
    guard_with_mode(|host| unsafe { create(host, config, None, Memory::Given(workspace, bytes), out) })
}

/// Makes a system on the heap, with isotropic random spins drawn from the seed.
/// The bare-metal library lacks it.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_create(config: *const ll_config, out: *mut *mut ll_system) -> ll_status {
    guard_with_mode(|host| unsafe { create(host, config, None, Memory::Allocated, out) })
}

/// Ends a system: stops its threads, and frees what the library allocated. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_destroy(system: *mut ll_system) {
    guard_with_mode(|host| {
        // SAFETY: the caller gives the handle up, so it is moved out only once.
        let handle = present(system).map(|()| unsafe { system.read() })?;
        #[allow(clippy::drop_non_drop, reason = "with `std` it stops threads and must precede the release")]
        drop(handle.system);
        handle.link.inspect(|link| link.release(host));
        #[cfg(feature = "std")]
        if let Some((start, layout)) = handle.owned {
            // SAFETY: it was allocated with this layout, and the system in it is gone.
            unsafe { std::alloc::dealloc(start, layout) };
        }
        Ok(())
    });
}

unsafe fn required<'a>(slab: *const ll_slab) -> Result<&'a ll_slab> {
    unsafe { slab.as_ref() }.ok_or(Error::NullPointer)
}

/// The bytes that ll_init_slab needs on this rank. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_slab_workspace_size(
    config: *const ll_config,
    slab: *const ll_slab,
    bytes: *mut usize,
) -> ll_status {
    guard(|| unsafe {
        let config = take_config(config)?;
        give(bytes, workspace_size(&config, Some(&required(slab)?.take(&config)?))?)
    })
}

/// ll_init for one slab. `config` describes the whole lattice, and `slab` is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_init_slab(
    config: *const ll_config,
    slab: *const ll_slab,
    workspace: *mut c_void,
    bytes: usize,
    out: *mut *mut ll_system,
) -> ll_status {
    guard_with_mode(|host| unsafe {
        create(host, config, Some(required(slab)?), Memory::Given(workspace, bytes), out)
    })
}

/// ll_create for one slab. `config` describes the whole lattice, and `slab` is copied.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_create_slab(
    config: *const ll_config,
    slab: *const ll_slab,
    out: *mut *mut ll_system,
) -> ll_status {
    guard_with_mode(|host| unsafe { create(host, config, Some(required(slab)?), Memory::Allocated, out) })
}
