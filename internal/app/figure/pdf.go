package figure

import (
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas mends the PDF writer's text. Its fonts are in Windows-1252, and it would
// print each byte of UTF-8 as a letter.
type pdfCanvas struct{ *vgpdf.Canvas }

// FillString recodes s, or failing that draws the outlines of its letters.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	if coded, err := charmap.Windows1252.NewEncoder().String(s); err == nil {
		c.Canvas.FillString(face, at, coded)
		return
	}
	for _, letter := range s {
		c.Fill(outline(face, letter, at))
		at.X += face.Width(string(letter))
	}
}

// outline returns the shape of a letter, or of a question mark if the font lacks it.
func outline(face font.Face, letter rune, at vg.Point) (path vg.Path) {
	// The font is built in, so no call fails; if one did, the path would be empty.
	const em = 1024
	index, _ := face.Face.GlyphIndex(nil, letter)
	if index == 0 {
		index, _ = face.Face.GlyphIndex(nil, '?')
	}
	segments, _ := face.Face.LoadGlyph(nil, index, fixed.I(em), nil)
	unit := face.Font.Size / vg.Length(fixed.I(em))
	var pen vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = vg.Point{X: at.X + unit*vg.Length(arg.X), Y: at.Y - unit*vg.Length(arg.Y)}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
			pen = p[0]
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
			pen = p[0]
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves.
			path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
			pen = p[1]
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
			pen = p[2]
		}
	}
	return path
}
