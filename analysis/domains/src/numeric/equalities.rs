//! Sparse affine equalities (Karr, "Affine relationships among variables of a program", 1976).
//!
//! Each row is a form that equals zero. Its last dim is its pivot, which no other row mentions. This reduced echelon
//! form is unique, so states that agree on an equality hold the very same row. A row that grows too large is dropped.

use super::linear::gcd;
use super::shared::SharedList;
use super::{Dim, Linear};

const MAX_ROWS: usize = 24;

/// The equalities have no integer solution.
pub(super) struct Contradiction;

#[derive(Clone, Debug, Default)]
pub(super) struct Equalities {
    /// Sorted by pivot.
    rows: SharedList<Linear>,
}

fn pivot(row: &Linear) -> Option<Dim> {
    row.terms().last().map(|term| term.0)
}

/// The row with no common factor and a positive pivot, if it says something and is worth keeping.
fn normalized(row: Linear) -> Result<Option<Linear>, Contradiction> {
    let Some(&(_, leading)) = row.terms().last() else {
        return if row.offset() == 0 { Ok(None) } else { Err(Contradiction) };
    };
    let divisor = row.content();
    if divisor > 1 && row.offset() % divisor != 0 {
        return Err(Contradiction);
    }
    let row = row.divided(divisor);
    Ok(if leading < 0 { row.scale(-1) } else { Some(row) }.filter(Linear::is_modest))
}

impl Equalities {
    pub(super) fn rows(&self) -> &[Linear] {
        &self.rows
    }

    pub(super) fn is_shared_with(&self, other: &Equalities) -> bool {
        self.rows.is_shared_with(&other.rows)
    }

    /// The rows that mention `dim`, from the lowest pivot up.
    pub(super) fn mentioning(&self, dim: Dim) -> impl Iterator<Item = &Linear> {
        self.rows.iter().filter(move |row| row.mentions(dim))
    }

    fn row_of(&self, dim: Dim) -> Option<&Linear> {
        self.rows.binary_search_by_key(&Some(dim), pivot).ok().map(|at| &self.rows[at])
    }

    pub(super) fn contains(&self, row: &Linear) -> bool {
        pivot(row).and_then(|dim| self.row_of(dim)) == Some(row)
    }

    /// A form without pivots that equals `scale * form`, and that positive `scale`.
    pub(super) fn reduce(&self, form: &Linear) -> Option<(Linear, i128)> {
        let (mut reduced, mut scale) = (form.clone(), 1i128);
        for dim in form.dims() {
            if let Some(row) = self.row_of(dim) {
                let (next, factor) = reduced.eliminate(dim, row)?;
                (reduced, scale) = (next, scale.checked_mul(factor)?);
            }
        }
        Some((reduced, scale))
    }

    /// Adds `form = 0`, and shows each new or rewritten row to `changed`.
    pub(super) fn insert(&mut self, form: &Linear, mut changed: impl FnMut(&Linear)) -> Result<(), Contradiction> {
        let Some((reduced, _)) = self.reduce(form) else { return Ok(()) };
        let Some(row) = normalized(reduced)? else { return Ok(()) };
        changed(&row);
        let Some(dim) = pivot(&row).filter(|_| self.rows.len() < MAX_ROWS) else { return Ok(()) };
        for other in self.rows.take(|other| other.mentions(dim)) {
            if let Some((rewritten, _)) = other.eliminate(dim, &row)
                && let Some(rewritten) = normalized(rewritten)?
            {
                changed(&rewritten);
                self.place(rewritten);
            }
        }
        self.place(row);
        Ok(())
    }

    fn place(&mut self, row: Linear) {
        let at = self.rows.partition_point(|other| pivot(other) < pivot(&row));
        self.rows.edit().insert(at, row);
    }

    pub(super) fn take_mentioning(&mut self, dim: Dim) -> Vec<Linear> {
        self.rows.take(|row| row.mentions(dim))
    }

    pub(super) fn retain(&mut self, keep: impl Fn(&Linear) -> bool) {
        self.rows.retain(keep);
    }

    /// Projects `dim` away. Returns the row that was spent on it.
    pub(super) fn forget(&mut self, dim: Dim) -> Option<Linear> {
        // Spending the row with the lowest pivot leaves every other row its own pivot.
        let mut rows = self.take_mentioning(dim).into_iter();
        let spent = rows.next()?;
        for row in rows {
            if let Some(Ok(Some(rewritten))) = row.eliminate(dim, &spent).map(|(row, _)| normalized(row)) {
                self.place(rewritten);
            }
        }
        Some(spent)
    }

    /// `dim := dim + step`.
    pub(super) fn shift(&mut self, dim: Dim, step: i128) {
        for row in self.take_mentioning(dim) {
            if let Some(row) = row.shifted(dim, step).filter(Linear::is_modest) {
                self.place(row);
            }
        }
    }
}

/// One side's equality, with what it evaluates to on the other side.
pub(super) struct Candidate {
    pub(super) row: Linear,
    pub(super) residue: Linear,
}

impl Candidate {
    /// Combines two candidates so that the leading term of `other`'s residue, or its offset, cancels.
    fn cancel(self, other: &Candidate) -> Option<Candidate> {
        let (ours, theirs) = match other.residue.terms().last() {
            Some(&(dim, coefficient)) => (self.residue.coefficient(dim), coefficient),
            None => (self.residue.offset(), other.residue.offset()),
        };
        if ours == 0 {
            return Some(self);
        }
        let divisor = gcd(ours, theirs);
        let (factor, other_factor) = (theirs / divisor, (ours / divisor).checked_neg()?);
        let row = self.row.combine(factor, &other.row, other_factor)?;
        let residue = self.residue.combine(factor, &other.residue, other_factor)?;
        let common = [row.content(), row.offset(), residue.content(), residue.offset()].into_iter().fold(0, gcd);
        Some(Candidate { row: row.divided(common), residue: residue.divided(common) })
    }
}

/// The heart of Karr's join: the combinations of one side's equalities that also hold on the other, which are those
/// whose residues cancel. Gaussian elimination on the residues finds a basis of them.
pub(super) fn common_consequences(candidates: impl Iterator<Item = Candidate>) -> Vec<Linear> {
    let mut independent: Vec<Candidate> = Vec::new();
    let mut common = Vec::new();
    for candidate in candidates {
        match independent.iter().try_fold(candidate, Candidate::cancel) {
            Some(candidate) if candidate.residue.is_zero() => common.push(candidate.row),
            Some(candidate) => independent.push(candidate),
            None => {}
        }
    }
    common
}
