//! An axis with round ticks.

use itertools::Itertools;

/// About how many steps an axis has.
const STEPS: f64 = 6.0;
/// Keeps a float's rounding from adding a step, or a decimal place.
const TOLERANCE: f64 = 1e-9;
/// Values beyond this are left out, since their differences could overflow.
const HUGE: f64 = 1e300;
/// A span below this could underflow when it is divided into steps.
const TINY: f64 = 1e-200;

pub(super) struct Axis {
    pub name: String,
    low: f64,
    high: f64,
    step: f64,
}

impl Axis {
    /// An axis that spans the finite values.
    pub fn over(name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.abs() < HUGE);
        let (low, mut high) = finite.minmax().into_option().unwrap_or((0.0, 1.0));
        let is_flat = high - low <= TOLERANCE * high.abs().max(TINY);
        if is_flat {
            high = low + low.abs().max(1.0);
        }
        let step = round_step(high - low);
        Self {
            name: name.to_owned(),
            low: (low / step + TOLERANCE).floor() * step,
            high: (high / step - TOLERANCE).ceil() * step,
            step,
        }
    }

    /// The same for periods, which are whole.
    pub fn of_periods(name: &str, periods: impl IntoIterator<Item = f64>) -> Self {
        let axis = Self::over(name, periods);
        Self { step: axis.step.max(1.0), low: axis.low.floor(), high: axis.high.ceil(), ..axis }
    }

    pub fn high(&self) -> f64 {
        self.high
    }

    /// How far along the axis a value is, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Each tick's value and label.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let steps = ((self.high - self.low) / self.step).round() as usize;
        (0..=steps).map(|count| {
            let value = self.low + count as f64 * self.step;
            // Rounding can leave a speck where the axis crosses 0.
            let value = if value.abs() < self.step / 2.0 { 0.0 } else { value };
            (value, self.label(value))
        })
    }

    fn label(&self, value: f64) -> String {
        let places = (-self.step.log10() - TOLERANCE).ceil().max(0.0) as usize;
        // The margin has room for about six digits.
        let is_long = places > 4 || self.high.abs().max(self.low.abs()) >= 1e6;
        let label = if is_long { format!("{value:.1e}") } else { format!("{value:.places$}") };
        label.replace('-', "−")
    }
}

/// The least of 1, 2 or 5 times a power of ten that covers the span in about [`STEPS`] steps.
fn round_step(span: f64) -> f64 {
    let power = 10f64.powf((span / STEPS).log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    steps.find(|step| span / step <= STEPS + 0.5).unwrap_or(10.0 * power)
}
