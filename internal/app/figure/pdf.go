package figure

import (
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas mends the PDF writer's text. Its fonts are in Windows-1252, and it would
// print each byte of UTF-8 as a letter.
type pdfCanvas struct {
	*vgpdf.Canvas
	fonts *systemFonts
}

// FillString recodes s, or failing that draws the outlines of its letters.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	if coded, err := charmap.Windows1252.NewEncoder().String(s); err == nil {
		c.Canvas.FillString(face, at, coded)
		return
	}
	fillOutlines(c.Canvas, c.fonts, face, at, s)
}
