//! Turns a drawing, which is SVG text, into the bytes of a file.

use std::path::Path;
use std::sync::Arc;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Source};
use resvg::usvg::{Group, Node, Options, Tree};
use svg2pdf::{ConversionOptions, PageOptions};

/// A PNG's pixels along one unit of the drawing. One panel across a column of print then has over 300 to the inch.
const PIXELS_PER_UNIT: f32 = 3.0;
/// A drawing with many panels gets fewer pixels to the unit, so that its PNG has at most this many.
const MOST_PIXELS: f32 = 5e7;
/// An SVG has this many units to the inch.
const UNITS_PER_INCH: f32 = 96.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileType {
    Svg,
    Pdf,
    Png,
}

impl FileType {
    /// By the path's ending.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "pdf" => Some(Self::Pdf),
            "png" => Some(Self::Png),
            _ => None,
        }
    }

    /// The file's bytes, or why there are none.
    pub fn encode(self, drawing: &str) -> Result<Vec<u8>, String> {
        match self {
            Self::Svg => Ok(drawing.into()),
            Self::Pdf => pdf(&typeset(drawing)?).ok_or_else(|| "the figure cannot be drawn as a PDF".to_owned()),
            Self::Png => png(&typeset(drawing)?).ok_or_else(|| "the figure cannot be drawn as a PNG".to_owned()),
        }
    }
}

/// Sets the text in our own font, which is the same on every machine. The system's fonts only supply what it lacks.
fn typeset(drawing: &str) -> Result<Tree, String> {
    let mut fonts = Database::new();
    for face in [dejavu::sans::regular(), dejavu::sans::bold()] {
        fonts.load_font_source(Source::Binary(Arc::new(face)));
    }
    let tree = parse(drawing, &fonts)?;
    if missing_letter(tree.root()).is_none() {
        return Ok(tree);
    }

    fonts.load_system_fonts();
    let tree = parse(drawing, &fonts)?;
    match missing_letter(tree.root()) {
        Some(letter) => {
            Err(format!("no font on this machine has {letter:?}; install one, or write the figure as .svg"))
        }
        None => Ok(tree),
    }
}

fn parse(drawing: &str, fonts: &Database) -> Result<Tree, String> {
    let options = Options { fontdb: Arc::new(fonts.clone()), ..Options::default() };
    Tree::from_str(drawing, &options).map_err(|error| format!("the figure is no valid SVG: {error}"))
}

/// The first letter that would be drawn as an empty box.
fn missing_letter(group: &Group) -> Option<&str> {
    group.children().iter().find_map(|node| match node {
        Node::Group(inner) => missing_letter(inner),
        Node::Text(text) => {
            let mut glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
            glyphs.find(|glyph| glyph.id.0 == 0).map(|glyph| glyph.text.as_str())
        }
        Node::Path(_) | Node::Image(_) => None,
    })
}

fn pdf(tree: &Tree) -> Option<Vec<u8>> {
    svg2pdf::to_pdf(tree, ConversionOptions::default(), PageOptions { dpi: UNITS_PER_INCH }).ok()
}

fn png(tree: &Tree) -> Option<Vec<u8>> {
    let area = tree.size().width() * tree.size().height();
    let scale = PIXELS_PER_UNIT.min((MOST_PIXELS / area).sqrt());
    let size = tree.size().to_int_size().scale_by(scale)?;
    let mut pixels = Pixmap::new(size.width(), size.height())?;
    resvg::render(tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
    pixels.encode_png().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawing(text: &str) -> String {
        let root = r#"xmlns="http://www.w3.org/2000/svg" width="60" height="20" font-family="DejaVu Sans""#;
        format!(r#"<svg {root}><text x="2" y="15">{text}</text></svg>"#)
    }

    #[test]
    fn a_png_has_its_text_at_the_resolution_of_print() {
        let pixels = Pixmap::decode_png(&FileType::Png.encode(&drawing("ξ ± μ")).unwrap()).unwrap();
        assert_eq!([pixels.width(), pixels.height()], [180, 60]);
        assert!(pixels.pixels().iter().any(|pixel| pixel.is_opaque()));
    }

    #[test]
    fn a_pdf_embeds_its_font_and_has_the_same_bytes_each_time() {
        let bytes = FileType::Pdf.encode(&drawing("ξ ± μ")).unwrap();
        assert!(bytes.starts_with(b"%PDF"));
        assert!(String::from_utf8_lossy(&bytes).contains("/FontFile2"));
        assert_eq!(bytes, FileType::Pdf.encode(&drawing("ξ ± μ")).unwrap());
    }

    #[test]
    fn a_letter_that_no_font_has_is_refused() {
        // Unicode has assigned nothing to this plane.
        let refusal = FileType::Png.encode(&drawing("a\u{50000}")).unwrap_err();
        assert!(refusal.contains("no font"), "{refusal}");
    }
}
