package figure

import (
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// em is the size at which glyphs are loaded.
const em = fixed.Int26_6(1024 << 6)

// fillOutlines draws each letter of s as a shape, from the built-in font or else
// from the system's. One that no font has is a box.
func fillOutlines(c vg.Canvas, fonts *systemFonts, face font.Face, at vg.Point, s string) {
	for _, letter := range s {
		from, size := face.Face, face.Font.Size
		if !has(from, letter) {
			from = fonts.fontWith(letter)
		}
		if from == nil {
			c.Fill(box(at, size))
			at.X += size
			continue
		}
		path, advance := outline(from, size, letter, at)
		c.Fill(path)
		at.X += advance
	}
}

// box returns a hollow square. Its two rims run opposite ways.
func box(at vg.Point, size vg.Length) (path vg.Path) {
	for _, rim := range [][2]vg.Length{{0.1, 0.8}, {0.74, 0.16}} {
		left, right, bottom, top := rim[0]*size, rim[1]*size, min(rim[0], rim[1])*size, max(rim[0], rim[1])*size
		corner := at.Sub(vg.Point{Y: 0.1 * size})
		path.Move(corner.Add(vg.Point{X: left, Y: bottom}))
		for _, p := range []vg.Point{{X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}} {
			path.Line(corner.Add(p))
		}
		path.Close()
	}
	return path
}

// outline returns the shape and the width of a letter that a font has.
func outline(f *sfnt.Font, size vg.Length, letter rune, at vg.Point) (path vg.Path, advance vg.Length) {
	// These calls succeeded when the font was asked for the letter.
	index, _ := f.GlyphIndex(nil, letter)
	segments, _ := f.LoadGlyph(nil, index, em, nil)
	width, _ := f.GlyphAdvance(nil, index, em, 0)
	unit := size / vg.Length(em)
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
	return path, unit * vg.Length(width)
}
