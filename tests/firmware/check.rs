//! What check.c does, for the generated Rust.

mod blank;
mod flat;
mod large;
mod none;
mod odd;
mod texts;
mod zeros;

/// The CRC of `cksum`.
fn checksum(data: &[u8]) -> u32 {
    let size = data.len().to_le_bytes();
    let size_bytes = size.iter().rposition(|&byte| byte > 0).map_or(0, |last| last + 1);
    !data.iter().chain(&size[..size_bytes]).fold(0, |crc, &byte| {
        let step = |crc: u32, _| if crc >> 31 == 1 { crc << 1 ^ 0x04C1_1DB7 } else { crc << 1 };
        (0..8).fold(crc ^ u32::from(byte) << 24, step)
    })
}

macro_rules! check {
    ($($name:ident)*) => {$(
        let reader = $name::open().unwrap();
        assert_eq!((reader.items(), reader.verify()), ($name::COUNT, Ok(())));
        let (mut lines, mut buffer) = (Vec::new(), vec![0; $name::MAX_SIZE]);
        for index in 0..reader.items() {
            let size = reader.get(index, &mut buffer).unwrap();
            lines.extend(&buffer[..size]);
            lines.push(b'\n');
        }
        assert_eq!($name::get($name::COUNT, &mut buffer), Err($name::decoder::Error::NoItem));
        println!("{} {} {}", stringify!($name), checksum(&lines), lines.len());
    )*};
}

fn main() {
    check!(none blank texts odd flat zeros large);
    let mut buffer = [0; odd::MAX_SIZE];
    assert_eq!(odd::get(odd::EMPTY, &mut []), Ok(0));
    assert!(odd::get(odd::_404_HTML, &mut buffer).is_ok() && buffer.starts_with(b"404.html\0"));
}
