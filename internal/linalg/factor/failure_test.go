package factor

import (
	"context"
	"errors"
	"math"
	"testing"
)

func TestFailures(t *testing.T) {
	for _, side := range []int{2, 5, 25} {
		for _, kind := range []Kind{General, QuasiDefinite, Symmetric, PositiveReal} {
			for _, bad := range []float64{0, math.NaN(), math.Inf(1)} {
				a := grid(side, 2, 0).matrix()
				for i := range a.Rows {
					for e := a.Start[i]; e < a.Start[i+1]; e++ {
						if i == 2 || a.Index[e] == 2 {
							a.values[e] = bad
						}
					}
				}
				want := ErrSingular
				if bad == 0 && (kind == QuasiDefinite || kind == PositiveReal) {
					want = nil
				}
				dense, _ := Dense(a.Rows, Options{Kind: kind})
				_, denseErr := dense.Factorize(t.Context(), a.dense(), nil)
				f := a.analyse(t, Options{Kind: kind})
				if _, err := f.Factorize(t.Context(), a.values, nil); !errors.Is(err, want) || !errors.Is(denseErr, want) {
					t.Errorf("side %d, kind %d, a row of %v: sparse %v, dense %v", side, kind, bad, err, denseErr)
				}
				a = grid(side, 2, 0).matrix()
				a.factorize(t, f)
				a.checkSolve(t, f, 1e-14)
			}
		}
	}
}

func TestOrderZero(t *testing.T) {
	for kind := range PositiveReal + 1 {
		a := newRows(0).matrix()
		dense, _ := Dense(0, Options{Kind: kind})
		for _, f := range []Factorization{dense, a.analyse(t, Options{Kind: kind})} {
			if pivots := a.factorize(t, f); pivots != (Pivots{}) {
				t.Errorf("kind %d: %+v", kind, pivots)
			}
			f.Solve(nil)
		}
	}
}

func TestLimits(t *testing.T) {
	a := saddle(seeded(1), 3000, 3000, 5, 1).matrix()
	for want, options := range map[error]Options{ErrTooCostly: {MaxWork: 1e7}, ErrTooLarge: {MaxBytes: 1e6}} {
		options.Kind = QuasiDefinite
		if f, err := Analyse(t.Context(), a.Pattern, options); !errors.Is(err, want) || f != nil {
			t.Errorf("sparse: %v, want %v", err, want)
		}
		if _, err := Dense(a.Rows, options); !errors.Is(err, want) {
			t.Errorf("dense: %v, want %v", err, want)
		}
	}
}

// countdown is a context that ends after some looks at it.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelledAnywhereThenResumed(t *testing.T) {
	for _, a := range []*matrix{grid(9, 3, 1).matrix(), grid(9, 3, 1).shuffled(seeded(1)).matrix(), grid(900, 1, 1).matrix()} {
		for looks, finished := 0, false; !finished; looks += 1 + looks/3 {
			ctx := &countdown{t.Context(), looks}
			f, err := Analyse(ctx, a.Pattern, Options{})
			if err == nil {
				if _, err = f.Factorize(ctx, a.values, nil); err != nil {
					a.factorize(t, f)
				}
				a.checkSolve(t, f, 1e-13)
			}
			if finished = ctx.left >= 0; finished != (err == nil) || !finished && !errors.Is(err, context.Canceled) {
				t.Fatalf("after %d looks: %v", looks, err)
			}
		}
	}
}
