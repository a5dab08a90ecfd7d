//! The names of the options' values, which scripts and Python programs rely on.

use nibhuff::{ByteOrder, Coder, Element, Layout, Level};

#[test]
fn each_name_parses_to_the_value_that_has_it() {
    macro_rules! names_of {
        ($option:ty) => {
            Vec::from_iter(
                <$option>::NAMES.iter().map(|name| name.parse::<$option>().unwrap().name()),
            )
            .join(" ")
        };
    }
    assert_eq!(names_of!(Level), "fast default best");
    assert_eq!(names_of!(Layout), "auto serial");
    assert_eq!(names_of!(Coder), "auto huffman runs arithmetic");
    assert_eq!(names_of!(ByteOrder), "auto little big");
    assert_eq!(
        Element::NAMES.join(" "),
        "auto bytes u8 i8 i16 u16 i24 u24 i32 u32 i64 u64 f16 bf16 f32 f64"
    );
    assert_eq!(
        names_of!(Element),
        "auto bytes bytes i8 i16 i16 i24 i24 i32 i32 i64 i64 f16 bf16 f32 f64"
    );
}

#[test]
fn an_unknown_name_gets_the_list() {
    let error = "Best".parse::<Level>().unwrap_err();
    assert_eq!(error.to_string(), r#""Best" is not one of fast, default, best"#);
}
