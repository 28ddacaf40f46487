//! Boxes of sites, in arrays of any layout.

use super::constants::{LL_PRECISION_F32, LL_PRECISION_F64};
use super::{changing, ll_status, ll_system, reading};
use crate::{Error, Result, System, View};
use core::ffi::c_void;
use lebwohl_kernel::internal::{HostArray, require};

/// A box of sites, and how a host's array holds it. A call's `data` points to the box's first number, and
/// component c of site first + (i, j, k) is data[i * stride[0] + j * stride[1] + k * stride[2] + c *
/// component_stride]. No other number is touched.
///
/// Strides may be negative. For an input they may be 0. For an output, each must be longer than all the
/// shorter ones reach together, as in any section of an array.
#[repr(C)]
pub struct ll_view {
    /// The lowest corner, counted from 0. On a slab, z counts from its own first plane.
    pub first: [i32; 3],
    /// The sites along x, y and z. A box may be empty, and `data` may then be NULL.
    pub count: [i32; 3],
    /// Of the host's numbers: an LL_PRECISION_ constant.
    pub precision: i32,
    /// In numbers, from one site to the next along x, y and z.
    pub stride: [i64; 3],
    /// In numbers, between the 3 of a vector or the 9 of a tensor.
    pub component_stride: i64,
}

fn each<From: Copy + TryInto<To>, To>([x, y, z]: [From; 3]) -> Result<[To; 3]> {
    let convert = |number: From| number.try_into().map_err(|_| Error::View);
    Ok([convert(x)?, convert(y)?, convert(z)?])
}

unsafe fn array<'a, const K: usize, const IS_OUTPUT: bool>(
    system: &System,
    view: *const ll_view,
    data: *const c_void,
) -> Result<HostArray<'a, K, IS_OUTPUT>> {
    let raw = unsafe { view.as_ref() }.ok_or(Error::NullPointer)?;
    require([LL_PRECISION_F32, LL_PRECISION_F64].contains(&raw.precision), Error::UnknownPrecision)?;
    let view = View {
        first: each(raw.first)?,
        count: each(raw.count)?,
        start: 0,
        stride: each(raw.stride)?,
        component_stride: raw.component_stride.try_into().map_err(|_| Error::View)?,
    };
    // No array is longer, whatever its caller says.
    let most = (isize::MAX / 8) as i128;
    let numbers = (data.cast_mut().cast(), raw.precision == LL_PRECISION_F32);
    unsafe { HostArray::from_raw(system.grid(), &view, numbers, -most..most) }
}

/// Copies the spins of a box into `data`. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_get_spins_in(
    system: *const ll_system,
    view: *const ll_view,
    data: *mut c_void,
) -> ll_status {
    unsafe { reading(system, |system| array(system, view, data).map(|output| system.copy_box_out(output))) }
}

/// ll_set_spins, for the sites of a box. Each rank gives a box of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_spins_in(
    system: *mut ll_system,
    view: *const ll_view,
    data: *const c_void,
) -> ll_status {
    unsafe { changing(system, |system| system.copy_box_in(array(system, view, data))) }
}

/// ll_set_site_fields, for the sites of a box. The others keep their tensors. Each rank gives a box of its own.
///
/// Until all tensors are replaced at once, ll_max_time_step reckons with up to twice the strongest that
/// there has been.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_set_site_fields_in(
    system: *mut ll_system,
    view: *const ll_view,
    data: *const c_void,
) -> ll_status {
    unsafe { changing(system, |system| system.set_tensors_in(array(system, view, data))) }
}

/// The torques of ll_torques_and_energies, for the sites of a box. Local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_torques_in(
    system: *const ll_system,
    view: *const ll_view,
    data: *mut c_void,
) -> ll_status {
    unsafe { reading(system, |system| system.respond_in(array(system, view, data)?)) }
}
