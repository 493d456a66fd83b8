// trybuild keeps a snapshot only of a build that fails, so this adds an error to one that warns.
#[path = "../warned/mistakes.rs"]
#[allow(dead_code)]
mod mistakes;

#[deny(non_snake_case)]
fn Fails() {}

fn main() {
    Fails();
}
