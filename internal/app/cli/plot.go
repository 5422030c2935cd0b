package cli

import (
	"path/filepath"

	"github.com/extragrad/extragrad/internal/app/figure"
)

// What a plot may run along.
const (
	byEvaluations = "evaluations"
	bySeconds     = "seconds"
)

var plotFormats = figure.Formats()

func (h *history) curve(label, axis string) figure.Curve {
	along := sample.calls
	if axis == bySeconds {
		along = sample.seconds
	}
	return figure.Curve{Label: label, X: h.column(along), Y: h.column(sample.residual)}
}

// savePlot does nothing for an empty path.
func savePlot(path string, in *input, axis string, curves ...figure.Curve) error {
	if path == "" {
		return nil
	}
	plot := figure.Plot{Title: printable(filepath.Base(in.name())), XLabel: "calls of F", YLabel: in.measure, Curves: curves}
	plot.LogX = len(curves) > 1 // Methods may differ a thousandfold.
	if axis == bySeconds {
		plot.XLabel = bySeconds
	}
	return figure.Save(path, plot)
}
