package gambit

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/memory"
	"github.com/extragrad/extragrad/model/game"
)

// ReadNFG reads a constant-sum game of two players in strategic form, given by payoffs
// or by outcomes. The first player chooses the row. Names are nil if the file only
// counts the strategies, and a strategy with a blank name is named by its number.
func ReadNFG(r io.Reader) (game.Matrix, error) {
	l := newLexer(r)
	g, cells := readShape(l, true)
	if l.err != nil {
		return game.Matrix{}, l.err
	}
	rows := g.Shape[0]
	table := mat.NewDense(rows, g.Shape[1], nil)
	var sums constantSum
	readCells(l, 2, cells, func(k int, p payoffs, line int) {
		sums.add(l, play{total{}.plus(p), line})
		table.Set(k%rows, k/rows, p[0])
	})
	if l.err != nil {
		return game.Matrix{}, l.err
	}
	return game.Matrix{Payoffs: table, RowNames: g.Actions[0], ColumnNames: g.Actions[1]}, nil
}

// ReadNormalForm is like ReadNFG for any number of players and any payoffs.
func ReadNormalForm(r io.Reader) (game.NormalForm, error) {
	l := newLexer(r)
	g, cells := readShape(l, false)
	if l.err != nil {
		return game.NormalForm{}, l.err
	}
	// With outcomes, one digit in the file stands for a payoff to each player.
	if err := memory.Require(8 * cells * len(g.Shape)); err != nil {
		return game.NormalForm{}, fmt.Errorf("%d cells for each of %d players: %w", cells, len(g.Shape), err)
	}
	for range g.Shape {
		g.Payoffs = append(g.Payoffs, make([]float64, cells))
	}
	readCells(l, len(g.Shape), cells, func(k int, p payoffs, _ int) {
		cell := 0 // In the file it is the first player's strategy that changes fastest.
		for _, n := range g.Shape {
			cell, k = cell*n+k%n, k/n
		}
		for i, payoff := range p {
			g.Payoffs[i][cell] = payoff
		}
	})
	if l.err != nil {
		return game.NormalForm{}, l.err
	}
	return g, nil
}

// readShape reads all that comes before the payoffs, and counts the table's cells.
func readShape(l *lexer, twoPlayers bool) (g game.NormalForm, cells int) {
	g.Players = readHeader(l, "NFG", 1, twoPlayers)
	l.expect(openBrace, "the strategies in braces")
	for range g.Players {
		n, names := readStrategies(l)
		g.Shape, g.Actions = append(g.Shape, n), append(g.Actions, names)
	}
	l.expect(closeBrace, fmt.Sprintf("a closing brace after the %d players' strategies", len(g.Players)))
	l.accept(quoted) // a comment

	cells = 1
	for _, n := range g.Shape {
		// A cell takes at least a digit and a separator.
		if l.err == nil && n > (len(l.rest)/2+1)/cells {
			shape := strings.ReplaceAll(strings.Trim(fmt.Sprint(g.Shape[:min(len(g.Shape), shownSizes)]), "[]"), " ", " by ")
			if len(g.Shape) > shownSizes {
				shape += " by ..."
			}
			l.failAt(l.line, "the file is too short for a table of %s strategies; is it truncated?", shape)
		}
		cells *= n
	}
	return g, cells
}

// shownSizes is the most sizes of a table that a message lists.
const shownSizes = 12

var whosePayoff = [3]string{"the first player's payoff", "the second player's payoff", "a further player's payoff"}

// readCells reads the rest of the file. It visits each cell with its payoffs, which
// are valid during the call, and the line that gives them.
func readCells(l *lexer, players, cells int, visit func(k int, p payoffs, line int)) {
	listed := l.accept(openBrace)
	var outcomes outcomeList
	if listed {
		outcomes = readOutcomes(l, players)
	}
	p := make(payoffs, players)
	for k := 0; k < cells && l.err == nil; k++ {
		line := l.line
		if listed {
			line = outcomes.readCell(l, p)
		} else {
			for i := range p {
				p[i] = l.number(whosePayoff[min(i, 2)])
			}
		}
		visit(k, p, line)
	}
	if l.kind != end {
		l.unexpected("the end of the file after the table's last cell")
	}
}

// readStrategies reads one player's strategies: their number, or their names.
func readStrategies(l *lexer) (n int, names []string) {
	line := l.line
	if l.kind == openBrace {
		names = l.labels("a strategy's name in quotes")
		n = len(names)
	} else {
		n = l.count("a number of strategies")
	}
	if n == 0 {
		l.failAt(line, "a player has no strategies")
	}
	for i, name := range names {
		if strings.TrimSpace(name) == "" {
			names[i] = strconv.Itoa(i + 1)
		}
	}
	return n, names
}

// outcomeList holds the outcomes that cells refer to, the first as number 1.
type outcomeList []listedOutcome

type listedOutcome struct {
	payoffs
	line int
	used bool
}

func readOutcomes(l *lexer, players int) outcomeList {
	var list outcomeList
	for l.more() {
		line := l.line
		l.expect(openBrace, "an outcome in braces")
		l.expect(quoted, "the outcome's name in quotes")
		list = append(list, listedOutcome{payoffs: readPayoffs(l, players), line: line})
	}
	return list
}

// readCell sets dst to the payoffs of the outcome that the next cell names, and returns
// the line that gives them. Outcome 0 pays nothing.
func (list outcomeList) readCell(l *lexer, dst payoffs) int {
	clear(dst)
	line, bare := l.line, l.atBareEnd()
	n := l.count("an outcome's number")
	switch {
	case n == 0:
		return line
	case n > len(list):
		l.failAt(line, "there is no outcome %d: the file lists %d", n, len(list))
		return line
	case bare && list.hasUnusedExtension(n):
		l.failAt(line, "the last number looks truncated; if it is whole, end the line")
	}
	list[n-1].used = true
	copy(dst, list[n-1].payoffs)
	return list[n-1].line
}

// hasUnusedExtension reports whether n, with more digits, names an outcome that no cell uses.
func (list outcomeList) hasUnusedExtension(n int) bool {
	stump := strconv.Itoa(n)
	for i := n; i < len(list); i++ {
		if !list[i].used && strings.HasPrefix(strconv.Itoa(i+1), stump) {
			return true
		}
	}
	return false
}
