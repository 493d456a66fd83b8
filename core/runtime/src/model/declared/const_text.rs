/// `a == b`, which a `const fn` cannot write.
pub const fn same_text(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    loop {
        match (a, b) {
            // Two bytes a turn, since rustc limits the turns that one constant may take.
            ([a0, a1, a_rest @ ..], [b0, b1, b_rest @ ..]) if *a0 == *b0 && *a1 == *b1 => {
                (a, b) = (a_rest, b_rest);
            }
            ([a0], [b0]) => return *a0 == *b0,
            ([], []) => return true,
            _ => return false,
        }
    }
}
