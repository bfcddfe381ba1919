//! Turns the states of the confirming pass into facts.

mod contract;
mod deciders;
mod details;
mod fading;
mod invariant;
mod orders;
mod postcondition;
mod states;
mod survey;
mod values;

pub(crate) use details::Inspection;
pub(crate) use states::SiteStates;
pub(crate) use survey::{Findings, Survey};
