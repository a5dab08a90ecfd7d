//! Long runs of zeros take no room in a regular file, however it was opened.

use std::os::unix::fs::MetadataExt;

use crate::sandbox::{MIB, Sandbox, text};

#[test]
fn zeros_become_holes() {
    let mut data = vec![0; 64 * MIB + 5];
    data[..5].copy_from_slice(b"start");
    data[20 * MIB - 3..][..6].copy_from_slice(b"middle");
    let sandbox = Sandbox::with(&[("a.nh", &nibhuff::compress(&data))]);
    for (script, before, after) in [
        ("nibhuff -d a.nh -o out", "", ""),
        ("nibhuff -d --range 0: a.nh -fo out", "", ""),
        ("{ nibhuff -dc a.nh; printf end; } > out", "", "end"),
        ("printf old > out; nibhuff -dc a.nh >> out", "old", ""),
    ] {
        sandbox.shell(script).succeeds();
        assert!(
            sandbox.read("out") == [before.as_bytes(), &data, after.as_bytes()].concat(),
            "{script}"
        );
        let room = 512 * sandbox.path("out").metadata().unwrap().blocks();
        assert!(room < MIB as u64, "{script}: {room} bytes");
    }
}

#[test]
fn zeros_are_right_after_or_over_old_bytes() {
    let (data, old) = (vec![0; 2 * MIB], text(MIB + 5));
    let sandbox =
        Sandbox::with(&[("a.nh", &nibhuff::compress(&data)), ("longer", &old), ("over", &old)]);
    sandbox.shell("nibhuff -dc a.nh a.nh >> longer; nibhuff -dc a.nh 1<> over").succeeds();
    assert!(sandbox.read("longer") == [&old[..], &data, &data].concat());
    assert!(sandbox.read("over") == data);
}
