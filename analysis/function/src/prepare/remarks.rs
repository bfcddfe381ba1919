//! What the front end says of a function's own sites.

use invar_ir::{Function, Remark, SiteId};
use rustc_hash::FxHashSet;

pub(crate) struct Remarks(FxHashSet<(SiteId, Remark)>);

impl Remarks {
    pub(crate) fn of(function: &Function) -> Self {
        Self(function.remarks().collect())
    }

    pub(crate) fn has(&self, site: SiteId, remark: Remark) -> bool {
        self.0.contains(&(site, remark))
    }
}
