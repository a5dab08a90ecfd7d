//! Files through `Read` and `Write`, in bounded memory.

mod chunks;

pub(crate) use chunks::ChunkReader;
