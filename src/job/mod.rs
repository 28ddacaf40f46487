//! The description of a study, and running, saving and resuming it. This layer needs the feature `job`.
//!
//! The tool and the Python package only fill a [`Job`] in, and hand it to [`Work`]. docs/jobs.md has the job files.
//!
//! ```
//! use lebwohl::job::{Job, Study, Work};
//!
//! let job = Job::parse(Study::Run, "size = [8, 8, 7]\ngeometry = 'hybrid'\ntemperature = 0.7\nsampler = 'overrelax'\nprofile = true")?;
//! let found = Work::new(job).run()?;
//! assert!(found.table.warnings.is_empty());
//! println!("order {}", found.table.estimate("order").unwrap());
//! print!("{}", found.table_of("profile").unwrap().csv(&found.description));
//! # Ok::<(), lebwohl::study::Refusal>(())
//! ```

mod description;
mod driver;
mod file;
mod front;
pub(crate) mod keys;
mod merge;
pub(crate) mod origin;
mod place;
mod resume;
mod saving;
mod studies;
mod work;
mod workers;
pub(crate) mod writing;

pub use description::Job;
pub use keys::Study;
pub use origin::Origin;
pub use studies::task::Found;
pub use work::Work;

// These serve the project's own fronts, and may change between releases.
#[doc(hidden)]
pub use {crate::study::memory::require_room, front::Front, keys::is_known_name, keys::tables::Listed};
