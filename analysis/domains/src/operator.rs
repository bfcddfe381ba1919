//! The operations on mathematical integers that the domains abstract.

/// Division truncates, and bitwise operations are two's complement. A zero divisor, or a shift count
/// outside `0..=127`, yields no result at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    And,
    Or,
    Xor,
    Min,
    Max,
}

pub(crate) const MAX_SHIFT_COUNT: i128 = 127;

impl Operator {
    pub const ALL: [Operator; 12] = {
        use Operator::*;
        [Add, Sub, Mul, Div, Rem, Shl, Shr, And, Or, Xor, Min, Max]
    };

    /// Whether the operation has a result with this right operand.
    pub fn accepts(self, right: i128) -> bool {
        match self {
            Operator::Div | Operator::Rem => right != 0,
            Operator::Shl | Operator::Shr => (0..=MAX_SHIFT_COUNT).contains(&right),
            _ => true,
        }
    }

    /// The exact result, if there is one and it fits.
    pub fn evaluate(self, left: i128, right: i128) -> Option<i128> {
        if !self.accepts(right) {
            return None;
        }
        match self {
            Operator::Add => left.checked_add(right),
            Operator::Sub => left.checked_sub(right),
            Operator::Mul => left.checked_mul(right),
            Operator::Div => left.checked_div(right),
            Operator::Rem => Some(left.wrapping_rem(right)),
            Operator::Shl => Some(left << right).filter(|shifted| shifted >> right == left),
            Operator::Shr => Some(left >> right),
            Operator::And => Some(left & right),
            Operator::Or => Some(left | right),
            Operator::Xor => Some(left ^ right),
            Operator::Min => Some(left.min(right)),
            Operator::Max => Some(left.max(right)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    Eq,
    Ne,
    Lt,
    Le,
}

impl Order {
    pub const ALL: [Order; 4] = [Order::Eq, Order::Ne, Order::Lt, Order::Le];

    pub fn holds(self, left: i128, right: i128) -> bool {
        match self {
            Order::Eq => left == right,
            Order::Ne => left != right,
            Order::Lt => left < right,
            Order::Le => left <= right,
        }
    }
}
