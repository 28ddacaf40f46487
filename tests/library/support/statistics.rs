use lebwohl::{Observables, System};

const BLOCKS: usize = 40;

/// A mean and its standard error.
pub type Estimate = (f64, f64);

pub struct Series(pub Vec<Observables>);

impl Series {
    /// Measures after each of `samples` calls of `advance`, once a tenth as many have passed.
    pub fn record(system: &mut System, samples: usize, mut advance: impl FnMut(&mut System)) -> Self {
        (0..samples / 10).for_each(|_| advance(system));
        let mut sample = |_| {
            advance(system);
            system.observe().unwrap()
        };
        Self((0..samples).map(&mut sample).collect())
    }

    pub fn mean(&self, quantity: impl Fn(&Observables) -> f64) -> Estimate {
        self.over_blocks(|block| block.iter().map(&quantity).sum::<f64>() / block.len() as f64)
    }

    pub fn temperature(&self) -> Estimate {
        self.over_blocks(|block| {
            block.iter().map(|state| state.torque_squared).sum::<f64>()
                / block.iter().map(|state| state.laplacian).sum::<f64>()
        })
    }

    fn over_blocks(&self, statistic: impl Fn(&[Observables]) -> f64) -> Estimate {
        let whole = statistic(&self.0);
        let scatter: f64 =
            self.0.chunks_exact(self.0.len() / BLOCKS).map(|block| (statistic(block) - whole).powi(2)).sum();
        (whole, (scatter / (BLOCKS * (BLOCKS - 1)) as f64).sqrt())
    }
}

/// Within four standard errors.
#[track_caller]
pub fn assert_agree(measured: Estimate, expected: Estimate) {
    let error = measured.1.hypot(expected.1);
    assert!(
        (measured.0 - expected.0).abs() <= 4.0 * error,
        "{measured:?} is not within 4 errors of {expected:?}"
    );
}

/// The mean of `quantity(cos θ)` on the sphere under the weight exp(`exponent(cos θ)`).
pub fn boltzmann_mean(quantity: impl Fn(f64) -> f64, exponent: impl Fn(f64) -> f64) -> f64 {
    let points = || (0..200_000).map(|index| (f64::from(index) + 0.5) / 100_000.0 - 1.0);
    points().map(|x| quantity(x) * exponent(x).exp()).sum::<f64>()
        / points().map(|x| exponent(x).exp()).sum::<f64>()
}
