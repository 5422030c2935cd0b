package figure

import (
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas names stand-ins for the font, which many viewers lack. They have its
// widths, by which the text was laid out.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	const font, standIns = `style="font-family:Liberation Serif`, ",Times New Roman,Times,serif"
	var svg strings.Builder
	if _, err := c.Canvas.WriteTo(&svg); err != nil {
		return 0, err
	}
	return strings.NewReader(strings.ReplaceAll(svg.String(), font, font+standIns)).WriteTo(w)
}

// stretchOf returns how much wider than measured a format's text may be shown. A
// viewer of SVG that has none of the stand-ins usually takes DejaVu Serif.
func stretchOf(format string) vg.Length {
	if format == "svg" {
		return 1.35
	}
	return 1
}
