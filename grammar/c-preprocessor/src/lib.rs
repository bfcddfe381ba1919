//! An incremental C preprocessor that keeps each token's origin.
