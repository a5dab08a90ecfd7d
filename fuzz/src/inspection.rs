//! What inspection says of a valid file accounts for every byte of it, and of its data.

use nibhuff::inspect::{Block, Chunk, Item};

use crate::decoders;
use crate::forge::fields::FRAME_HEADER;

pub fn assert_parts_tile(file: &[u8]) {
    let mut items = decoders::items(file).into_iter().peekable();
    let mut offset = 0;
    while let Some(item) = items.next() {
        match item {
            Item::Frame(frame) => {
                assert_eq!(frame.offset, offset);
                offset += FRAME_HEADER.len() as u64;
            }
            Item::Chunk(chunk) => {
                assert_eq!(chunk.offset, offset);
                offset += chunk.coded_size as u64;
                let mut blocks = Vec::new();
                while let Some(Item::Block(block)) = items.next_if(|i| matches!(i, Item::Block(_)))
                {
                    blocks.push(block);
                }
                assert_blocks_tile(&chunk, &blocks, &file[..offset as usize]);
            }
            other => panic!("{other:?} is outside any chunk"),
        }
    }
    assert_eq!(offset, file.len() as u64);
}

/// `file` ends where `chunk` does.
fn assert_blocks_tile(chunk: &Chunk, blocks: &[Block], file: &[u8]) {
    let (mut before, checksum) = file.split_last_chunk().unwrap();
    assert_eq!(chunk.checksum, Some(u32::from_le_bytes(*checksum)));

    let (planes, lead) = (chunk.transform.planes(), chunk.transform.lead());
    let (mut plane_sizes, mut mask_sizes) = (vec![0; planes], vec![0; chunk.masks.len()]);
    let last_of_masks = blocks.iter().rfind(|block| block.is_mask).map(|block| block.offset);
    for block in blocks.iter().rev() {
        let mut bytes;
        (before, bytes) = before.split_at(block.offset as usize);
        if Some(block.offset) == last_of_masks {
            // The lead and the tail stand between the masks and the planes.
            let loose;
            (bytes, loose) = bytes.split_at(block.coded_size.unwrap());
            assert!((lead..lead + planes).contains(&loose.len()));
        }
        assert_eq!(block.coded_size, Some(bytes.len()));
        let varint_size = |bytes: &[u8]| 1 + bytes.iter().take_while(|&&byte| byte >= 0x80).count();
        let mut header_size = varint_size(bytes);
        if let Some(gaps) = block.gaps {
            assert_eq!(bytes[header_size], gaps.filler);
            header_size += 1 + varint_size(&bytes[header_size + 1..]);
        }
        let tables: Vec<u8> = block.tables.iter().flat_map(|table| table.to_bytes()).collect();
        let payload = bytes[header_size..].strip_prefix(&tables[..]).expect("the tables are there");
        assert_eq!(block.payload_bits.map(|bits| bits.div_ceil(8)), Some(payload.len()));
        let sizes = if block.is_mask { &mut mask_sizes } else { &mut plane_sizes };
        sizes[block.plane] += block.size;
    }
    // Only a mask's bits tell how many elements it keeps, so what follows a mask has only a bound.
    let whole_plane = (chunk.size - lead) / planes;
    if let Some(mask) = chunk.masks.first() {
        assert_eq!(mask_sizes[0], ((chunk.size - lead) / mask.fill.len()).div_ceil(8));
        assert!(mask_sizes.is_sorted_by(|first, second| first >= second));
        assert!(plane_sizes[0] <= whole_plane);
        assert_eq!(plane_sizes, vec![plane_sizes[0]; planes]);
    } else {
        assert_eq!(plane_sizes, vec![whole_plane; planes]);
    }
}
