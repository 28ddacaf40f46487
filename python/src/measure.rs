//! The functions of `measure=`, as one probe.

use crate::arrays;
use crate::background::Caller;
use crate::error::{Outcome, require};
use crate::system::System;
use lebwohl::job::Origin;
use lebwohl::study::{Probe, Refusal, Row, Sample, lasting};
use pyo3::prelude::*;
use std::sync::{Arc, Mutex, PoisonError};

enum Measured {
    Number(f64),
    Array(Vec<f64>),
}

pub struct Functions {
    named: Vec<(&'static str, Py<PyAny>)>,
    origin: Origin,
    /// A system that no function has kept. To fill it again is much quicker than to make one.
    spare: Mutex<Option<Py<System>>>,
}

impl Functions {
    pub fn new(named: Vec<(String, Py<PyAny>)>, origin: Origin) -> Self {
        let named = named.into_iter().map(|(name, function)| (lasting(&name), function)).collect();
        Self { named, origin, spare: None.into() }
    }

    /// None if there is no function.
    pub fn probe(self, caller: &Caller) -> Option<Measure> {
        let names = Vec::from_iter(self.named.iter().map(|(name, _)| *name)).join(", ");
        let name = lasting(&format!("measure {names}"));
        (!self.named.is_empty()).then(|| Measure { name, functions: self.into(), caller: caller.clone() })
    }

    /// Each gets a system of its own in the state of `checkpoint`, so none can change the run, or what the next one sees.
    fn call(&self, py: Python, config: lebwohl::Config, checkpoint: &[u8]) -> Outcome<Vec<Measured>> {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut found = Vec::new();
        for (name, function) in &self.named {
            let kept = spare().take();
            let system = match kept {
                Some(system) => system,
                None => Py::new(py, System::of(lebwohl::System::new(&config)?, self.origin.clone()))?,
            };
            system.get().shared(py)?.call(py, |system| system.restore(checkpoint))?;
            let unshared = references(system.bind(py))?;
            let value = function.bind(py).call1((&system,))?;
            found.push(measured(name, &value)?);
            if references(system.bind(py))? == unshared {
                *spare() = Some(system);
            }
        }
        Ok(found)
    }
}

/// Only two such counts can be compared: what a call adds to them differs between Pythons.
fn references(system: &Bound<System>) -> PyResult<usize> {
    system.py().import("sys")?.call_method1("getrefcount", (system,))?.extract()
}

fn measured(name: &str, value: &Bound<PyAny>) -> Outcome<Measured> {
    let what = format!("the value of the measurement {name:?}");
    require(!value.is_none(), &format!("{what} is None; return a number, or an array of them"))?;
    // Such as a mean over no sites.
    let is_masked = value.hasattr("mask")? && arrays::has_masked_entries(value)?;
    let value = &if is_masked {
        value.call_method1("astype", ("float",))?.call_method1("filled", (f64::NAN,))?
    } else {
        value.clone()
    };
    let array = arrays::real(&what, value)?;
    if array.getattr("ndim")?.extract::<usize>()? == 0 {
        return Ok(Measured::Number(array.extract()?));
    }
    arrays::list(&what, &array.call_method0("ravel")?).map(Measured::Array)
}

#[derive(Clone)]
pub struct Measure {
    /// It lists the functions, so that a checkpoint with others is refused.
    name: &'static str,
    functions: Arc<Functions>,
    caller: Caller,
}

impl Probe for Measure {
    fn name(&self) -> &'static str {
        self.name
    }

    fn measure(&mut self, system: &lebwohl::System, _: &Sample, row: &mut Row) -> Result<(), Refusal> {
        let functions = Arc::clone(&self.functions);
        let (config, checkpoint) = (*system.config(), system.checkpoint()?);
        let found = self.caller.ask(move |py| Ok(functions.call(py, config, &checkpoint)?));
        let found = found.ok_or_else(|| Refusal::Study("the caller has left".into()))?;
        for ((name, _), measured) in self.functions.named.iter().zip(found) {
            match measured {
                Measured::Number(number) => row.put(name, number),
                Measured::Array(numbers) => row.put_array(name, &numbers),
            }
        }
        Ok(())
    }
}
