//! The study layer's C interface, which has a header of its own.

mod results;
mod states;

use super::{LL_OK, give, guard, ll_status, ll_system, present};
use crate::Error;
use crate::job::{Job, Origin, Study, Work};
use crate::study::Refusal;
use crate::study::refusal::require;
use core::cell::RefCell;
use core::ffi::{CStr, c_char};
use lebwohl_kernel::internal::without_exceptions;
use results::ll_result;
use std::ffi::CString;

type Outcome<T> = Result<T, Refusal>;

std::thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
    static NOTES: RefCell<CString> = RefCell::default();
}

fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

fn lines<'a>(lines: impl IntoIterator<Item = &'a String>) -> CString {
    c_text(&Vec::from_iter(lines.into_iter().map(String::as_str)).join("\n"))
}

/// As [`guard`], and keeps the cause of a refusal. Statistics and plots compute with NaN, which a host may trap.
fn explained(call: impl FnOnce() -> Outcome<()>) -> ll_status {
    let mut cause = None;
    let status = guard(|| {
        without_exceptions(call).map_err(|refusal| {
            cause = Some(refusal.to_string());
            if let Refusal::Kernel(error) = refusal { error } else { Error::Study }
        })
    });
    if status != LL_OK {
        // A thread that is ending has lost its variables.
        let _ = MESSAGE
            .try_with(|message| message.replace(c_text(&cause.unwrap_or(Error::Internal.to_string()))));
    }
    status
}

fn keep_notes(notes: &[String]) {
    let _ = NOTES.try_with(|kept| kept.replace(lines(notes)));
}

unsafe fn text_at<'a>(first: *const c_char) -> Outcome<&'a str> {
    present(first)?;
    let text = unsafe { CStr::from_ptr(first) }.to_str();
    text.map_err(|_| Refusal::Study("a text is not UTF-8; give jobs, names and paths in that".into()))
}

/// The system behind a handle. Studies and files need the whole lattice.
unsafe fn whole<'a>(handle: *const ll_system) -> Outcome<&'a ll_system> {
    let handle = unsafe { handle.as_ref() }.ok_or(Error::NullPointer)?;
    require(
        handle.link.is_none(),
        "the system is a slab, and the study layer needs a whole lattice; restore its checkpoint into one",
    )?;
    Ok(handle)
}

/// The cause of this thread's last refusal in this header, with its remedy. The text lasts until the next.
#[unsafe(no_mangle)]
pub extern "C" fn ll_study_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The choices that this thread's last ll_build, ll_read or ll_write had to make, a line for each. Show them
/// to the user. The text is mostly empty, and lasts until the next such call.
#[unsafe(no_mangle)]
pub extern "C" fn ll_study_notes() -> *const c_char {
    NOTES.try_with(|notes| notes.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Makes the system that a job describes, with its cell, field and first state. End it with ll_destroy.
/// The job may be that of any study, whose own settings are checked and not kept. An odd side gets one more
/// layer, which is empty between two walls: ll_get_config has the size for arrays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_build(job: *const c_char, out: *mut *mut ll_system) -> ll_status {
    explained(|| unsafe {
        present(out)?;
        let (system, origin) = Origin::build(&Job::parse_any(text_at(job)?)?)?;
        keep_notes(origin.notes());
        let handle =
            ll_system { system, acceptance: 0.0, link: None, owned: None, origin: Some(Box::new(origin)) };
        let handle = Box::into_raw(Box::new(handle));
        (*handle).owned = Some((handle.cast(), std::alloc::Layout::new::<ll_system>()));
        Ok(give(out, handle)?)
    })
}

unsafe fn conduct(
    study: Study,
    system: *mut ll_system,
    job: *const c_char,
    out: *mut *mut ll_result,
) -> ll_status {
    explained(|| unsafe {
        present(out)?;
        let job = Job::parse(study, text_at(job)?)?;
        let work = if system.is_null() {
            Work::new(job)
        } else {
            let handle = whole(system)?;
            let origins = Vec::from_iter(handle.origin.as_deref().cloned());
            Work::on(job, vec![handle.system.try_clone()?]).built_as(origins)
        };
        let mut found = work.run()?;
        found.table.warnings.append(&mut found.notes);
        let last = core::mem::take(&mut found.systems);
        if !system.is_null() && study != Study::Transition {
            (*system).system.restore(&last[0].checkpoint()?)?;
        }
        Ok(give(out, Box::into_raw(Box::new(ll_result::new(found))))?)
    })
}

/// Does `lebwohl run`: equilibrates, runs, and averages. It writes the files that the job names. End the
/// result with ll_result_destroy.
///
/// With a `system` it starts from that as it is, and leaves it in the last state. What the job says of the
/// lattice must then be what ll_build was told. With NULL it builds the job's own systems, as the tool does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_run(
    system: *mut ll_system,
    job: *const c_char,
    out: *mut *mut ll_result,
) -> ll_status {
    unsafe { conduct(Study::Run, system, job, out) }
}

/// The same for `lebwohl scan`, whose result has a row for each temperature or field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_scan(
    system: *mut ll_system,
    job: *const c_char,
    out: *mut *mut ll_result,
) -> ll_status {
    unsafe { conduct(Study::Scan, system, job, out) }
}

/// The same for `lebwohl transition`. It leaves a system as it was, which should be in an ordered state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ll_transition(
    system: *mut ll_system,
    job: *const c_char,
    out: *mut *mut ll_result,
) -> ll_status {
    unsafe { conduct(Study::Transition, system, job, out) }
}
