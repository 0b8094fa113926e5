//! One float for each of several facilities, with ordinary operators.
//!
//! Everything here and in the kernel is inlined, because that is what compiles it for the
//! instruction set that was chosen. For the same reason the kernel uses loops and not closures.

use std::ops::{Add, BitAnd, BitOr, Deref, DerefMut, Div, Mul, Not, Sub};

use pulp::Simd;

/// The widest vector has this many lanes.
pub(super) const MOST_LANES: usize = 8;
/// Products of entries below this might underflow before they are next looked at.
const FADED: f64 = 1e-100;
/// A vector is rescaled once its sum is below this, which is long before it has faded.
const SMALL_SUM: f64 = 1e-10;

#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>(S, S::f64s);

/// A truth value for each lane.
#[derive(Clone, Copy)]
pub(super) struct Mask<S: Simd>(S, S::m64s);

macro_rules! operators {
    ($($type:ident $trait:ident $method:ident $instruction:ident;)*) => {$(
        impl<S: Simd> $trait for $type<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }
    )*};
}

operators! {
    Lanes Add add add_f64s;
    Lanes Sub sub sub_f64s;
    Lanes Mul mul mul_f64s;
    Lanes Div div div_f64s;
    Mask BitAnd bitand and_m64s;
    Mask BitOr bitor or_m64s;
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// The first values of a slice. Lanes past its end are 0.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64]) -> Self {
        match S::as_simd_f64s(values).0.first() {
            Some(&whole) => Self(simd, whole),
            None => Self(simd, simd.partial_load_f64s(values)),
        }
    }

    #[inline(always)]
    pub fn unload(self) -> [f64; MOST_LANES] {
        let mut values = [0.0; MOST_LANES];
        S::as_mut_simd_f64s(&mut values).0[0] = self.1;
        values
    }

    /// `value` in every lane.
    #[inline(always)]
    pub fn with(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    /// self + a b, with one rounding or two.
    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(a.1, b.1, self.1))
    }

    #[inline(always)]
    pub fn above(self, other: Self) -> Mask<S> {
        Mask(self.0, self.0.greater_than_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Mask<S> {
        Mask(self.0, self.0.equal_f64s(self.1, other.1))
    }

    #[inline(always)]
    pub fn positive(self) -> Mask<S> {
        self.above(self.with(0.0))
    }

    /// Above 0 but below `floor`, so that products might underflow.
    #[inline(always)]
    pub fn faint(self, floor: f64) -> Mask<S> {
        self.positive() & self.with(floor).above(self)
    }

    /// False in every lane.
    #[inline(always)]
    pub fn nowhere(self) -> Mask<S> {
        self.with(0.0).positive()
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn choose(self, yes: Lanes<S>, no: Lanes<S>) -> Lanes<S> {
        Lanes(self.0, self.0.select_f64s(self.1, yes.1, no.1))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.first_true_m64s(self.1) < S::F64_LANES
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0, self.0.not_m64s(self.1))
    }
}

/// The number of states, and the storage that suits it.
pub(super) trait Shape: Copy {
    /// One value for each state.
    type Each<T: Clone>: DerefMut<Target = [T]> + Clone;

    fn states(self) -> usize;
    fn triangular(self) -> bool;
    fn each<T: Clone>(self, value: T) -> Self::Each<T>;

    /// The columns in which a row of Q can have entries.
    #[inline(always)]
    fn columns(self, row: usize) -> std::ops::Range<usize> {
        if self.triangular() { row..self.states() } else { 0..self.states() }
    }
}

/// The paper's shape, known to the compiler, which then keeps everything in registers.
#[derive(Clone, Copy)]
pub(super) struct Few;

#[derive(Clone, Copy)]
pub(super) struct Many {
    pub states: usize,
    pub triangular: bool,
}

#[derive(Clone)]
pub(super) struct Array<T>([T; super::layout::FEW]);

impl Shape for Few {
    type Each<T: Clone> = Array<T>;

    #[inline(always)]
    fn states(self) -> usize {
        super::layout::FEW
    }

    #[inline(always)]
    fn triangular(self) -> bool {
        true
    }

    #[inline(always)]
    fn each<T: Clone>(self, value: T) -> Array<T> {
        Array([value.clone(), value.clone(), value])
    }
}

impl Shape for Many {
    type Each<T: Clone> = Vec<T>;

    fn states(self) -> usize {
        self.states
    }

    fn triangular(self) -> bool {
        self.triangular
    }

    fn each<T: Clone>(self, value: T) -> Vec<T> {
        vec![value; self.states]
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Array<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

pub(super) type Vector<S, N> = <N as Shape>::Each<Lanes<S>>;
pub(super) type LaneMatrix<S, N> = <N as Shape>::Each<Vector<S, N>>;

#[inline(always)]
pub(super) fn dot<S: Simd>(row: &[Lanes<S>], column: &[Lanes<S>]) -> Lanes<S> {
    let mut sum = row[0] * column[0];
    for at in 1..row.len() {
        sum = sum.plus_product(row[at], column[at]);
    }
    sum
}

#[inline(always)]
pub(super) fn total<S: Simd>(vector: &[Lanes<S>]) -> Lanes<S> {
    let mut sum = vector[0];
    for &entry in &vector[1..] {
        sum = sum + entry;
    }
    sum
}

/// x Q, for a row vector that is 0 before state `first`.
#[inline(always)]
pub(super) fn step<S: Simd, N: Shape>(
    shape: N,
    mass: &[Lanes<S>],
    first: usize,
    matrix: &LaneMatrix<S, N>,
) -> Vector<S, N> {
    let mut next = shape.each(mass[0].with(0.0));
    for to in first..shape.states() {
        next[to] = mass[first] * matrix[first][to];
    }
    for from in first + 1..shape.states() {
        for to in shape.columns(from) {
            next[to] = next[to].plus_product(mass[from], matrix[from][to]);
        }
    }
    next
}

#[inline(always)]
pub(super) fn scale<S: Simd>(vector: &mut [Lanes<S>], factor: Lanes<S>) {
    for entry in vector {
        *entry = *entry * factor;
    }
}

/// Where an entry has faded too far to be safe from underflow.
#[inline(always)]
pub(super) fn faded<S: Simd>(vector: &[Lanes<S>]) -> Mask<S> {
    let mut faded = vector[0].nowhere();
    for entry in vector {
        faded = faded | entry.faint(FADED);
    }
    faded
}

/// A factor that brings each small sum back to 1, if there is one. Mostly there is not, and
/// divisions are slow.
#[inline(always)]
pub(super) fn boost<S: Simd>(sum: Lanes<S>) -> Option<Lanes<S>> {
    let small = sum.faint(SMALL_SUM);
    if !small.any() {
        return None;
    }
    // The barrier stops the compiler from dividing before the test.
    Some(small.choose(inverse(std::hint::black_box(sum)), sum.with(1.0)))
}

/// Boosts a vector that has no negative entry. Returns the factor, and where it has faded even so.
#[inline(always)]
pub(super) fn guard<S: Simd>(vector: &mut [Lanes<S>]) -> (Option<Lanes<S>>, Mask<S>) {
    let factor = boost(total(vector));
    if let Some(factor) = factor {
        scale(vector, factor);
    }
    (factor, faded(vector))
}

/// 1 / x, or 1 where x is 0.
#[inline(always)]
pub(super) fn inverse<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    x.with(1.0) / x.positive().choose(x, x.with(1.0))
}
