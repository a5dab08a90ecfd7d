//! The probe on a system with threads. Every kernel runs on a thread whose stack `RUST_MIN_STACK` sets,
//! as it does for the threads that the library starts.

#[path = "../../../../tests/forge/mod.rs"]
#[expect(dead_code, unused_imports, reason = "only the writers of fields and payloads are needed")]
mod forge;

use std::io::{self, Cursor, Write};
use std::ops::ControlFlow;
use std::thread;

use forge::fields::{self, FRAME_HEADER, Kind, LAST, NO_TRANSFORM, Size};
use nibhuff::stream::{self, Decoder, Encoder};
use nibhuff::{Compressor, Decompressor, Kernel, Options, inspect};

fn main() {
    let outputs: Vec<_> =
        Kernel::available().map(|kernel| thread::spawn(move || run(kernel))).collect();
    let outputs: Vec<_> = outputs.into_iter().map(|thread| thread.join().unwrap()).collect();
    assert!(outputs.iter().all(|output| *output == outputs[0]), "the kernels differ");
    eprintln!("{:?}", Kernel::available().collect::<Vec<_>>());
    io::stdout().write_all(&outputs[0]).unwrap();
}

fn run(kernel: Kernel) -> Vec<u8> {
    let mut output = Vec::new();
    probe::run(kernel, &mut |bytes| output.extend(bytes));

    // Enough for both kinds of thread to start.
    let data = probe::lopsided(24).repeat(14);
    let options = Options::default().kernel(kernel);
    let mut files = [Compressor::new(options).threads(2).compress(&data), Vec::new()];
    stream::compress(Cursor::new(data.clone()), &mut files[1], options, 2).unwrap();
    assert!(files[0] == files[1]);
    let mut encoder = Encoder::with_options(io::sink(), options);
    encoder.write_all(&data[..9999]).and_then(|()| encoder.finish()).unwrap();

    let part = &data[..data.len() / 14];
    let file = deepest_frame(part).repeat(14);
    let mut back = Vec::new();
    stream::decompress(Cursor::new(file.clone()), &mut back, kernel, 2).unwrap();
    assert!(back == data);
    assert!(Decompressor::new(kernel).threads(2).decompress(&file, data.len()).unwrap() == data);
    let frame = &file[..file.len() / 14];
    io::copy(&mut Decoder::with_kernel(frame, kernel), &mut io::sink()).unwrap();
    inspect::walk(frame, |_| ControlFlow::Continue(())).unwrap();
    output
}

/// `data` as one pivot block under the lengths 23, 23, 22, ... 1, which the encoder would flatten.
fn deepest_frame(data: &[u8]) -> Vec<u8> {
    let code =
        forge::Code::new(std::array::from_fn(|byte| 24usize.saturating_sub(byte).min(23) as u8));
    let header = fields::block_header(Kind::Pivot, Size::RestOfPlane);
    let body = [header, code.table(), forge::payload::pivot(&code, data)].concat();
    [&FRAME_HEADER[..], &fields::chunk(LAST | NO_TRANSFORM, 0, data, &body)].concat()
}
