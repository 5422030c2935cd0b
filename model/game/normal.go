package game

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/linalg/memory"
	"github.com/extragrad/extragrad/model/internal/nash"
)

// NormalForm is a game in which any number of players each pick an action at the same
// time, and each maximises their own expected payoff.
type NormalForm struct {
	// Shape gives the number of actions of each player.
	Shape []int

	// Payoffs holds a table for each player, with a cell for each choice of all players.
	// The last player's action changes fastest, so two players' tables go row by row.
	Payoffs [][]float64

	// Players names the players, and Actions the actions of each. Either may be nil, and
	// so may the Actions of any player.
	Players []string
	Actions [][]string
}

// bytesPerPayoff covers a payoff, its scaled copy and its place in the Jacobian.
const bytesPerPayoff = 32

// Bimatrix returns the game in which one player picks a row and the other a column, and
// they receive that entry of row and of column. It copies the matrices, as dense ones.
func Bimatrix(row, column mat.Matrix) (NormalForm, error) {
	if linear.IsNil(row) || linear.IsNil(column) {
		return NormalForm{}, errors.New("game: a matrix of payoffs is nil")
	}
	m, n := row.Dims()
	if r, c := column.Dims(); r != m || c != n || m == 0 || n == 0 {
		return NormalForm{}, fmt.Errorf("game: the row player's payoffs are %d x %d and the column player's %d x %d; they need one shape, not empty", m, n, r, c)
	}
	if int64(m) > text.MaxEntries/int64(n) {
		return NormalForm{}, fmt.Errorf("game: a table of %d x %d has more than %d cells", m, n, text.MaxEntries)
	}
	if err := memory.Require(2 * m * n * bytesPerPayoff); err != nil {
		return NormalForm{}, fmt.Errorf("game: two tables of %d x %d: %w", m, n, err)
	}
	return NormalForm{
		Shape:   []int{m, n},
		Payoffs: [][]float64{mat.DenseCopyOf(row).RawMatrix().Data, mat.DenseCopyOf(column).RawMatrix().Data},
		Players: []string{"row", "column"},
	}, nil
}

// Solve finds one Nash equilibrium; there may be others. Settings.Start, laid out like
// Profile.X, leads to one nearby.
func (g NormalForm) Solve(ctx context.Context, settings extragrad.Settings) (Profile, error) {
	return only(solveGeneralSum(ctx, g, 1, settings))
}

// Equilibria looks for up to n distinct equilibria, from a fixed sequence of starts, and
// may miss some. The first Profile is that of Solve, whatever its Status, but counts the
// work of the whole search. The others are all Solved. A limit ends the search early.
func (g NormalForm) Equilibria(ctx context.Context, n int, settings extragrad.Settings) ([]Profile, error) {
	return solveGeneralSum(ctx, g, n, settings)
}

// Check measures any strategies, laid out like Profile.X, without solving. Where they
// are not probabilities, the Players are given their positive parts scaled to add up to
// 1, and Accuracy is at least the size of the fault. The Status is left zero.
func (g NormalForm) Check(x []float64) (Profile, error) { return checkGeneralSum(g, x) }

func (g NormalForm) prepare() (*generalSum, error) {
	if err := g.validate(); err != nil {
		return nil, fmt.Errorf("game: %w", err)
	}
	s := &generalSum{Game: nash.NewTable(g.Shape, g.Payoffs), names: g.Players, describe: g.describe}
	for _, n := range g.Shape {
		s.players = append(s.players, treeplex{sets: []infoSet{{first: 1, end: n + 1}}, actions: n})
	}
	if len(g.Shape) == 2 && opposed(g.Payoffs[0], g.Payoffs[1]) {
		s.zeroSum = func(ctx context.Context, settings extragrad.Settings) (extragrad.Result, error) {
			solution, err := Matrix{Payoffs: mat.NewDense(g.Shape[0], g.Shape[1], g.Payoffs[0])}.Solve(ctx, settings)
			return solution.Result, err
		}
	}
	return s, nil
}

func (g NormalForm) validate() error {
	n := len(g.Shape)
	switch {
	case n == 0:
		return errors.New("the Shape is empty; a game needs a player")
	case len(g.Payoffs) != n:
		return fmt.Errorf("there are %d tables of payoffs for %d players", len(g.Payoffs), n)
	case g.Players != nil && len(g.Players) != n:
		return fmt.Errorf("there are %d names for %d players", len(g.Players), n)
	case g.Actions != nil && len(g.Actions) != n:
		return fmt.Errorf("there are %d lists of actions for %d players", len(g.Actions), n)
	}
	cells := 1.0
	for i, actions := range g.Shape {
		if actions < 1 {
			return fmt.Errorf("player %d has %d actions", i+1, actions)
		}
		if g.Actions != nil && g.Actions[i] != nil && len(g.Actions[i]) != actions {
			return fmt.Errorf("player %d has %d names for %d actions", i+1, len(g.Actions[i]), actions)
		}
		cells *= float64(actions)
	}
	for i, table := range g.Payoffs {
		if float64(len(table)) != cells {
			return fmt.Errorf("player %d has %d payoffs, but the shape %v has %.0f cells", i+1, len(table), g.Shape, cells)
		}
		for cell, payoff := range table {
			if err := checkPayoff(payoff); err != nil {
				return fmt.Errorf("player %d, at the actions %v: %w", i+1, g.choices(cell), err)
			}
		}
	}
	return nil
}

// choices returns the actions, counted from 1, that lead to a cell.
func (g NormalForm) choices(cell int) []int {
	actions := make([]int, len(g.Shape))
	for i, n := range slices.Backward(g.Shape) {
		actions[i], cell = cell%n+1, cell/n
	}
	return actions
}

func (g NormalForm) describe(players []Player, b []float64) {
	for i, n := range g.Shape {
		p := &players[i]
		p.Probabilities, b = slices.Clone(b[:n]), b[n:]
		p.Actions = make([]string, n)
		if g.Actions != nil {
			copy(p.Actions, g.Actions[i])
		}
		for a, name := range p.Actions {
			if name == "" {
				p.Actions[a] = strconv.Itoa(a + 1)
			}
		}
	}
	for i, table := range g.Payoffs {
		for _, p := range players { // average the slowest player out
			rest := make([]float64, len(table)/len(p.Probabilities))
			kernel.MulRowsT(rest, table, len(rest), p.Probabilities)
			table = rest
		}
		players[i].Payoff = table[0]
	}
}
