// Package testgame makes general-sum games for tests and benchmarks.
package testgame

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Shape is a size of table.
type Shape struct {
	Name    string
	Actions []int
}

// Shapes are the sizes of the benchmark.
var Shapes = []Shape{
	{"100x100", []int{100, 100}},
	{"12x12x12", []int{12, 12, 12}},
	{"4^6", slices.Repeat([]int{4}, 6)},
	{"2^10", slices.Repeat([]int{2}, 10)},
}

// Family is a distribution of payoffs. They are normal, and independent between cells.
type Family struct {
	Name string

	// Opposition, from 0 to 1, makes the correlation between any two of n players'
	// payoffs -Opposition/(n-1). At 1 the game is zero-sum.
	Opposition float64

	// Levels, if positive, is the standard deviation of payoffs that are rounded to integers.
	Levels float64
}

// Families are the distributions of the benchmark.
var Families = []Family{
	{Name: "independent"},
	{Name: "integer", Levels: 2},
	{Name: "opposed", Opposition: 0.5},
	{Name: "strongly-opposed", Opposition: 0.9},
}

// Payoffs draws each player's payoffs for a table of the given shape.
func (f Family) Payoffs(shape []int, seed uint64) [][]float64 {
	random, n, cells := rand.New(rand.NewPCG(seed, 17)), float64(len(shape)), 1
	for _, actions := range shape {
		cells *= actions
	}
	// The parts of a draw across and along (1, ..., 1) get the covariance's two eigenvalues.
	across, along := math.Sqrt(1+f.Opposition/max(n-1, 1)), math.Sqrt(1-f.Opposition)
	payoffs, draw := make([][]float64, len(shape)), make([]float64, len(shape))
	for range cells {
		var mean float64
		for i := range draw {
			draw[i] = random.NormFloat64()
			mean += draw[i] / n
		}
		for i, z := range draw {
			u := across*(z-mean) + along*mean
			if f.Levels > 0 {
				u = math.Round(f.Levels * u)
			}
			payoffs[i] = append(payoffs[i], u)
		}
	}
	return payoffs
}
