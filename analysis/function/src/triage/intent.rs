//! Operations that do on purpose what looks like a failure.

use invar_ir::{Remark, SiteId};

use crate::Failure;
use crate::prepare::Remarks;

impl Remarks {
    /// What is excused in a function is excused wherever it is called.
    pub(crate) fn may_excuse(&self, site: SiteId) -> bool {
        self.has(site, Remark::Deliberate) || self.has(site, Remark::Bits)
    }

    /// Whether the author wants what the check calls a failure, so that even a certain one is no finding.
    pub(crate) fn excuses(&self, site: SiteId, failure: Option<&Failure>) -> bool {
        match failure {
            _ if self.has(site, Remark::Deliberate) => true,
            // A bit that lands on the sign is still there. One that is pushed out beyond it is lost.
            Some(&Failure::Overflows { result, ty }) if self.has(site, Remark::Bits) => {
                result.high > ty.max() && result.high / 2 <= ty.max()
            }
            _ => false,
        }
    }
}
