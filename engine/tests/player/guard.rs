//! A guard that detects nothing would pass every other test here.

use std::env;
use std::hint::black_box;
use std::process::Command;

use assert_no_alloc::assert_no_alloc;

const IS_CHILD: &str = "TACTUS_ALLOCATE_UNDER_GUARD";

/// The guard aborts, so the test runs itself in a second process.
#[test]
fn the_guard_stops_a_block_that_allocates() {
    if env::var_os(IS_CHILD).is_some() {
        return assert_no_alloc(|| drop(black_box(Box::new([0_u8; 1234]))));
    }
    let folder = env!("CARGO_TARGET_TMPDIR");
    let mut child = Command::new(env::current_exe().unwrap());
    child.args(["guard::", "--nocapture"]).env(IS_CHILD, "1").current_dir(folder);
    let child = child.output().unwrap();
    assert!(!child.status.success());
    assert!(String::from_utf8_lossy(&child.stderr).contains("allocation of 1234 bytes failed"));
}
