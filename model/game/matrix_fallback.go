package game

import (
	"context"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/secondorder/pivot"
)

// fallBack goes on by pivoting where the default method has given up on a small game,
// as it may when payoffs of very different sizes are scattered over the table.
func (g Matrix) fallBack(ctx context.Context, settings extragrad.Settings, first extragrad.Result) (extragrad.Result, error) {
	rows, cols := g.Payoffs.Dims()
	gaveUp := first.Status == extragrad.Stalled || first.Status == extragrad.Diverged
	if !gaveUp || settings.Method != nil || rows > pivot.MaxEntries/cols || settings.MaxIterations == first.Iterations {
		return first, nil
	}
	problem, table, err := g.reduce(settings)
	if err != nil {
		return first, err
	}
	table.gap.eager = true
	settings.Method = pivot.Game{Payoffs: g.Payoffs, Incumbent: first.X}
	settings.MaxIterations = max(settings.MaxIterations-first.Iterations, 0)
	settings.Patience = 0 // No pivot but the last shows progress.
	if report := settings.Progress; report != nil {
		settings.Progress = func(p extragrad.Progress) bool {
			if p.Iterations == 0 { // The start was reported by the first run.
				return true
			}
			p.Iterations, p.Evaluations = p.Iterations+first.Iterations, p.Evaluations+first.Evaluations
			return report(p)
		}
	}
	second, err := extragrad.Solve(ctx, problem, settings)
	second.Iterations, second.Evaluations = second.Iterations+first.Iterations, second.Evaluations+first.Evaluations
	if second.Status != extragrad.Solved && first.Accuracy < second.Accuracy {
		second.X, second.Residual, second.Accuracy = first.X, first.Residual, first.Accuracy
	}
	return second, err
}
