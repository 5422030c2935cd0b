package testproblem

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"
)

// onLine returns the payoffs of a game in which each player picks one of n points of [0, 1].
// Neighbouring strategies are nearly alike, which makes it far harder than a random game.
func onLine(n int, payoff func(s, t float64) float64) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	a.Apply(func(i, j int, _ float64) float64 { return payoff(float64(i)/float64(n-1), float64(j)/float64(n-1)) }, a)
	return a
}

// Duel is the silent duel, in which the second player hits with chance time^aim.
func Duel(n int, aim float64) *mat.Dense {
	return onLine(n, func(s, t float64) float64 {
		hit := math.Pow(t, aim)
		return s - hit + float64(cmp.Compare(t, s))*s*hit
	})
}

// Search is hide and seek, where the chance of a find falls with the distance.
func Search(n int, sharpness float64) *mat.Dense {
	return onLine(n, func(s, t float64) float64 { return math.Exp(-sharpness * (s - t) * (s - t)) })
}

// Blotto spreads two armies over four fields that are worth 1 to 4.
func Blotto(ours, theirs int) *mat.Dense {
	spreads := func(troops int) (all [][4]int) {
		for a := range troops + 1 {
			for b := range troops - a + 1 {
				for c := range troops - a - b + 1 {
					all = append(all, [4]int{a, b, c, troops - a - b - c})
				}
			}
		}
		return all
	}
	rows, cols := spreads(ours), spreads(theirs)
	a := mat.NewDense(len(rows), len(cols), nil)
	a.Apply(func(i, j int, _ float64) (won float64) {
		for field := range 4 {
			won += float64((field + 1) * cmp.Compare(rows[i][field], cols[j][field]))
		}
		return won
	}, a)
	return a
}
