//! Indices into a function's tables.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// The name of a function, a global or a variable.
pub type Symbol = Arc<str>;

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(
    /// A scalar whose address is never taken.
    VarId
);
index_type!(
    /// A piece of memory that the function names.
    ObjectId
);
index_type!(BlockId);
index_type!(ExprId);
index_type!(
    /// A place in the source. Several nodes may share one; their facts are joined.
    SiteId
);

/// A function's name as users see it. A front end may put its file and a tab in front, to keep namesakes apart.
pub fn short_name(name: &str) -> &str {
    name.rsplit_once('\t').map_or(name, |(_, short)| short)
}
