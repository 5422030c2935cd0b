package main

import (
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/testkit/testproblem"
)

// lostShare of each flow never arrives in the lossy markets.
const lostShare = 0.02

// generateBounded saves a sparse complementarity problem.
func generateBounded(r request) (reply, error) {
	var b testproblem.Bounded
	switch random := rand.New(rand.NewPCG(r.Seed, 0)); r.Family {
	case "obstacle":
		b = testproblem.Obstacle(r.Size, r.Dimensions, r.Wind)
	case "torsion":
		b = testproblem.Torsion(r.Size)
	case "put":
		b = testproblem.AmericanPut(r.Size)
	case "markets":
		b = testproblem.Markets(random, r.Size, 0)
	case "lossy":
		b = testproblem.Markets(random, r.Size, lostShare)
	case "loose":
		b = testproblem.LooseMembrane(r.Size)
	case "plate":
		b = testproblem.Plate(r.Size, r.Dimensions)
	default:
		return reply{}, fmt.Errorf("no family is named %q", r.Family)
	}
	if err := r.saveSparse("M", b.M); err != nil {
		return reply{}, err
	}
	return reply{}, r.save(map[string][]float64{"q": b.Q, "lower": b.Lower, "upper": b.Upper})
}

// generateGame saves the payoffs of a structured game row by row, and returns the number of rows.
func generateGame(r request) (reply, error) {
	var payoffs *mat.Dense
	switch r.Family {
	case "duel":
		payoffs = testproblem.Duel(r.Size, 1)
	case "uneven-duel":
		payoffs = testproblem.Duel(r.Size, 2)
	case "search":
		payoffs = testproblem.Search(r.Size, 200)
	case "blotto":
		payoffs = testproblem.Blotto(r.Size+1, r.Size)
	default:
		return reply{}, fmt.Errorf("no family is named %q", r.Family)
	}
	raw := payoffs.RawMatrix()
	return reply{Value: float64(raw.Rows)}, r.save(map[string][]float64{"payoffs": raw.Data})
}
