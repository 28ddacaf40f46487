//! Numbers by which the copies of a Fortran variable tell whether what they share has ended.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Tickets {
    last: i64,
    valid: BTreeSet<i64>,
}

fn tickets() -> MutexGuard<'static, Tickets> {
    static TICKETS: Mutex<Tickets> = Mutex::new(Tickets { last: 0, valid: BTreeSet::new() });
    TICKETS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For the Fortran modules: a positive number that no other call has given. The bare-metal library lacks tickets.
#[unsafe(no_mangle)]
pub extern "C" fn ll_issue_ticket() -> i64 {
    let mut tickets = tickets();
    let ticket = tickets.last + 1;
    tickets.last = ticket;
    tickets.valid.insert(ticket);
    ticket
}

/// 1 if `ticket` was issued and has not been ended, or else 0.
#[unsafe(no_mangle)]
pub extern "C" fn ll_check_ticket(ticket: i64) -> i32 {
    tickets().valid.contains(&ticket).into()
}

/// Ends a ticket. Any other number is fine.
#[unsafe(no_mangle)]
pub extern "C" fn ll_end_ticket(ticket: i64) {
    tickets().valid.remove(&ticket);
}
