mod loops;
mod map;
mod points;

use super::{Dim, Linear};

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, count: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) % u64::from(count)) as u32
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u32) as usize]
    }
}

fn form(terms: &[(i128, Dim)], offset: i128) -> Linear {
    let add = |sum: Linear, &(factor, dim): &(i128, Dim)| sum.add(&Linear::dim(dim).scale(factor).unwrap()).unwrap();
    terms.iter().fold(Linear::constant(offset), add)
}
