package figure

import (
	"fmt"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats lists the formats that can be written, by their file extensions.
func Formats() []string { return []string{"svg", "png", "pdf"} }

const dotsPerInch = 200

func newCanvas(format string, width, height vg.Length, fonts *systemFonts) (vg.CanvasWriterTo, error) {
	switch format {
	case "svg":
		return svgCanvas{vgsvg.New(width, height)}, nil
	case "png":
		return pngCanvas{vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}, fonts}, nil
	case "pdf":
		return pdfCanvas{vgpdf.New(width, height), fonts}, nil
	}
	return nil, fmt.Errorf("unknown format %q; want one of %s", format, strings.Join(Formats(), ", "))
}

// pngCanvas draws the letters that the built-in font lacks.
type pngCanvas struct {
	vgimg.PngCanvas
	fonts *systemFonts
}

func (c pngCanvas) FillString(face font.Face, at vg.Point, s string) {
	if strings.ContainsFunc(s, func(letter rune) bool { return !has(face.Face, letter) }) {
		fillOutlines(c.PngCanvas, c.fonts, face, at, s)
		return
	}
	c.PngCanvas.FillString(face, at, s)
}
