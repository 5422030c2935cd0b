package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var paper, gridGrey = color.White, color.Gray{Y: 225}

// The lengths of these lists have no common factor, so a pair of dashes and
// marker, which is all that grey print keeps, comes round only after 30 curves.
// The colours are Okabe and Ito's for colour-blind readers, less the yellow.
var (
	colours = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{0, 0, 0, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
	}
	dashes  = [][]vg.Length{nil, {6, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {3, 3}}
	markers = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{},
		draw.RingGlyph{}, draw.BoxGlyph{}, draw.TriangleGlyph{},
	}
)

// styleOf returns the line and the marker of the i-th curve.
func styleOf(i int) (draw.LineStyle, draw.GlyphStyle) {
	colour := colours[i%len(colours)]
	return draw.LineStyle{Color: colour, Width: 1.2, Dashes: dashes[i%len(dashes)]},
		draw.GlyphStyle{Color: colour, Radius: 2.8, Shape: markers[i%len(markers)]}
}
