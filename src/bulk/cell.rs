//! The number types that rows can be written in.

/// A type of the numbers in a row: `u8`, `u16`, `u32` or `u64`. No other can implement it.
pub trait Cell: sealed::Sealed {}

pub(super) mod sealed {
    pub trait Sealed: Copy + Send {
        #[doc(hidden)]
        const LARGEST: u64;

        /// `value`, which fits.
        #[doc(hidden)]
        fn narrow(value: u32) -> Self;
    }
}

macro_rules! cells {
    ($($type:ty),*) => {$(
        impl Cell for $type {}

        impl sealed::Sealed for $type {
            const LARGEST: u64 = <$type>::MAX as u64;

            #[inline]
            fn narrow(value: u32) -> Self {
                value as $type
            }
        }
    )*};
}

cells!(u8, u16, u32, u64);
