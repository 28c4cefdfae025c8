//! The examples in the papers.

use twelvefold::{Builder, Integer, Object, from_offsets, to_offsets};

use crate::{check_list, family};

/// Objects with digits for numbers, and `-` for the empty one.
fn check_printed(builder: Builder, printed: &str) {
    let object = |text: &str| text.chars().filter_map(|digit| digit.to_digit(10)).collect();
    check_list(builder, &printed.split_whitespace().map(object).collect());
}

fn check_example(builder: Builder, rank: u32, values: &[u32]) {
    let family = builder.build().unwrap();
    assert_eq!(family.unrank(&Integer::from(rank)).unwrap().values(), values);
    assert_eq!(family.rank(&Object::from_values(values)).unwrap(), rank);
}

/// A triangle of counts, with rows and columns numbered from 1.
fn check_triangle(rows: &[&[u32]], builder: impl Fn(u32, u64) -> Builder) {
    for (row, counts) in (1..).zip(rows) {
        for (column, count) in (1..).zip(*counts) {
            assert_eq!(builder(row, column).build().unwrap().count().unwrap(), count);
        }
    }
}

/// Sections 1 and 3.1.
#[test]
fn curiel_and_genitrini() {
    check_example(family("permutation", 3), 4, &[3, 1, 2]);
    check_example(family("permutation", 5), 8, &[1, 3, 4, 2, 5]);
}

/// Tables 1 and 2, and sections 2.4, 3.2 and 4.4.
#[test]
fn melo_and_lima() {
    check_example(family("permutation", 5).order("offset"), 31, &[3, 5, 1, 2, 4]);
    check_example(family("permutation", 4).order("offset"), 22, &[3, 2, 4, 1]);
    check_printed(
        family("permutation", 4).order("offset"),
        "1234 2134 3124 1324 2314 3214 4213 2413 1423 4123 2143 1243 1342 3142 4132 1432 3412 \
         4312 4321 3421 2431 4231 3241 2341",
    );
    let examples: [(&[u32], &[u32]); 2] =
        [(&[3, 5, 1, 2, 4], &[0, 2, 2, 1]), (&[3, 4, 1, 2], &[0, 2, 2])];
    for (permutation, offsets) in examples {
        assert_eq!(to_offsets(&Object::from_values(permutation)).unwrap(), offsets);
        assert_eq!(from_offsets(offsets).unwrap().values(), permutation);
    }
    check_example(family("composition", 7).k(5).weak(true).order("colex"), 282, &[1, 0, 2, 1, 3]);
}

/// The tables of subsets, Gray codes and k-subsets, and the example of Lemma 3.
#[test]
fn vyskocil_and_marik() {
    check_printed(family("subset", 3), "- 3 2 23 1 13 12 123");
    check_printed(family("subset", 3).order("gray"), "- 3 23 2 12 123 13 1");
    check_example(family("subset", 5).order("gray"), 28, &[1, 4]);
    check_printed(family("combination", 5).k(3), "123 124 125 134 135 145 234 235 245 345");
}

/// Section II-A, Table 1, and row 8 of Table 2, sorted.
#[test]
fn torres_jimenez_integer_partitions() {
    assert_eq!(*family("integer-partition", 4).build().unwrap().count().unwrap(), 5);
    let table: &[&[u32]] = &[
        &[1],
        &[1, 1],
        &[1, 1, 1],
        &[1, 2, 1, 1],
        &[1, 2, 2, 1, 1],
        &[1, 3, 3, 2, 1, 1],
        &[1, 3, 4, 3, 2, 1, 1],
        &[1, 4, 5, 5, 3, 2, 1, 1],
    ];
    check_triangle(table, |n, k| family("integer-partition", n).k(k));
    check_printed(
        family("integer-partition", 8),
        "11111111 2111111 221111 22211 2222 311111 32111 3221 3311 332 41111 4211 422 431 44 \
         5111 521 53 611 62 71 8",
    );
}

/// Tables 5 and 6. Examples 2 and 14 are the entries 18 and 84 of the first.
#[test]
fn torres_jimenez_sequences() {
    let by_symbols: &[&[u32]] = &[
        &[1],
        &[2, 2],
        &[3, 18, 6],
        &[4, 84, 144, 24],
        &[5, 300, 1500, 1200, 120],
        &[6, 930, 10800, 23400, 10800, 720],
        &[7, 2646, 63210, 294000, 352800, 105840, 5040],
    ];
    check_triangle(by_symbols, |n, symbols| family("sequence", n).k(n.into()).symbols(symbols));
    let powers: &[&[u32]] = &[
        &[1],
        &[1, 4],
        &[1, 8, 27],
        &[1, 16, 81, 256],
        &[1, 32, 243, 1024, 3125],
        &[1, 64, 729, 4096, 15625, 46656],
        &[1, 128, 2187, 16384, 78125, 279936, 823543],
    ];
    check_triangle(powers, |length, n| family("sequence", n as u32).k(length.into()));
}
