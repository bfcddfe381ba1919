//! Concrete values, and the blocks of bytes that hold them.

use std::collections::BTreeMap;

use invar_domains::Number;
use invar_ir::{Datum, Global, IntType, Symbol, Type};

use super::{End, Step, require};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Int(i128),
    Null,
    Pointer(Address),
    Function(Symbol),
    /// It can be copied, and ends the run if anything depends on it.
    Unfollowed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Address {
    pub(super) block: usize,
    pub(super) offset: i128,
}

impl Value {
    pub(super) fn int(&self) -> Step<i128> {
        if let Value::Int(value) = self { Ok(*value) } else { Err(End) }
    }

    pub(super) fn address(&self) -> Step<Address> {
        if let Value::Pointer(address) = self { Ok(*address) } else { Err(End) }
    }

    pub(super) fn is_true(&self) -> Step<bool> {
        require(*self != Value::Unfollowed)?;
        Ok(!matches!(self, Value::Int(0) | Value::Null))
    }
}

pub(super) fn wrapped(value: i128, ty: IntType) -> Step<i128> {
    if ty.bits == 0 { Ok(value) } else { Number::constant(value).wrap(ty.bits, ty.signed).as_constant().ok_or(End) }
}

#[derive(Clone, Debug, PartialEq)]
enum Cell {
    Byte(u8),
    /// One of the bytes of a value that has no bit pattern here.
    Part(Value, u64),
}

#[derive(Default)]
struct Block {
    size: Option<i128>,
    /// The others are zero or not chosen yet.
    cells: BTreeMap<i128, Cell>,
    is_zeroed: bool,
}

#[derive(Default)]
pub(super) struct Memory(Vec<Block>);

impl Memory {
    pub(super) fn allocate(&mut self, size: Option<i128>, is_zeroed: bool) -> Address {
        self.0.push(Block { size, cells: BTreeMap::new(), is_zeroed });
        Address { block: self.0.len() - 1, offset: 0 }
    }

    pub(super) fn release(&mut self, address: Address) {
        self.0[address.block] = Block { size: Some(0), ..Block::default() };
    }

    /// A global with its first contents, and how many cells those took.
    pub(super) fn define(&mut self, global: &Global, pointer_bytes: u64) -> (Address, u64) {
        let address = self.allocate(global.bytes.map(i128::from), global.contents.is_some());
        let cells = &mut self.0[address.block].cells;
        for (offset, datum) in global.contents.iter().flatten() {
            let offsets = i128::from(*offset)..;
            match datum {
                Datum::Bytes(bytes) => cells.extend(offsets.zip(bytes.iter().copied().map(Cell::Byte))),
                Datum::Function(name) => cells.extend(offsets.zip(parts(Value::Function(name.clone()), pointer_bytes))),
                Datum::Pointer => cells.extend(offsets.zip(parts(Value::Unfollowed, pointer_bytes))),
                Datum::Unknown { bytes } if *bytes <= u16::MAX.into() => {
                    cells.extend(offsets.zip(parts(Value::Unfollowed, *bytes)));
                }
                Datum::Unknown { .. } => return (address, u64::MAX),
            }
        }
        (address, cells.len() as u64)
    }

    /// The offsets of `bytes` bytes, all of which must lie in the block.
    pub(super) fn extent(&self, at: Address, bytes: i128) -> Step<std::ops::Range<i128>> {
        let end = at.offset.checked_add(bytes).ok_or(End)?;
        require(at.offset >= 0 && bytes >= 0 && self.0[at.block].size.is_none_or(|size| end <= size))?;
        Ok(at.offset..end)
    }

    /// `None` if nothing has been written there.
    pub(super) fn load(&self, at: Address, ty: Type, bytes: u64, is_big_endian: bool) -> Step<Option<Value>> {
        let mut cells: Vec<_> = self.extent(at, bytes.into())?.map(|offset| self.cell(at.block, offset)).collect();
        if cells.iter().all(Option::is_none) {
            return Ok(None);
        }
        if let Some(Some(Cell::Part(value, 0))) = cells.first() {
            let is_whole = cells.iter().cloned().eq(parts(value.clone(), bytes).map(Some));
            let suits = if value.int().is_ok() { ty == Type::Int(IntType::UNBOUNDED) } else { ty.is_pointer() };
            return Ok(Some(if is_whole && suits { value.clone() } else { Value::Unfollowed }));
        }
        let add_byte = |high: i128, cell: &Option<Cell>| match cell {
            Some(Cell::Byte(byte)) => Some(high << 8 | i128::from(*byte)),
            _ => None,
        };
        if !is_big_endian {
            cells.reverse();
        }
        Ok(Some(match (cells.iter().try_fold(0, add_byte), ty) {
            (Some(pattern), Type::Int(int)) => Value::Int(wrapped(pattern, int)?),
            (Some(0), Type::Pointer { .. }) => Value::Null,
            _ => Value::Unfollowed,
        }))
    }

    pub(super) fn store(&mut self, at: Address, value: Value, ty: Type, bytes: u64, is_big_endian: bool) -> Step {
        let (offsets, cells) = (self.extent(at, bytes.into())?, &mut self.0[at.block].cells);
        match value {
            Value::Int(int) if ty != Type::Int(IntType::UNBOUNDED) => {
                let low_first = int.to_le_bytes().map(Cell::Byte);
                if is_big_endian {
                    cells.extend(offsets.rev().zip(low_first))
                } else {
                    cells.extend(offsets.zip(low_first))
                }
            }
            _ => cells.extend(offsets.zip(parts(value, bytes))),
        }
        Ok(())
    }

    pub(super) fn write(&mut self, at: Address, bytes: impl ExactSizeIterator<Item = u8>) -> Step {
        let offsets = self.extent(at, bytes.len() as i128)?;
        self.0[at.block].cells.extend(offsets.zip(bytes.map(Cell::Byte)));
        Ok(())
    }

    /// What was not chosen yet becomes unfollowed in the copy, as the two could no longer agree.
    pub(super) fn copy(&mut self, to: Address, from: Address, bytes: i128) -> Step {
        let read = |offset| self.cell(from.block, offset).unwrap_or(Cell::Part(Value::Unfollowed, 0));
        let (cells, offsets): (Vec<_>, _) = (self.extent(from, bytes)?.map(read).collect(), self.extent(to, bytes)?);
        self.0[to.block].cells.extend(offsets.zip(cells));
        Ok(())
    }

    /// Leaves these bytes, or the whole block, to be chosen afresh.
    pub(super) fn forget(&mut self, at: Address, bytes: Option<i128>) -> Step {
        let offsets = bytes.map_or(Ok(0..i128::MAX), |bytes| self.extent(at, bytes))?;
        self.0[at.block].cells.retain(|offset, _| !offsets.contains(offset));
        Ok(())
    }

    fn cell(&self, block: usize, offset: i128) -> Option<Cell> {
        let block = &self.0[block];
        block.cells.get(&offset).cloned().or(block.is_zeroed.then_some(Cell::Byte(0)))
    }
}

fn parts(value: Value, bytes: u64) -> impl Iterator<Item = Cell> {
    (0..bytes).map(move |index| Cell::Part(value.clone(), index))
}
