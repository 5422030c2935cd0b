package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/testkit/literature"
	"github.com/extragrad/extragrad/internal/testkit/testgame"
)

// An outcome is one solve of a set, with the error that the test kit finds in its answer.
type outcome struct {
	Name    string  `json:"name"`
	Status  string  `json:"status"`
	Seconds float64 `json:"seconds"`
	Error   float64 `json:"error"`
}

func (r *reply) add(name string, status extragrad.Status, seconds, miss float64) {
	if !(miss < math.MaxFloat64) { // JSON has no NaN.
		miss = math.MaxFloat64
	}
	r.Outcomes = append(r.Outcomes, outcome{name, status.String(), seconds, miss})
}

// limited times a solve under the request's settings and time limit.
func limited[T any](r request, solve func(context.Context, extragrad.Settings) (T, error)) (T, float64, error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Duration(r.Seconds*float64(time.Second)))
	defer cancel()
	start := time.Now()
	answer, err := solve(ctx, extragrad.Settings{Tolerance: r.Tolerance, Threads: r.Threads})
	return answer, time.Since(start).Seconds(), err
}

// solveTables solves Size general-sum games of one shape from each distribution of payoffs.
func solveTables(r request) (answer reply, err error) {
	for _, family := range testgame.Families {
		for k := range uint64(r.Size) {
			g := family.Game(r.Shape, r.Seed+k)
			p, seconds, err := limited(r, g.Solve)
			if err != nil {
				return answer, err
			}
			answer.add(fmt.Sprint(family.Name, "-seed", r.Seed+k), p.Status, seconds, testgame.Accuracy(testgame.TableRegrets(g, p.Players)))
		}
	}
	return answer, nil
}

// solvePoker solves Kuhn's poker for three players.
func solvePoker(r request) (answer reply, err error) {
	g := testgame.KuhnPoker(3, 4, 0)
	p, seconds, err := limited(r, g.Solve)
	if err == nil {
		answer.add("poker", p.Status, seconds, testgame.Accuracy(testgame.TreeRegrets(g, p.Players)))
	}
	return answer, err
}

// solveLiterature solves a set of nonlinear problems from each multiple of their standard starts.
func solveLiterature(r request) (answer reply, err error) {
	var problems []literature.Problem
	switch r.Family {
	case "equations":
		problems = slices.Concat(literature.MoreGarbowHillstrom(), literature.Engineering())
	case "complementarity":
		problems = literature.Complementarity()
	case "cavity":
		problems = append(problems, literature.Cavity(r.Size, 400))
	default:
		return answer, fmt.Errorf("no family is named %q", r.Family)
	}
	for _, p := range problems {
		for _, multiple := range r.Multiples {
			result, seconds, err := limited(r, p.Farther(multiple).Solve)
			if err != nil {
				return answer, fmt.Errorf("%s: %w", p.Name, err)
			}
			answer.add(fmt.Sprint(p.Name, "-from", multiple), result.Status, seconds, p.Violation(result.X))
		}
	}
	return answer, nil
}

// solveBratu returns the answer itself, since a peer's must pass the same check.
func solveBratu(r request) (reply, error) {
	result, seconds, err := limited(r, literature.Bratu(r.Size).Solve)
	return reply{Seconds: seconds, Status: result.Status.String(), X: result.X}, err
}
