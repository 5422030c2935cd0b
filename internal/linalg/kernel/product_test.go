package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// guardedBlock returns a matrix of quarters with guards between and around its rows, and all of its memory.
func guardedBlock(random *rand.Rand, rows, cols int) (Block[float64], []float64) {
	memory, _ := guarded[float64](0, quarters(random), slices.Repeat([]int{cols}, rows)...)
	return Block[float64]{memory[guardLength:], rows, cols, cols + guardLength}, memory
}

func TestPackedProduct(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for cols := 1; cols < longest; cols++ {
			for rows := 1; rows <= TileRows; rows++ {
				depth := 1 + random.IntN(13)
				a, _ := guardedBlock(random, depth, rows)
				b, _ := guardedBlock(random, depth, cols)
				weights, _ := guardedBlock(random, 1, depth)
				c, got := guardedBlock(random, rows, cols)
				want := slices.Clone(got)
				for i := range rows {
					for j := range cols {
						for k, weight := range weights.Row(0) {
							want[guardLength+i*c.Stride+j] -= weight * a.Row(k)[i] * b.Row(k)[j]
						}
					}
				}
				left, right := make([]float64, LeftSize(depth)), make([]float64, (cols+TileCols-1)/TileCols*RightSize(depth))
				PackLeft(left, a, weights.Data)
				PackRight(right, b)
				if SubtractTiles(c, left, right, depth); !slices.Equal(got, want) {
					t.Fatalf("%d x %d, depth %d:\n got %v\nwant %v", rows, cols, depth, got, want)
				}
			}
		}
	})
}

func TestSubtractRows(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for cols := range longest {
			for rows := range 4 {
				a, _ := guardedBlock(random, rows, cols)
				weights, _ := guardedBlock(random, 1, rows)
				dst, got := guardedBlock(random, 1, cols)
				want := slices.Clone(got)
				for j, x := range dst.Row(0) {
					for k, weight := range weights.Row(0) {
						x -= weight * a.Row(k)[j]
					}
					want[guardLength+j] = 3 * x
				}
				if SubtractRows(dst.Data, a, weights.Data, 3); !slices.Equal(got, want) {
					t.Fatalf("%d x %d:\n got %v\nwant %v", rows, cols, got, want)
				}
			}
		}
	})
}

func TestTranspose(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, rows := range []int{1, 5, transposeRows + 3} {
		for cols := 1; cols < 10; cols++ {
			a, _ := guardedBlock(random, rows, cols)
			dst, got := guardedBlock(random, cols, rows)
			want := slices.Clone(got)
			for i := range rows {
				for j, x := range a.Row(i) {
					want[guardLength+j*dst.Stride+i] = x
				}
			}
			if Transpose(dst, a); !slices.Equal(got, want) {
				t.Fatalf("%d x %d:\n got %v\nwant %v", rows, cols, got, want)
			}
		}
	}
}

func TestSubstitutionsUndoTheirProducts(t *testing.T) {
	onEveryPath(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for rows := range 11 {
			for cols := rows; cols < rows+20; cols++ {
				u, _ := guardedBlock(random, rows, cols)
				x, _ := guardedBlock(random, 1, cols)
				forward, back := slices.Clone(x.Row(0)), slices.Clone(x.Row(0))
				for i := range rows {
					for j := i + 1; j < cols; j++ {
						forward[j] += u.Row(i)[j] * x.Data[i]
						back[i] += u.Row(i)[j] * x.Data[j]
					}
				}
				SubstituteForward(forward, u)
				SubstituteBack(back, u)
				if !slices.Equal(forward, x.Row(0)) || !slices.Equal(back, x.Row(0)) {
					t.Fatalf("%d x %d: forward %v, back %v, want %v", rows, cols, forward, back, x.Row(0))
				}
			}
		}
	})
}
