package problemfile

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/game"
)

func readGame(top value) *game.NormalForm {
	const want = `the row player's table and the column player's, such as ["A.csv", "B.csv"]`
	t := top.table("kind", "payoffs", "players")
	payoffs := t["payoffs"].required()
	tables := payoffs.items("an array of " + want)
	if payoffs.given() && len(tables) != 2 {
		payoffs.fail("the array has length %d; want %s", len(tables), want)
	}
	var rows, columns size
	var matrices []mat.Matrix
	actions := make([][]string, 2)
	for i, raw := range tables {
		v := payoffs.at(i+1, raw)
		var m mat.Matrix
		if table := v.file(Data); table != nil {
			m = table.Matrix
			agreeOnLabels(v, &actions[0], table.RowLabels, "row")
			agreeOnLabels(v, &actions[1], table.ColumnLabels, "column")
		} else if m = v.matrix(Data); m == nil {
			return nil
		}
		r, c := m.Dims()
		rows.agree(v, r, "rows")
		columns.agree(v, c, "columns")
		matrices = append(matrices, m)
	}
	if !payoffs.given() {
		return nil
	}
	g, err := game.Bimatrix(matrices[0], matrices[1])
	if err != nil {
		payoffs.fail("%w", err)
		return nil
	}
	g.Actions = actions
	if players := t["players"]; players.given() {
		g.Players = nil
		for i, raw := range players.items("an array of two names") {
			g.Players = append(g.Players, players.at(i+1, raw).text())
		}
		if players.given() && len(g.Players) != 2 {
			players.fail("the array has length %d; want two names", len(g.Players))
		}
	}
	return &g
}

// agreeOnLabels refuses a second table whose labels show it to be in another order, or transposed.
func agreeOnLabels(v value, known *[]string, labels []string, of string) {
	if *known == nil {
		*known = labels
	}
	if len(labels) != len(*known) || slices.Equal(labels, *known) {
		return // A different size has a message of its own.
	}
	i := 0
	for labels[i] == (*known)[i] {
		i++
	}
	v.fail("%s %d is %s here, but %s in the first table; both tables need the row player's actions in rows, in one order",
		of, i+1, text.Quote(labels[i]), text.Quote((*known)[i]))
}
