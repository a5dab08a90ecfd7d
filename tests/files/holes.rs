//! Long runs of zeros take no room in a regular file, and leaving them out loses nobody's bytes.

use std::fs::File;
use std::io::Write;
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
        ("{ printf old; nibhuff -dc a.nh; } > out", "old", ""),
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

#[test]
fn what_another_process_writes_meanwhile_is_kept() {
    let piece = [&[b'x'; 32 << 10][..], &[0; 32 << 10]].concat();
    let data = piece.repeat(512);
    let sandbox = Sandbox::with(&[("a.nh", &nibhuff::compress(&data))]);
    for (name, appends) in [("appended", true), ("shared", false)] {
        let path = sandbox.path(name);
        let mut log =
            File::options().create_new(true).write(true).append(appends).open(path).unwrap();
        let mut child =
            sandbox.command("-dc a.nh").stdout(log.try_clone().unwrap()).spawn().unwrap();
        let mut written = 0;
        while child.try_wait().unwrap().is_none() {
            log.write_all(b"y").unwrap();
            written += 1;
            // Without a pause, the file would never end where the command has left it.
            std::thread::sleep(std::time::Duration::from_micros(20));
        }
        assert!(child.wait().unwrap().success());
        let mut result = sandbox.read(name);
        assert_eq!(result.len(), data.len() + written, "{name}");
        result.retain(|&byte| byte != b'y');
        assert!(result == data, "{name}");
    }
}
