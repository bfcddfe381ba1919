mod laws;
mod number;
mod samples;
mod solver;
mod strategies;
mod values;
