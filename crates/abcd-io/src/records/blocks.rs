//! Cuts a text into blocks of whole lines. A block with no line end goes to the parser as it is, and is reported there.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::ops::Range;

/// The text that one task parses. Tests use little, so that their lines cross many blocks.
pub(super) const BLOCK_BYTES: usize = if cfg!(test) { 1 << 10 } else { 1 << 18 };
/// What is read past a block's end at first, to finish its last line.
const SLACK: usize = 256;

/// The lines that start in one block of these bytes of a file.
pub(super) fn read_block<'a>(
    file: &File,
    bytes: &Range<u64>,
    block: usize,
    longest_line: usize,
    buffer: &'a mut Vec<u8>,
) -> io::Result<&'a [u8]> {
    // The byte before the block tells whether a line starts with it.
    let lead = usize::from(block > 0);
    let offset = bytes.start + block as u64 * BLOCK_BYTES as u64 - lead as u64;
    let available = usize::try_from(bytes.end - offset).unwrap_or(usize::MAX);
    let last = (lead + BLOCK_BYTES).min(available) - 1;
    let mut len = (last + SLACK).min(available);
    read_more(file, offset, 0..len, buffer)?;
    let line_end = |bytes: &[u8]| bytes.iter().position(|&byte| byte == b'\n');
    let Some(start) = (if block == 0 { Some(0) } else { line_end(&buffer[..last]).map(|end| end + 1) }) else {
        return Ok(&[]);
    };
    let limit = last.saturating_add(longest_line.max(SLACK)).min(available);
    loop {
        if let Some(end) = line_end(&buffer[last..len]) {
            return Ok(&buffer[start..=last + end]);
        }
        if len >= limit {
            return Ok(&buffer[start..len]);
        }
        let more = len..(len + 4 * (len - last)).min(limit);
        len = more.end;
        read_more(file, offset, more, buffer)?;
    }
}

/// Fills these places of a buffer whose start stands for `offset` in the file.
fn read_more(file: &File, offset: u64, places: Range<usize>, buffer: &mut Vec<u8>) -> io::Result<()> {
    if buffer.len() < places.end {
        buffer.resize(places.end, 0);
    }
    read_at(file, &mut buffer[places.clone()], offset + places.start as u64)
}

#[cfg(unix)]
pub(crate) fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(windows)]
pub(crate) fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    let mut done = 0;
    while done < bytes.len() {
        match std::os::windows::fs::FileExt::seek_read(file, &mut bytes[done..], offset + done as u64)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            read => done += read,
        }
    }
    Ok(())
}

/// Refills `texts` with the next `blocks` blocks of a source: none at its end. `carried` is the start of a line.
pub(super) fn fill_in_turn(
    source: &mut impl BufRead,
    carried: &mut Vec<u8>,
    blocks: usize,
    longest_line: usize,
    texts: &mut Vec<Vec<u8>>,
) -> io::Result<()> {
    texts.resize_with(blocks, Vec::new);
    for index in 0..blocks {
        let text = &mut texts[index];
        text.clear();
        text.append(carried);
        text.reserve(BLOCK_BYTES);
        source.by_ref().take(BLOCK_BYTES as u64).read_to_end(text)?;
        if text.is_empty() {
            texts.truncate(index);
            break;
        }
        if longest_line > text.len() && !text.contains(&b'\n') {
            source.by_ref().take(longest_line as u64).read_until(b'\n', text)?;
        }
        if let Some(end) = text.iter().rposition(|&byte| byte == b'\n') {
            carried.extend(text.drain(end + 1..));
        }
    }
    Ok(())
}
