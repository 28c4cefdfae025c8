//! NumPy's array format: a header, then rows of little-endian unsigned integers.

use npyz::{DType, WriteOptions, WriterBuilder};

use super::chunk::Chunk;
use crate::error::{Error, Result};

/// The form of an array but for its number of rows.
#[derive(Clone, Copy)]
pub(super) struct Array {
    width: usize,
    cell_bytes: usize,
    /// Subtracted from every number.
    shift: u32,
}

impl Array {
    /// Rows of the smallest type that holds `largest - shift`.
    pub(super) fn new(width: usize, largest: u32, shift: u32) -> Self {
        let cell_bytes = match largest.saturating_sub(shift) {
            0..=0xff => 1,
            0x100..=0xffff => 2,
            _ => 4,
        };
        Self { width, cell_bytes, shift }
    }

    pub(super) fn row_bytes(self) -> usize {
        self.width * self.cell_bytes
    }

    /// The most rows that NumPy can index.
    pub(super) fn most_rows(self) -> u64 {
        i64::MAX as u64 / self.row_bytes().max(1) as u64
    }

    pub(super) fn header(self, rows: u64) -> Result<Vec<u8>> {
        let order = if self.cell_bytes == 1 { '|' } else { '<' };
        let name = format!("{order}u{}", self.cell_bytes).parse().map_err(Error::internal)?;
        let options = WriteOptions::new_header_only().dtype(DType::Plain(name));
        Ok(options.shape(&[rows, self.width as u64]).writer(Vec::new()).write_header_only()?)
    }

    #[inline]
    pub(super) fn push(self, values: &[u32], chunk: &mut Chunk) {
        let bytes = chunk.append(values.len() * self.cell_bytes);
        let shift = self.shift;
        match self.cell_bytes {
            1 => narrow(values, bytes, |value| [(value - shift) as u8]),
            2 => narrow(values, bytes, |value| ((value - shift) as u16).to_le_bytes()),
            _ => narrow(values, bytes, |value| (value - shift).to_le_bytes()),
        }
    }
}

#[inline]
fn narrow<const SIZE: usize>(values: &[u32], bytes: &mut [u8], cell: impl Fn(u32) -> [u8; SIZE]) {
    // Blocks of a fixed length let the compiler pack whole vectors.
    const BLOCK: usize = 16;
    let (blocks, rest) = values.as_chunks::<BLOCK>();
    let (block_slots, rest_slots) = bytes.as_chunks_mut::<SIZE>().0.as_chunks_mut::<BLOCK>();
    block_slots.iter_mut().zip(blocks).for_each(|(slots, block)| *slots = block.map(&cell));
    rest_slots.iter_mut().zip(rest).for_each(|(slot, &value)| *slot = cell(value));
}
