//! Lattices, numeric domains and the fixpoint solver.
