mod loops;
mod map;
mod points;

use super::{Dim, Linear};

fn form(terms: &[(i128, Dim)], offset: i128) -> Linear {
    let add = |sum: Linear, &(factor, dim): &(i128, Dim)| sum.add(&Linear::dim(dim).scale(factor).unwrap()).unwrap();
    terms.iter().fold(Linear::constant(offset), add)
}
