//! The digits that Java 17 prints for a floating-point number. They are sometimes more than the fewest that would do.

use std::ops::{Add, Div, Mul, Sub};

use num_bigint::BigInt;

/// The number is `0.digits` times ten to the `exponent`.
pub(super) struct Digits {
    pub digits: Vec<u8>,
    pub exponent: i32,
}

/// For a finite number above 0, from a type with so many bits of precision and this least exponent of a normal number.
pub(super) fn of(number: f64, precision: i32, least_exponent: i32) -> Digits {
    let (field, fraction) = ((number.to_bits() >> 52) as i32, number.to_bits() & ((1 << 52) - 1));
    let (mantissa, power) = if field == 0 { (fraction, -1074) } else { (fraction | 1 << 52, field - 1075) };
    let (odd, power) = (mantissa >> mantissa.trailing_zeros(), power + mantissa.trailing_zeros() as i32);
    let length = odd.ilog2() as i32 + 1;
    let magnitude = power + length - 1;
    let precision = precision - (least_exponent - magnitude).max(0);
    if power >= 0 && magnitude <= 62 {
        return of_whole(odd << power, magnitude - precision - 1);
    }

    // Steele and White's method, from an estimate of the exponent that may be one too high.
    let scaled = odd as f64 / (1u64 << (length - 1)) as f64;
    let estimate = (scaled - 1.5) * 0.289_529_654 + 0.176_091_259 + f64::from(magnitude) * std::f64::consts::LOG10_2;
    let estimate = estimate.floor() as i32;
    let (up, down) = ((-estimate).max(0), estimate.max(0));
    // The powers of two in the number, its unit and its margin. Java halves the margin on both sides of a power of two.
    let common = (up + power).min(down);
    let twos = [up + power, down, up + magnitude - precision - i32::from(odd == 1)].map(|twos| twos - common);
    let twos = twos.map(|one| (one - twos[2].min(0)) as u32);
    let bits_of_fives = |count: i32| if count < 27 { (count * 2322 + 999) / 1000 } else { count * 3 };
    let width = (length + twos[0] as i32 + bits_of_fives(up)).max(twos[1] as i32 + 1 + bits_of_fives(down + 1));
    let factors = [(odd, up as u32, twos[0]), (1, down as u32, twos[1]), (1, up as u32, twos[2])];
    if width < 120 {
        // Java's own sums overflow where it takes `int` or `long` to be enough.
        let spare = [(32, 96), (64, 64)].into_iter().find(|&(bits, _)| width < bits).map_or(0, |(_, spare)| spare);
        let parts = factors.map(|(odd, fives, twos)| (i128::from(odd) * 5i128.pow(fives)) << twos);
        generate::<i128>(parts, estimate, width >= 64, |number| number << spare >> spare)
    } else {
        let parts = factors.map(|(odd, fives, twos)| (BigInt::from(5).pow(fives) * odd) << twos);
        generate::<BigInt>(parts, estimate, true, |number| number)
    }
}

/// It rounds away the digits that lie below two to the `noise`.
fn of_whole(whole: u64, noise: i32) -> Digits {
    let unit = 10u64.pow(if noise > 1 { (1u64 << noise).ilog10() } else { 0 });
    let digits = ((whole + unit / 2) / unit * unit).to_string();
    Digits { exponent: digits.len() as i32, digits: digits.trim_end_matches('0').into() }
}

fn generate<T>([mut rest, unit, mut margin]: [T; 3], estimate: i32, is_wide: bool, wrap: impl Fn(T) -> T) -> Digits
where
    T: Ord + From<u8> + TryInto<u8> + Clone,
    for<'a> &'a T: Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
{
    let (ten, mut made) = (T::from(10), Digits { digits: Vec::with_capacity(20), exponent: estimate + 1 });
    let (whole, mut is_first) = (&unit * &ten, true);
    loop {
        let digit = &rest / &unit;
        rest = &(&rest - &(&digit * &unit)) * &ten;
        margin = wrap(&margin * &ten);
        let (reach, has_overflown) = (wrap(&rest + &margin), !is_first && margin <= T::from(0));
        let is_low = has_overflown || rest < margin;
        let is_high = has_overflown || reach > whole || (is_wide && reach == whole);
        let digit = digit.try_into().unwrap_or(9);
        if is_first && digit == 0 && !is_high {
            made.exponent -= 1;
        } else {
            made.digits.push(b'0' + digit);
        }
        // With an exponent, it prints a second digit in any case.
        let goes_on = std::mem::take(&mut is_first) && !(-2..9).contains(&made.exponent);
        if (is_low || is_high) && !goes_on {
            let twice = &rest + &rest;
            if is_high && (!is_low || twice > whole || (twice == whole && digit % 2 == 1)) {
                round_up(&mut made);
            }
            return made;
        }
    }
}

fn round_up(made: &mut Digits) {
    while made.digits.pop_if(|digit| *digit == b'9').is_some() {}
    match made.digits.last_mut() {
        Some(digit) => *digit += 1,
        None => *made = Digits { digits: vec![b'1'], exponent: made.exponent + 1 },
    }
}
