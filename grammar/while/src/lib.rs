//! The front end of While, a small teaching language.
