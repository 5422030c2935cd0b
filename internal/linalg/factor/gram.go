package factor

import (
	"context"
	"sync"

	"github.com/extragrad/extragrad/internal/linalg/dense"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/ordering"
	"github.com/extragrad/extragrad/internal/linalg/parallel"
)

// GramCost is the work of Gram.
func GramCost(rows, cols int) float64 {
	return float64(rows) * float64(cols) * (panelEntryWork + ordering.MultiplicationWork*float64(rows)/2)
}

type gramBuffers struct {
	workspace  dense.Workspace
	transposed []float64
	weights    [kernel.MaxDepth]float64
}

var spareGramBuffers = sync.Pool{New: func() any { return new(gramBuffers) }}

// Gram adds A diag(weights) A' to the lower triangle of dst, which has a.Rows rows of
// that length. The upper triangle is scratch.
func Gram(ctx context.Context, dst []float64, a kernel.Block[float64], weights []float64, pool *parallel.Pool) error {
	b := spareGramBuffers.Get().(*gramBuffers)
	defer spareGramBuffers.Put(b)
	b.workspace.Context, b.workspace.Pool = ctx, pool
	n, parts := a.Rows, (a.Cols+kernel.MaxDepth-1)/kernel.MaxDepth
	for part := range parts {
		first, end := parallel.Span(a.Cols, part, parts)
		depth := end - first
		if len(b.transposed) < depth*n {
			b.transposed = allocate(depth * n)
		}
		t := block{Data: b.transposed, Rows: depth, Cols: n, Stride: n}
		kernel.Transpose(t, a.Part(0, first, n, depth))
		kernel.Scale(b.weights[:depth], -1, weights[first:])
		if err := b.workspace.SubtractProduct(block{Data: dst, Rows: n, Cols: n, Stride: n}, t, b.weights[:], t, dense.Lower); err != nil {
			return err
		}
	}
	return nil
}
