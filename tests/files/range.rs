//! `decompress --range`.

use crate::sandbox::{MIB, Sandbox, text};

#[test]
fn a_range_is_that_part_of_the_data() {
    let data = text(3 * MIB);
    let file = data.chunks(2 * MIB + 9).flat_map(nibhuff::compress).collect::<Vec<_>>();
    let sandbox = Sandbox::with(&[("a.nh", &file)]);
    for (range, part) in [
        ("0:10", 0..10),
        ("5:0", 5..5),
        ("1048570:12", MIB - 6..MIB + 6),
        ("2m:1KiB", 2 * MIB..2 * MIB + 1024),
        ("3000000:", 3_000_000..3 * MIB),
        ("3000000:1T", 3_000_000..3 * MIB),
        ("3M:1", 0..0),
    ] {
        let arguments = format!("decompress --range {range}");
        assert!(sandbox.run(&format!("{arguments} a.nh")).succeeds() == data[part.clone()]);
        assert!(sandbox.pipe(&arguments, &file).succeeds() == data[part]);
    }
    assert_eq!(sandbox.names(), ["a.nh"]);
    sandbox.run("decompress --range 7:3 -o part a.nh").succeeds();
    assert_eq!(sandbox.read("part"), data[7..10]);
}

#[test]
fn only_damage_within_the_range_matters() {
    let data = text(3 * MIB);
    let mut file = nibhuff::compress(&data);
    file[1000] ^= 1;
    file.truncate(file.len() - 1000);
    let sandbox = Sandbox::with(&[("a.nh", &file)]);
    assert!(sandbox.run("decompress --range 1M:1M a.nh").succeeds() == data[MIB..2 * MIB]);
    assert_eq!(sandbox.run("decompress --range 0:1 a.nh").exits(1, "at offset"), b"");
    assert_eq!(sandbox.run("decompress --range 2M:1 a.nh").exits(1, "cut short"), b"");
}

#[test]
fn bad_ranges_are_refused() {
    let sandbox = Sandbox::with(&[("a.nh", &nibhuff::compress(b"abc"))]);
    sandbox.run("decompress --range 4:1 a.nh").exits(1, "starts at 4, but the data has only 3");
    sandbox.run("decompress --range 4 a.nh").exits(2, "expected START:LENGTH");
    sandbox.run("decompress --range 99999999T:1 a.nh").exits(2, "is not a size");
    sandbox.run("decompress --range 0:1 --rm -o part a.nh").exits(2, "cannot be used with");
    assert_eq!(sandbox.names(), ["a.nh"]);
}
